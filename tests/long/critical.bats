#!/usr/bin/env bats
# The errors of the specific heat and the Binder ratio.

load ../helpers/common
load ../reference/cases

# The rms of 40 deviations is itself good to 0.11 only.
export LEAST_RMS=0.5 MOST_RMS=1.5

@test "in every exact case they are honest over 40 seeds, and hide no bias" {
    for name in $(awk '!/^(#|case)/ { print $1 }' "$REFERENCE/critical.tsv" | uniq); do
        critical_case "$name" specific_heat 4e6
        honest_over_40_seeds "$name, specific_heat" case.run chains=16 blocks=64 thermalize=200
        critical_case "$name" binder 4e6
        honest_over_40_seeds "$name, binder" case.run chains=16 blocks=64 thermalize=1000 source=auto
    done
}
