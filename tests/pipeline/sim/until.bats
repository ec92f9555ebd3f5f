#!/usr/bin/env bats
# More statistics: a run file as the spec, --until, and make's EXTEND and UNTIL.

load ../../helpers/common
load ../../helpers/runs
load ../../helpers/pipeline

POINT=(d=2 ns=4 nt=4 kappa=0.4 lambda=2 mu=0.2 thermalize=100)

# precision RUN.h5 OBSERVABLE [t=T]: its relative error, if it is ok.
precision() {
    worm-jack "$1" --observable "$2" >jack
    [ "$(cell jack status "${@:3}")" = ok ] || return
    echo "$(cell jack error "${@:3}") / $(cell jack value "${@:3}")"
}

analyse() {
    pipeline analysis SPEC=my.run OUT=out FIT=no "$@" >log 2>&1
}

@test "a run file stands for its keys, and with --extend for the output" {
    worm-sim "${POINT[@]}" charge=1 seed=5 sweeps=1024 chains=4 -o run.h5
    cp run.h5 first.h5
    refused '*needs -o RUN.h5*, or --extend*' worm-sim run.h5 sweeps=2048
    refused 'run.h5: cannot be extended: it has nt = 4*' worm-sim run.h5 sweeps=2048 nt=6 --extend
    refused '*unknown key "sweps"*' worm-sim run.h5 sweps=2048 --extend
    refused 'none.h5: cannot open*' worm-sim none.h5 sweeps=2048 --extend
    refused '*only one spec*' worm-sim run.h5 first.h5 --extend
    worm-sim run.h5 sweeps=2048 --extend -o other.h5
    cmp run.h5 first.h5
    worm-sim run.h5 sweeps=2048 --extend --timing time.tsv
    [ "$(cell time.tsv steps)" = $((1024 * 4 * 16)) ]
    worm-sim "${POINT[@]}" charge=1 seed=5 sweeps=2048 chains=4 blocks=256 -o fresh.h5
    cmp run.h5 fresh.h5
    cmp run.h5 other.h5
    worm-sim run.h5 seed=6 -o replica.h5
    [ "$(attribute replica.h5 seed) $(attribute replica.h5 sweeps)" = "6 2048" ]
}

@test "--until reaches its error with little to spare, forecasts that, and the file's spec repeats it" {
    run -0 worm-sim "${POINT[@]}" sweeps=2048 -o run.h5 --until charged@2=0.002 --timing time.tsv
    holds "$(precision run.h5 charged t=2) <= 0.002 && $(precision run.h5 charged t=2) > 0.002 / sqrt(1.5)"
    sweeps=$(attribute run.h5 sweeps)
    [[ ${lines[0]} =~ 'after 2048 sweeps; a relative error of 0.002 takes about '([^ ]+)' sweeps, or '[0-9]+' more CPU' ]]
    holds "$sweeps > 20 * 2048 && abs(log(${BASH_REMATCH[1]} / $sweeps)) < log(1.6)"
    holds "$(cell time.tsv steps) == ($sweeps + 100 * $(attribute run.h5 chains)) * 4 * 16"
    worm-sim <(stored_spec run.h5) -o again.h5
    cmp run.h5 again.h5

    run -0 worm-sim "${POINT[@]}" sweeps=2048 -o run.h5 --until charged@2=0.002
    [[ $output == *'which is precise enough' && ${#lines[@]} == 1 ]]
    cmp run.h5 again.h5
    worm-sim run.h5 --until charged@2=0.0015
    holds "$(precision run.h5 charged t=2) <= 0.0015"
}

@test "--until goes on while the value is precise enough but not ok" {
    short=(d=2 ns=8 nt=8 kappa=3 lambda=inf algorithm=metropolis sweeps=128 chains=1 thermalize=2000)
    run -0 worm-sim "${short[@]}" -o run.h5 --until energy=0.5
    [[ ${lines[0]} != *'(ok)'* && ${lines[0]} != *takes* ]]
    holds "$(precision run.h5 energy) < 0.1"
}

@test "a run that found its source goes on at that source, by --until and through make" {
    only_in_ci
    printf '%s\n' "${POINT[@]/mu=0.2/source=auto}" sweeps=1024 >my.run
    worm-sim my.run -o first.h5
    analyse UNTIL=binder=0.005
    worm-sim my.run -o run.h5 --until binder=0.005
    cmp run.h5 out/data/my.h5
    holds "$(precision run.h5 binder) <= 0.005 && $(attribute run.h5 sweeps) > 2048"
    [ "$(attribute run.h5 source)" = "$(attribute first.h5 source)" ]
    analyse
    [ ! -s log ]
}

@test "--until makes longer blocks where there would be too many" {
    run -0 worm-sim "${POINT[@]}" sweeps=128 -o run.h5 --until energy=0.002
    [[ $output == *'longer blocks'* ]]
    holds "$(attribute run.h5 sweeps) > 40000 && $(attribute run.h5 blocks) < 32768"
    worm-sim run.h5 -o again.h5
    cmp run.h5 again.h5
}

@test "--until ends with the same bytes however it is stopped, under --force too" {
    spec=("${POINT[@]}" sweeps=1024 chains=2 --until chi=0.002)
    worm-sim "${spec[@]}" -o unbroken.h5
    for force in '' --force; do
        start worm-sim "${spec[@]}" -o run.h5 --checkpoint 0 $force
        await grep -q extending log
        await test -e run.h5.checkpoint
        stop TERM 1
        [ "$(attribute run.h5 sweeps)" = 1024 ]
        start worm-sim "${spec[@]}" -o run.h5 --checkpoint 0 $force
        await grep -q 'resuming at' log
        stop KILL 137
        run -0 worm-sim "${spec[@]}" -o run.h5 $force
        [[ $output == *'resuming at'* ]]
        cmp run.h5 unbroken.h5
        [ "$(echo run.h5*)" = run.h5 ]
    done
}

@test "--until gives up quickly on zero and on a target out of reach, with the cost, and keeps the run" {
    run -1 worm-sim "${POINT[@]}" sweeps=2048 -o run.h5 --until chi=1e-8
    [[ $output == *'takes about '*'e+1'[2-4]' sweeps, or '*' more CPU '*'out of reach. The run is kept'* ]]
    [ "$(attribute run.h5 sweeps) $(attribute run.h5 finished)" = '2048 yes' ]
    run -1 worm-sim d=2 ns=8 nt=4 kappa=0.5 lambda=2 sweeps=6e5 -o zero.h5 --until density=0.01
    [[ $output == *'takes at least'*'it may be zero'* ]]
    [ "$(attribute zero.h5 sweeps)" = 600000 ]
}

@test "a bad --until is refused before the first sweep" {
    endless=("${POINT[@]}" sweeps=1e12 -o run.h5)
    for goal in chi =0.1 chi= chi=0 chi=1 chi=-0.1 chi=nan chi=1% charged@=0.1 charged@-1=0.1 charged@1.5=0.1; do
        refused '*--until needs NAME=E*' at_once worm-sim "${endless[@]}" --until "$goal"
    done
    refused '*no observable "chii"*' at_once worm-sim "${endless[@]}" --until chii=0.1
    refused '*name a slice from 0 to 3*' at_once worm-sim "${endless[@]}" --until charged@4=0.1
    refused '*has no slice*' at_once worm-sim "${endless[@]}" --until chi@1=0.1
    [ "$(echo run.h5*)" = 'run.h5*' ]
}

@test "a spec whose sweeps rose names EXTEND=yes and starts afresh; with it, each run goes on from its end" {
    printf '%s\n' "${POINT[@]}" seed=1,2 sweeps=1024 >my.run
    analyse
    cp out/data/my.seed2.h5 first.h5
    sed -i 's/sweeps=1024/sweeps=32768/' my.run
    analyse
    grep -q '^EXTEND=yes would go on from the end of 2 of 2 runs' log
    worm-sim my.run seed=2 -o fresh.h5
    cmp fresh.h5 out/data/my.seed2.h5
    [ "$(attribute fresh.h5 chains)" != "$(attribute first.h5 chains)" ]

    # As if make had been stopped at that message: the shorter runs have been moved aside.
    rm out/data/my.seed1.h5
    mv out/data/my.seed2.h5{,.checkpoint}
    analyse EXTEND=yes
    [ "$(grep -c 'extending from 1024 to 32768' log)" = 2 ]
    worm-sim first.h5 sweeps=32768 --extend
    cmp first.h5 out/data/my.seed2.h5
    cell out/tables/my-observables.tsv value observable=r2 sweeps=65536
    analyse
    [ ! -s log ]
}

@test "UNTIL takes each point to the error, once, and one that cannot get there does not stop the others" {
    printf '%s\n' "${POINT[@]/mu=0.2/mu=0.1,0.3}" sweeps=1024 >my.run
    analyse UNTIL=chi=0.005
    for mu in 0.1 0.3; do
        holds "$(precision out/data/my.mu$mu.h5 chi) <= 0.005"
        [ "$(cell out/tables/my-observables.tsv error observable=chi mu=$mu)" = "$(cell jack error)" ]
    done
    analyse UNTIL=chi=0.005
    [ ! -s log ]
    analyse
    [ ! -s log ]
    run -2 analyse UNTIL=chi=1e-9 -j 1
    [ "$(grep -c 'out of reach' log)" = 2 ]
    [ ! -e out/data/superseded ]

    # shellcheck disable=SC2016
    run -2 analyse 'UNTIL=$(shell touch ran)`touch ran`"'
    [ ! -e ran ]
    grep -q -- '--until needs' log
    run -2 pipeline compare UNTIL=chi=0.1
    [[ $output == *'UNTIL is for make analysis'* ]]
    run -2 pipeline analysis EXTEND=true
    [[ $output == *'EXTEND must be yes or no'* ]]
}
