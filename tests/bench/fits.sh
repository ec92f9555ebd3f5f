#!/usr/bin/env bash
# The time and memory of a scan of 25 windows in which every jackknife sample is fitted again.
set -euo pipefail
export LC_ALL=C

# shellcheck source=tests/helpers/planted.bash
source "$(dirname "$0")/../helpers/planted.bash"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT

printf 'worm-mass: 25 windows of a correlator with 64 slices\n'
printf '%8s %14s %10s %10s\n' samples fit seconds MB
for rows in 225 2250 22500; do
    planted "$rows" 64 1 a2=2 mass2=1.1 >"$folder/rows"
    for fit in uncorrelated correlated; do
        options=(--tmin 4:28)
        [[ $fit == uncorrelated ]] || options+=(--correlated)
        for ((try = 0; try < 3; try++)); do
            command time -a -o "$folder/$fit$rows" -f '%e %M' \
                worm-mass "$folder/rows" "${options[@]}" >"$folder/scan"
        done
        sort -g "$folder/$fit$rows" | awk -v rows="$rows" -v fit="$fit" \
            'NR == 1 { printf "%8d %14s %10.2f %10.1f\n", rows, fit, $1, $2 / 1024 }'
    done
done
