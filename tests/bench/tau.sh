#!/usr/bin/env bash
# The time that worm-tau takes to read and analyse a million samples, for a short and a long tau.
set -euo pipefail
export LC_ALL=C

series=$(mktemp)
trap 'rm -f "$series" "$series.tsv"' EXIT

printf 'worm-tau on 1000000 samples of an AR(1) series\n'
printf '%10s %10s %10s %10s\n' 'true tau' tau_int window seconds
TIMEFORMAT=%2R
exec 3>&2
for tau in 5 5000; do
    awk -v rows=1000000 -v tau="$tau" -f "$(dirname "$0")/../helpers/ar1.awk" >"$series"
    seconds=$({ time worm-tau "$series" >"$series.tsv" 2>&3; } 2>&1)
    read -r _ _ _ found _ window _ < <(tail -n 1 "$series.tsv")
    printf '%10d %10.1f %10d %10s\n' "$tau" "$found" "$window" "$seconds"
done
