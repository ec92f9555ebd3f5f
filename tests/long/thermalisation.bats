#!/usr/bin/env bats
# Calibrates the factors of thermalisation_tau() in kernel/phi4/thermalisation.c.

load ../helpers/common

# tau_is_covered KEY=VALUE...: the mean-field tau_int of the number of lines is at least the
# measured one of the energy, and at most four times that. A run is advised 8 such times.
tau_is_covered() {
    worm-sim "$@" thermalize=0 field=0 sweeps=128 -o short.h5 --force 2>log
    advised=$(sed -n 's/.*it takes about //p' log)
    worm-sim "$@" sweeps=8e5 -o run.h5 --force
    worm-tau run.h5 >tau.tsv
    tau=$(cell tau.tsv tau_int observable=energy)
    error=$(cell tau.tsv tau_error observable=energy)
    holds "$error < 0.1 * $tau"
    holds "$advised / 8 > $tau - 4.5 * $error && $advised / 8 < 4 * ($tau + 4.5 * $error)"
}

@test "the mean-field autocorrelation time covers the measured one on crowded lattices" {
    tau_is_covered d=2 ns=4 nt=4 kappa=0.25 lambda=0 source=4
    tau_is_covered d=2 ns=4 nt=4 kappa=20 lambda=inf
    tau_is_covered d=1 nt=8 kappa=0.9 lambda=0 source=1
    tau_is_covered d=3 ns=3 nt=3 kappa=0.3 lambda=1 source=30
    tau_is_covered d=2 ns=4 nt=4 kappa=0.25 lambda=0 source=4 algorithm=metropolis
    tau_is_covered d=2 ns=4 nt=4 kappa=0.6 lambda=0.005 algorithm=metropolis
}
