#!/usr/bin/env bats
# Reading back what --show samples prints. print-samples shows each column's status and systematic error.

load ../../helpers/common
load ../../helpers/saving

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cat >samples.tsv <<'END'
# samples: row 0 is from all the data; read with --resampled jackknife
# column: t2 status=mixed_states systematic=0.00123
# column: t0 status=ok systematic=0 bins=3
# column: t1 status=noisy systematic=2e-05
# not ok: t2 (mixed_states) t1 (noisy)
sample	t2	t0	t1
0	0.5	2.5	1.5
1	0.25	2.25	1.75
2	0.75	2.5	1.25
3	0.5	2.75	1.5
END
}

ALL='<ok 0> <noisy 2e-05> <mixed_states 0.00123>'

# notes_are 'NOTES' FILE [OPTION...]
notes_are() {
    print-samples --resampled jackknife "${@:2}" >read.txt
    [ "$(grep '^<[a-z_]* ' read.txt)" = "$1" ]
}

# notes_after 'SED SCRIPT' 'NOTES' [OPTION...]
notes_after() {
    sed -E "$1" samples.tsv >edited.tsv
    notes_are "$2" edited.tsv "${@:3}"
}

# refused_after 'SED SCRIPT' 'LINE: PATTERN'
refused_after() {
    sed -E "$1" samples.tsv >edited.tsv
    refused "edited.tsv:$2" print-samples edited.tsv --resampled jackknife
}

has_all_notes() {
    notes_are "$ALL" "$1"
}

@test "statuses and systematic errors follow their columns" {
    each_encoding samples.tsv has_all_notes
    notes_are '<ok 0> <noisy 2e-05>' samples.tsv --columns 3:
    notes_are '<noisy 2e-05> <mixed_states 0.00123>' samples.tsv --columns 2::2
    notes_are '<noisy 2e-05> <mixed_states 0.00123> <ok 0>' samples.tsv --origin 1
    notes_are '<mixed_states 0.00123>' samples.tsv --axes config,0
    notes_after 's/\t/,/g; s/^#.*/"&",,,/' "$ALL"
    notes_after '/^# samples/d' "$ALL"
}

@test "a column that the head does not name gets its gravest status" {
    notes_after 's/^sample.*/&\tratio/; s/^[0-9]\t(\S+).*/&\t\1/' '<mixed_states 0.00123> <ok 0> <noisy 2e-05> <noisy 0>'
    notes_after '/^sample/d' '<noisy 0> <noisy 0> <noisy 0>' --columns 2:
}

@test "the head of release 1.2.0 is honoured, and a user's own comments are passed over" {
    notes_after '/^# column/d' '<noisy 0> <noisy 0> <mixed_states 0>'
    notes_after '/^# [cs]/d' '<noisy 0> <noisy 0> <mixed_states 0>'
    notes_after '/^# column/d; s/ t2 / time (s) /; s/\tt2/\ttime_(s)/' '<mixed_states 0> <noisy 0> <noisy 0>'
    notes_after '/^# [cn]/d' ''
    notes_after '1i # samples: 3\n# column: time slice\n# not ok: run7 (crashed)
        /^#/d' ''
}

@test "a faulty line of the head is refused with its place" {
    refused_after '2s/mixed_states/mixed/' '2: unknown status "mixed"'
    refused_after '5s/noisy/fine/' '5: unknown status "fine"'
    for fault in 's/ systematic.*//' 's/ status=\S+//' 's/ t2//' 's/:.*/:/' 's/0.00123/-1/' 's/0.00123/nan/' \
        's/0.00123/1x/' 's/$/ word/'; do
        refused_after "2$fault" '2: expected "# column: NAME *'
    done
    refused_after '5s/ \(noisy\)//' '5: expected "# not ok: NAME *'
    refused_after '5s/\)$//' '5: expected "# not ok: NAME *'
}

@test "--resampled refuses joined tables, a scan, and the wrong kind of samples" {
    cat samples.tsv samples.tsv >joined.tsv
    refused 'joined.tsv:17: the column "sample" starts again*' worm-jack joined.tsv --resampled jackknife
    refused_after 's/^[0-9]/0.1\t&/; s/^sample/mu\t&/; 10a 0.2\t0\t0.5\t2.5\t1.5' '11: the column "sample" starts again*'
    refused 'samples.tsv: its # lines say * give --resampled jackknife' worm-jack samples.tsv --resampled bootstrap
}

@test "without --resampled, the head alone keeps every value from being ok" {
    ar1 200 0.5 1 | awk 'BEGIN { print "sample\tmass" } { print NR - 1 "\t" $1 }' >raw.tsv
    { head -n 1 samples.tsv && cat raw.tsv; } >headed.tsv
    for tool in worm-jack worm-tau; do
        $tool raw.tsv >out
        [ "$(cell out status)" = ok ]
        $tool headed.tsv --skip 1 >out 2>log
        [ "$(cell out status)" = resampled ]
        grep -q 'say --resampled jackknife' log
    done
}
