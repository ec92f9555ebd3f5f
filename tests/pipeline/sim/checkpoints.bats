#!/usr/bin/env bats
# A run that is stopped, killed, crowded or extended ends with the bytes of one that never was.

load ../../helpers/common
load ../../helpers/runs

POINT=(d=2 ns=4 nt=6 kappa=0.25 lambda=7.5 mu=0.65)
# With a checkpoint after each of its blocks, this run lasts long enough to be stopped.
SPEC=("${POINT[@]}" source=0.1 thermalize=50 chains=2)
RUN=("${SPEC[@]}" sweeps=4000 blocks=2000)

checkpoint_stamp() {
    stat -c '%i %y' run.h5.checkpoint 2>/dev/null || true
}

moved_on_from() {
    [[ $(checkpoint_stamp) != "$1" || ! -e /proc/$PID/exe ]]
}

# begin PROGRAM ARGUMENT...: starts a run to run.h5, and waits for its first checkpoint.
begin() {
    local stamp
    stamp=$(checkpoint_stamp)
    start "$@" -o run.h5 --checkpoint 0
    await moved_on_from "$stamp"
}

leave_checkpoint() {
    begin worm-sim "${RUN[@]}"
    stop TERM 1
}

# ends_as_if_unbroken KEY=VALUE...: run.h5 is that run, and nothing else is left of it.
ends_as_if_unbroken() {
    worm-sim "$@" -o unbroken.h5
    cmp run.h5 unbroken.h5
    [ "$(echo run.h5*)" = run.h5 ]
}

setup_file() {
    for isa in generic avx2 avx512; do
        WORM_ISA=$isa worm-sim "${POINT[@]}" thermalize=1 sweeps=2 -o "$BATS_FILE_TMPDIR/$isa.h5" &&
            export CODE_PATHS+=" $isa"
    done
    [ -n "$CODE_PATHS" ]
}

# kill_often ARGUMENT...: kill -9 at random moments, most of which fall within a write. Each try has
# its own code path and thread count, and every third is killed as it starts up.
kill_often() {
    local try isas
    read -ra isas <<<"$CODE_PATHS"
    for ((try = 0; try < 7; try++)); do
        local -x WORM_ISA=${isas[RANDOM % ${#isas[@]}]}
        if ((try % 3 == 2)); then
            start worm-sim "$@" -o run.h5 --checkpoint 0
        else
            begin worm-sim "$@" -j $((1 + try % 2))
        fi
        ((try == 0)) || sleep "0.0$((RANDOM % 2))$((RANDOM % 100))"
        stop KILL 137
        [[ -e first-kill ]] || cp run.h5.checkpoint first-kill
    done
    run -0 worm-sim "$@" -o run.h5
    [[ $output == "run.h5: resuming at "* ]]
}

# survives_kills CHAINS KEY=VALUE...: first from thermalisation on, then while it measures more.
survives_kills() {
    local spec=("${POINT[@]}" thermalize=20000 "chains=$1" "${@:2}") blocks=3000
    RANDOM=1
    kill_often "${spec[@]}" sweeps=$blocks blocks=$blocks
    holds "$(attribute first-kill steps_done) < 20000 * 4 * 24"
    kill_often "${spec[@]}" sweeps=$((2 * blocks)) --extend
    ends_as_if_unbroken "${spec[@]}" sweeps=$((2 * blocks)) blocks=$((2 * blocks))
}

@test "lifted survives kill -9" {
    survives_kills 10 source=0.1
}

@test "lifted with flatten and spatial survives kill -9" {
    survives_kills 3 flatten=yes spatial=yes
}

@test "metropolis survives kill -9" {
    survives_kills 3 algorithm=metropolis source=0.1
}

@test "metropolis with flatten, spatial and sum_q survives kill -9" {
    only_in_ci
    survives_kills 2 algorithm=metropolis source=0.1 flatten=yes spatial=yes sum_q=yes
}

@test "a run survives kill -9 while it seeks its source, and extends" {
    survives_kills 3 source=auto
}

potts_survives_kills() {
    local POINT=(action=potts d=2 ns=4 nt=6 kappa=0.4)
    survives_kills 3 source=0.3 imaginary_source=0.2
}

@test "the Potts model survives kill -9" {
    potts_survives_kills
}

@test "SIGTERM, SIGINT and SIGHUP save the work and say how to resume" {
    for signal in TERM INT HUP; do
        rm -f run.h5.checkpoint
        start env --default-signal worm-sim "${SPEC[@]}" sweeps=1e12 -o run.h5
        await test -e run.h5.lock
        stop $signal 1
        grep -q 'the same command resumes from run.h5.checkpoint' log
        [ "$(echo run.h5*)" = run.h5.checkpoint ]
    done
}

@test "a resumed run does not repeat its work" {
    leave_checkpoint
    saved=$(attribute run.h5.checkpoint steps_done)
    worm-sim "${RUN[@]}" -o run.h5 --timing time.tsv --force
    holds "$saved > 0 && $(cell time.tsv steps) == 2 * ($(attribute run.h5 steps_done) - $saved)"
    ends_as_if_unbroken "${RUN[@]}"
}

@test "a checkpoint of other parameters is refused and kept, unless --force is given" {
    leave_checkpoint
    cp run.h5.checkpoint kept
    refused "run.h5.checkpoint: belongs to another run: it has seed = 1, and the spec has 5*" \
        at_once worm-sim "${RUN[@]}" seed=5 -o run.h5
    cmp run.h5.checkpoint kept
    worm-sim "${RUN[@]}" seed=5 -o run.h5 --force
    ends_as_if_unbroken "${RUN[@]}" seed=5
}

@test "a damaged checkpoint is refused" {
    leave_checkpoint
    mv run.h5.checkpoint good
    runfile copy good run.h5.checkpoint state
    refused "run.h5.checkpoint: *state*" at_once worm-sim "${RUN[@]}" -o run.h5
    head -c 20000 good >run.h5.checkpoint
    refused "run.h5.checkpoint: truncated*" at_once worm-sim "${RUN[@]}" -o run.h5
    cp good run.h5.checkpoint
    change_byte run.h5.checkpoint 20000
    refused "run.h5.checkpoint: damaged*" at_once worm-sim "${RUN[@]}" -o run.h5
    worm-sim "${RUN[@]}" -o run.h5 --force
    ends_as_if_unbroken "${RUN[@]}"
}

@test "a checkpoint from a release with other chains resumes, with a warning" {
    leave_checkpoint
    mv run.h5.checkpoint good
    runfile copy good run.h5.checkpoint fingerprint
    run -0 worm-sim "${RUN[@]}" -o run.h5
    [[ $output == "warning: "*"a release whose chains differ"*"resuming at"* ]]
}

@test "a disk that fills up leaves the last checkpoint and the finished run" {
    worm-sim "${SPEC[@]}" sweeps=10 -o run.h5
    cp run.h5 finished.h5
    begin worm-sim "${RUN[@]}" --force
    prlimit --pid "$PID" --fsize=20000
    await grep -q 'going on without this checkpoint' log
    cp run.h5.checkpoint last
    stop TERM 1
    grep -q 'run.h5.checkpoint: cannot write: File too large' log
    cmp run.h5 finished.h5
    cmp run.h5.checkpoint last
    worm-sim "${RUN[@]}" -o run.h5 --force
    ends_as_if_unbroken "${RUN[@]}"
}

@test "a second process aimed at the same output is turned away" {
    begin worm-sim "${RUN[@]}"
    kill -STOP "$PID"
    fails "run.h5: another process is writing it*" worm-sim "${RUN[@]}" -o run.h5 --force
    stop KILL 137
    [ -e run.h5.lock ]
    worm-sim "${RUN[@]}" -o run.h5
    ends_as_if_unbroken "${RUN[@]}"
}

@test "without locks, two processes still leave one right file, and neither replaces it" {
    short=("${SPEC[@]}" sweeps=200 blocks=200)
    begin worm-sim-lockless "${short[@]}"
    run worm-sim-lockless "${short[@]}" -o run.h5 --checkpoint 0.001
    wait "$PID" || [ "$status" = 0 ]
    worm-sim "${short[@]}" -o unbroken.h5
    cmp run.h5 unbroken.h5

    rm run.h5*
    begin worm-sim-lockless "${short[@]}"
    kill -STOP "$PID"
    worm-sim-lockless "${short[@]}" seed=2 -o run.h5 --force
    stop CONT 1
    grep -q 'run.h5: cannot write: File exists' log
    [ "$(attribute run.h5 seed)" = 2 ]
}

@test "an extended run is the longer run, and makes only the new steps" {
    for algorithm in lifted metropolis; do
        spec=("${SPEC[@]}" "algorithm=$algorithm")
        worm-sim "${spec[@]}" sweeps=400 blocks=8 -o run.h5
        worm-sim "${spec[@]}" sweeps=600 blocks=8 -o run.h5 --extend
        run -0 worm-sim "${spec[@]}" sweeps=950 blocks=8 -o run.h5 --extend --timing time.tsv
        [ "$output" = "run.h5: extending from 600 to 1000 sweeps, in 20 blocks" ]
        [ "$(cell time.tsv steps)" = $((400 * 6 * 24)) ]
        run -0 worm-sim "${spec[@]}" sweeps=950 blocks=8 -o run.h5 --extend
        [ "$output" = "run.h5: has 1000 sweeps already" ]
        ends_as_if_unbroken "${spec[@]}" sweeps=1000 blocks=20
        rm ./*.h5
    done
}

@test "an extension keeps the automatic chains of the first run, and refuses other changes" {
    spec=("${POINT[@]}" thermalize=50)
    refused "run.h5: there is no finished run*" at_once worm-sim "${spec[@]}" -o run.h5 --extend
    worm-sim "${spec[@]}" sweeps=128 -o run.h5
    worm-sim "${spec[@]}" sweeps=1280 -o fresh.h5
    chains=$(attribute run.h5 chains)
    [ "$(attribute fresh.h5 chains)" != "$chains" ]
    refused "*cannot be extended: it has seed = 1, and the spec has 2*" \
        at_once worm-sim "${spec[@]}" sweeps=1280 seed=2 -o run.h5 --extend
    refused "*cannot be extended: it has chains*" \
        at_once worm-sim "${spec[@]}" sweeps=1280 chains=4 -o run.h5 --extend
    refused "*more than * blocks*" at_once worm-sim "${spec[@]}" sweeps=1e9 -o run.h5 --extend
    worm-sim "${spec[@]}" sweeps=1280 -o run.h5 --extend
    ends_as_if_unbroken "${spec[@]}" sweeps=1280 blocks=1280 "chains=$chains"
}

@test "a killed extension leaves the finished run, and resumes" {
    worm-sim "${SPEC[@]}" sweeps=40 blocks=20 -o run.h5
    cp run.h5 finished.h5
    begin worm-sim "${SPEC[@]}" sweeps=4000 --extend
    stop KILL 137
    cmp run.h5 finished.h5
    refused "*it has sweeps = 4000, and the spec has 8000*" \
        at_once worm-sim "${SPEC[@]}" sweeps=8000 -o run.h5 --extend
    run -0 worm-sim "${SPEC[@]}" sweeps=4000 -o run.h5 --extend
    [[ $output == "run.h5: resuming at "* ]]
    ends_as_if_unbroken "${RUN[@]}"
}

@test "a checkpoint that outlived its run does not hinder an extension" {
    leave_checkpoint
    cp run.h5.checkpoint stale
    worm-sim "${RUN[@]}" -o run.h5
    mv stale run.h5.checkpoint
    worm-sim "${SPEC[@]}" sweeps=4400 -o run.h5 --extend
    ends_as_if_unbroken "${SPEC[@]}" sweeps=4400 blocks=2200
}
