#!/usr/bin/env bash
# Looks at the user's $WORM_INPUT: a file, a folder, or a pattern such as 'cfg*.txt'.
#
# input.sh kind RUNS: prints `spec` or `samples`, and a name for the results that make can carry and
#     that none of the specs in RUNS has.
# input.sh sum: prints a checksum of the samples.
# input.sh run COMMAND...: runs the command on them.
set -euo pipefail
export LC_ALL=C

# With a folder in front, no name passes for an option.
input=$WORM_INPUT
[[ $input == /* ]] || input=./$input
files=("$input")
if [[ ! -e $input ]]; then
    shopt -s nullglob
    # Unquoted, and with nothing to split at, it is only matched against the files.
    IFS=
    # shellcheck disable=SC2206
    files=($input)
    unset IFS
fi
if [[ ! -r ${files[0]-} ]] || [[ ! -f ${files[0]} && ! -d ${files[0]} ]]; then
    echo "$WORM_INPUT: no such file, or not one that can be read" >&2
    exit 2
fi

print_kind() {
    local name=${WORM_INPUT%/} start=
    name=${name##*/}
    name=${name%.*}
    [[ -e $input ]] || name=${name//[*?]/}
    name=${name//[^A-Za-z0-9_-]/_}
    name=${name:0:60}
    if [[ $name =~ ^($|-|fig) || -e $1/$name.run ]]; then
        name=my-$name
    fi
    # Every spec sets kappa. Without its NUL bytes, UTF-16 reads as plain text.
    [[ ! -f $input ]] || start=$(head -c 65536 -- "$input" | tr -d '\0')
    if [[ -f $input && $input == *.run ]] ||
        { [[ $input != *.h5 && $start != ?HDF* ]] && grep -aqiE '^[^#]*kappa"?\s*=' <<<"$start"; }; then
        echo "spec $name"
    else
        echo "samples $name"
    fi
}

case $1 in
kind) print_kind "$2" ;;
sum) find -L "${files[@]}" -maxdepth 1 -type f -exec cksum {} + | sort | cksum ;;
run) exec "${@:2}" "${files[@]}" ;;
esac
