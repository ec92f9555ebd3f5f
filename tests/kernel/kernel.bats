#!/usr/bin/env bats
# The kernel's parts, and its promise of the same numbers however they are computed.

load ../helpers/common

@test "site weights match closed forms and their recurrence, for any lambda and any crowd" {
    weights
}

@test "the generators give their published sequences" {
    generators
}

@test "a site keeps its lines through crowding, and gives them up uniformly" {
    lines
}

@test "random models: constraints hold, and paths, threads, lanes and restarts change no bit" {
    chains
}

@test "the fingerprint changes with every number that a run stores" {
    fingerprint
}

@test "the lifted worm obeys its sum rules, which cut its errors" {
    controls
}

@test "worm-sim writes the same bytes on every code path that the machine has, on 1 and 2 threads" {
    local spec=(d=3 ns=8 nt=64 kappa=0.25 lambda=7.5 mu=1.2 source=0.01 sweeps=128 thermalize=4 chains=32)
    WORM_ISA=generic worm-sim "${spec[@]}" -j 1 -o first.h5
    for path in scalar:fpu generic:fpu avx2:avx2 avx512:avx512dq; do
        [[ $path == *:fpu ]] || grep -qw "${path#*:}" /proc/cpuinfo || continue
        for threads in 1 2; do
            WORM_ISA=${path%:*} worm-sim "${spec[@]}" -j $threads -o other.h5 --force
            cmp first.h5 other.h5
        done
    done
}

@test "parameters without a model are refused, with the reason" {
    local lattice=(d=2 ns=4 nt=4 -o run.h5)
    refused '*free field*kappa (d - 1 + cosh 2 mu) < 1*' worm-sim "${lattice[@]}" kappa=0.25 lambda=0 mu=0.9
    refused '*lambda must not be negative*' worm-sim "${lattice[@]}" kappa=0.25 lambda=-1
    refused '*kappa must be finite and not negative*' worm-sim "${lattice[@]}" kappa=-0.25 lambda=1
    refused '*source must*not*negative*' worm-sim "${lattice[@]}" kappa=0.25 lambda=1 source=-1
    refused '*mu is too large*a site would hold*' worm-sim "${lattice[@]}" kappa=0.25 lambda=7.5 mu=6
    refused '*kappa is too large*a site would hold*' worm-sim "${lattice[@]}" kappa=0.6 lambda=1e-9
    [ ! -e run.h5 ]
}
