#!/usr/bin/env bats
# Text with a number to a row, a sample to a file or a column, or complex numbers.
# shellcheck disable=SC2016

load ../../helpers/common
load ../../helpers/planted
load ../../helpers/saving

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    planted 24 16 1 mass=0.3 | print-samples - >plain
    awk 'BEGIN { print "config t value" } { for (i = 1; i <= NF; i++) print 90 + 10 * NR, i - 1, $i }' plain >long
}

# same INPUT... [OPTION...]: the numbers of plain.
same() {
    print-samples "$@" >seen 2>log && cmp seen plain
}

# same_after 'SED SCRIPT' [OPTION...]
same_after() {
    sed -E "$1" long >edited
    same edited "${@:2}"
}

# refused_after 'SED SCRIPT' 'PATTERN' [OPTION...]
refused_after() {
    sed -E "$1" long >edited
    refused "edited$2" print-samples edited "${@:3}"
}

# one_file_each FOLDER 'AWK EXPRESSIONS': a line of them for each slice i - 1, in the files c1 to c24.
one_file_each() {
    mkdir "$1"
    awk "{ for (i = 1; i <= NF; i++) print $2 >(\"$1/c\" NR); close(\"$1/c\" NR) }" plain
}

transposed() {
    awk '{ for (i = 1; i <= NF; i++) row[i] = row[i] " " $i } END { for (i = 1; i <= NF; i++) print i - 1 row[i] }' plain
}

@test "one table in every layout gives the same numbers in every tool" {
    one_file_each each 'i - 1, $i'
    one_file_each bare '$i'
    mkdir rows && awk '{ print >("rows/c" NR) }' plain
    gzip -c long >packed
    transposed >columns
    sed -E 's/[^ ]+/(&+0j)/g' plain >complex
    for tool in worm-jack worm-tau 'worm-mass --model cosh' 'worm-mass --show effective'; do
        $tool plain --skip 2 | grep -v '^#' >expected
        for input in long packed complex rows 'each/c* --time 1 --value 2' 'bare --stack' 'columns --transpose'; do
            # shellcheck disable=SC2086
            $tool $input --skip 2 2>log | grep -v '^#' | cmp - expected
        done
    done
}

@test "a long table needs no option under a plain header, in any order and encoding" {
    each_encoding long same
    { head -n 1 long && tail -n +2 long | sort -k 3; } >shuffled
    same shuffled
    same_after '1s/.*/# Traj Time C(t)/'
    same_after 'y/ /,/; 1s/.*/"cfg","t","pion"/'
    same_after 'y/. /,;/'
    same_after 's/(.*) (.*) (.*)/\3 \2 \1/'
    same_after '1!s/^([0-9]+) ([0-9]+)/\1.0e0 \2.000/; 2s/^100.0e0/1e2/'
    same_after '1!s/^/run_/'
    same_after '1s/$/ remark/; 1!s/$/ checked/'
    same_after '1s/^/channel /; 1!s/^/pion /'
    awk -v OFS=, '{ print (NR == 1 ? "" : NR - 2), $1, $2, $3 }' long >pandas.csv
    same pandas.csv
    worm-jack long | grep -qx '# read as with: --time 2 --value 3 --config 1'
}

@test "options name the columns of a long table, by number or by name" {
    same_after 1d --time 2 --value 3 --config 1
    same_after '1s/.*/a b c/' --time b --value 3 --config a
    same_after '1s/value/pion kaon/; 1!s/$/ 0.5/' --value pion
    refused 'edited:2: *--value must say*config, t, pion, kaon' print-samples edited
    same_after '1s/^/channel /; 1!s/.*/pion &\nkaon &1/' --tag pion
    refused 'edited:3: the tag changes*--tag*' print-samples edited
    refused 'long:2: --value re is no column*config, t, value' print-samples long --value re
    refused 'long:2: --time 4 is no column*have 3 columns*' print-samples long --time 4
    refused 'long: --time and --value are the same column' print-samples long --time 2 --value t
    refused_after 1d ':1: *--time must say*no header*' --value 3
    refused '*take the place of --columns*' print-samples long --time 2 --columns 3
    same long --time 2 --value 3
    same_after 1d --time 2 --value 3
}

@test "a long table with no plain header is named, and a log of a chain is none" {
    advice=': this looks like one number to a row*--time 2 --value 3 --config 1, or --columns ?1:?*'
    refused_after 1d "$advice"
    refused_after '1s/.*/a b c/; 7d' "$advice"
    tail -n +2 long | awk '{ print $1 / 10 - 10, $2, $3 }' | sort -k 3 >edited
    refused "edited$advice" print-samples edited
    ar1 50 1 1 | awk 'BEGIN { print "traj time plaq" } { print NR, 7 * NR, $1 }' >chain
    [ "$(print-samples chain | head -n 1)" = '<time> <plaq>' ]
}

@test "a missing, doubled or impossible entry is refused by configuration and slice" {
    refused_after '/^130 5 /d' ':50: configuration 130 lacks slice 5; the slices run from 0 to 15'
    refused_after '$d' ':370: configuration 330 lacks slice 15*'
    refused_after '/^130 5 /p' ':56: configuration 130 has slice 5 twice, here and in line 55;*--average'
    refused_after 's/^130 5 /130 6 /' ':56: configuration 130 has slice 6 twice*'
    refused_after '/ 7 /d' ':2: configuration 100 lacks slice 7*'
    for slice in 2.5 -1 1e9; do
        refused_after "s/^130 5 /130 $slice /" ':55: the time slice is *whole number from 0 to 131071'
    done
    refused_after '55s/[^ ]+$/nan/' ':55: "nan" in column 3 is not a finite number'
    refused_after '55s/^130/nan/' ':55: "nan" in column 1 is not a finite number'
    refused_after '55s/ [^ ]+$//' ':55: this row has 2 columns*'
}

@test "slices that start after 0 keep their t" {
    grep -Ev '^[0-9]+ (0|1|2|14|15) ' long >late
    worm-jack late >out
    worm-jack plain >whole
    [ "$(cell out value t=3)" = "$(cell whole value t=3)" ]
    worm-tau late >out
    holds "abs($(cell out mean observable=t13) - $(cell whole value t=13)) < 1e-14"
    worm-mass late --model cosh --nt 16 | grep -v '^#' | cut -f 1-10 >out
    worm-mass plain --model cosh --tmin 3:6 | grep -v '^#' | cut -f 1-10 | cmp - out
    worm-mass late --model cosh 2>log >out
    grep -q 'it is periodic: say --nt 16$' log
    refused 'late: --tmin is 2, but the correlator starts at t = 3' worm-mass late --nt 16 --tmin 2
    grep -Ev '^[0-9]+ [0-8] ' long >half
    refused 'half: the slices run from 9 to 15, so cosh+const needs --nt' worm-mass half
    # Counted from 1 to nt, the last slice is t = 0.
    awk '$2 == "0" { $2 = 16 } { print }' long >wrapped
    worm-mass wrapped --nt 16 --show curve | grep -v '^#' | cmp - <(worm-mass plain --show curve | grep -v '^#')
}

@test "files of one sample each come in their natural order, and must match" {
    one_file_each each 'i - 1, $i, 0'
    mv each/c10 each/c0010
    same each/* --time 1 --value 2
    touch each/.hidden
    same each --time 1 --value 2
    refused 'each/c1:1: column 1 counts upwards; give --time 1 --value 2 *' print-samples each
    sed -i '1i # t re im' each/*
    same each
    refused 'each/c3: *given twice' print-samples each each/c3
    cp each/c3 each/c30
    refused 'each/c30: not independent of each/c3*' print-samples each --part real
    sed '$d' each/c3 >each/c30
    refused 'each/c30: this file has the slices 0 to 14, but each/c1 has 0 to 15' print-samples each
    awk 'NR > 1 { print $1, 300 * $2, 0 }' each/c3 | sed '1i t re im' >each/c30
    worm-jack each 2>&1 | grep -q '^warning: each/c30: this row is far beyond'
    mkdir none
    refused 'none: cannot read: the folder is empty' print-samples none
}

@test "a correlator that starts with 0 1 keeps that row" {
    printf '0 1\n1 0.5\n' >c1
    printf 't value\n0 1\n1 0.25\n' >c2
    [ "$(print-samples c1 c2 --time 1 --value 2)" = $'1 0.5\n1 0.25' ]
    [ "$(print-samples c2 <(sed 's/25/75/' c2) | sort)" = $'1 0.25\n1 0.75' ]
}

@test "a sample to a column, or to a file with no times, is named" {
    transposed >columns
    refused 'columns:1: column 1 counts upwards*--transpose *' print-samples columns
    cut -d ' ' -f 2- columns >bare
    refused 'bare: each column looks like a correlator*--transpose*' print-samples bare
    same bare --transpose
    sed 1,2d columns | worm-jack - --transpose >out
    [ "$(cell out value t=2)" = "$(cell <(worm-jack plain) value t=2)" ]
    sed 5d columns | refused '*:1: this file lacks slice 4;*' print-samples - --transpose
    one_file_each each '$i'
    refused 'each/c1: *look like one correlator; give --stack*' print-samples each
    refused 'plain: 24 rows of 16 columns, but --stack*' print-samples plain --stack
    # Chains that settle alike are no correlators.
    for seed in 1 2 3 4; do
        ar1 200 2 $seed | awk '{ print 1 + 20 * exp(-NR / 6) + 0.1 * $1 }' >chain$seed
    done
    print-samples chain? >out
}

@test "complex numbers are read as numpy, R, C++ and Fortran write them" {
    for form in '(&+0j)' '(&-0.0e+00j)' '(&+-1e-30j)' '&+0i' '(&,0)' '( & , 0.0D0 )' '"(&,0)"' '（&,0）'; do
        for separator in ' ' ','; do
            sed -E "s/[^ ]+/$form@/g; s/@ /$separator/g; s/@//" plain >complex
            same complex
            grep -q '^note: complex: the imaginary part is zero within errors, so the real part is taken' log
        done
        same_after "1!s/[^ ]+\$/$form/"
    done
    [ "$(printf '(1e-3-2E+2j) 4j 5\n' | print-samples - --part imaginary)" = '-200 4 0' ]
    for cell in '(1+j)' '(1,)' '(1,2,3)' '(1+2j' '1+2' '(nan+0j)' '(1,inf)'; do
        sed -E "s/[^ ]+/(&+0j)/g; 3s/^[^ ]+/$cell/" plain | refused '*:3: *' print-samples -
    done
    sed -E '1s/[^ ]+/[&]/g' plain | refused '*:1: *is not a number' print-samples -
}

@test "the real part is taken only when asked, or when the other is noise" {
    same_after '1s/value/re im/; 1!s/[^ ]+$/& &/' --value re
    [ ! -s log ]
    same edited --part real
    refused 'edited: *imaginary part is not zero: at t = 0*--part real or --part imaginary' print-samples edited
    same_after '1s/value/re im/; 1!s/[^ ]+$/7.5 &/' --part imaginary
    refused 'plain: --part imaginary, but the numbers are real' print-samples plain --part imaginary
    for mean in 0 2; do
        ar1 385 0.5 3 | awk -v mean=$mean '{ print (NR == 1 ? "im" : ($1 + mean * (NR % 16 == 9)) / 1000) }' |
            paste -d ' ' <(sed 1s/value/re/ long) - >noisy$mean
    done
    same noisy0
    worm-jack noisy0 2>log | grep -q '^# read as with: .* --part real'
    refused 'noisy2: *not zero: at t = 7 *' print-samples noisy2
}

@test "a long table of a million rows, and 5000 files, fit in little time and memory" {
    skip_if_sanitized
    awk 'BEGIN { print "cfg t value"; for (i = 0; i < 1000000; i++) print i % 15625, int(i / 15625), i ".5" }' >big
    [ "$(ulimit -v "$(room)" -t 10 && print-samples big --skip 15624 | cut -d ' ' -f 64)" = 999999.5 ]
    mkdir each
    awk 'BEGIN { for (i = 1; i <= 5000; i++) { print "0", i + 0.5 "\n1 0.5" >("each/" i); close("each/" i) } }'
    [ "$(ulimit -n 64 -t 10 && print-samples each/* --time 1 --value 2 --skip 4999)" = '5000.5 0.5' ]
}
