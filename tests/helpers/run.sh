#!/usr/bin/env bash
# run.sh SUITE...: runs Bats suites side by side, one on each core, and prints each when it ends.
# Bats would need GNU parallel for that.
set -uo pipefail

# nproc would obey these.
unset OMP_NUM_THREADS OMP_THREAD_LIMIT

# shellcheck disable=SC2016
printf '%s\0' "$@" | xargs -0 -n 1 -P "$(nproc)" bash -c '
    report=$(bats --tap "$0" 2>&1 </dev/null)
    status=$?
    printf "# %s\n%s\n" "$0" "$report"
    exit $((status != 0))' |
    awk '{ print; fflush() }
        /^ok [0-9]+ .* # skip/ { skipped++; next }
        /^ok [0-9]/ { passed++ }
        /^not ok [0-9]/ { failed++ }
        END { print "Bats: " passed + 0 " passed, " failed + 0 " failed, " skipped + 0 " skipped" }'
