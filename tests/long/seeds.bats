#!/usr/bin/env bats
# Every exact case with N components over 40 seeds: the errors are honest, and hide no bias.

load ../helpers/common
load ../reference/cases

@test "the deviations of each case have an rms of about one error, for the improved and the other estimators together" {
    for name in $(awk '!/^(#|case)/ { print $1 }' "$REFERENCE/components.tsv" | uniq); do
        component_case "$name" 4e6
        honest_over_40_seeds "$name" case.run chains=16 blocks=64 thermalize=200
    done
}
