#!/usr/bin/env bats
# The Potts model where it takes many steps or many seeds.

load ../helpers/common
load ../reference/cases

@test "the errors of the exact cases are honest over 40 seeds, and hide no bias" {
    for name in $(awk '!/^(#|case)/ { print $1 }' "$REFERENCE/potts.tsv" | uniq); do
        [[ $name != dense-long ]] || continue # 3e6 steps are too few for its 320 sites
        potts_case "$name" 3e6
        honest_over_40_seeds "$name" case.run blocks=64 thermalize=200
    done
}

@test "300 random specs have no ok number that is five errors from the transfer matrix" {
    "$ROOT/tests/helpers/random-potts.sh" 4001 4300 | tee report
    read -r wrong ok all rms < <(tail -n 1 report)
    echo "# $ok of $all numbers are ok, with an rms pull of $rms" >&3
    holds "$wrong == 0 && $ok > 0.5 * $all && $rms > 0.8 && $rms < 1.2"
}

@test "every dense case agrees by both algorithms, with a condensate good to 5% after 4e5 sweeps" {
    for algorithm in lifted metropolis; do
        for name in dense-{small,long,warm,weak,near}; do
            potts_case "$name" 1
            measure case.run sweeps=4e5 algorithm=$algorithm
            echo "# $name, $algorithm: $(result condensate improved)" >&3
            # The bounds are relative, and on the long strip Im P and `angular` are only 0.01.
            if [ "$name" = dense-long ]; then agrees_with_rows 0.4 4; else agrees_with_rows 0.02 0.1; fi
            exact=$(awk '$8 == "condensate" { print $10 }' rows.tsv)
            agrees "$(cell table.tsv value observable=condensate estimator=improved status=ok)" \
                "$(cell table.tsv error observable=condensate estimator=improved)" "$exact" "0.05 * $exact"
        done
    done
}

# The reference values are from a Swendsen-Wang simulation with reweighting, by a separate program.
@test "16^3 sites with g = h agree with a cluster algorithm at the first-order transition" {
    measure action=potts d=3 ns=16 nt=16 kappa=0.37 source=0.00047 imaginary_source=0.00047
    sed -i '/\tnaive\t/d' table.tsv
    echo "# $(result condensate improved), $(result imaginary_condensate improved)" >&3
    near condensate 0.3943 0.0026 0.01
    near imaginary_condensate -0.1230 0.0004 0.004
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
