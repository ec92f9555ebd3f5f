#!/usr/bin/env bats
# worm-bessel, and the FROM:TO:POINTS grids that it shares with worm-reweight.

load ../../helpers/common

@test "the susceptibility peaks at source * V = 1.334452" {
    worm-bessel 1536 4096 >peaks.tsv
    holds "abs($(cell peaks.tsv z volume=1536) - 1.334452) < 1e-6"
    holds "abs($(cell peaks.tsv source volume=4096) * 4096 - 1.334452) < 1e-6"
}

@test "the condensate is I1/I0, and the susceptibility its derivative by ln(source)" {
    worm-bessel 1 --source 1 >one.tsv
    holds "abs($(cell one.tsv condensate kind=curve) - 0.5651591040 / 1.2660658778) < 1e-9"
    for z in 0.01 3 499 501; do
        worm-bessel 10000 10001 10002 --source "${z}e-4" >near.tsv
        below=$(cell near.tsv condensate kind=curve volume=10000)
        above=$(cell near.tsv condensate kind=curve volume=10002)
        slope=$(cell near.tsv susceptibility kind=curve volume=10001)
        holds "abs(($above - $below) * 10001 / 2 / $slope - 1) < 1e-7"
    done
}

@test "a huge argument loses no digits" {
    worm-bessel 1000000000 --source 1000 >far.tsv
    holds "abs($(cell far.tsv susceptibility kind=curve) * 2e12 - 1) < 1e-9"
}

@test "sources are evenly spaced in the logarithm" {
    [ "$(worm-bessel 8 --source 1e-4:0.1:4 | awk '$1 == "curve" { printf "%s ", $3 }')" = "0.0001 0.001 0.01 0.1 " ]
}

@test "a bad grid or volume is refused" {
    for grid in 0:1:5 -1:1:5 1:2 1:2:1 1:2:2.5 1:2:1e9 1:2:3:4 1:inf:3 a ''; do
        run -2 worm-bessel 8 --source "$grid"
        [[ $output == *--source* ]]
    done
    run -2 worm-bessel 8x8
    [[ $output == *'not "8x8"'* ]]
}
