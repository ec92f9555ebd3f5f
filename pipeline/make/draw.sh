#!/usr/bin/env bash
# draw.sh SCRIPT TABLES IMAGE: runs a gnuplot script in the folder TABLES, and writes a PDF or PNG.
set -euo pipefail

script=$(realpath "$1") tables=$2 image=$3
trap 'rm -f "$image.part"' EXIT

draw() (
    cd "$tables"
    GNUPLOT_LIB=${script%/*} gnuplot --default-settings -e "format = '${image##*.}'" "$script"
)

# gnuplot only warns about a table that is missing, and goes on to draw the rest.
if ! messages=$(draw 2>&1 >"$image.part") || [[ $messages =~ Cannot\ find|unreadable ]]; then
    printf '%s\n%s: could not be drawn\n' "$messages" "$image" >&2
    exit 1
fi
[[ -z $messages ]] || printf '%s\n' "$messages" >&2
mv "$image.part" "$image"
