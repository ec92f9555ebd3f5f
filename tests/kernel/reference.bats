#!/usr/bin/env bats
# The quicker cases of tests/reference/, recomputed from the action. long/reference.bats has the rest.

load ../helpers/common
load ../reference/cases

@test "the free fields" {
    for name in free-3d free-4d free-paper-size; do
        recomputed exact $name 2e-6
    done
    recomputed components free-n4 1e-8 momenta=2
    recomputed components free-n7 1e-8 momenta=2
}

@test "the chains of spins" {
    recomputed components ising-chain 1e-8
    recomputed components o3-chain 2e-6
    for name in xy-chain o3-chain o3-chain-mu; do
        recomputed critical $name 3e-4
    done
}

@test "the Potts chain and the narrower strips" {
    for name in oscillating-chain strip3 cube2 dense-small; do
        recomputed potts $name 1e-8
    done
}
