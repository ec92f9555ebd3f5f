#!/usr/bin/env bash
# progress.sh start OUT JOBS NAME...: says how long those specs' runs that are due should take.
# progress.sh step OUT RUN: says that a run is done, and how far they all have got.
set -euo pipefail

action=$1 specs=$2/specs data=$2/data
shift 2
log=$specs/progress.log

duration() {
    local seconds=$1
    if ((seconds < 100)); then
        echo "$((seconds + 1)) s"
    elif ((seconds < 6000)); then
        echo "$(((seconds + 30) / 60)) min"
    else
        echo "$(((seconds + 1800) / 3600)) h"
    fi
}

start() {
    local jobs=$1 name run point fingerprint cost count=0 total=0
    shift
    echo "start $(date +%s)" >"$log"
    for name; do
        while read -r run point fingerprint cost; do
            if [[ $specs/$point -nt $data/$run.h5 || $specs/$fingerprint -nt $data/$run.h5 ]]; then
                echo "due $run $cost" >>"$log"
                count=$((count + 1)) total=$((total + cost))
            fi
        done < <(awk -f "${0%/*}/table.awk" -f "${0%/*}/points.awk" "$specs/$name.tsv")
    done
    ((count == 0)) ||
        echo "$count to simulate: expect about $(duration $((total / jobs / 1000))) on $jobs cores"
}

step() {
    local finished count percent left
    echo "done $1" >>"$log"
    read -r finished count percent left < <(awk -v now="$(date +%s)" '
        $1 == "start" { elapsed = now - $2 }
        $1 == "due" { count++; total += cost[$2] = $3 }
        $1 == "done" { finished++; spent += cost[$2] }
        END {
            part = spent ? spent / total : 1
            printf "%d %d %d %d\n", finished, count, 100 * part, elapsed * (1 / part - 1)
        }' "$log")
    printf '[%3d%%] %d/%d simulated %s' "$percent" "$finished" "$count" "$1"
    if ((percent >= 5 && left > 0)); then
        printf ', about %s left' "$(duration "$left")"
    fi
    echo
}

# One write for each line, so that those of parallel jobs do not mix.
message=$("$action" "$@")
[[ -z $message ]] || echo "$message"
