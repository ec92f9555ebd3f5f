#!/usr/bin/env bats
# `make analysis` and `make compare` on random small specs. SEEDS='7 8' picks some, and KEEP=folder
# keeps their results.

load ../helpers/common
load ../helpers/pipeline

@test "the random specs use every key" {
    for seed in {1..100}; do
        random_spec "$seed"
    done | cut -d ' ' -f 1 | sort -u >used
    diff used <(worm-spec --template | awk '$2 == "=" { print $1 }' | sort)
}

@test "whatever the spec reader accepts gives tables and plots, and the rest gets its message" {
    # shellcheck disable=SC2086
    try_random_specs "${KEEP:-out}" ${SEEDS:-$(seq 100)}
}
