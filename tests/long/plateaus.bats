#!/usr/bin/env bats
# Plateaus that are none, on many draws and on a lattice in three dimensions.

load ../helpers/common

@test "of 200 misleading draws of each kind at most 2% are ok and wrong, and 97% of healthy ones are ok" {
    fits many-plateaus
}

@test "the XY model on 6 x 6 x 32 is thermal, and on 6 x 6 x 256 it has its mass" {
    keys=(d=3 ns=6 kappa=0.6 lambda=inf)
    worm-sim "${keys[@]}" nt=32 sweeps=6e5 -o short.h5
    worm-sim "${keys[@]}" nt=256 sweeps=3e4 -o long.h5
    worm-levels short.h5 >levels
    [ "$(cell levels status charge=1)" = thermal ]
    for model in cosh cosh+const; do
        worm-mass short.h5 --model $model --show average >out
        holds "$(cell out mass status=thermal) > 0.045"
        worm-mass long.h5 --model $model --show average >out
        agrees "$(cell out mass status=ok)" "$(cell out error)" 0.04133 0.0005
    done
}
