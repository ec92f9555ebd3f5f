#!/usr/bin/env bats
# The specs of runs/examples/ give what docs/components.md shows.

load ../common

example() {
    make -C "$ROOT" BUILD="$BUILD" analysis "SPEC=runs/examples/$1.run" OUT="$PWD/out" "${@:2}"
}

@test "the critical points of the XY and Heisenberg models are within 0.2% of the published ones" {
    for point in xy:0.45416476 heisenberg:0.693003; do
        example "${point%:*}-critical" FIT=no
        crossing=$(cell "out/tables/${point%:*}-critical-crossings.tsv" crossing observable=xi larger=16 status=ok)
        holds "abs($crossing / ${point#*:} - 1) < 0.002"
    done
}

@test "the Bose gas sets in at the published mu" {
    example bose-gas FIT=no
    holds "abs($(cell out/tables/bose-gas-levels.tsv threshold charge=0 status=ok) - 0.5730) < 2 * 0.0005"
}

@test "mu splits the charged pions, and the neutral one's mass is 2 mu once they condense" {
    example pions
    masses=out/tables/pions-masses.tsv
    pion=$(cell $masses mass mu=0 correlator=charged status=ok)
    agrees "$(cell $masses mass mu=0.08 correlator=charged)" "$(cell $masses error mu=0.08 correlator=charged)" "$pion - 0.16" 0.01
    holds "abs($(cell $masses mass mu=0.36 correlator=spectator) / 0.72 - 1) < 0.05"
    holds "$(cell $masses mass mu=0 correlator=neutral) > $pion"
}
