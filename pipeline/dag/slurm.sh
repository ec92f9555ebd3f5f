#!/usr/bin/env bash
# Usage: slurm.sh WORM-SIM ARGUMENT...
#
# Runs the command as a Slurm job with as many cores as its -j asks for, and waits for it. A job
# that Slurm cut short is sent again, and resumes from its checkpoint; any other failure is final.
# The settings of slurm.mk come in the environment.
set -euo pipefail

# worm-sim exits with STOPPED if a signal ended it with its work saved, or TERMINATED if SIGTERM came
# first.
STOPPED=75 TERMINATED=143

fail() {
    printf '%s\n' "$2" >&2
    exit "$1"
}

# option_value OPTION WORD...: the word that follows the option.
option_value() {
    local option=$1
    while shift && (($# > 1)); do
        [[ $1 != "$option" ]] || { printf '%s' "$2" && return; }
    done
    return 1
}

# job_field FORMAT: prints a field of our job from squeue: nothing if Slurm does not know the job, and
# UNKNOWN if Slurm does not answer. Both may be passing faults, so squeue is asked several times.
job_field() {
    local field pause blanks=0
    for pause in 0 1 1 3 5; do
        sleep $pause
        field=$(squeue --all --noheader --states=all --user="$UID" --name="$name" --format="$1 %k" |
            awk -v tag="$tag" '$2 == tag { print $1 }') || field=UNKNOWN
        [[ $field == UNKNOWN || (-z $field && $((++blanks)) -lt 3) ]] || break
    done
    printf '%s' "$field"
}

final_state() {
    local state
    for _ in {1..120}; do
        state=$(job_field %T)
        [[ $state =~ ^(RUNNING|COMPLETING)$ ]] || break
        sleep 1
    done
    printf '%s' "$state"
}

# Stops the job with scancel, which lets worm-sim save its work; a signal to srun would kill it
# outright.
cancel() {
    local job
    trap '' INT TERM HUP
    if job=$(job_field %i) && [[ $job == [0-9]* ]]; then
        scancel "$job"
    elif [[ -n ${!:-} ]]; then
        kill $! 2>/dev/null
    fi
    wait
    exit 1
}

# send COMMAND...: submits the job, from a background process that ends when the job does. If make
# itself runs on a node, the signal that ends make would reach srun too, so sbatch is used there.
send() {
    if [[ $on_node ]]; then
        setsid sbatch "${options[@]}" --comment="$tag" --wait --no-requeue --output="$log" \
            <(printf '%s\n' '#!/bin/sh' 'exec "$@"') "$@" >/dev/null &
    else
        setsid srun "${options[@]}" --comment="$tag" --input=none -- "$@" &
    fi
}

tries=${TRIES:-10}
[[ $tries =~ ^[1-9][0-9]{0,5}$ ]] || fail 2 "TRIES must be from 1 to 999999, not \"$tries\""
command -v srun >/dev/null || fail 1 "SLURM=yes needs Slurm's srun, which is not on the PATH"

# Not empty if make runs inside a job on a node, where Slurm signals every process when the job ends.
on_node=${SLURMD_NODENAME:-}

# If make is itself a Slurm job, unset that job's variables, so that each run becomes a job of its own
# and not a step of make's. The user's account, partition and the like are kept.
if [[ -n ${SLURM_JOB_ID:-} ]]; then
    for variable in "${!SLURM_@}"; do
        if [[ $variable =~ ^SLURM_(ACCOUNT|PARTITION|QOS|RESERVATION|CONSTRAINT|TIMELIMIT|WCKEY)$ ]]; then
            export "SBATCH_${BASH_REMATCH[1]}=${!variable}"
        elif [[ ! $variable =~ ^SLURM_(CONF.*|JWT|CLUSTERS)$ ]]; then
            unset "$variable"
        fi
    done
fi
# The user's SQUEUE_ and SCANCEL_ variables could hide our jobs from squeue and scancel.
unset "${!SQUEUE_@}" "${!SCANCEL_@}"

output=$(option_value -o "$@") || fail 2 "slurm.sh: the command has no -o"
log=$output.log
name=$(basename -- "$output" .h5)
name=worm-${name//[^[:alnum:]._+-]/_}
read -ra extra <<<"${SRUN_OPTIONS:-}"
options=(--ntasks=1 --cpus-per-task="$(option_value -j "$@" || echo 1)" --quiet
    ${PARTITION:+"--partition=$PARTITION"} ${TIME_LIMIT:+"--time=$TIME_LIMIT"}
    ${ACCOUNT:+"--account=$ACCOUNT"} ${MEMORY:+"--mem=$MEMORY"} "${extra[@]}" --job-name="$name")

for ((try = 1; ; try++)); do
    tag=wormcorr-$$-$RANDOM$RANDOM
    trap cancel INT TERM HUP
    send "$@" --stop-status=$STOPPED
    wait $! && status=0 || status=$?
    if [[ -e $log ]]; then cat -- "$log" >&2 && rm -- "$log"; fi
    ((status != 0)) || exit 0
    state=$(final_state)
    # Before Slurm 24.05, a job that ends within its partition's GraceTime counts as FAILED.
    case $status:$state in
    *:CANCELLED | *:TIMEOUT | *:PREEMPTED | *:NODE_FAIL) ;;
    "$STOPPED":* | "$TERMINATED":FAILED) state=STOPPED ;;
    esac
    [[ $state =~ ^(TIMEOUT|PREEMPTED|NODE_FAIL|STOPPED)$ ]] ||
        fail 1 "$output: its Slurm job ended as ${state:-REFUSED}"
    ((try < tries)) ||
        fail 1 "$output: its Slurm job ended as $state on the last of $tries tries; make resumes it"
    printf '%s\n' "$output: its Slurm job ended as $state; try $((try + 1)) of $tries resumes it" >&2
done
