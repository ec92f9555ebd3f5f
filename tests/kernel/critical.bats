#!/usr/bin/env bats
# The specific heat, the Binder ratio, and the search for its source.

load ../helpers/common
load ../reference/cases

# critical NAME OBSERVABLE STEPS BOUND [KEY=VALUE...]: the bound is on the relative error.
critical() {
    local exact
    critical_case "$1" "$2" "$3"
    measure case.run "${@:5}"
    exact=$(cut -f 11 rows.tsv)
    near "$2" "$exact" "(3e-4 * $exact)" "$4 * $exact"
}

CASES=(ising-4 ising-6x10 xy-chain complex-chain o3-chain o3-chain-mu)

@test "the specific heat is exact in every case, to 2%" {
    for name in "${CASES[@]}"; do
        critical "$name" specific_heat 2e7 0.02 measurements=4
    done
    critical complex-chain specific_heat 2e7 0.02 algorithm=metropolis measurements=4
}

@test "with source = auto, the Binder ratio is exact in every case, to 0.5%" {
    only_in_ci
    for name in "${CASES[@]}"; do
        critical "$name" binder 4e7 0.005 source=auto 2>said
        [ ! -s said ]
    done
    critical xy-chain binder 2e7 0.01 source=auto algorithm=metropolis
}

@test "the Binder ratio does not depend on the source" {
    critical xy-chain binder 2e7 0.005 source=0.15
    critical xy-chain binder 2e7 0.005 source=0.6
}

@test "source = auto makes one pair twice as likely as none, deep in either phase" {
    for kappa in 0.05 0.45 1.5; do
        worm-sim d=3 ns=6 nt=6 kappa=$kappa lambda=inf source=auto sweeps=30000 -o run.h5 --force 2>said
        [ ! -s said ]
        worm-jack run.h5 --observable binder >$kappa.tsv
    done
    agrees "$(cell 0.05.tsv value status=ok)" "$(cell 0.05.tsv error)" '2 - 1 / 216 * 1.7' 0.02
    agrees "$(cell 1.5.tsv value status=ok)" "$(cell 1.5.tsv error)" 1 0.02
}

@test "a search that falls short says so" {
    run worm-sim d=3 ns=8 nt=8 kappa=0.1 lambda=inf source=1e-30 find_source=yes sweeps=200 -o run.h5
    [[ $status == 0 && $output == *'the search fell short'*'larger thermalize'* ]]
}

@test "without 0, 1 and 2 pairs the Binder ratio is not ok, and the source that is advised cures it" {
    local -a spec=(d=2 ns=8 nt=8 kappa=0.9 lambda=inf sweeps=4000 -o run.h5 --force)
    for source in 1e-5 1; do
        worm-sim "${spec[@]}" source=$source
        worm-jack run.h5 >all.tsv 2>said
        grep -q '^# binder needs' all.tsv
        run ! grep binder said
        worm-jack run.h5 --observable binder >table.tsv 2>said
        [ "$(cell table.tsv status)" != ok ]
        worm-sim "${spec[@]}" source="$(sed -n 's/.*binder.*run with source = \([^,]*\),.*/\1/p' said)"
        worm-jack run.h5 --observable binder >table.tsv
        [ "$(cell table.tsv status)" = ok ]
    done
}

@test "a run that finds its source is the same bytes on any path, and from its own spec" {
    local -a spec=(d=2 ns=6 nt=6 kappa=0.9 lambda=1 components=3 source=auto sweeps=8000 chains=32)
    worm-sim "${spec[@]}" -j 1 -o one.h5
    WORM_ISA=scalar worm-sim "${spec[@]}" -j 2 -o two.h5
    cmp one.h5 two.h5
    worm-spec "${spec[@]}" --write points >/dev/null
    worm-sim points/run.run -o three.h5
    cmp one.h5 three.h5
}

@test "source = auto is refused where the monomers do not give the Binder ratio" {
    local -a spec=(d=2 ns=4 nt=4 kappa=0.5 source=auto)
    refused '*source = auto*neutral_source = 0*' worm-spec "${spec[@]}" lambda=1 components=3 neutral_source=1
    refused '*source = auto*sum_q = no*' worm-spec "${spec[@]}" lambda=1 algorithm=metropolis sum_q=yes
    refused '*charge needs source = 0*' worm-spec "${spec[@]}" lambda=1 charge=1
    refused '*source = auto*phi4' worm-spec "${spec[@]}" action=potts
}

@test "where two seeds find different sources, their Binder ratios are combined all the same" {
    critical_case xy-chain binder 5e6
    for seed in 1 3; do
        worm-sim case.run source=auto seed=$seed -o $seed.h5
    done
    refused '*found its own source*--observable binder*' worm-jack 1.h5 3.h5
    worm-jack 1.h5 --observable binder >one.tsv
    worm-jack 1.h5 3.h5 --observable binder >table.tsv
    near binder "$(cut -f 11 rows.tsv)" 4e-4 "0.85 * $(cell one.tsv error)"
}
