#!/usr/bin/env bats
# The Potts model where it takes many steps or many seeds.

load ../helpers/common
load ../reference/cases

@test "the errors of every exact case are honest over 40 seeds, and hide no bias" {
    for name in $(awk '!/^(#|case)/ { print $1 }' "$REFERENCE/potts.tsv" | uniq); do
        potts_case "$name" 3e6
        honest_over_40_seeds "$name" case.run blocks=64 thermalize=200
    done
}

# ratio SIZE KAPPA: xi / L and its error, without a field.
ratio() {
    measure action=potts d=2 ns="$1" nt=ns kappa="$2" sweeps=5e4
    echo "$(cell table.tsv value observable=xi status=ok)/$1 $(cell table.tsv error observable=xi)/$1"
}

@test "xi / L of 16 and 32 sites squared cross within 0.5% of the critical point" {
    for side in -1 1; do
        kappa=$(awk "BEGIN { print 0.670035 * (1 + $side * 0.005) }")
        read -r -a small < <(ratio 16 "$kappa")
        read -r -a large < <(ratio 32 "$kappa")
        echo "# kappa = $kappa: ${small[*]} and ${large[*]}" >&3
        holds "$side * (${large[0]} - ${small[0]}) > 2 * sqrt((${large[1]}) ^ 2 + (${small[1]}) ^ 2)"
    done
}

@test "on 8 x 16 the connected angular correlator changes sign at ten errors" {
    measure action=potts d=2 ns=8 nt=16 kappa=0.4 source=0.3 imaginary_source=0.4 sweeps=2e6
    awk '$1 == "angular_connected" && $2 == "improved" && $6 == "ok" {
        print "#", $3, $4, $5; above += $4 > 10 * $5; below += $4 < -10 * $5
    } END { exit !(above && below) }' table.tsv >&3
}
