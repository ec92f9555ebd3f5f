#!/usr/bin/env bats
# The search for a coupling, on random specs.

load ../helpers/common

# charged_specs COUNT SEED: warm and cold, weak and strong, with a guess or none.
charged_specs() {
    awk -v count="$1" -v state="$2" '
        function uniform() { state = state * 16807 % 2147483647; return state / 2147483647 }
        function pick(list,    items, n) { n = split(list, items, " "); return items[1 + int(n * uniform())] }
        BEGIN {
            for (i = 0; i < 10; i++) uniform()
            for (i = 1; i <= count; i++) {
                d = pick("1 2 2 3 3 4")
                printf "d=%d ns=%d nt=%d kappa=%.3f lambda=%s charge=%d mu=%s components=%d seed=%d\n", d,
                    pick(d == 4 ? "2 3 4" : "2 4 6 8"), pick("2 4 8 16 32 64 128"), (0.3 + 0.65 * uniform()) / d,
                    pick("0.003 0.01 0.1 1 7.5 inf"), pick("-2 0 0 1 1 2 5"), pick("0 0 0.2 1"), pick("2 2 2 3"), i
            }
        }'
}

@test "on 40 random specs the two sectors' shares are within 1.3, but for two at most, which say so" {
    local missed=0 spec charge ratio
    while read -r spec; do
        # shellcheck disable=SC2086
        worm-sim $spec -o run.h5 --force 2>said
        worm-jack run.h5 --observable probability >shares.tsv 2>/dev/null
        charge=${spec#*charge=} charge=${charge%% *}
        ratio=$(awk -v q="$charge" '$1 == "probability" { share[$3] = $4 }
            END { print (share[q] > 0 ? share[q + 1] / share[q] : 1e9) }' shares.tsv)
        echo "$ratio $spec"
        if ! holds "$ratio < 1.3 && $ratio > 1 / 1.3"; then
            grep -q warning said
            missed=$((missed + 1))
        fi
    done < <(charged_specs 40 "${SEED:-1}")
    holds "$missed <= 2"
}
