#!/usr/bin/env bats
# The lifted worm against other people's results, and against a prototype on the paper's lattice.

load common
load reference/cases

# near OBSERVABLE VALUE ERROR MAX_ERROR: a published value with an error of its own.
near() {
    read -r value error < <(result "$1" closed)
    holds "abs($value - $2) <= 4.5 * sqrt($error ^ 2 + $3 ^ 2) && $error <= $4"
}

yardstick() {
    case_rows yardstick "$1" >rows.tsv
    matches rows.tsv 4e8 "$2" "$3" chains=32 measurements=4
}

# Hasenbusch, cond-mat/0502556, Table 1.
@test "the XY model on 16 x 16 at the Kosterlitz-Thouless point" {
    # The slices are correlated, so the error of their sum comes from the scatter of replicas.
    local model=(d=2 ns=16 nt=16 kappa=1.1199 lambda=inf sweeps=6e4 chains=32 thermalize=50 blocks=32)
    for seed in $(seq 16); do
        measure "${model[@]}" seed="$seed"
        awk '$1 == "charged" { sum += 2 * 16 * $4 } END { print sum }' table.tsv
        mv run.h5 "$seed.h5"
    done >chi.txt
    read -r chi error < <(awk '{ s += $1; q += $1 ^ 2 } END { print s / NR, sqrt((q - s * s / NR) / NR / (NR - 1)) }' chi.txt)
    agrees "$chi" "$error" 133.011 0.2
    worm-jack ./*.h5 >table.tsv
    near winding2 0.72536 0.00007 0.006
}

# The output of the Metropolis programs of Berg's textbook, for this test and the next.
@test "the XY model on 60 x 60 at kappa = 0.5" {
    measure d=2 ns=60 nt=60 kappa=0.5 lambda=inf sweeps=2e4
    near energy 0.54756 0.00013 0.0005
    near energy 0.54744 0.00012 0.0005
}

@test "the XY model on 10 x 10 at kappa = 20, with forty lines on a site" {
    measure d=2 ns=10 nt=10 kappa=20 lambda=inf sweeps=1.5e5 chains=32
    near energy 1.975082 0.00001 0.001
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
