#!/usr/bin/env bats
# worm-cond: the condensate from a correlator's background.

load ../helpers/common

@test "a planted constant comes back from both fits, where the minimum is too high" {
    fits constant
}

@test "the minimum of a noisy plateau is not biased low, and has an honest error" {
    fits minimum
}

@test "with a source, all six methods give the free field's condensate" {
    # It is source / (2 - 2 kappa (d - 1 + cosh 2 mu)).
    worm-sim d=2 ns=2 nt=32 kappa=0.4 lambda=0 mu=0.1 source=0.2 sweeps=20000 thermalize=200 -o run.h5
    worm-cond run.h5 >out
    for method in direct naive {minimum,fit}_{charged,radial}; do
        agrees "$(cell out value "method=$method" status=ok)" "$(cell out error "method=$method")" \
            '0.2 / (2 - 0.8 * (1 + (exp(0.2) + exp(-0.2)) / 2))' 0.004
    done
}

@test "without a source, both correlators hold half the squared condensate" {
    # At 2 mu = log(I0(1) / I1(1)) the charges 0 and 1 of this rotor are equally likely. A unit spin
    # turns the first into the second, so the background of <phi phi*> = <s s*> / 2 is exactly 1/4.
    worm-sim d=1 nt=48 kappa=1 lambda=inf mu=0.403281 sweeps=1e5 -o run.h5
    worm-cond run.h5 >out
    for method in direct naive; do
        [ "$(cell out value "method=$method" error=NA status=no_source)" = NA ]
    done
    for method in {minimum,fit}_{charged,radial}; do
        agrees "$(cell out value "method=$method")" "$(cell out error "method=$method")" 'sqrt(0.5)' 0.005
    done
}

@test "a minimum that is too high by under 1%, but by many errors, is an upper bound" {
    # The condensate is 1, and the root of radial(4) is 1.003.
    worm-sim d=1 nt=8 kappa=0.5 lambda=0 source=1 sweeps=1e6 -o run.h5
    worm-cond run.h5 >out
    agrees "$(cell out value method=direct status=ok)" "$(cell out error method=direct)" 1 0.001
    agrees "$(cell out value method=minimum_radial status=upper_bound)" "$(cell out error method=minimum_radial)" \
        "sqrt($(recompute d=1 nt=8 kappa=0.5 lambda=0 source=1 | awk -F '\t' '$9 == "radial" && $10 == 4 { print $11 }'))" 0.001
}

@test "no condensate is claimed in the disordered phase, nor a fit on too few slices" {
    worm-sim d=1 nt=24 kappa=0.6 lambda=0 mu=0.1 sweeps=20000 thermalize=200 -o run.h5
    worm-cond run.h5 >out
    for method in fit_charged fit_radial; do
        [[ $(cell out status "method=$method") == @(no_signal|negative) ]]
        holds "$(cell out value "method=$method") + $(cell out error "method=$method") < 0.02"
    done
    for nt in 1 2 4; do
        worm-sim "$ROOT/tests/helpers/strip.run" "nt=$nt" sweeps=2000 thermalize=200 -o "$nt.h5"
        worm-cond "$nt.h5" >out
        [ "$(cell out value method=fit_radial status=few_points)" = NA ]
        [ "$(cell out status method=minimum_charged)" = upper_bound ]
    done
}

@test "a text table is refused" {
    echo '1 2 3' >rows
    refused 'rows: *' worm-cond rows
}
