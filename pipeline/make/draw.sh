#!/usr/bin/env bash
# draw.sh SCRIPT TABLES IMAGE [NAME=TEXT...]: runs a gnuplot script in the folder TABLES, with those
# variables, and writes IMAGE.pdf and IMAGE.png.
set -euo pipefail

script=$(realpath "$1") tables=$2 image=$3 variables=''
shift 3
for variable; do
    text=${variable#*=}
    variables+="${variable%%=*} = '${text//\'/\'\'}'; "
done
trap 'rm -f "$image".{pdf,png}.part' EXIT

draw() (
    SCRIPTS=$(realpath "${0%/*}")
    export SCRIPTS GNUPLOT_LIB=${script%/*}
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
echo "drew $image.{pdf,png}"
