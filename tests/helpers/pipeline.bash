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

is_image() {
    [ "$(head -c 4 "$1.pdf")" = %PDF ] && [[ $(head -c 4 "$1.png") == *PNG ]]
}
