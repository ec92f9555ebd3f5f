# For the suites of the make pipeline, which they run as worm-figures does.

unset MAKEFLAGS MAKELEVEL MFLAGS

# pipeline ARGUMENT...: make, on the tree $TREE and the programs in $PROGRAMS.
pipeline() {
    make -f "${TREE:-$ROOT}/pipeline/dag/pipeline.mk" ROOT="${TREE:-$ROOT}" \
        BIN="${PROGRAMS:-$BUILD/bin}" "$@"
}

# tiny_spec [LINE...]: prints a spec that takes no time.
tiny_spec() {
    printf '%s\n' 'd = 2' 'ns = 2' 'kappa = 0.4' 'lambda = 2' 'blocks = 16' 'chains = 1' \
        'thermalize = 50' "$@"
}

random_spec() {
    awk -v seed="$1" -f "$ROOT/tests/long/random-spec.awk"
}

# try_random_specs OUT SEED...: whatever the spec reader accepts gives the tables and plots of `make analysis`
# and `make compare`, and the rest gets its message. It must accept 60% of the specs.
# shellcheck disable=SC2154
try_random_specs() {
    local out=$1 seed goal refusal specs=0 accepted=0 failed=''
    for seed in "${@:2}"; do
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

is_image() {
    [ "$(head -c 4 "$1.pdf")" = %PDF ] && [[ $(head -c 4 "$1.png") == *PNG ]]
}
