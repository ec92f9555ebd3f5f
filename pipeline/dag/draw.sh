#!/usr/bin/env bash
# draw.sh ROOT SCRIPT TABLES IMAGE [NAME=TEXT...]: runs a gnuplot script in the folder TABLES, with
# those variables, and writes IMAGE.pdf and IMAGE.png.
set -euo pipefail

root=$(realpath "$1") script=$(realpath "$2") tables=$3 image=$4 variables=''
shift 4
for variable; do
    text=${variable#*=}
    variables+="${variable%%=*} = '${text//\'/\'\'}'; "
done
trap 'rm -f "$image".{pdf,png}.part' EXIT

draw() (
    export QUERIES=$root/pipeline/query GNUPLOT_LIB=${script%/*}:$root/plots/style
    cd "$tables"
    LC_ALL=C.UTF-8 gnuplot --default-settings -e "${variables}format = '$1'" "$script"
)

for format in pdf png; do
    # gnuplot only warns about a table that is missing, and goes on to draw the rest.
    if ! messages=$(draw $format 2>&1 >"$image.$format.part") ||
        [[ $messages =~ Cannot\ find|cannot\ open|unreadable|no\ column ]]; then
        printf '%s\n%s: could not be drawn\n' "$messages" "$image.$format" >&2
        exit 1
    fi
done
mv "$image.pdf.part" "$image.pdf"
mv "$image.png.part" "$image.png"
