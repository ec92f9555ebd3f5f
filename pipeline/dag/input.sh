#!/usr/bin/env bash
# Looks at the user's $WORM_INPUT: a file, a folder, or a pattern such as 'cfg*.txt'.
#
# input.sh kind RUNS BIN: prints `spec` or `samples`, and a name for the results that is safe in make
# and differs from the specs in the folder RUNS.
# input.sh sum: prints a checksum of the input files' names, sizes and times.
# input.sh keys BIN: prints the physics of a run file as KEY=VALUE words, and nothing for samples.
# input.sh run COMMAND...: runs the command with the input files as its last arguments.
# input.sh options COMMAND...: runs the command with the words of $WORM_READ and $WORM_FIT in place of
# its arguments @READ and @FIT.
set -euo pipefail
export LC_ALL=C

# Splits a string into words, each ended by a zero byte. xargs honours quotes and backslashes but
# expands nothing. If a quote is unpaired, as in eta', the string is split at blanks only.
print_words() {
    if xargs true <<<"$1" 2>/dev/null; then
        xargs -r printf '%s\0' <<<"$1"
    else
        tr -s ' \t\n' '\0' <<<"$1" | grep -z .
    fi
}

if [[ $1 == options ]]; then
    command=()
    for word in "${@:2}"; do
        case $word in
        @READ) mapfile -d '' -O ${#command[@]} command < <(print_words "${WORM_READ-}") ;;
        @FIT) mapfile -d '' -O ${#command[@]} command < <(print_words "${WORM_FIT-}") ;;
        *) command+=("$word") ;;
        esac
    done
    exec "${command[@]}"
fi

# A relative path gets ./ in front, so that it cannot pass for an option.
input=$WORM_INPUT
[[ $input == /* ]] || input=./$input
files=("$input")
if [[ ! -e $input ]]; then
    shopt -s nullglob
    # With IFS empty, the unquoted $input is expanded as a pattern but not split into words.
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
    local name=${WORM_INPUT%/}
    name=${name##*/}
    name=${name%.*}
    [[ -e $input ]] || name=${name//[*?]/}
    name=${name//[^A-Za-z0-9_-]/_}
    name=${name:0:60}
    if [[ $name =~ ^($|-|fig) || -e $1/$name.run ]]; then
        name=my-$name
    fi
    if [[ -f $input ]] && { [[ $input == *.run ]] || "$2/worm-spec" --recognize "$input" 2>/dev/null; }; then
        echo "spec $name"
    else
        echo "samples $name"
    fi
}

case $1 in
kind) print_kind "$2" "$3" ;;
sum) find -L "${files[@]}" -type f -printf '%p %s %T@\n' | sort | cksum ;;
keys) "$2/worm-jack" --each --observable energy -- "${files[0]}" 2>/dev/null | sed -n 's/^# common://p' ;;
run) exec "${@:2}" "${files[@]}" ;;
esac
