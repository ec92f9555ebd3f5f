#!/usr/bin/env bats
# `make analysis` and `make compare` on random small specs. SEEDS='7 8' picks some, and KEEP=folder
# keeps their results.

load ../helpers/common
load ../helpers/pipeline

random_spec() {
    awk -v seed="$1" -f "$ROOT/tests/long/random-spec.awk"
}

@test "the random specs use every key" {
    for seed in {1..100}; do
        random_spec "$seed"
    done | cut -d ' ' -f 1 | sort -u >used
    diff used <(worm-spec --template | awk '$2 == "=" { print $1 }' | sort)
}

@test "whatever the spec reader accepts gives tables and plots, and the rest gets its message" {
    local out=${KEEP:-out} seed goal refusal specs=0 accepted=0 failed=''
    for seed in ${SEEDS:-$(seq 100)}; do
        random_spec "$seed" >"s$seed.run"
        specs=$((specs + 1))
        if refusal=$(worm-spec "./s$seed.run" 2>&1 >/dev/null); then
            accepted=$((accepted + 1))
            for goal in analysis:correlators compare:compare; do
                pipeline "${goal%:*}" "SPEC=s$seed.run" OUT="$out" >log 2>&1 &&
                    is_image "$out/figures/s$seed-${goal#*:}" && continue
                failed+=" $seed"
                paste -s "s$seed.run" && grep -v ' made\|warning' log | tail -n 8
            done
        else
            run -2 pipeline analysis "SPEC=s$seed.run" OUT="$out"
            [[ $output == *"$refusal"* ]]
        fi
    done
    echo "$accepted of $specs were accepted, and these failed:$failed"
    [[ -z $failed ]] && ((10 * accepted >= 6 * specs))
}
