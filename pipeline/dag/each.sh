#!/usr/bin/env bash
# each.sh BIN DATA 'LIST...' TOOL [OPTION...]: runs a tool with --each on the runs in some lists, and
# puts its warnings at the head of its table. It works in DATA, so that they name no folder.
set -euo pipefail

read -ra lists <<<"$3"
mapfile -t runs < <(cat "${lists[@]}")
tool=$(realpath "$1")/$4 table=$(mktemp)
trap 'rm -f "$table"' EXIT
if ! messages=$(cd "$2" && "$tool" --each "${runs[@]}" "${@:5}" 2>&1 >"$table"); then
    echo "$messages" >&2
    exit 1
fi
head -n 1 "$table"
awk 'NF && !seen[$0]++ { print "# " $0 }' <<<"$messages"
tail -n +2 "$table"
