#!/usr/bin/env bash
# Takes the tools' warnings to the user of make. The first warning of each kind is shown at once, and a
# line at the end counts the others. They gather in OUT/warnings.part, which outlasts a make that fails.
set -euo pipefail

# filter OUT [AWK-OPTION...]: logs the warnings on standard input, and passes on the lines worth showing.
filter() {
    awk -v out="$1" "${@:2}" -f "${0%/*}/warnings.awk" >&2
}

# table OUT COMMAND...: runs a command that prints a table, and adds its messages to it as # lines.
table() {
    local messages
    rows=$(mktemp)
    trap 'rm -f "$rows"' EXIT
    if ! messages=$("${@:2}" 2>&1 >"$rows"); then
        echo "$messages" >&2
        exit 1
    fi
    head -n 1 "$rows"
    awk 'NF && !seen[$0]++ { print "# " $0 }' <<<"$messages"
    tail -n +2 "$rows"
    filter "$1" <<<"$messages"
}

# follow OUT: filters a running worm-sim's messages line by line, and drops its lines of progress. It
# ignores signals, so that an interrupted run can still say where its work is saved.
follow() {
    trap '' INT TERM HUP
    while IFS= read -r line; do
        [[ $line == *'% done, '* ]] || filter "$1" <<<"$line"
    done
}

# summarise OUT: counts the warnings that were not shown, and leaves all of them in OUT/warnings.txt.
summarise() {
    [[ -e $1/warnings.part ]] || return 0
    filter "$1" -v summary=1 </dev/null
    mv "$1/warnings.part" "$1/warnings.txt"
}

"$@"
