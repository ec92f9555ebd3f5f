#!/usr/bin/env bash
# The gain of the lifted worm on every row of the yardstick: the appendix algorithm's error^2 x CPU
# time, over the same of the lifted worm with its thermalisation. The yardstick holds the former's
# error^2 x steps, which would take many minutes to measure; the time of its step is measured here.
set -euo pipefail
# shellcheck source=tests/bench/timing.bash
source "$(dirname "$0")/timing.bash"

LIFTED_STEPS=${LIFTED_STEPS:-5e9}

printf 'Gain over the appendix algorithm on 8 x 8 x 64, from %s steps in 1024 blocks\n' "$LIFTED_STEPS"
awk '/^mu/ && !seen[$1]++ { print $1 }' "$REFERENCE/yardstick.tsv" | while read -r name; do
    case_rows yardstick "$name" >rows.tsv
    case_spec rows.tsv 1e8 >short.run
    case_spec rows.tsv "$LIFTED_STEPS" >long.run
    # The quicker of two, one on each side, so that a busy moment does not flatter the gain.
    before=$(step_time short.run algorithm=metropolis chains=1 thermalize=200)
    measure long.run blocks=1024 -j 1 --timing long.tsv
    after=$(step_time short.run algorithm=metropolis chains=1 thermalize=200)
    awk -F '\t' -v OFS='\t' -v step="$((before < after ? before : after))e-12" -v timing="$(tail -n 1 long.tsv)" '
        BEGIN { split(timing, used, "\t") }
        NR == FNR { row[$9, $10] = $0; next }
        $2 == "improved" && ($1, $3) in row {
            split(row[$1, $3], want, "\t")
            print want[7], want[8], $1, $3, $4, $5, step * 1e9, used[2] / used[1] * 1e9, want[13] * step / ($5 ^ 2 * used[2])
        }' rows.tsv table.tsv
done | awk -F '\t' '
    BEGIN { printf "%5s %7s %-12s %12s %8s %15s %11s %9s\n", "mu", "source", "observable", "value", "error", "metropolis (ns)", "lifted (ns)", "gain" }
    {
        printf "%5s %7s %-12s %12.6g %8.2g %15.1f %11.2f %9.0f\n", $1, $2, $3 ($4 == "NA" ? "" : "(" $4 ")"), $5, $6, $7, $8, $9
        if ($2 > 0 && $4 != "NA") { logarithms += log($9); rows++ }
        if (NR == 1 || $9 < least) least = $9
    }
    END { printf "geometric mean of the %d correlator rows with a source: %.0f\nsmallest gain: %.0f\n", rows, exp(logarithms / rows), least }'
