#!/usr/bin/env bats
# Stopping on the error neither biases the value nor flatters the error: 200 seeds against exact values.

load ../helpers/common
load ../helpers/runs

CHAIN=(d=1 nt=8 kappa=0.9 lambda=1 mu=0.3 source=0.4 thermalize=200 chains=16)

# survey SWEEPS NAME SLICE ESTIMATOR ERROR: sets the mean and the root mean square of the pulls, the
# root mean square of the deviations over ERROR, and the mean and the most work over what was needed.
survey() {
    local seed goal=$2@$3 exact
    exact=$(cell "$ROOT/tests/reference/exact.tsv" value case=chain-source "observable=$2" "t=$3")
    for seed in {1..200}; do
        worm-sim "${CHAIN[@]}" "sweeps=$1" "seed=$seed" -o run.h5 --force --until "${goal%@NA}=$5" 2>log
        worm-jack run.h5 --observable "$2" 2>/dev/null |
            awk -v t="$3" -v estimator="$4" -v sweeps="$(attribute run.h5 sweeps)" \
                '$2 == estimator && $3 == t { print $4, $5, $6, sweeps }'
    done >runs
    [ "$(awk -v goal="$5" '$3 == "ok" && $2 <= goal * $1' runs | wc -l)" = 200 ]
    read -r bias width scatter work most < <(awk -v exact="$exact" -v goal="$5" '
        { pull = ($1 - exact) / $2; sum += pull; squares += pull ^ 2; scatter += ($1 / exact - 1) ^ 2
          needed += $4 * ($2 / exact / goal) ^ 2 / 200; sweeps += $4; if ($4 > most) most = $4 }
        END { print sum / NR, sqrt(squares / NR), sqrt(scatter / NR) / goal, sweeps / NR / needed, most / needed }' runs)
    echo "# $*: mean pull $bias, width $width, scatter $scatter, work $work, at most $most" >&3
    # The errors of the first three are 0.07, 0.05 and 0.05.
    holds "abs($bias) < 0.32 && abs($width - 1) < 0.22 && $scatter < 1.22"
}

@test "a first part that is far too short" {
    survey 1024 charged 4 improved 0.005
    holds "$work < 1.25 && $most < 1.5"
}

@test "a first part that is about long enough, where stopping selects the most" {
    survey 16384 energy NA closed 0.0075
    holds "$work < 1.25 && $most < 1.5"
}
