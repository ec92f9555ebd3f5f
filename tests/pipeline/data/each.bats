#!/usr/bin/env bats
# --each: a whole scan in one table.

load ../../helpers/common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for mu in 0.8 0.3; do
        for seed in 1 2; do
            worm-sim "$ROOT/tests/helpers/strip.run" nt=12 mu=$mu seed=$seed sweeps=${seed}000 thermalize=50 -o mu$mu-$seed.h5
        done
    done
}

setup() {
    cd "$BATS_TEST_TMPDIR" && cp "$BATS_FILE_TMPDIR"/*.h5 .
}

header() {
    grep -v '^#' "$1" | head -n 1 | cut -f "1-$2" | xargs
}

@test "every tool gives each point the rows of its replicas, after the keys that differ" {
    while read -ra tool; do
        "${tool[@]}" --each mu0.8-1.h5 mu0.3-?.h5 mu0.8-2.h5 >all
        for mu in 0.8 0.3; do
            "${tool[@]}" mu$mu-?.h5 | grep -v '^#' | sed "1s/^/mu\t/; 1!s/^/$mu\t/"
        done | awk 'NR == 1 || $1 != "mu"' >expected
        [ "$(wc -l <expected)" -ge 3 ]
        grep -v '^#' all | cmp - expected
        [ "$(sed -n 2p all)" = '# common: d=2 ns=2 nt=12 kappa=0.25 lambda=7.5 source=0.2' ]
    done <<END
worm-jack --bin 2
worm-mass --correlator charged --model exp2+const
worm-cond
worm-tau
worm-reweight --source 0.19:0.2:2
END
}

@test "runs with one seed are points of their own, and --keys adds columns" {
    worm-sim "$ROOT/tests/helpers/strip.run" nt=12 sweeps=1000 thermalize=50 start_winding=1 -o wound.h5
    worm-jack --each mu0.8-?.h5 wound.h5 --observable r2,density >out
    [ "$(header out 2)" = 'start_winding observable' ]
    [ "$(grep -vc '^#' out)" = 5 ]
    worm-jack --each mu*-1.h5 --keys sweeps,nt --observable r2 >out
    [ "$(header out 4)" = 'sweeps nt mu observable' ]
    cp mu0.8-1.h5 copy.h5
    run -2 worm-jack --each mu0.8-1.h5 copy.h5
    [[ $output == *'copy.h5: not independent of mu0.8-1.h5'* ]]
}

@test "reweighting joins the sources of a point, and counts all their sweeps" {
    worm-sim "$ROOT/tests/helpers/strip.run" nt=12 source=0.3 sweeps=1000 thermalize=50 -o strong.h5
    worm-reweight --each mu*-1.h5 strong.h5 --keys source,sweeps --source 0.25 >out
    [ "$(header out 3)" = 'sweeps mu source' ]
    [ "$(cell out sweeps mu=0.8) $(cell out sweeps mu=0.3)" = '2000 1000' ]
}

@test "a point that fails is named, and the others are printed" {
    worm-sim "$ROOT/tests/helpers/strip.run" nt=2 sweeps=200 thermalize=50 -o short.h5
    run -2 --separate-stderr worm-mass --each short.h5 mu0.8-1.h5 --show average
    # shellcheck disable=SC2154 # bats sets it
    [[ $stderr == *'short.h5: cosh+const needs 4 slices'* && ${lines[-1]} == 12$'\t'* ]]
}

@test "a signal ends a scan after the present point, and the rows so far are printed" {
    worm-sim "$ROOT/tests/helpers/strip.run" nt=2 sweeps=200 thermalize=50 -o short.h5
    for signal in INT TERM; do
        # Standard error is a full pipe, so the scan sleeps at its first message, at short.h5 or before.
        mkfifo "full$signal" && exec 7<>"full$signal"
        run -1 dd if=/dev/zero of="full$signal" oflag=nonblock bs=4096
        env --default-signal worm-mass --each mu0.8-1.h5 short.h5 mu0.3-1.h5 --show average >out 2>&7 &
        local scan=$! ended=0
        for _ in {1..200}; do
            [[ $(<"/proc/$scan/status") == *sleeping*SigCgt:*4002$'\n'* ]] && break
            sleep 0.05
        done
        kill -s $signal $scan
        head -c 32768 <&7 >/dev/null
        wait $scan || ended=$?
        [ "$(kill -l $ended)" = $signal ]
        [ "$(grep -v '^#' out | cut -f 1,2 | xargs)" = 'nt mu 12 0.8' ]
    done
}

@test "lists of estimators, correlators and models each add a column" {
    worm-mass mu0.8-2.h5 --estimator naive,improved --correlator charged,angular --model exp2+const,cosh --tmin 2 >out
    [ "$(header out 4)" = 'estimator correlator model tmin' ]
    [ "$(grep -vc '^#' out)" = 5 ]
    worm-mass mu0.8-2.h5 --estimator naive --correlator angular --model cosh --tmin 2 >one
    [ "$(cell out mass estimator=naive correlator=angular model=cosh)" = "$(cell one mass)" ]
}

@test "bad usage is refused" {
    echo 1 2 >rows
    refused 'rows: not a run file*' worm-jack --each mu0.8-1.h5 rows
    refused '*--keys needs --each*' worm-cond mu0.8-1.h5 --keys mu
    refused '*--keys: unknown key "mux"*' worm-tau --each mu0.8-1.h5 --keys mux
    refused '*--observable needs up to 32 names*' worm-jack mu0.8-1.h5 --observable r2,
    refused 'mu0.8-1.h5: no observable "r3" among energy, density, r2, condensate, susc*' worm-jack mu0.8-1.h5 --observable r3
    refused '*--model needs one name, or one for each*' worm-mass mu0.8-1.h5 --correlator a,b,c --model cosh,cosh
}
