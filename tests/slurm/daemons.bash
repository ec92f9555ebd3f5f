# A one-node Slurm of our own, on loopback, with all its files in the folder $CLUSTER.

# The daemons listen where the host's name resolves.
require_loopback() {
    local name addresses
    for name in "$(hostname)" localhost; do
        addresses=$(getent ahosts "$name" | awk '{ print $1 }')
        if [[ -z $addresses ]] || grep -qvE '^(127\.|::1$)' <<<"$addresses"; then
            echo "the name $name does not resolve to loopback alone, so Slurm is not started" >&2
            return 1
        fi
    done
}

# The first port from $1 on that no socket has.
free_port() {
    local port=$1
    while grep -qs ":$(printf %04X "$port") " /proc/net/tcp /proc/net/tcp6; do
        port=$((port + 1))
    done
    echo "$port"
}

write_configuration() {
    local port
    port=$(free_port 16817)
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$port
SlurmdPort=$(free_port $((port + 1)))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$CLUSTER/munge.sock
StateSaveLocation=$CLUSTER/state
SlurmdSpoolDir=$CLUSTER/spool
SlurmctldPidFile=$CLUSTER/slurmctld.pid
SlurmdPidFile=$CLUSTER/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$CLUSTER/jobs
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=1000
PartitionName=test Nodes=ALL Default=YES
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=other Nodes=ALL
PartitionName=scavenger Nodes=ALL Hidden=YES GraceTime=30 PriorityTier=0
END
}

start_daemon() {
    "$@" >"$CLUSTER/$1.log" 2>&1 3>&- &
    echo $! >>"$CLUSTER/daemons"
}

node_is_idle() {
    [[ $(sinfo --noheader --partition=test --format=%T) == idle ]]
}

start_cluster() {
    # Nothing of a real cluster's environment may steer these jobs, or the tidying up.
    unset CLUSTER "${!SLURM_@}" "${!SRUN_@}" "${!SCANCEL_@}" "${!SQUEUE_@}" PARTITION TIME_LIMIT \
        ACCOUNT MEMORY TRIES
    require_loopback
    # Not among the files of Bats, as munged wants every folder above its socket open to all.
    CLUSTER=$(mktemp -d)
    export CLUSTER SLURM_CONF=$CLUSTER/slurm.conf PATH=$PATH:/usr/sbin
    chmod 755 "$CLUSTER"
    mkdir "$CLUSTER/state" "$CLUSTER/spool"
    write_configuration
    mungekey --create --keyfile="$CLUSTER/munge.key"
    start_daemon munged --foreground --key-file="$CLUSTER/munge.key" \
        --socket="$CLUSTER/munge.sock" --pid-file="$CLUSTER/munged.pid" \
        --seed-file="$CLUSTER/munge.seed"
    await test -S "$CLUSTER/munge.sock"
    start_daemon slurmctld -D
    start_daemon slurmd -D -N localhost
    await node_is_idle || { tail "$CLUSTER"/*.log >&2 && return 1; }
}

has_ended() {
    ! grep -qs '^State:.[^Z]' "/proc/$1/status"
}

queue_is_empty() {
    [[ -z $(squeue --all --noheader) ]]
}

stop_cluster() {
    local pid
    [[ -n ${CLUSTER:-} && -e $CLUSTER/daemons ]] || return 0
    scancel --user="$(id -un)" && await queue_is_empty
    for pid in $(tac "$CLUSTER/daemons"); do
        kill "$pid" && { await has_ended "$pid" || kill -9 "$pid"; }
    done
    rm -rf "$CLUSTER"
}
