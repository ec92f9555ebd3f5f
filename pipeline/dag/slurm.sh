#!/usr/bin/env bash
# Usage: slurm.sh WORM-SIM ARGUMENT...
#
# Runs the command as a Slurm job with as many cores as its -j asks for, and waits for it. A job
# that Slurm cut short is sent again, and resumes from its checkpoint; any other failure is final.
# The settings of slurm.mk come in the environment.
set -euo pipefail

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

# job_field FORMAT: that field of this try's job, or nothing if Slurm does not know the job.
job_field() {
    squeue --noheader --states=all --user="$UID" --name="$name" --format="$1 %k" |
        awk -v tag="$tag" '$2 == tag { print $1 }'
}

final_state() {
    local state
    for _ in {1..120}; do
        state=$(job_field %T) || break
        [[ $state =~ ^(RUNNING|COMPLETING)$ ]] || break
        sleep 1
    done
    printf '%s' "$state"
}

# A signal to srun would kill the job outright, whereas scancel lets it save its work.
cancel() {
    local job
    trap '' INT TERM HUP
    if job=$(job_field %i) && [[ -n $job ]]; then
        scancel "$job"
    elif [[ -n ${!:-} ]]; then
        kill $! 2>/dev/null
    fi
    wait
    exit 1
}

tries=${TRIES:-10}
[[ $tries =~ ^[1-9][0-9]{0,5}$ ]] || fail 2 "TRIES must be from 1 to 999999, not \"$tries\""
command -v srun >/dev/null || fail 1 "SLURM=yes needs Slurm's srun, which is not on the PATH"

# Where make is itself a job, the runs must become jobs of their own and not steps of that one.
if [[ -n ${SLURM_JOB_ID:-} ]]; then
    for variable in "${!SLURM_@}"; do
        [[ $variable == SLURM_CONF* ]] || unset "$variable"
    done
fi

output=$(option_value -o "$@") || fail 2 "slurm.sh: the command has no -o"
name=$(basename -- "$output" .h5)
name=worm-${name//[^[:alnum:]._+-]/_}
read -ra extra <<<"${SRUN_OPTIONS:-}"
options=(--ntasks=1 --cpus-per-task="$(option_value -j "$@" || echo 1)" --input=none --quiet
    ${PARTITION:+"--partition=$PARTITION"} ${TIME_LIMIT:+"--time=$TIME_LIMIT"}
    ${ACCOUNT:+"--account=$ACCOUNT"} ${MEMORY:+"--mem=$MEMORY"} "${extra[@]}" --job-name="$name")

for ((try = 1; ; try++)); do
    tag=wormcorr-$$-$RANDOM$RANDOM
    trap cancel INT TERM HUP
    setsid srun "${options[@]}" --comment="$tag" -- "$@" &
    wait $! && exit 0
    state=$(final_state)
    [[ $state =~ ^(TIMEOUT|PREEMPTED|NODE_FAIL)$ ]] ||
        fail 1 "$output: its Slurm job ended as ${state:-REFUSED}"
    ((try < tries)) ||
        fail 1 "$output: its Slurm job ended as $state on the last of $tries tries; make resumes it"
    printf '%s\n' "$output: its Slurm job ended as $state; try $((try + 1)) of $tries resumes it" >&2
done
