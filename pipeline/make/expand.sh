#!/usr/bin/env bash
# expand.sh points BIN SPECS/NAME SPEC [key=value...]
#     writes SPECS/NAME/POINT.run for each point of the spec, their table SPECS/NAME.tsv, their make
#     rules SPECS/NAME.mk, and a copy of the spec.
# expand.sh fingerprints BIN SPECS
#     writes SPECS/ALGORITHM.fingerprint.
#
# Both leave alone each file that would not change.
set -euo pipefail

action=$1 bin=$2
shift 2

update() {
    local file=$1 text=$2
    [[ -e $file && $(<"$file") == "$text" ]] && return
    printf '%s\n' "$text" >"$file.$$"
    mv "$file.$$" "$file"
}

rules() {
    local run point fingerprint
    awk -f "${0%/*}/table.awk" -f "${0%/*}/points.awk" "$1.tsv" |
        while read -r run point fingerprint _; do
            echo "${1##*/}.runs += \$(DATA)/$run.h5"
            echo "\$(DATA)/$run.h5: \$(SPECS)/$point \$(SPECS)/$fingerprint"
        done
}

points() {
    local stem=$1 spec=$2 table
    shift 2
    mkdir -p "${stem%/*}"
    table=$("$bin/worm-spec" --write "$stem" -- "$spec" "$@")
    cmp -s -- "$spec" "$stem.run" || cat -- "$spec" >"$stem.run"
    update "$stem.tsv" "$table"
    update "$stem.mk" "$(rules "$stem")"
}

fingerprints() {
    local algorithm hash
    "$bin/worm-sim" --fingerprint | while read -r algorithm hash; do
        update "$1/$algorithm.fingerprint" "# fingerprint $hash"
    done
}

"$action" "$@"
