#!/usr/bin/env bats
# The types of options. Each program's own suite has the options that contradict each other.

load ../../helpers/common

@test "a number may be written in the same ways in every type of option" {
    awk 'BEGIN { for (i = 0; i < 40; i++) for (t = 0; t < 9; t++)
        printf "%g%s", exp(-t / 2) * (1 + sin(i * i + 7 * i * t) / 99), t < 8 ? " " : "\n" }' >rows
    worm-mass rows --model exp --bin 2 --tmin 1:2 --columns 1:8:1 >plain
    [ "$(grep -vc '^#' plain)" = 3 ]
    worm-bessel 16 --source 1:2:2 >grid
    for two in 2e0 +2 2.0 0.2D1 0x2 ' 2'; do
        worm-mass rows --model exp --bin "$two" --tmin "1e0:$two" --columns 1e0:8.0:1 | cmp - plain
        worm-bessel 1.6e1 --source "1:$two:$two" | cmp - grid
    done
}

@test "a bad value is refused before any input is read" {
    refused '*--stau needs a number from 0.1 to 100, not "0"*' worm-tau missing --stau 0
    refused '*--bin needs a whole number from 1 to*"1.5"*' worm-jack missing --bin 1.5
    refused '*--model must be one of*"cos"*' worm-mass missing --model cosh,cos
    refused '*--observable must be one of*"chi"*' worm-scaling missing --observable chi
    refused '*--tag needs a tag*' worm-jack missing --tag ''
    for range in 1.5 1: :2 1:2:1 1:inf nan; do
        refused "*--tmin needs a slice*\"$range\"*" worm-mass missing --tmin $range
    done
}

@test "only the last of an option's values counts" {
    worm-bessel 8 --source none --source 1 | cmp - <(worm-bessel 8 --source 1)
}
