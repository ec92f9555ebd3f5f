#!/usr/bin/env bats
# The pipeline on a real one-node Slurm. `make test-slurm` runs this suite.

load ../helpers/common
load ../helpers/runs
load daemons

setup_file() {
    start_cluster
}

teardown_file() {
    stop_cluster
}

# pipeline FOLDER ARGUMENT...: make, with the results in that folder of the test's own.
pipeline() {
    make -s -C "$ROOT" -j 4 BUILD="$BUILD" OUT="$PWD/$1" PRESET=quick "${@:2}"
}

# A spec whose run lasts a few seconds: long enough to be caught at work.
write_spec() {
    printf '%s\n' d=2 ns=4 nt=16 kappa=0.25 lambda=7.5 mu=0.65 chains=2 "$@" >point.run
}

job_field() {
    squeue --all --noheader --job="$JOB" --states=all --format="$1"
}

# Sets $JOB to a job that is simulating, and holds its process still. Slurm wakes it to stop it.
freeze_job() {
    local pid lock
    for JOB in $(squeue --all --noheader --states=running --format=%i); do
        for pid in $(scontrol listpids "$JOB" 2>/dev/null | awk '$4 == "0" { print $1 }'); do
            lock=$(find "/proc/$pid/fd" -lname '*.h5.lock' 2>/dev/null)
            [[ -n $lock ]] && kill -STOP "$pid" && return
        done
    done
    return 1
}

same_results() {
    for file in local/tables/*.tsv local/data/*.h5; do
        cmp "$file" "cluster/${file#local/}"
    done
}

@test "a figure goes through Slurm, outlives a cancelled job, and has the tables of a local run" {
    start pipeline cluster fig07 SLURM=yes
    await freeze_job
    scancel "$JOB"
    if wait "$PID"; then false; fi
    grep -q 'its Slurm job ended as CANCELLED' log
    checkpoints=(cluster/data/*.checkpoint)
    [ -e "${checkpoints[0]}" ]
    [ ! -e "${checkpoints[0]%.checkpoint}" ]

    run -0 pipeline cluster fig07 SLURM=yes
    [[ $output == *"resuming at"* ]]
    compgen -G 'cluster/figures/fig07-*.pdf'
    pipeline local fig07
    same_results
}

@test "a job gets its settings, and resumes on the next try after its time limit" {
    write_spec sweeps=5e5
    start pipeline cluster analysis SPEC="$PWD/point.run" SLURM=yes PARTITION=other TIME_LIMIT=7 \
        ACCOUNT=physics MEMORY=200M THREADS=2 SRUN_OPTIONS='--nice=3 --wckey=worms'
    await freeze_job
    [ "$(job_field '%P %l %a %m %c %y %w')" = "other 7:00 physics 200M 2 3 worms" ]
    scontrol update job="$JOB" EndTime=now+1
    wait "$PID"
    grep -q 'ended as TIMEOUT; try 2 of 10 resumes it' log
    grep -q 'resuming at' log
    pipeline local analysis SPEC="$PWD/point.run"
    same_results
}

# Root sees every partition, so an ordinary user has to ask.
@test "a job in a hidden partition is preempted, saves its work within the grace time, and resumes" {
    write_spec sweeps=1e6
    if [ "$(id -u)" = 0 ]; then
        mkdir fake
        printf '#!/bin/sh\nexec setpriv --reuid=nobody %s "$@"\n' "$(command -v squeue)" >fake/squeue
        chmod +x fake/squeue
        PATH=$PWD/fake:$PATH
    fi
    SQUEUE_PARTITION=other start pipeline cluster analysis SPEC="$PWD/point.run" SLURM=yes PARTITION=scavenger THREADS=2
    await freeze_job
    [[ $(id -u) != 0 || -z $(squeue --noheader) ]]
    scontrol update job="$JOB" EndTime=now+1
    await grep -q 'ended as TIMEOUT; try 2 of 10' log
    await freeze_job
    srun --cpus-per-task=2 true
    wait "$PID"
    grep -Eq 'ended as (STOPPED|PREEMPTED); try 3 of 10 resumes it' log
    [ "$(grep -c 'resuming at' log)" = 2 ]
    pipeline local analysis SPEC="$PWD/point.run"
    same_results
}

@test "replicas go out as jobs of their own, also from a make that is itself a job" {
    write_spec sweeps=2e4 seed=1:3:1
    before=$(grep -c JobState=COMPLETED "$CLUSTER/jobs" || true)
    export -f pipeline
    ROOT=$ROOT BUILD=$BUILD SLURM_PARTITION=other srun --partition=test --mem=100M bash -c 'pipeline "$@"' - \
        cluster analysis SPEC="$PWD/point.run" SLURM=yes MEMORY=100M
    await queue_is_empty
    [ "$(grep -c JobState=COMPLETED "$CLUSTER/jobs")" = $((before + 4)) ]
    [ "$(tail -n 4 "$CLUSTER/jobs" | grep -c 'Name=worm-.*Partition=other')" = 3 ]
    pipeline local analysis SPEC="$PWD/point.run"
    same_results
}

@test "stopping make cancels its job, which saves its work" {
    write_spec sweeps=1e10
    start make -s -C "$ROOT" -j 4 BUILD="$BUILD" OUT="$PWD/cluster" analysis \
        SPEC="$PWD/point.run" SLURM=yes
    await freeze_job
    stop TERM 143
    await queue_is_empty
    [ "$(job_field %T)" = CANCELLED ]
    compgen -G 'cluster/data/*.checkpoint'
}

@test "scancel on a make that is itself a job lets its runs save their work" {
    write_spec sweeps=1e10
    outer=$(sbatch --parsable --output=log --wrap="exec make -s -C '$ROOT' BUILD='$BUILD' OUT='$PWD/cluster' \
        analysis SPEC='$PWD/point.run' SLURM=yes")
    await freeze_job
    scancel "$outer"
    await queue_is_empty
    [ "$(job_field %T)" = CANCELLED ]
    compgen -G 'cluster/data/*.checkpoint'
}

@test "Potts runs go through Slurm with EXTEND and UNTIL, and are those that are made here" {
    for place in cluster:yes local:no; do
        printf '%s\n' action=potts d=2 ns=4 nt=8 kappa=0.4 source=0.3 seed=1,2 sweeps=2000 >point.run
        pipeline "${place%:*}" analysis SPEC="$PWD/point.run" "SLURM=${place#*:}"
        sed -i 's/=2000/=4000/' point.run
        pipeline "${place%:*}" analysis SPEC="$PWD/point.run" "SLURM=${place#*:}" EXTEND=yes
        [ "$(attribute "${place%:*}/data/point.seed1.h5" blocks)" = 256 ]
        pipeline "${place%:*}" analysis SPEC="$PWD/point.run" "SLURM=${place#*:}" UNTIL=energy=0.002
    done
    holds "$(attribute cluster/data/point.seed1.h5 sweeps) > 4000"
    same_results
}

@test "a failed job fails its target, and is not sent again" {
    write_spec sweeps=100
    run ! pipeline cluster analysis SPEC="$PWD/point.run" SLURM=yes \
        SRUN_OPTIONS=--export=ALL,WORM_ISA=none
    [[ $output == *"WORM_ISA must be"*"its Slurm job ended as FAILED"* && $output != *"try 2"* ]]
    run ! compgen -G 'cluster/data/*.h5'
}

@test "a job that Slurm refuses fails its target, and the settings stay text" {
    write_spec sweeps=100
    text="a b'\";\$(shell touch $PWD/made)\`touch $PWD/made\`"
    run ! pipeline cluster analysis SPEC="$PWD/point.run" SLURM=yes PARTITION="$text" \
        ACCOUNT="$text"
    [[ $output == *"invalid partition specified: $text"*"ended as REFUSED"* ]]
    [ ! -e made ]
}
