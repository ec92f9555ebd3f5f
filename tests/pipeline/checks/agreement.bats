#!/usr/bin/env bats
# Two estimates of one number that contradict each other. tests/unit/agreement.c makes them up, and spoils runs.

load ../../helpers/common
load ../../helpers/pipeline

CHAIN=(d=1 nt=12 lambda=0 sweeps=2e4 thermalize=200)

# distance BINS ESTIMATE...: the errors between made-up estimates that the warning states, if any.
distance() {
    agreement "$@" 2>&1 | sed 's/.* differ by \([^ ]*\) errors.*/\1/'
}

# contradictions TOOL ARGUMENT...: leaves the warnings about two estimates in `log`.
contradictions() {
    "$@" >out 2>all
    sed -n '/two estimates/p' all >log
}

@test "the warning names both estimates, from five errors on" {
    [ "$(agreement 128 1.5:0.03:ok:1 1.01384:0.0004:ok:2 2>&1)" = "warning: run: number: two estimates differ by 16 errors: \
first gives 1.5 +- 0.03 (ok), and second gives 1.01384 +- 0.0004 (ok); trust neither until a longer run makes them agree" ]
    [ "$(distance 128 0:3:ok:1 25.5:4:ok:2)" = 5.1 ]
    [ -z "$(distance 128 0:3:ok:1 24.5:4:ok:2)" ]
    # Neither of the outer two contradicts the one between them.
    [ "$(distance 128 0:0.1:ok:1 4:1:ok:2 -4:1:ok:3)" = 5.7 ]
}

@test "correlations count between estimates that are ok, but never make the error less than the larger one" {
    [ "$(distance 128 0:1:ok:1 6:1:ok:1)" = 6.0 ]
    [ -z "$(distance 128 0:1:ok:1 4:1:ok:1)" ]
    [ -z "$(distance 128 0:1:ok:1 9:1:ok:-1)" ]
    [ "$(distance 128 0:1:ok:1 9:1:rare:-1)" = 6.4 ]
}

@test "few bins, errors of zero, missing values and mere bounds give no false alarm" {
    [ -z "$(distance 8 0:3:ok:1 40:4:ok:2)" ]
    [ "$(distance 8 0:3:ok:1 95:4:ok:2)" = 19 ]
    [ -z "$(distance 128 0:0:ok:1 0:0:ok:2)" ]
    [ -z "$(distance 128 1:0:ok:1 1.000000000000001:0:ok:2)" ]
    [ "$(distance 128 0:0:rare:1 19:1:ok:2)" = 19 ]
    [ -z "$(distance 128 nan:nan:rare:1 19:1:ok:2)" ]
    [ -z "$(distance 128 0:1:ok:1 19:1:bound:2)" ]
}

@test "spoilt naive estimators get one warning for each observable that is shown" {
    worm-sim "${CHAIN[@]}" kappa=0.6 source=0.5 -o run.h5
    for tool in worm-jack worm-cond 'worm-mass --estimator naive,improved --save fits'; do
        # shellcheck disable=SC2086
        contradictions $tool run.h5
        [ ! -s log ]
    done
    agreement run.h5 0.6 1.5
    contradictions worm-jack run.h5 --observable radial,condensate,energy
    [ "$(wc -l <log)" = 2 ]
    grep -q 'run.h5: condensate: .* errors: improved gives 0.6.* (ok), and naive gives 0.9.* (ok); trust neither' log
    grep -q 'run.h5: radial: .* errors at t = .*; 12 pairs of radial differ so;' log
    contradictions worm-cond run.h5
    grep -q 'condensate: .* direct gives 0.6.* (ok), and naive gives 0.9' log
    contradictions worm-mass run.h5 --estimator naive,improved --show curve
    grep -q 'radial: .* naive gives .*, and improved gives' log
}

@test "a naive slice that missed its few large events is told" {
    # The exact value is 0.26068.
    worm-sim d=1 nt=8 kappa=1.065 lambda=1 mu=0.389 source=0.0425 algorithm=metropolis sweeps=31250 -o run.h5
    contradictions worm-jack run.h5 --observable radial
    grep -q 'differ by 5.3 errors at t = 3: improved gives 0.2593 .* naive gives 0.135 ' log
}

@test "rare estimates that are far off share one warning" {
    worm-sim d=1 nt=32 kappa=0.6 lambda=0 source=0.003 sweeps=2e4 -o run.h5
    agreement run.h5 0.6 0.01
    contradictions worm-jack run.h5
    [ "$(grep -c 'naive gives .* (rare); .* pairs of .*radial, .* use no estimate that is not ok' log)" = 1 ]
    [ "$(grep -c rare log)" = 1 ]
}

@test "--each compares the algorithms, but not the points of a scan" {
    worm-sim "${CHAIN[@]}" kappa=0.8 -o lifted.h5
    worm-sim "${CHAIN[@]}" kappa=0.9 algorithm=metropolis -o other.h5
    contradictions worm-jack --each lifted.h5 other.h5
    [ ! -s log ]
    agreement other.h5 0.8 1
    contradictions worm-jack --each lifted.h5 other.h5
    grep -q 'lifted.h5 and other.h5: energy: .* closed with algorithm=lifted gives .* closed with algorithm=metropolis gives' log
    run ! grep worm log
    for table in scan average effective; do
        contradictions worm-mass --each lifted.h5 other.h5 --model cosh --show $table
        grep -q 'mass_radial: .* algorithm=lifted gives 0.[67].* (ok), .* algorithm=metropolis gives 0.4.* (ok)' log
    done
}

@test "make compare shows the warning below its table, every time" {
    printf '%s\n' "${CHAIN[@]}" kappa=0.6 source=0.5 >my.run
    run -0 pipeline compare SPEC=my.run OUT=out
    [[ $output != *'two estimates'* ]]
    agreement out/data/my-compare-lifted.h5 0.6 1.5
    for _ in anew kept; do
        run -0 pipeline compare SPEC=my.run OUT=out
        [[ $output == *cpu_seconds*'warning: '*'condensate: two estimates differ by '*naive* ]]
    done
}
