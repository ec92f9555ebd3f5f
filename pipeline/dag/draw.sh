#!/usr/bin/env bash
# draw.sh ROOT SCRIPT TABLES IMAGE [NAME=TEXT...]: runs a gnuplot script in the folder TABLES, with
# those variables, and writes IMAGE.pdf and IMAGE.png.
# draw.sh check: fails unless gnuplot can do that, so that no simulation is waited for in vain.
set -euo pipefail

if [[ $* == check ]]; then
    version=$(gnuplot --version 2>/dev/null) || version='no gnuplot'
    [[ ! $version =~ ^gnuplot\ ([0-4]\.|5\.[0-2]) ]] &&
        gnuplot --default-settings -e 'set datafile columnheaders; set terminal pngcairo; set terminal pdfcairo' &>/dev/null && exit
    echo "the plots need gnuplot 5.4 or later with its cairo terminals, and here is $version;" \
        'see docs/install.md, or get only the tables with make -k' >&2
    exit 1
fi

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
