#!/usr/bin/env bash
# draw.sh ROOT BIN SCRIPT 'TABLE...' IMAGE [NAME=TEXT...]: runs a gnuplot script on the tables, to make
# IMAGE.pdf and IMAGE.png. Each NAME becomes a gnuplot variable, with spaces for the commas in its TEXT.
# draw.sh check: fails if gnuplot is missing or too old, so that make can say so before it simulates.
set -euo pipefail

if [[ $* == check ]]; then
    version=$(gnuplot --version 2>/dev/null) || version='no gnuplot'
    [[ ! $version =~ ^gnuplot\ ([0-4]\.|5\.[0-2]) ]] &&
        gnuplot --default-settings -e 'set datafile columnheaders; set terminal pngcairo; set terminal pdfcairo' &>/dev/null && exit
    echo "the plots need gnuplot 5.4 or later with its cairo terminals, and here is $version;" \
        'see docs/install.md, or get only the tables with make -k' >&2
    exit 1
fi

root=$(realpath "$1") bin=$(realpath "$2") script=$(realpath "$3") image=$5 variables=''
read -ra tables <<<"$4"
shift 5
for variable; do
    text=${variable#*=}
    text=${text//,/ }
    variables+="${variable%%=*} = '${text//\'/\'\'}'; "
done

# The script runs in a temporary folder that holds only the listed tables, so a table missing from the
# makefile's prerequisites always fails. Each table also gets a folder in which tables.gp caches
# queries.
folder=$(mktemp -d)
trap 'rm -rf "$folder" "$image".{pdf,png}.part' EXIT
for table in "${tables[@]}"; do
    ln -s "$(realpath "$table")" "$folder"
    mkdir -p "$folder/$(basename "$table" .tsv)"
done

draw() (
    export WORM_SHOW=$bin/worm-show GNUPLOT_LIB=${script%/*}:$root/plots/style
    cd "$folder"
    LC_ALL=C.UTF-8 gnuplot --default-settings -e "${variables}format = '$1'" "$script"
)

for format in pdf png; do
    # gnuplot only warns about a missing table or column, so its messages are searched for those. The
    # others, about empty series and ranges, are routine.
    if ! messages=$(draw $format 2>&1 >"$image.$format.part") ||
        [[ $messages =~ Cannot\ find|can(not|\'t)\ (open|read)|cannot\ create|unreadable|no\ column ]]; then
        printf '%s\n%s: could not be drawn\n' "$messages" "$image.$format" >&2
        exit 1
    fi
done
mv "$image.pdf.part" "$image.pdf"
mv "$image.png.part" "$image.png"
