#!/usr/bin/env bats
# worm-show, and the tables that the other programs print on a terminal.

load ../../helpers/common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    {
        echo '# a note'
        tr ' ' '\t' <<END
name t value error p status
φ² 0 0.123456789012 0.012345 0.5 ok
energy 4 -1234.56789012 1.2345e-06 0.012345 ok
energy 16 0.5 12.345 NA too_short
exact NA 0.333333333333 0 1 ok
END
    } >table.tsv
}

# shows WORD...: worm-show with those words prints the table as standard input has it.
shows() {
    worm-show "$@" <table.tsv >shown
    diff - shown
}

# on_terminal COMMAND: what it prints there.
on_terminal() {
    script -qec "$1" /dev/null </dev/null | tr -d '\r'
}

@test "a table is aligned, and no value is rounded more coarsely than its error" {
    shows <<END
# a note
name    t   value           error    p      status
φ²      0   0.123457        0.012    0.50   ok
energy  4   -1234.5678901   1.2e-06  0.012  ok
energy  16  0.500000        12       NA     too_short
exact   NA  0.333333333333  0        1      ok
END
    [ "$(worm-show table.tsv value --rows t=4 | xargs)" = 'value -1234.5678901' ]
}

@test "an error is found by its name, and keys that differ do not look the same" {
    tr ' ' '\t' >table.tsv <<END
kappa x chi2 x_error
0.45416501 1.000000123456 3.14159265 2.5e-09
0.45416502 2.000000123456 2.71828182 NA
END
    shows kappa x chi2 <<END
kappa       x             chi2
0.45416501  1.0000001235  3.14159
0.45416502  2             2.71828
END
}

@test "words pick columns in their order, and rows by their values" {
    [ "$(worm-show status table.tsv t=0,16.0 | xargs)" = 'status t ok 0 too_short 16' ]
    [ "$(worm-show 't>0' 'value<0.4' <table.tsv | xargs)" = 't value 4 -1234.5678901' ]
    [ "$(worm-show - name --rows 't=NA,4;status=ok p>0.1' <table.tsv | xargs)" = 'name exact' ]
    [ "$(worm-show table.tsv name=none | xargs)" = name ]
    [ "$(worm-show table.tsv name t status --rows name=energy --varying | head -n 1 | xargs)" = 't status' ]
}

@test "--tsv only picks" {
    worm-show table.tsv --tsv | cmp - table.tsv
    worm-show table.tsv t=4 error --tsv | cmp - <(printf '# a note\nt\terror\n4\t1.2345e-06\n')
    sed 's/$/\r/' table.tsv | gzip | worm-show --tsv | cmp - table.tsv
    sed -E '/^#/!s/[^\t]+/ "&"/g' table.tsv | worm-show --tsv | cmp - table.tsv
}

@test "bad input is refused with its place and cause" {
    refused 'table.tsv: there is no column "mass" among: name t value error p status' worm-show table.tsv mass=1
    refused '*"t<x" needs one number after the <' worm-show table.tsv 't<x'
    refused '*--rows needs conditions*"t"' worm-show table.tsv --rows t
    refused '*no word names a readable file*' worm-show missing.tsv </dev/null
    head -n 1 table.tsv | refused 'standard input: holds no table' worm-show
    tr '\t' , <table.tsv | refused 'standard input:2: needs the names of the columns, with tabs*' worm-show
    sed '4s/\tok//' table.tsv | refused 'standard input:4: this row has 5 cells*6 columns' worm-show
    refused '*not a text table*' worm-show "$BUILD/bin/worm-show"
    run -1 bash -c 'worm-show table.tsv >/dev/full'
}

@test "on a terminal a tool prints what worm-show would, and a file that it saves keeps every digit" {
    script -qec true /dev/null </dev/null || skip "no terminal can be opened here"
    for mu in 0.3 0.8; do
        worm-sim "$ROOT/tests/helpers/strip.run" nt=12 mu=$mu sweeps=1000 thermalize=50 -o mu$mu.h5
    done
    for command in 'worm-bessel 8 --source 0.1:1:3' 'worm-jack mu0.3.h5' 'worm-mass --each mu0.3.h5 mu0.8.h5'; do
        on_terminal "$command 2>/dev/null" >screen
        $command | worm-show | cmp - screen
    done
    on_terminal 'worm-mass mu0.3.h5 --save saved'
    worm-mass mu0.3.h5 | cmp - saved-scan.tsv
    on_terminal 'worm-show table.tsv --tsv' | cmp - table.tsv
    [[ $(on_terminal 'worm-show mass') == *'no word names a readable file'* ]]
}

@test "docs/show.sh finds worm-show off the PATH, and takes no word for a file" {
    mkdir -p tree/docs
    cp "$ROOT/docs/show.sh" tree/docs
    ln -s "$BUILD" tree/build
    touch t
    [ "$(PATH=/usr/bin:/bin bash -c 'cd tree && . docs/show.sh && cd .. && show t p=1' <table.tsv | xargs)" = 't p NA 1' ]
}
