#!/usr/bin/env bats
# Random models with two sources, of which one may be a million times the other.

load ../helpers/common

# specs COUNT: one to a line, with the sweeps last. The generator is Park and Miller's, so that every
# awk gives the same.
specs() {
    awk -v count="$1" '
        function uniform() { return (state = state * 16807 % 2147483647) / 2147483647 }
        function pick(list,   items) { return items[1 + int(split(list, items) * uniform())] }
        BEGIN {
            state = 160209017
            for (i = 1; i <= count; i++) {
                d = pick("1 1 2 2 3"); ns = d == 1 ? 1 : pick("2 3 4"); nt = pick("4 6 8 12")
                strong = 0.03 * 30 ^ uniform(); ratio = 10 ^ (12 * uniform() - 6)
                printf "components=%d d=%d ns=%d nt=%d ", pick("3 3 4 5"), d, ns, nt
                printf "kappa=%.3f lambda=%s ", (0.4 + 1.6 * uniform()) / d, pick("1 7.5 inf")
                printf "mu=%.3f source=%.3g ", 0.5 * uniform(), strong * (ratio < 1 ? ratio : 1)
                printf "neutral_source=%.3g %d\n", strong / (ratio > 1 ? ratio : 1), 6e5 / ((2 * d + 2) * ns ^ (d - 1) * nt)
            }
        }'
}

@test "with any ratio of two sources, no ok number is five errors from a run a hundred times as long" {
    while read -ra keys; do
        sweeps=${keys[-1]}
        unset 'keys[-1]'
        worm-sim "${keys[@]}" "sweeps=$sweeps" -o short.h5 --force
        worm-sim "${keys[@]}" "sweeps=$((100 * sweeps))" seed=2 -o long.h5 --force
        worm-jack short.h5 >short.tsv
        worm-jack long.h5 >long.tsv
        # Each estimator is held against the long run's most precise one.
        awk -F '\t' -v spec="${keys[*]}" '
            $6 != "ok" || $1 ~ /^worm/ { next }
            NR == FNR { if (!(($1, $3) in error) || $5 < error[$1, $3]) { value[$1, $3] = $4; error[$1, $3] = $5 }; next }
            ($1, $3) in value {
                is_wrong = ($4 - value[$1, $3]) ^ 2 > 25 * ($5 ^ 2 + error[$1, $3] ^ 2)
                print is_wrong ? "wrong" : "right", $1, $2, $3, $4, $5, value[$1, $3], spec
            }' long.tsv short.tsv
    done < <(specs 100) >verdicts
    echo "# $(wc -l <verdicts) numbers, and $(grep -c '^right energy' verdicts) energies" >&3
    run -1 grep ^wrong verdicts
    holds "$(grep -c '^right energy' verdicts) >= 90 && $(wc -l <verdicts) > 5000"
}
