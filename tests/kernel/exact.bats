#!/usr/bin/env bats
# Both algorithms against every exact case. Arguments: case, steps, and the largest relative errors
# allowed for the improved estimators and for the others.

load ../helpers/common
load ../reference/cases

lifted() {
    exact "$@" chains=32
}

metropolis() {
    exact "$@" algorithm=metropolis chains=2 blocks=64
}

@test "lifted matches chain-source" {
    lifted chain-source 6e7 0.0006 0.003
}

@test "lifted matches chain-dense" {
    lifted chain-dense 6e7 0.0006 0.025 measurements=8
}

@test "lifted matches strip2-source" {
    lifted strip2-source 6e7 0.0005 0.004
}

@test "lifted matches strip2-nosource" {
    lifted strip2-nosource 6e7 0.001 0.0005
}

@test "lifted matches strip2-xy" {
    lifted strip2-xy 6e7 0.0005 0.003
}

@test "lifted matches strip3-source" {
    lifted strip3-source 6e7 0.0005 0.004
}

@test "lifted matches free-3d" {
    lifted free-3d 6e7 0.0015 0.005 measurements=8
}

@test "lifted matches free-4d" {
    lifted free-4d 6e7 0.0006 0.003
}

@test "lifted matches free-paper-size" {
    lifted free-paper-size 2e8 0.001 0.012 measurements=16
}

@test "metropolis matches chain-source" {
    metropolis chain-source 4e7 0.005 0.015
}

@test "metropolis matches chain-dense" {
    metropolis chain-dense 6e7 0.03 0.2 measurements=8
}

@test "metropolis matches strip2-source" {
    metropolis strip2-source 4e7 0.006 0.018
}

@test "metropolis matches strip2-nosource" {
    metropolis strip2-nosource 4e7 0.005 0.0015
}

@test "metropolis matches strip2-xy" {
    metropolis strip2-xy 4e7 0.006 0.04
}

@test "metropolis matches strip3-source" {
    metropolis strip3-source 4e7 0.006 0.015
}

@test "metropolis matches free-3d" {
    metropolis free-3d 4e7 0.025 0.08 measurements=8
}

@test "metropolis matches free-4d" {
    metropolis free-4d 4e7 0.004 0.01
}

@test "metropolis matches free-paper-size" {
    only_in_ci
    # The naive correlators rest on rare events here, and need this many to be Gaussian.
    metropolis free-paper-size 3e8 0.06 0.15 measurements=16
}
