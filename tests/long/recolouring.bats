#!/usr/bin/env bats
# Where the correlation length is long, the colours mix only by recolouring. The value of chi is
# from a single-cluster simulation.

load ../helpers/common
load ../reference/cases

HEISENBERG=(components=3 d=2 ns=64 nt=64 kappa=1.5 lambda=inf)

@test "the Heisenberg model on 64 x 64 has the right chi with default settings, for ten seeds" {
    for seed in {1..10}; do
        measure "${HEISENBERG[@]}" "seed=$seed"
        near chi 173.8 0.8 2
        mv run.h5 "$seed.h5"
    done
    worm-jack ./*.h5 >table.tsv
    near chi 173.8 0.8 0.5
}

@test "without recolouring it has not, and is not ok" {
    measure "${HEISENBERG[@]}" recolour=no
    holds "abs($(cell table.tsv value observable=chi) - 173.8) > 4.5 * 2"
    [ "$(cell table.tsv status observable=chi)" != ok ]
}
