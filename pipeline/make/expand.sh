#!/usr/bin/env bash
# expand.sh BIN SPECS/NAME SPEC [key=value...]: turns a spec into the points of its scan.
#
# It writes SPECS/NAME/POINT.run for each point, their table SPECS/NAME.tsv, their make rules
# SPECS/NAME.mk and a copy of the spec, and leaves alone each file that would not change.
set -euo pipefail

bin=$1 stem=$2 spec=$3
shift 3

update() {
    local file=$1 text=$2
    [[ -e $file && $(<"$file") == "$text" ]] && return
    printf '%s\n' "$text" >"$file.$$"
    mv "$file.$$" "$file"
}

rules() {
    awk -f "${0%/*}/table.awk" -f "${0%/*}/points.awk" "$stem.tsv" |
        while read -r run point fingerprint _; do
            echo "${stem##*/}.runs += \$(DATA)/$run.h5"
            echo "\$(DATA)/$run.h5: \$(SPECS)/$point \$(SPECS)/$fingerprint"
        done
}

points=$("$bin/worm-spec" --write "$stem" -- "$spec" "$@")
cmp -s -- "$spec" "$stem.run" || cat -- "$spec" >"$stem.run"
update "$stem.tsv" "$points"
update "$stem.mk" "$(rules)"
