#!/usr/bin/env bats
# The Potts model's transition is of first order in three dimensions, and continuous in two.

load ../helpers/common

# scan D 'SIZES' 'KAPPAS' SWEEPS: leaves the scaling fit in fit.tsv, and its warnings in `log`.
scan() {
    for size in $2; do
        for kappa in $3; do
            worm-sim action=potts d="$1" ns="$size" nt=ns kappa="$kappa" sweeps="$4" -o "L$size-$kappa.h5"
        done
    done
    worm-scaling L*.h5 >fit.tsv 2>log
    tail -n 1 fit.tsv >&3
}

@test "in three dimensions nu is precise and not ok, and the warning says why" {
    scan 3 '4 6 8 10 12' "$(seq 0.358 0.003 0.373)" 3e4
    holds "$(cell fit.tsv nu) < 0.56 && $(cell fit.tsv nu_error) < 0.04"
    [ "$(cell fit.tsv status)" != ok ]
    grep -q 'the transition may be of first order' log
}

@test "in two dimensions nu is 5/6, and ok" {
    scan 2 '4 6 8 12 16' '0.61 0.64 0.67 0.7 0.73' 1e5
    agrees "$(cell fit.tsv nu status=ok)" "$(cell fit.tsv nu_error)" 5/6 0.1
    agrees "$(cell fit.tsv kappa)" "$(cell fit.tsv kappa_error)" 0.670035 0.003
    run -1 grep 'first order' log
}
