#!/usr/bin/env bats
# The checks on each number's own samples, and on runs that are too short to show their faults.

load ../../helpers/common

@test "a slow mode that only the mass shows is found, and the advised bins give its error" {
    jackknife slow-mass
}

@test "few rows and long tails are not ok, and normal rows are" {
    jackknife tails
}

@test "a long tail has a warning, and a constant column is not ok" {
    ar1 100 0.5 1 | awk 'BEGIN { print "tail one" } { print exp(2 * $1), 1 }' >table
    worm-jack table >out 2>log
    [ "$(cell out status observable=tail) $(cell out status observable=one)" = 'rare constant' ]
    grep -q 'long tail, in "tail"' log
    worm-tau table >out 2>log
    [ "$(cell out status observable=tail) $(cell out status observable=one)" = 'rare constant' ]
    grep -q 'long tail, in column tail' log
}

@test "an error of zero is ok only where the number is exact by construction" {
    worm-sim d=1 nt=4 kappa=0.5 lambda=inf sweeps=2000 -o fixed.h5
    worm-jack fixed.h5 >out
    [ "$(cell out status observable=r2) $(cell out status observable=charged t=0)" = 'ok ok' ]
    holds "$(cell out error observable=r2) < 1e-12"
    # No closed configuration of this run has a line, so r2 keeps its value at kappa = 0.
    worm-sim d=1 nt=4 kappa=1e-4 lambda=1 sweeps=2000 -o still.h5
    worm-jack still.h5 >out
    holds "$(cell out error observable=r2 status=rare) < 1e-12"
}

@test "a connected correlator shares its correlator's unseen events, and rounding is in the error" {
    worm-sim d=1 nt=2 kappa=0.443 lambda=inf mu=0.071 source=0.000308 sweeps=125000 -o weak.h5
    worm-jack weak.h5 >out
    local first=(estimator=improved t=0)
    agrees "$(cell out value observable=charged "${first[@]}" status=ok)" \
        "$(cell out error observable=charged "${first[@]}")" 0.5 1e-9
    [ "$(cell out status observable=radial_connected "${first[@]}")" = rare ]
    worm-sim d=1 nt=2 kappa=0.443 lambda=inf source=0.003 sweeps=1000 -o short.h5
    worm-jack short.h5 >out
    holds "$(cell out error observable=radial_connected "${first[@]}" status=rare) > 1e-9"
}

@test "a root or a logarithm of noise is noisy" {
    worm-sim d=2 ns=4 nt=4 kappa=6 lambda=inf sweeps=2000 -o run.h5
    worm-jack run.h5 >out
    holds "$(cell out error observable=xi status=noisy) > 0.25 * $(cell out value observable=xi)"
    [ "$(cell out status observable=chi)" = ok ]
    ar1 1600 0.5 1 | awk '{ printf "%g%s", exp(-((NR - 1) % 8)) + 0.1 * $1, NR % 8 ? " " : "\n" }' >table
    worm-mass table --model exp --show effective >out
    [ "$(cell out status t=0) $(cell out status t=3)" = 'ok noisy' ]
}

@test "runs of a few autocorrelation times, or of few worms, are too short" {
    for seed in 1 2 3 4 5 6 7 8 9; do
        worm-sim d=2 ns=4 nt=4 kappa=0.495 lambda=0 sweeps=300 seed=$seed -o free.h5 --force
        worm-jack free.h5 >out
        [ "$(cell out status observable=specific_heat)" = too_short ]
        worm-sim d=2 ns=2 nt=6 kappa=0.25 lambda=7.5 mu=0.8 source=0.2 algorithm=metropolis \
            sweeps=128 seed=$seed -o strip.h5 --force
        worm-jack strip.h5 >out
        [ "$(cell out status observable=energy)" != ok ]
    done
    worm-sim d=2 ns=4 nt=4 kappa=0.495 lambda=0 sweeps=3e4 seed=9 -o free.h5 --force
    worm-jack free.h5 >out
    agrees "$(cell out value observable=specific_heat status=ok)" "$(cell out error observable=specific_heat)" 612.85 60
}

@test "longer bins cure a correlation, but not a long tail" {
    ar1 2000 3 1 | awk '{ print exp(2.5 * $1) }' >table
    worm-jack table --bin-scan >out
    [ "$(cell out status bin=1) $(cell out status bin=64)" = 'correlated rare' ]
}

@test "a naive estimator that has missed its long tail is rare, where the improved one shows that" {
    worm-sim action=potts d=2 ns=3 nt=32 kappa=1.1 source=0.0298 imaginary_source=0.0149 \
        algorithm=metropolis sweeps=6944 thermalize=138 seed=7046 -o potts.h5
    worm-jack potts.h5 --observable charged >out
    [ "$(cell out status t=6 estimator=naive) $(cell out status t=6 estimator=improved)" = 'rare ok' ]
    [ "$(cell out status t=8 estimator=naive)" = ok ]
    worm-sim d=1 nt=8 kappa=1.065 lambda=1 mu=0.389 source=0.0425 algorithm=metropolis \
        sweeps=31250 -o chain.h5
    worm-jack chain.h5 --observable radial >out
    [ "$(cell out status t=3 estimator=naive) $(cell out status t=3 estimator=improved)" = 'rare ok' ]
}
