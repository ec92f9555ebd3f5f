#!/usr/bin/env bats
# What only makes the lifted worm quicker, the pull and dense sites, changes no value.

load ../helpers/common
load ../helpers/runs
load ../reference/cases

worm_length() {
    cell table.tsv value observable=worm_length
}

@test "the pulled worm has the exact values, at any momentum and with colours, and is shorter" {
    free '2 6 8 0.475 0.15 0' 4e7 0.005 0.01 pull=0
    plain=$(worm_length)
    free '2 6 8 0.475 0.15 0' 4e7 0.005 0.01 pull=2
    holds "$(worm_length) < 0.7 * $plain"
    free '3 5 4 0.33 0 0 1' 4e7 0.01 0.02 pull=1.5 spatial=yes chains=4

    component_case o3-strip2 2e7
    measure case.run pull=3
    awk -v improved=0.005 -v others=0.004 -f "$REFERENCE/compare.awk" rows.tsv table.tsv
}

@test "the pull comes on by itself in an ordered phase and lessens the error, and stays off in a disordered one" {
    xy=(d=3 ns=12 nt=12 lambda=inf sweeps=6000)
    measure "${xy[@]}" kappa=0.6 pull=0
    read -r plain plain_error < <(result chi improved)
    measure "${xy[@]}" kappa=0.6
    read -r chi error < <(result chi improved)
    agrees "$chi" "sqrt($error ^ 2 + $plain_error ^ 2)" "$plain" 15
    holds "$error < 0.75 * $plain_error"

    measure "${xy[@]}" kappa=0.4 pull=0
    mv table.tsv plain.tsv
    measure "${xy[@]}" kappa=0.4
    cmp plain.tsv table.tsv
}

@test "dense sites have the exact values, with few lines and with too many for their counts" {
    only_in_ci
    exact strip2-xy 2e7 0.003 0.1 dense=1
    exact chain-dense 2e7 0.01 0.1 dense=1
    free '4 2 3 0.2 0.1 0.5' 3e7 0.01 0.2 dense=1
    free '1 1 4 0.5 0 14' 6e7 0.003 5 dense=1
}

@test "dense sites have the exact values for any number of components, and come on by themselves" {
    for name in real-strip2 o3-strip2 free-n4; do
        component_case $name 1e7
        measure case.run dense=1
        awk -v improved=0.02 -v others=0.1 -f "$REFERENCE/compare.awk" rows.tsv table.tsv
    done
    worm-spec d=3 ns=8 nt=32 kappa=0.5633 lambda=0.05 components=1,4 >points.tsv
    [ "$(cell points.tsv dense components=1) $(cell points.tsv dense components=4)" = '1 1' ]
}

@test "the dense Bose gas is the same with stacks and with counts, which it gets by itself" {
    gas=(d=4 ns=4 nt=4 kappa=0.21699 lambda=0.01177 mu=0.75 sweeps=2e4 thermalize=300)
    measure "${gas[@]}" dense=0
    read -r stacked stacked_error < <(result density closed)
    measure "${gas[@]}"
    [ "$(attribute run.h5 dense)" = 1 ]
    read -r density error < <(result density closed)
    agrees "$density" "sqrt($error ^ 2 + $stacked_error ^ 2)" "$stacked" 0.02
}

@test "pull and dense are refused where they cannot work, and their defaults supersede no run" {
    model=(d=2 ns=8 nt=8 kappa=5 lambda=inf)
    refused '*pull needs*no source*' worm-spec "${model[@]}" source=0.1 pull=1
    refused '*pull must be from 0 to 4' worm-spec "${model[@]}" pull=5
    refused '*dense needs*no flatten*' worm-spec "${model[@]}" flatten=yes dense=1
    worm-spec "${model[@]}" --write points --fingerprint >points.tsv
    [ "$(cell points.tsv pull) $(cell points.tsv dense)" = '1 1' ]
    run -1 grep -E '^(pull|dense) =' points/run.run
}

@test "a long run says how long it has left, with no terminal too" {
    start worm-sim d=2 ns=8 nt=8 kappa=0.5 lambda=inf sweeps=1e10 -j 1 -o run.h5
    await grep -qE '^run.h5: measuring: [0-9.]+% done, [0-9]+:[0-9]{2}:[0-9]{2} left$' log
    stop TERM 1
}
