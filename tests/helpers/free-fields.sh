#!/usr/bin/env bash
# free-fields.sh FIRST LAST: draws the free fields with those numbers, runs them with default
# settings, and again with any advice that the tools give. It prints each mass or condensate that is
# ok and yet over five errors from the exact value, and then the totals:
#
#     WRONG, ok numbers, direct condensates that are ok by default, fields with a source
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

draw() {
    awk -v number="$1" 'function uniform() { state = state * 16807 % 2147483647; return state / 2147483647 }
        function among(list,    words) { return words[1 + int(split(list, words) * uniform())] }
        BEGIN {
            state = 7919 * number + 1
            for (i = 0; i < 9; i++) uniform()
            d = among("1 2 3"); mu = uniform() < 0.2 ? 0 : sprintf("%.3f", 0.5 * uniform() ^ 2)
            share = uniform() < 0.3 ? 0.97 - 0.07 * uniform() : 0.2 + 0.77 * uniform()
            source = uniform() < 0.2 ? 0 : uniform() < 0.25 ? 8 * uniform() : 1e-5 * 8e5 ^ uniform()
            printf "d=%d ns=%d nt=%d kappa=%.6f lambda=0 mu=%s source=%.3g seed=%d\n", d, (d == 1 ? 1 : among("2 3 4")),
                among("4 8 8 12 16 16 32"), share / (d - 1 + (exp(2 * mu) + exp(-2 * mu)) / 2), mu, source, number
        }'
}

# examine OPTION...: every mass and condensate of run.h5, as lines of: what, value, error, status.
examine() {
    worm-cond run.h5 "$@" | awk '!/^#/ && rows++ { print "condensate", $1, $2, $3, $4 }'
    [[ ${spec[2]} != nt=4 ]] || return 0
    for estimator in improved naive; do
        [[ $estimator == improved || ${spec[6]} != source=0 ]] || continue
        worm-mass run.h5 "$@" --estimator $estimator --correlator radial,angular,radial_connected,charged \
            --model cosh+const,cosh+const,cosh,exp2+const --save fits >/dev/null
        awk -v how=$estimator 'FNR == 1 { rows = 0 } !/^#/ && rows++ {
            print "light", FILENAME ":" how ":" $1 ":" $3, $5, $6, $11
            if ($1 == "charged" && $14 != "NA") print "heavy", FILENAME ":" how ":" $3, $14, $15, $11
        }' fits-{scan,average}.tsv
    done
}

judge() {
    awk -v spec="${spec[*]}" -v round="$1" 'function abs(x) { return x < 0 ? -x : x }
        BEGIN {
            for (i = split(spec, words, /[ =]/); i > 1; i -= 2) key[words[i - 1]] = words[i]
            c = 1 / key["kappa"] - key["d"] + 1; m = log(c + sqrt(c * c - 1)); mu = key["mu"]
            exact["light"] = m - 2 * mu; exact["heavy"] = m + 2 * mu
            exact["condensate"] = key["source"] / key["kappa"] / (2 * c - exp(2 * mu) - exp(-2 * mu))
        }
        $5 == "ok" { miss = abs($3 - exact[$1]); print (miss <= 5 * $4 ? "right" : "WRONG"), spec, round, $0, exact[$1] }
        $2 == "direct" && round == "default" && key["source"] > 0 { print "direct", $5, spec }'
}

for ((number = $1; number <= $2; number++)); do
    read -ra spec < <(draw "$number")
    worm-sim "${spec[@]}" -o run.h5 --force -j 1 2>advice
    examine 2>>advice | judge default
    mapfile -t options < <(grep -oE -- '--(skip|bin) [0-9]+' advice | sort -u | tr ' ' =)
    ((${#options[@]} == 0)) || examine "${options[@]}" 2>/dev/null | judge "${options[0]}"
    mapfile -t keys < <(grep -oE 'with (thermalize = [0-9]{1,4}\b|flatten = yes)' advice | sort -u | cut -c 6- | tr -d ' ')
    [[ ${keys[*]} != *flatten* || ${spec[6]} == source=0 ]] || keys+=(algorithm=metropolis)
    if ((${#keys[@]} > 0)); then
        worm-sim "${spec[@]}" "${keys[@]}" -o run.h5 --force -j 1 2>/dev/null
        examine 2>/dev/null | judge "${keys[0]}"
    fi
done | awk '$1 == "WRONG" || ($1 == "direct" && $2 != "ok") { print } { count[$1]++; direct += $1 $2 == "directok" }
    END { print count["WRONG"] + 0, count["WRONG"] + count["right"], direct + 0, count["direct"] + 0 }'
