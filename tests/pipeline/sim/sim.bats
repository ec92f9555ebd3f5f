#!/usr/bin/env bats
# worm-sim's command line, its refusals, and its care for the files that exist.

load ../../helpers/common
load ../../helpers/runs

POINT=(d=2 ns=4 nt=6 kappa=0.25 lambda=7.5 mu=0.65 thermalize=50)
SHORT=("${POINT[@]}" sweeps=400)
# What is refused with this spec is refused before the simulation, or the test times out.
ENDLESS=("${POINT[@]}" sweeps=1e12)

@test "a run is silent, leaves one file, and repeats to the byte" {
    mkdir one other
    run -0 worm-sim "${SHORT[@]}" -o one/run.h5 --checkpoint 0.001
    [ -z "$output" ]
    [ "$(ls -A one)" = run.h5 ]
    sleep 1 # HDF5's times are in whole seconds
    worm-sim "${SHORT[@]}" -o other/name.h5
    cmp one/run.h5 other/name.h5
}

@test "a finished run is replaced only with --force" {
    worm-sim "${SHORT[@]}" -o run.h5
    cp run.h5 first.h5
    refused "run.h5: exists already; --force*" at_once worm-sim "${ENDLESS[@]}" -o run.h5
    cmp run.h5 first.h5
    worm-sim "${SHORT[@]}" seed=2 -o run.h5 --force
    [ "$(attribute run.h5 seed)" = 2 ]
}

@test "a note says when blocks is rounded up" {
    run -0 worm-sim "${SHORT[@]}" chains=4 blocks=10 -o run.h5
    [ "$output" = "run.h5: blocks is rounded up from 10 to 12, a multiple of the 4 chains" ]
}

@test "a note says when the chains cannot fill the threads" {
    run -0 worm-sim "${SHORT[@]}" chains=16 -j 8 -o run.h5
    [ "$output" = "run.h5: uses 1 of the 8 threads; chains = 128 would use all" ]
    [ -z "$(worm-sim "${SHORT[@]}" chains=32 -j 2 -o other.h5 2>&1)" ]
}

@test "bad usage is refused" {
    refused "*needs a spec*" at_once worm-sim -o run.h5
    refused "*needs -o*" at_once worm-sim "${ENDLESS[@]}"
    refused "*--threads needs*" at_once worm-sim "${ENDLESS[@]}" -o run.h5 -j 0
    refused "*--checkpoint needs*" at_once worm-sim "${ENDLESS[@]}" -o run.h5 --checkpoint -1
    refused "*choose one*" at_once worm-sim "${ENDLESS[@]}" -o run.h5 --force --extend
    refused "*seed=VALUE*make analysis*" at_once worm-sim "${ENDLESS[@]}" seed=1:4:1 -o run.h5
    WORM_ISA=sse refused 'WORM_ISA must be*"sse"*' at_once worm-sim "${ENDLESS[@]}" -o run.h5
    [ "$(echo run.h5*)" = "run.h5*" ]
}

@test "an output that cannot be written is found out before the simulation" {
    mkdir folder closed
    mkfifo pipe
    chmod 555 closed
    as_user=(env)
    ((EUID != 0)) || as_user=(setpriv --bounding-set=-dac_override --inh-caps=-dac_override)
    fails "closed/run.h5: cannot write: Permission*" \
        "${as_user[@]}" worm-sim "${ENDLESS[@]}" -o closed/run.h5
    fails "missing/run.h5: cannot write*" worm-sim "${ENDLESS[@]}" -o missing/run.h5
    refused "folder: the output must be a file*" at_once worm-sim "${ENDLESS[@]}" -o folder --force
    refused "pipe: the output must be a file*" at_once worm-sim "${ENDLESS[@]}" -o pipe --force
    fails "missing/time: cannot write*" worm-sim "${ENDLESS[@]}" -o run.h5 --timing missing/time
    fails "run.h5: cannot write: File too large (it needs about*" \
        prlimit --fsize=100000 worm-sim "${ENDLESS[@]}" -o run.h5
    [ -z "$(find . -type f ! -name "refused.*")" ]
}

@test "a run too large for the machine is refused, naming the key" {
    refused "*MB of memory*lower chains*" \
        timeout 10 worm-sim d=4 ns=64 nt=256 kappa=0.1 lambda=1 chains=4096 blocks=4096 -o run.h5
    refused "*MB of memory*lower blocks*" \
        timeout 10 worm-sim d=1 nt=65536 kappa=0.1 lambda=1 blocks=1e6 -o run.h5
}

@test "a run too large for ulimit -v is refused at the key's line" {
    skip_if_sanitized
    printf 'd = 4\nnt = 64\nns = 100\nkappa = 0.1\nlambda = 1\n' >large.run
    refused "large.run:3: *MB of memory*lower ns*" bounded worm-sim large.run -o run.h5
    bounded worm-sim "${SHORT[@]}" -o run.h5
}

@test "file names stay text" {
    # shellcheck disable=SC2016
    name='a b$(touch x)`touch y`"<%s*.h5'
    worm-sim "${SHORT[@]}" -o "$name" --checkpoint 0.001
    [ "$(ls -A)" = "$name" ]
}

@test "a terminal shows the progress and the time left" {
    script -qec true /dev/null </dev/null || skip "no terminal can be opened here"
    SHELL=/bin/sh start script -qfec "echo \$\$ >pid; exec worm-sim ${ENDLESS[*]} -o run.h5" screen
    await grep -qsE 'measuring: [0-9.]+% done, [0-9]+:[0-9]{2}:[0-9]{2} left' screen
    kill "$(<pid)"
    wait "$PID" || grep -q 'stopped at' screen
}

@test "--timing counts the steps, and leaves the run file as it is" {
    worm-sim "${SHORT[@]}" chains=2 blocks=4 -o timed.h5 --timing time.tsv
    worm-sim "${SHORT[@]}" chains=2 blocks=4 -o run.h5
    cmp run.h5 timed.h5
    [ "$(cell time.tsv steps)" = $(((2 * 50 + 400) * 4 * 24)) ]
    holds "$(cell time.tsv cpu_seconds) > 0"
}

@test "--fingerprint has a line for each algorithm, the same on every code path" {
    run -0 worm-sim --fingerprint
    [[ $output =~ ^lifted\ ([0-9a-f]{18}).metropolis\ ([0-9a-f]{18})$ ]]
    [ "${BASH_REMATCH[1]}" != "${BASH_REMATCH[2]}" ]
    [ "$(WORM_ISA=generic worm-sim --fingerprint)" = "$output" ]
}

@test "--dry-run forecasts each point's time from its steps, and writes nothing" {
    worm-sim "${POINT[@]}" sweeps=1e4,1e12 chains=16 algorithm=lifted,metropolis --dry-run >table
    [ "$(ls)" = table ]
    at() { cell table "$1" "point=algorithm-${2}_sweeps$3"; }
    [ "$(at steps lifted 10000)" = $(((16 * 50 + 10000) * 4 * 24)) ]
    holds "abs($(at cpu_seconds lifted 1000000000000) / $(at cpu_seconds lifted 10000) * 10800 / 1e12 - 1) < 1e-6"
    worm-sim "${POINT[@]}" sweeps=1e4 chains=16 algorithm=metropolis -o run.h5 --timing time.tsv
    holds "abs(log($(at cpu_seconds metropolis 10000) / $(cell time.tsv cpu_seconds))) < log(10)"
}
