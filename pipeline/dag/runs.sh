#!/usr/bin/env bash
# Keeps the files of a spec's runs, DATA/RUN.*, in step with the spec and the programs.
#
# DATA/RUN.run is a run's record: a copy of its point's spec from when the run began, with the version
# and the fingerprint. run_staleness.awk compares the record with the point's spec of today.
#
# WORM_EXTEND and WORM_UNTIL are the EXTEND and UNTIL that make was given.
set -euo pipefail
shopt -s nullglob
export LC_ALL=C

has_work() {
    [[ -e $1.h5 || -e $1.h5.checkpoint ]]
}

# lacks_goal DATA/RUN: whether the run is not yet known to be as precise as UNTIL asks.
lacks_goal() {
    [[ ${WORM_UNTIL-} ]] && ! grep -qsxF -- "# until: $WORM_UNTIL" "$1.run"
}

# judge SPECS/NAME: says which stored runs are out of date, or lack a measurement in NAME.needs.
judge() {
    awk -v needs="$(<"$1.needs")" -f "${0%/*}/run_staleness.awk"
}

# rows EXPRESSION TABLE: prints the awk expression for each row of the table.
rows() {
    awk -f "${0%/*}/table.awk" -f <(echo "is_row { print $1 }") "${@:2}"
}

# update FILE: writes standard input to the file, but keeps its time stamp if the content is the same.
update() {
    cat >"$1.$$"
    if cmp -s "$1.$$" "$1"; then rm "$1.$$"; else mv "$1.$$" "$1"; fi
}

# expand BIN OUT NAME NEEDS SPEC [KEY=VALUE...]: writes to OUT/specs a spec NAME/POINT.run for each
# point, their table NAME.tsv, their make rules NAME.mk, and copies of the spec and the needs.
expand() {
    local stem=$2/specs/$3 points verdicts staleness point run
    points=$("$1/worm-spec" --write "$stem" --fingerprint -- "${@:5}")
    update "$stem.tsv" <<<"$points"
    update "$stem.run" <"$5"
    update "$stem.needs" <<<"${4//[!a-z0-9_]/ }"
    verdicts=$(rows 'run_name(), cell("point")' "$stem.tsv" | while read -r run point; do
        echo "$2/data/$run $stem/$point.run"
    done | judge "$stem")
    while read -r staleness _ run point; do
        [[ -e $run.h5 ]] || staleness=absent
        printf '%s\n' "RUNS += $run.h5" "RUNS.$staleness += $run.h5" "\$(SPECS)/$3.runs: $run.h5" "$run.h5: | $point"
        if [[ $staleness != current && $staleness != kept ]] || lacks_goal "$run"; then echo "$run.h5: FORCE"; fi
    done <<<"$verdicts" | update "$stem.mk"
    # Only the dry run of make, which forecasts the time, needs the cost of each run.
    if [[ ${WORM_FORECAST-} ]] && grep -q FORCE "$stem.mk"; then
        "$1/worm-sim" --dry-run -- "${@:5}" |
            rows 'stem "/" cell("point") ".run.cost := " int(1000 * cell("cpu_seconds"))' "stem=$stem" - >>"$stem.mk"
    fi
}

# each BIN DATA 'LIST...' TOOL [OPTION...]: runs a tool with --each on the runs named in the list files.
# The tool works in DATA, so that its messages name no folder.
each() {
    local lists runs tool
    read -ra lists <<<"$3"
    mapfile -t runs < <(cat "${lists[@]}")
    tool=$(realpath "$1")/$4
    cd "$2" && exec "$tool" --each "${runs[@]}" "${@:5}"
}

# fingerprints BIN OUT: writes each algorithm's hash from worm-sim to OUT/specs/ALGORITHM.fingerprint.
fingerprints() {
    "$1/worm-sim" --fingerprint | while read -r algorithm hash; do
        update "$2/specs/$algorithm.fingerprint" <<<"# fingerprint $hash"
    done
}

# move FROM TO: renames a run's files. Its stored spec, RUN.run, goes last, so that it never lies beside
# another run's data.
move() {
    local suffix
    rm -f "$2.run"
    for suffix in time h5.checkpoint h5 run; do
        [[ ! -e $1.$suffix ]] || mv "$1.$suffix" "$2.$suffix"
    done
}

# supersede DATA/RUN POINT.run: moves a stale run to DATA/superseded, so that editing a spec loses no
# data. A stored run that fits the point, under another name or from before an edit, is moved back.
supersede() {
    local data=${1%/*} stem=${2%/*} record staleness sweeps run found='' most=0
    while read -r staleness sweeps run _; do
        if [[ $staleness == stale ]] || ! has_work "$run"; then continue; fi
        # A run with too few sweeps is taken only under EXTEND=yes, and only if it was made for this
        # point.
        [[ $staleness != shorter || (${WORM_EXTEND-} == yes && -e $run.h5 && ${run##*/} =~ ^"${1##*/}"(\.[[:alnum:]]{6})?$) ]] ||
            continue
        # Prefer the finished run with the most sweeps; a mere checkpoint counts as one sweep.
        [[ -e $run.h5 ]] || sweeps=1
        ((sweeps <= most)) || found=$run most=$sweeps
    done < <(for record in "$1.run" "$data"{,/superseded}/"${stem##*/}".*run; do
        echo "${record%.run} $2"
    done | judge "$stem")
    if [[ $found != "$1" ]]; then
        if has_work "$1"; then
            mkdir -p "$data/superseded"
            move "$1" "$(mktemp -u "$data/superseded/${1##*/}.XXXXXX")"
        fi
        if [[ $found ]]; then move "$found" "$1"; else cp "$2" "$1.run"; fi
    fi
    touch -c "$1.h5"
}

# extended DATA/RUN POINT.run: updates the keys in an extended run's stored spec, but not its hashes.
extended() {
    {
        grep -v '^#' "$2"
        grep '^#' "$1.run"
        if lacks_goal "$1"; then echo "# until: $WORM_UNTIL"; fi
    } | update "$1.run"
}

"$@"
