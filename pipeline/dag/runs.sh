#!/usr/bin/env bash
# Keeps the files of a spec's runs, DATA/RUN.*, in step with the spec and the programs.
#
# A point's spec ends with a hash of each part of its results, and DATA/RUN.run is a copy from when
# the run began. The run stands while its keys and hashes do, unless it lacks a part that is needed.
set -euo pipefail
shopt -s nullglob
export LC_ALL=C

# stands DATA/RUN: whether those files are a run of the spec $wanted, with every part in $needed.
stands() {
    local record='' line
    read -rd '' record 2>/dev/null <"$1.run"
    record=${record/\# fingerprint 01/# sums } # as release 1.0.0 called them
    [[ ${record%%#*} == "${wanted%%#*}" && (-e $1.h5 || -e $1.h5.checkpoint) ]] || return
    while read -r line; do
        [[ $wanted == *"$line"* ]] || return
    done <<<"#${record#*#}"
    for line in $needed; do
        [[ $record == *"# $line "* || $wanted != *"# $line "* ]] || return
    done
}

# update FILE: saves standard input, but leaves alone a file that would not change.
update() {
    cat >"$1.$$"
    if cmp -s "$1.$$" "$1"; then rm "$1.$$"; else mv "$1.$$" "$1"; fi
}

# expand BIN OUT NAME NEEDS SPEC [KEY=VALUE...]: writes to OUT/specs a spec NAME/POINT.run for each
# point, their table NAME.tsv, their make rules NAME.mk, and copies of the spec and the needs.
expand() {
    local stem=$2/specs/$3 points point run cost like
    needed=${4//[!a-z0-9_]/ }
    points=$("$1/worm-spec" --write "$stem" --fingerprint -- "${@:5}")
    update "$stem.tsv" <<<"$points"
    update "$stem.run" <"$5"
    update "$stem.needs" <<<"$needed"
    awk -f "${0%/*}/../query/table.awk" -f "${0%/*}/points.awk" "$stem.tsv" |
        while read -r point run cost like; do
            read -rd '' wanted <"$stem/$point.run" || true
            stands "$2/data/$run" || echo "\$(DATA)/$run.h5: FORCE"
            printf '%s\n' "RUNS += \$(DATA)/$run.h5" "\$(SPECS)/$3.runs: \$(DATA)/$run.h5" \
                "\$(DATA)/$run.h5: COST = $cost" "\$(DATA)/$run.h5: LIKE = $like" \
                "\$(DATA)/$run.h5: | \$(SPECS)/$3/$point.run"
        done | update "$stem.mk"
}

# fingerprints BIN OUT: notes in OUT/specs/ALGORITHM.fingerprint which numbers the programs give.
fingerprints() {
    "$1/worm-sim" --fingerprint | while read -r algorithm hash; do
        update "$2/specs/$algorithm.fingerprint" <<<"# fingerprint $hash"
    done
}

# The record comes last, so that it never vouches for files that are not its own.
move() {
    local suffix
    rm -f "$2.run"
    for suffix in time h5.checkpoint h5 run; do
        [[ ! -e $1.$suffix ]] || mv "$1.$suffix" "$2.$suffix"
    done
}

# supersede DATA/RUN POINT.run: moves a run that does not stand to DATA/superseded, so that an edit
# loses nothing. If the point was simulated under another name, or before an edit that is now undone,
# its files are taken up again.
supersede() {
    local data=${1%/*} stem=${2%/*} record
    wanted=$(<"$2") needed=$(<"$stem.needs")
    if [[ -e $1.h5 || -e $1.h5.checkpoint ]] && ! stands "$1"; then
        mkdir -p "$data/superseded"
        move "$1" "$(mktemp -u "$data/superseded/${1##*/}.XXXXXX")"
    fi
    for record in "$1.run" "$data"{,/superseded}/"${stem##*/}".*run; do
        if stands "${record%.run}"; then
            [[ $record == "$1.run" ]] || move "${record%.run}" "$1"
            exec touch -c "$1.h5"
        fi
    done
    cp "$2" "$1.run"
}

"$@"
