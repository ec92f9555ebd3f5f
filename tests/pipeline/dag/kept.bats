#!/usr/bin/env bats
# Which stored runs make keeps: after a release, an edit of the source, or a move to another machine.

load ../../helpers/common
load ../../helpers/runs
load ../../helpers/pipeline

KINDS=(components momenta charge dense pull)

# A copy of the tree, whose Fig. 4 needs the runs of a results folder that release 1.1.0 made.
# shellcheck disable=SC2016 # make's own $
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export TREE=tree
    mkdir tree out
    cp -rp "$ROOT"/{Makefile,kernel,pipeline,plots,runs} tree
    rm -r tree/pipeline/reweight
    cp "$ROOT"/tests/fixtures/results-1.1.0/*.run tree/runs
    cp -r "$ROOT"/tests/fixtures/results-1.1.0/data out
    printf '%s\n' "call 'style.gp' 1 1" 'plot x' >tree/plots/fig04-worm-length/plot.gp
    printf '%s\n' "fig04.specs := ${KINDS[*]}" 'fig04: $(fig04.specs:%=$(SPECS)/%.runs)' \
        >tree/plots/fig04-worm-length/tables.mk
}

# redoes 'KIND...': make simulates just those runs, and leaves the others' files as they are.
redoes() {
    local kind redone=()
    touch -d '1 hour ago' out/data/*.time
    pipeline fig04 OUT=out >log 2>&1
    for kind in "${KINDS[@]}"; do
        [ -z "$(find "out/data/$kind.time" -mmin -30)" ] || redone+=("$kind")
    done
    [ "${redone[*]}" = "$1" ]
}

# Compiles what an edit of the copy touches, as quickly as may be.
rebuild() {
    if [ ! -e tree/build ]; then
        mkdir -p tree/build tree/tests/stored
        touch tree/tests/stored/stored.mk
        cp -rp "$BUILD"/{kernel,pipeline,libraries,version} tree/build
        find tree/build -name '*.d' -exec sed -Ei '1s,^[^:]*/(kernel|pipeline)/,build/\1/,' {} +
    fi
    local flags='-O0 -w'
    ! is_sanitized || flags+=' -fsanitize=address,undefined'
    make -s -C tree -j "$(nproc)" BUILD=build CFLAGS="$flags" build/bin/worm-{sim,spec,jack,tau}
    export PROGRAMS=$PWD/tree/build/bin PATH=$PWD/tree/build/bin:$PATH
}

# edit FILE SED-SCRIPT: in the copy.
edit() {
    sed -i.before "$2" "tree/$1"
    run -1 cmp -s "tree/$1" "tree/$1.before"
}

@test "a new observable is printed by worm-jack and worm-tau, and supersedes no run; mending it does" {
    only_in_ci
    # At first one run is of this version, and then all five are the release's.
    rm out/data/dense.h5
    redoes dense
    edit kernel/measure/measurements.h \
        '/^#define MEASUREMENTS/,/[^\\]$/ s/[^\\]$/& X(TWICE, twice, SERIES, CLOSED, "twice", true, "N <2 r^2>")/'
    edit kernel/phi4/closed.c 's/^ *\[SUM_R2\] = \(.*\),$/& [SUM_TWICE] = 2 * \1,/'
    # The copy counts as a release, since the runs of a -dev version are never kept.
    sed -i 's/^VERSION := .*/VERSION := 98.0.0/' tree/pipeline/build/build.mk
    rebuild
    redoes ''
    cp "$ROOT"/tests/fixtures/results-1.1.0/data/dense.* out/data
    redoes ''
    diff -r "$ROOT/tests/fixtures/results-1.1.0/data" out/data

    worm-sim tree/runs/pull.run sweeps=2000 -o new.h5
    worm-jack new.h5 >jack
    worm-tau new.h5 >tau
    holds "$(cell jack value observable=twice) == 2 * $(cell jack value observable=r2)"
    holds "$(cell tau mean observable=twice) == 2 * $(cell tau mean observable=r2)"
    holds "abs($(cell tau tau_int observable=twice) / $(cell tau tau_int observable=r2) - 1) < 1e-9"

    # An older file goes on without it.
    cp "$ROOT/tests/fixtures/format-1/unfinished-lifted.h5.checkpoint" old.h5.checkpoint
    stored_spec old.h5.checkpoint >old.run
    worm-sim old.run -o old.h5
    worm-sim old.run sweeps=800 -o old.h5 --extend
    worm-tau old.h5 >tau
    grep -q ^r2 tau
    run -1 grep twice tau

    rm out/data/pull.h5
    redoes pull
    edit kernel/phi4/closed.c 's/TWICE\] = 2/TWICE] = 3/'
    rebuild
    redoes pull

    # A release is a new VERSION, and nothing else.
    edit kernel/phi4/closed.c 's/TWICE\] = 3/TWICE] = 4/'
    edit pipeline/build/build.mk 's/^VERSION := .*/VERSION := 99.0.0/'
    rebuild
    redoes ''
    grep -q '^kept [1-5] of 5 runs from another release, though a fresh run would differ' log
}

@test "a run whose numbers have changed is kept if another release made it, and make says so in one line" {
    rm out/data/*.h5
    redoes "${KINDS[*]}"
    sed -i 's/^# \(components\|pull\) /&0/; s/^# version: .*/# version: 0.9.0/' out/data/*.run
    redoes ''
    [ "$(cat log)" = 'kept 2 of 5 runs from another release, though a fresh run would differ; to redo one, delete it from out/data' ]
    sed -i '/^# \(version\|automatic\): /d' out/data/components.run
    sed -i 's/^# version: .*/&-dev/' out/data/*.run
    redoes pull
    grep -q '^kept 1 of 5' log
    rm out/data/components.h5
    redoes components
    run -1 grep kept log
}

@test "a release's run and checkpoint are kept where an automatic key now comes out otherwise" {
    only_in_ci
    sed -i '/^thermalize/d' tree/runs/{dense,pull}.run
    mv out/data/pull.h5 out/data/pull.h5.checkpoint
    redoes pull
    grep -q '^kept [2-5] of 5' log
    grep -q 'pull.h5: resuming at' log
    [ "$(attribute out/data/pull.h5 thermalize)" = 50 ]

    echo 'thermalize = 60' >>tree/runs/dense.run
    redoes dense
    sed -i '/^thermalize/d' tree/runs/dense.run
    redoes ''
    cmp "$ROOT/tests/fixtures/results-1.1.0/data/dense.h5" out/data/dense.h5
}

@test "a key for speed supersedes no run of a release whose default differed, but an edit of it does" {
    only_in_ci
    # The release left dense = 0 out of its record, and dense = 1 has since become the default here.
    echo 'dense = 0' >>tree/runs/components.run
    sed -i 's/^kappa = .*/kappa = 4/' {tree/runs,out/data}/components.run
    redoes ''
    grep -qx 'dense = 0' out/specs/components/run.run
    sed -i 's/^pull = 1/pull = 2/' tree/runs/pull.run
    redoes pull
    sed -i '/^pull/d' tree/runs/pull.run
    rm -r out/data/superseded
    redoes pull
}

@test "another libm changes a run's last digits, but no fingerprint, and supersedes nothing" {
    skip_if_sanitized
    "${CC:-cc}" -shared -fPIC -D_GNU_SOURCE -o other-libm.so "$ROOT/tests/helpers/other-libm.c" -ldl -lm
    echo 'flatten = yes' | tee -a tree/runs/charge.run >>tree/runs/momenta.run
    rm out/data/*.h5
    redoes "${KINDS[*]}"
    worm-sim --fingerprint >ours

    export LD_PRELOAD=$PWD/other-libm.so
    worm-sim out/data/momenta.run -o other.h5
    run -1 cmp other.h5 out/data/momenta.h5
    worm-sim --fingerprint | cmp - ours
    redoes ''
    [ ! -s log ]
}
