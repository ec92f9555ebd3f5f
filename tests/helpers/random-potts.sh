#!/usr/bin/env bash
# random-potts.sh FIRST LAST [STEPS]: draws the Potts specs with those numbers, runs each for about
# STEPS steps, and holds every ok number of worm-jack and worm-cond to the transfer matrix. A pull is
# a deviation in units of the error. For each spec it prints the worst pull, after WRONG if that is
# over 5. The last line has the totals:
#
#     wrong numbers, ok numbers, all numbers, rms pull of the ok numbers
#
# The programs and build/tests/unit/recompute must be on the PATH.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# Half of the couplings are from 0.1 to 3, where the lattices order, and one spec in ten has no field.
draw() {
    awk -v number="$1" -v steps="$2" '
        function uniform() { state = state * 16807 % 2147483647; return state / 2147483647 }
        function among(list,    words) { return words[1 + int(split(list, words) * uniform())] }
        function between(low, high) { return sprintf("%.3g", low * (high / low) ^ uniform()) + 0 }
        BEGIN {
            state = 7919 * number + 1
            for (i = 0; i < 9; i++) uniform()
            split(among("1x1 1x1 1x1 2x2 2x2 2x3 2x3 2x3 2x4 3x2"), shape, "x"); d = shape[1]; ns = shape[2]
            nt = among(ns ^ (d - 1) > 3 ? "2 4 6" : "2 3 4 6 8 12 16 32")
            kappa = between(among("1e-6 0.1"), 3); h = uniform() < 0.1 ? 0 : between(1e-4, 3)
            sweep = (2 * d + 2 * (h > 0)) * ns ^ (d - 1) * nt
            printf "action=potts d=%d ns=%d nt=%d kappa=%s source=%s imaginary_source=%s algorithm=%s ", d, ns, nt,
                kappa, h, h * among("0 0.5 0.99 1"), among("lifted metropolis")
            printf "sweeps=%d thermalize=%d seed=%d\n", steps / sweep, steps / sweep / 50, number
        }'
}

# Without a field worm-cond estimates the spontaneous order, which a finite lattice has no value for.
# The exact values have 12 digits, and are differences of numbers near 1 that have 17.
judge() {
    awk -F '\t' -v spec="${spec[*]}" '
        FILENAME == "exact.tsv" { exact[$9, $10] = $11; next }
        FILENAME == "cond.tsv" && !/^#|^method/ && spec !~ / source=0 / { $0 = "condensate\t" $1 "\tNA\t" $2 "\t" $3 "\t" $4 }
        ($1, $3) in exact && ++numbers && $6 == "ok" {
            rounding = 1e-11 * sqrt(exact[$1, $3] ^ 2) + 1e-16
            pull = ($4 - exact[$1, $3]) / ($5 + rounding)
            ok++; wrong += pull ^ 2 > 25; noisy += $5 > rounding; squares += pull ^ 2
            if (pull ^ 2 > worst ^ 2) { worst = pull; place = $1 " " $2 " " $3 }
        }
        END {
            printf "%s\t%s\t%.1f at %s\t%d\t%d\t%d\t%d\t%g\n", wrong ? "WRONG" : "right", spec, worst, place,
                wrong, ok, numbers, noisy, squares
        }' exact.tsv jack.tsv cond.tsv
}

for ((number = $1; number <= $2; number++)); do
    read -ra spec < <(draw "$number" "${3:-4e6}")
    recompute "${spec[@]}" >exact.tsv
    worm-sim "${spec[@]}" -o run.h5 --force -j 1 2>/dev/null
    worm-jack run.h5 >jack.tsv 2>/dev/null
    worm-cond run.h5 >cond.tsv 2>/dev/null
    judge
done | awk -F '\t' '{ print $1, $2 ":", $3; for (i = 4; i <= NF; i++) sum[i] += $i }
    END { print sum[4], sum[5], sum[6], sqrt(sum[8] / sum[7]) }'
