#!/usr/bin/env bash
# regenerate.sh TABLES: stores the main columns of the quick preset's smaller tables, rounded, and
# their statuses.
set -euo pipefail

for name in claims fig03-times fig04-lengths fig07-masses fig08-errors fig09-masses fig10-averages \
    fig12-points fig13-direct fig13-fits fig14-density; do
    awk -F '\t' '
        /^#/ { next }
        !rows++ {
            for (i = 1; i <= NF; i++) {
                kept[i] = $i ~ /^(claim|verdict|nt|mu|source|estimator|method|value|error|mass|tau_int|tau_worms)$/
                place[$i] = i
            }
        }
        {
            line = ""
            for (i = 1; i <= NF; i++)
                if (kept[i])
                    line = line "\t" ($i ~ /^-?[0-9]/ ? sprintf("%.6g", $i) : $i)
            print substr(line, 2) "\t" $place["status"]
        }' "$1/$name.tsv" >"${0%/*}/$name.tsv"
done
