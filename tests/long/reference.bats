#!/usr/bin/env bats
# The chains and free fields of tests/reference/, recomputed from the action.

load ../helpers/common
load ../reference/cases

@test "the chains with a continuous field" {
    recomputed exact chain-source 2e-6
    recomputed exact chain-dense 2e-6
    for name in o3-linear-chain o4-chain; do
        recomputed components $name 2e-6 amplitude=yes
    done
    recomputed sectors chain 2e-6
    recomputed critical complex-chain 3e-4
}
