#!/usr/bin/env bats
# A few random phi^4 specs. tests/long/random-specs.bats and two-sources.bats try many more.

load ../../helpers/common
load ../../helpers/pipeline

# solvable_specs COUNT: chains and free fields, whose exact values `recompute` knows, one to a line.
# At a finite lambda it takes seconds for more than one component.
solvable_specs() {
    awk -v count="$1" '
        function uniform() { return (state = state * 16807 % 2147483647) / 2147483647 }
        function pick(list,   items) { return items[1 + int(split(list, items) * uniform())] }
        function source() { return uniform() < 0.25 ? 0 : 1e-4 * 1e4 ^ uniform() }
        BEGIN {
            state = 271828183
            for (i = 1; i <= count; i++) {
                lambda = pick("0 0 1 inf"); d = lambda != "0" ? 1 : pick("1 2 3"); ns = d == 1 ? 1 : pick("2 3")
                n = lambda == "1" ? 1 : pick(lambda == "0" ? "1 2 2 3 5" : "1 2 2")
                nt = pick("2 5 8 12"); mu = n > 1 ? 0.4 * uniform() : 0
                kappa = lambda != "0" ? 0.2 + uniform() : (0.3 + 0.5 * uniform()) / (d - 1 + (exp(2 * mu) + exp(-2 * mu)) / 2)
                printf "components=%d d=%d ns=%d nt=%d kappa=%.3f lambda=%s mu=%.3f ", n, d, ns, nt, kappa, lambda, mu
                printf "source=%.3g neutral_source=%.3g ", source(), (n > 2 ? source() : 0)
                printf "algorithm=%s sweeps=%d\n", (n == 2 ? pick("lifted metropolis") : "lifted"), 1e6 / ((2 * d + 2) * ns ^ (d - 1) * nt)
            }
        }'
}

@test "no ok number is five errors from its exact value, and no two that are ok contradict each other" {
    while read -ra keys; do
        worm-sim "${keys[@]}" -o run.h5 --force -j 1
        worm-jack run.h5 >table.tsv 2>>log
        # The exact values have six digits, and cannot judge a number that claims more.
        recompute "${keys[@]}" | awk -F '\t' -v spec="${keys[*]}" '
            NR == FNR { exact[$9, $10] = $11; next }
            $6 == "ok" && ($1, $3) in exact && $5 ^ 2 > 1e-12 * $4 ^ 2 + 1e-24 { print ($4 - exact[$1, $3]) / $5, $0, spec }' - table.tsv
    done < <(solvable_specs "${SPECS:-16}") >pulls
    awk '$1 ^ 2 > 25 { print; wrong++ } { sum += $1 ^ 2 } END { print NR, sqrt(sum / NR); exit wrong || NR < 400 || sum > 1.2 ^ 2 * NR }' pulls
    run -1 grep 'trust neither' log
}

@test "a spec with random keys gives its tables and plots" {
    try_random_specs out 5
}
