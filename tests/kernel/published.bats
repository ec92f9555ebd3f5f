#!/usr/bin/env bats
# The lifted worm against other people's results, and against a prototype on the paper's lattice.

load ../helpers/common
load ../reference/cases

yardstick() {
    case_rows yardstick "$1" >rows.tsv
    matches rows.tsv 4e8 "$2" "$3" chains=32 measurements=4
}

# Hasenbusch, cond-mat/0502556, Table 1.
@test "the XY model on 16 x 16 at the Kosterlitz-Thouless point" {
    only_in_ci
    measure d=2 ns=16 nt=16 kappa=1.1199 lambda=inf sweeps=1.4e6
    near chi 133.011 0.009 0.2
    near winding2 0.72536 0.00007 0.006
    near xi 0.79953 0.00017 0.002 16
}

# The output of the Metropolis programs of Berg's textbook, for this test and the next three.
@test "the XY model on 60 x 60 at kappa = 0.5" {
    measure d=2 ns=60 nt=60 kappa=0.5 lambda=inf sweeps=2e4
    near energy 0.54756 0.00013 0.0005
    near energy 0.54744 0.00012 0.0005
}

@test "the XY model on 10 x 10 at kappa = 20, with forty lines on a site" {
    measure d=2 ns=10 nt=10 kappa=20 lambda=inf sweeps=1.5e5 chains=32
    near energy 1.975082 0.00001 0.001
}

@test "the Ising model on 20 x 20 at kappa = 0.4" {
    measure components=1 d=2 ns=20 nt=20 kappa=0.4 lambda=inf sweeps=1e5
    near energy 1.117834 0 0.001
}

@test "the Heisenberg model on 100 x 100 at kappa = 1.1" {
    only_in_ci
    measure components=3 d=2 ns=100 nt=100 kappa=1.1 lambda=inf sweeps=6000
    near energy 0.85211 0.00003 0.0004
}

@test "the paper's lattice: mu0.65-source0.01" {
    yardstick mu0.65-source0.01 0.015 0.7
}

@test "the paper's lattice: mu0.8-source0.01" {
    yardstick mu0.8-source0.01 0.004 0.08
}

@test "the paper's lattice: mu1.2-source0.01" {
    yardstick mu1.2-source0.01 0.006 0.08
}

@test "the paper's lattice: mu0.65-source0" {
    yardstick mu0.65-source0 0.004 0
}

@test "the paper's lattice: mu1.0-source0" {
    yardstick mu1.0-source0 0.006 0
}
