#!/usr/bin/env bash
# input.sh RUNS: looks at the user's file $WORM_INPUT, and prints its kind, `spec` or `samples`, and
# a name for its results that make can carry and that none of the specs in RUNS has.
set -euo pipefail
export LC_ALL=C

file=$WORM_INPUT
if [[ ! -f $file || ! -r $file ]]; then
    echo "$file: no such file, or not one that can be read" >&2
    exit 2
fi

name=${file##*/}
name=${name%.*}
name=${name//[^A-Za-z0-9_-]/_}
name=${name:0:60}
if [[ $name =~ ^($|-|fig) || -e $1/$name.run ]]; then
    name=my-$name
fi

# Every spec sets kappa. Without its NUL bytes, UTF-16 reads as plain text.
kappa_line='^[^#]*kappa"?\s*='
start=$(head -c 65536 -- "$file" | tr -d '\0')
if [[ $file == *.run ]] || { [[ $file != *.h5 ]] && grep -aqiE "$kappa_line" <<<"$start"; }; then
    echo "spec $name"
else
    echo "samples $name"
fi
