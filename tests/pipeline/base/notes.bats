#!/usr/bin/env bats
# The `#` notes of a table that has parts, such as the points of a scan.

load ../../helpers/common

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for mu in 0.3 0.8; do
        worm-sim "$ROOT/tests/helpers/strip.run" nt=12 mu=$mu sweeps=1000 thermalize=50 -o mu$mu.h5
    done
}

setup() {
    cd "$BATS_TEST_TMPDIR" && cp "$BATS_FILE_TMPDIR"/*.h5 .
}

# notes_on 'KEYS...': the notes on standard input that hold throughout, or for one of those parts.
notes_on() {
    sed -En "s/^# \[($1)\] /# /; /^# (\[|common:)/d; /^#/p" | sort
}

@test "a note that every part has stands once, and any other is marked with its part" {
    table-parts 3 1 end | tail -n +2 | tr '\t' ' ' >out
    diff - out <<END
# shared 0
# [part=0] even
# [part=2] even
part twice thrice
0 0 0
1 2 3
2 4 6
END
}

@test "--each keeps every note that each point has alone, above the names of the columns" {
    for tool in worm-jack worm-cond worm-tau worm-mass; do
        $tool --each mu*.h5 >all
        [ "$(grep -c '^# method:' all)" = 1 ]
        [ "$(sed '/^[^#]/q' all | grep -c '^#')" = "$(grep -c '^#' all)" ]
        for mu in 0.3 0.8; do
            diff <($tool mu$mu.h5 | notes_on none) <(notes_on mu=$mu <all)
        done
    done
}

@test "each of several fits keeps its notes, and so does each table that is saved beside them" {
    local fits=(--each mu0.3.h5 mu0.8.h5 --correlator 'radial,angular' --tmin 2)
    worm-mass "${fits[@]}" --show curve --save saved >curve.tsv
    diff <(worm-mass mu0.8.h5 --correlator angular --tmin 2 --show curve | notes_on none) \
        <(notes_on 'mu=0.8|mu=0.8 correlator=angular' <curve.tsv)
    grep -q '^# \[mu=0.8 correlator=angular\] correlator: angular' curve.tsv
    for show in scan average effective curve; do
        worm-mass "${fits[@]}" --show $show | cmp - saved-$show.tsv
    done
}

@test "a program that runs out of memory still prints its complete rows" {
    for parts in 1 3; do
        run -1 --separate-stderr table-parts $parts 1 starve
        [ "$output" = "$(table-parts $parts 1 end)" ]
    done
}

@test "a note that comes after the head has been written goes to standard error" {
    table-parts 1 0 end >out 2>err
    [ "$(cat err)" = 'note: even' ]
}

@test "notes take linear time, for many in a part and for many parts" {
    skip_if_sanitized
    [ "$( (ulimit -t 3 && table-parts 2 100000 end) | grep -c '^# shared')" = 100000 ]
    [ "$( (ulimit -t 3 && table-parts 100000 2 end) | grep -c '^# \[')" = 50000 ]
}
