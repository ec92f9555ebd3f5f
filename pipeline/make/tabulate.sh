#!/usr/bin/env bash
# tabulate.sh BIN DATA POINTS.tsv... [where=CONDITION] [over=KEY] [OPTION=A,B...] TOOL [ARGUMENT...]
#
# Runs a tool on each ensemble of some scans, and prints one table, whose rows start with the keys
# of their ensemble. With OPTION=A,B it runs with --OPTION A and with --OPTION B, and adds that
# column. Options vary together as ONE:TWO=A1:A2,B1:B2. The tool's warnings become notes of the
# table.
set -euo pipefail

scripts=$(realpath "${0%/*}") bin=$(realpath "$1") data=$2
shift 2
points=() options=() over='' where=''
while [[ $1 == *[=/]* ]]; do
    case $1 in
    where=* | over=*) declare "$1" ;;
    *=*) options+=("$1") ;;
    *) points+=("$1") ;;
    esac
    shift
done
tool=$bin/$1
shift

run_tool() {
    local messages
    if ! { messages=$("$tool" "$@" 2>&1 >&3); } 3>&1; then
        echo "$messages" >&2
        exit 1
    fi
    messages=${messages//the replicas:/${runs[0]} and the rest:}
    [[ -z $messages ]] || echo "!${messages//$'\n'/$'\n'!}"
}

# vary DEPTH CELLS ARGUMENT...: runs the tool for each combination of the options from DEPTH on.
vary() {
    local depth=$1 cells=$2 choice names choices values flags i
    shift 2
    if ((depth == ${#options[@]})); then
        echo "@$cells"
        run_tool "$@"
        return
    fi
    IFS=: read -ra names <<<"${options[depth]%=*}"
    IFS=, read -ra choices <<<"${options[depth]#*=}"
    for choice in "${choices[@]}"; do
        IFS=: read -ra values <<<"$choice"
        flags=()
        for i in "${!names[@]}"; do flags+=("--${names[i]}" "${values[i]}"); done
        vary $((depth + 1)) "$cells"$'\t'"${choice//:/$'\t'}" "${flags[@]}" "$@"
    done
}

awk -f "$scripts/table.awk" -f "$scripts/ensembles.awk" -v over="$over" \
    -v where="$where" "${points[@]}" | {
    cd "$data"
    read -r header
    for option in "${options[@]%=*}"; do header+=$'\t'${option//:/$'\t'}; done
    echo "$header"
    while IFS='|' read -r cells files; do
        read -ra runs <<<"$files"
        vary 0 "$cells" "$@" "${runs[@]}"
    done
} | awk -f "$scripts/merge.awk"
