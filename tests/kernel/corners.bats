#!/usr/bin/env bats
# The corners of the model: every dimension, tiny and odd extents, crowded sites, no hopping.

load ../helpers/common
load ../reference/cases

# both MODEL STEPS IMPROVED OTHERS [KEY=VALUE...]: a free field. metropolis may be ten times as noisy.
both() {
    free "$@"
    free "$1" "$2" "${3}e1" "${4}e1" "${@:5}" algorithm=metropolis chains=2 thermalize=2000
}

@test "the free field's closed form gives the exact table" {
    free_rows 3 4 12 0.25 0.4 0.05 | awk -F '\t' -v OFS='\t' '{ print $9, "improved", $10, $11, 0 }' >table.tsv
    case_rows exact free-3d >rows.tsv
    awk -v improved=0 -v others=0 -f "$REFERENCE/compare.awk" rows.tsv table.tsv
}

@test "a single site, with and without a source" {
    both '2 1 1 0.3 0.2 0.4' 4e6 0.003 0.014
    both '1 1 1 0.5 0.3 0' 4e6 0.003 0.014
}

@test "a time extent of 1 or 2, and negative mu" {
    both '2 3 1 0.25 -0.3 0.3' 4e6 0.003 0.014
    both '3 2 2 0.2 -0.4 0.2' 4e6 0.003 0.014
}

@test "a spatial extent of 1" {
    both '3 1 5 0.25 0.3 0.2' 4e6 0.003 0.014
}

@test "four dimensions, odd extents and a source" {
    both '4 3 5 0.18 0.3 0.1' 1e7 0.004 0.02 measurements=4
}

@test "a strong source, with dozens of lines on a site" {
    free_rows 4 2 3 0.2 0.1 2 | grep -v susceptibility >rows.tsv
    matches rows.tsv 1e7 0.015 0.018
    matches rows.tsv 2e7 0.35 0.025 algorithm=metropolis chains=2 blocks=32
}

@test "without hopping a site of the XY model gives a ratio of Bessel functions, and no energy" {
    for algorithm in lifted metropolis; do
        measure d=2 ns=2 nt=3 kappa=0 lambda=inf source=1 sweeps=1e5 algorithm=$algorithm
        read -r value error < <(result condensate improved)
        agrees "$value" "$error" '0.5651591040 / 1.2660658778' 0.002
        [ "$(cell table.tsv value observable=energy)" = NA ]
    done
}

@test "the algorithms agree on crowded sites of the interacting model" {
    local model=(d=2 ns=2 nt=3 kappa=3 lambda=0.4 mu=0.3 source=0.5)
    measure "${model[@]}" sweeps=3e5 thermalize=500
    awk -F '\t' -v OFS='\t' '$2 == "improved" || $1 ~ /^(energy|density|r2)$/ {
        print "lifted", 2, 2, 3, 3, 0.4, 0.3, 0.5, $1, $3, $4, $5 }' table.tsv | grep -v -e _connected -e suscept >rows.tsv
    holds "$(cell table.tsv value observable=energy) * 3 > 30"
    matches rows.tsv 4e7 0.012 0.012 algorithm=metropolis chains=2 blocks=64
}

@test "a start with too many or too few windings is forgotten" {
    exact strip2-nosource 3e7 0.002 0.001 start_winding=-20
    exact strip2-nosource 1e7 0.01 0.004 start_winding=12 algorithm=metropolis chains=2
}
