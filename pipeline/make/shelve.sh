#!/usr/bin/env bash
# shelve.sh DATA/RUN POINT.run FINGERPRINT: readies the files DATA/RUN.* for the point's simulation.
#
# DATA/RUN.run records what the run file and checkpoint beside it come from. If that is something
# else they move to DATA/superseded, so an edit loses nothing. If the point has been simulated under
# another name, or before an edit that is now undone, its files are taken up again.
set -euo pipefail
shopt -s nullglob

run=$1 data=${1%/*} spec=$(basename "${2%/*}")
wanted=$(cat "$2" "$3")

is_wanted() {
    local record=''
    read -rd '' record 2>/dev/null <"$1.run"
    [[ $record == "$wanted" ]]
}

# The record comes last, so that it never vouches for files that are not its own.
move() {
    local suffix
    rm -f "$2.run"
    for suffix in time h5.checkpoint h5 run; do
        [[ ! -e $1.$suffix ]] || mv "$1.$suffix" "$2.$suffix"
    done
}

if ! is_wanted "$run"; then
    if [[ -e $run.h5 || -e $run.h5.checkpoint ]]; then
        mkdir -p "$data/superseded"
        move "$run" "$(mktemp -u "$data/superseded/${run##*/}.XXXXXX")"
    fi
    for record in "$data"{,/superseded}/"$spec".*run; do
        if is_wanted "${record%.run}"; then
            move "${record%.run}" "$run"
            break
        fi
    done
    printf '%s\n' "$wanted" >"$run.run"
fi
touch -c "$run.h5"
