#!/usr/bin/env bats
# Identities between observables, and the honesty of the errors.

load ../helpers/common
load ../reference/cases

MODEL=(d=2 ns=3 nt=5 kappa=0.3 lambda=2 source=0.25 sweeps=3e4 measurements=2)

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for algorithm in lifted metropolis; do
        for seed in $(seq 12); do
            measure "${MODEL[@]}" mu=0.5 algorithm=$algorithm seed="$seed" thermalize=500
            mv table.tsv "$algorithm-$seed.tsv"
        done
    done
}

# vanishes ALGORITHM MAX_ERROR 'AWK': the AWK adds five slices and a scalar from each table, each
# with its factor, and the mean of that sum must be 0. The terms of an identity are correlated, so
# its error comes from the scatter of independent runs.
vanishes() {
    for table in "$BATS_FILE_TMPDIR/$1"-*.tsv; do
        awk 'function add(factor) { gap += factor * $4; terms += $4 != "NA" }
            '"$3"' END { print gap; exit terms != 6 }' "$table"
    done >gaps.txt
    read -r gap error < <(awk '{ s += $1; q += $1 ^ 2 } END { print s / NR, sqrt((q - s * s / NR) / NR / (NR - 1)) }' gaps.txt)
    holds "abs($gap) <= 4.5 * $error + 1e-9 && $error <= $2"
}

# shellcheck disable=SC2016
@test "Ward: V_s times the sum of the angular correlator is condensate / source" {
    local sum='$1 == "angular" { add(3) } $1 == "condensate" { add(-1 / 0.25) }'
    vanishes lifted 1e-9 '$2 != "improved" { next }'"$sum"
    vanishes metropolis 0.01 '$2 != "improved" { next }'"$sum"
    vanishes lifted 1e-9 '$2 != "naive" { next }'"$sum"
    vanishes metropolis 1e-9 '$2 != "naive" { next }'"$sum"
}

# Where the identity holds to rounding, both sides come from one histogram, and could be wrong together.
@test "both sides of the Ward identity have their exact value" {
    local chain=(d=1 nt=5 kappa=0.6 lambda=inf mu=0.5 source=0.25)
    recompute "${chain[@]}" | awk -F '\t' '$9 == "angular" || $9 == "condensate"' >rows.tsv
    for algorithm in lifted metropolis; do
        measure "${chain[@]}" algorithm=$algorithm sweeps=2e5 thermalize=500
        agrees_with_rows 0.01 0.03
    done
}

# shellcheck disable=SC2016
@test "V_s source times the sum of the connected radial correlator is the susceptibility" {
    for algorithm in lifted metropolis; do
        for estimator in improved naive; do
            vanishes $algorithm 0.006 '$1 == "radial_connected" && $2 == "'$estimator'" { add(3 * 0.25) }
                $1 == "susceptibility" && $2 == "closed" { add(-1) }'
        done
    done
}

@test "reversing mu reverses time in the charged correlator, and the sign of the density" {
    for algorithm in lifted metropolis; do
        awk -F '\t' -v OFS='\t' '($1 == "charged" && $2 == "improved") || $1 == "density" {
            print "reversed", 2, 3, 5, 0.3, 2, -0.5, 0.25, $1, ($3 == "NA" ? $3 : (5 - $3) % 5), ($1 == "density" ? -$4 : $4), $5
        }' "$BATS_FILE_TMPDIR/$algorithm-1.tsv" >rows.tsv
        matches rows.tsv 5e6 0.008 0.04 algorithm=$algorithm thermalize=500
        holds "$(cell table.tsv value observable=density) < -10 * $(cell table.tsv error observable=density)"
    done
}

# honest CASE STEPS [KEY=VALUE...]: the rms of (value - exact) / error over 40 seeds, for the improved
# estimators and for the others. Observables are pooled, as 40 pulls alone would fix it only to 11%.
honest() {
    case_rows exact "$1" >rows.tsv
    case_spec rows.tsv "$2" >case.run
    for seed in $(seq 40); do
        measure case.run seed="$seed" "${@:3}"
        cat table.tsv
    done >tables.tsv
    awk -F '\t' 'NR == FNR { exact[$9, $10] = $11; next }
        ($1, $3) in exact { sum[$2 == "improved"] += (($4 - exact[$1, $3]) / $5) ^ 2; count[$2 == "improved"]++ }
        END { print sqrt(sum[1] / count[1]), sqrt(sum[0] / count[0]) }' rows.tsv tables.tsv >rms.txt
    read -r improved others <rms.txt
    echo "rms $improved $others"
    holds "$improved > 0.8 && $improved < 1.25 && $others > 0.8 && $others < 1.25"
}

@test "errors are honest over 40 seeds: lifted" {
    only_in_ci
    honest strip2-source 2e6 thermalize=200
}

@test "errors are honest over 40 seeds: metropolis" {
    only_in_ci
    honest chain-source 2e6 thermalize=1000 algorithm=metropolis chains=2 blocks=64
}
