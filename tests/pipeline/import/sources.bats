#!/usr/bin/env bats
# Several sources on a configuration, in files, datasets, axes and rows, and what goes wrong there.
# shellcheck disable=SC2016

load ../../helpers/common
load ../../helpers/planted

# `sources` has rows of cfg, src and 16 slices: 20 configurations with 4 sources that are much alike.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    planted 100 16 1 mass=0.6 noise=0.05 | awk 'NR <= 20 { common[NR - 1] = $0; next } {
        c = int((NR - 21) / 4); split(common[c], x); printf "%d %d", 960 + 20 * c, 4 * (NR % 4)
        for (i = 1; i <= NF; i++) printf " %.6f", 0.75 * x[i] + 0.25 * $i; print "" }' >sources
    averaged <sources >plain
}

averaged() {
    awk '!count[$1]++ { order[++n] = $1 } { for (i = 3; i <= NF; i++) sum[$1, i] += $i; width = NF }
        END { for (c = 1; c <= n; c++) for (i = 3; i <= width; i++)
            printf "%.17g%s", sum[order[c], i] / count[order[c]], (i < width ? " " : "\n") }'
}

# files FOLDER 'NAME' [SHIFTED]: a file of t and C(t) for each source, whose name is an awk expression.
files() {
    mkdir -p "$1"
    awk -v shifted="${3:-0}" "{ name = \"$1/\" $2
        for (t = 0; t < 16; t++) print t, \$(3 + (t + 16 - shifted * \$2) % 16) >name; close(name) }" sources
}

long() {
    awk 'BEGIN { print "cfg src t re" } { for (t = 0; t < 16; t++) print $1, $2, t, $(3 + t) }' sources
}

# same INPUT... [OPTION...]: the numbers of plain, but for rounding.
same() {
    print-samples "$@" 2>log | grep -v '^<' | paste - plain | awk '
        { for (i = 1; i <= 16; i++) wrong += NF != 32 || ($i - $(i + 16)) ^ 2 > 1e-26 } END { exit wrong || !NR }'
}

# told 'PATTERN' INPUT... [OPTION...]: no tool says ok, and each warns so.
told() {
    for tool in worm-jack worm-tau 'worm-mass --model cosh --tmin 3'; do
        $tool "${@:2}" >out 2>log
        # shellcheck disable=SC2053
        [[ $(<log) == *$1* ]] && ! grep -v '^#' out | grep -qw ok || return
    done
}

# misshifted 'PATTERN' INPUT... [OPTION...]
misshifted() {
    worm-jack "${@:2}" >out 2>log && grep -q "^warning: .*$1" log && [ "$(cell out status t=0)" = wrong_model ]
}

# trusted INPUT... [OPTION...]
trusted() {
    worm-jack "$@" >out 2>log && [ "$(cell out status t=0)" = ok ] && [ ! -s log ]
}

@test "property: one set of samples gives the same table from every layout, with its axes in any order" {
    for seed in {1..5}; do
        mkdir "$BATS_TEST_TMPDIR/$seed" && cd "$BATS_TEST_TMPDIR/$seed"
        write-samples layouts "$seed" >list
        [ "$(wc -l <list)" = 14 ]
        while IFS=$'\t' read -ra words; do
            echo "seed $seed: ${words[*]}"
            worm-jack "${words[@]}" 2>log | grep -v '^#' >seen
            [ -e expected ] || { [ "$(wc -l <seen)" -gt 5 ] && cp seen expected; }
            cmp seen expected
        done <list
    done
}

@test "files that share a number and are alike are not ok, and the pattern that is named cures that" {
    files first '"pi_t" $2 "." $1 ".txt"'
    files last '"b5.7_c" $1 "_x" NR "_t" $2'
    files unshifted '"pi_t" $2 "." $1 ".txt"' 1
    for case in 'first pi_t*.{config}.txt' 'last b5.7_c{config}_x*_t*' 'unshifted pi_t{origin}.{config}.txt'; do
        read -r folder pattern <<<"$case"
        told "--pattern '${pattern//\*/\\*}'" "$folder" --time 1 --value 2
        same "$folder" --time 1 --value 2 --pattern "$pattern"
        trusted "$folder" --time 1 --value 2 --pattern "$pattern"
        grep -qx '# averaged: 4 sources on each configuration' out
        grep -qF "# read as with: --pattern '$pattern'" out
    done
}

@test "bins that hold whole configurations need no pattern" {
    files each '"c" $1 "_t" $2'
    told "--pattern 'c{config}_t\\*'" each --time 1 --value 2
    worm-jack each --time 1 --value 2 --bin 4 >out
    holds "abs($(cell out error t=0) / $(cell <(worm-jack plain) error t=0) - 1) < 1e-9"
    run ! grep shared_configuration out
}

@test "independent files with two numbers in their names are ok" {
    planted 80 16 5 mass=0.6 | awk '{ print 10 * int((NR - 1) / 4), NR % 4, $0 }' >sources
    files first '"s" $2 "_c" $1'
    files last '"c" $1 "_s" $2'
    trusted first --time 1 --value 2
    trusted last --time 1 --value 2
}

@test "the streams of a slow chain are not taken for configurations" {
    for seed in 1 2 3 4; do
        mkdir $seed
        ar1 400 5 $seed | awk -v folder=$seed '{ name = folder "/s" int((NR - 1) / 50) "_c" NR; print >name; close(name) }'
        worm-jack $seed >out 2>log
        [[ $(cell out status) == @(correlated|too_short) ]]
    done
}

@test "sources in the rows of one table, or as replicas, are not ok either" {
    { echo cfg src t{0..15} && cat sources; } >wide
    told 'give --average' wide --columns 3:
    same wide --columns 3: --average
    awk '{ name = "pi_t" $2; $1 = $2 = ""; print >name }' sources
    told "--pattern 'pi_t\\*'" pi_t*
    same pi_t* --pattern 'pi_t*'
}

@test "configurations count equally, however many sources they have" {
    sed -i '2,3d' sources
    averaged <sources >plain
    files each '$2 "." $1'
    long >rows
    for input in 'each --time 1 --value 2 --pattern *.{config}' 'rows --average'; do
        read -ra words <<<"$input"
        same "${words[@]}"
        grep -q '^note: .*2 to 4 sources on each configuration, and all configurations count equally' log
    done
}

@test "a source that occurs twice, or lacks a slice, is refused by name" {
    files each '"t" $2 "." $1'
    options=(--time 1 --value 2 --pattern 't{origin}.{config}')
    cp each/t4.1000 each/t04.1000
    refused 'each/t4.1000: this source occurs twice, here and in each/t04.1000*' print-samples each "${options[@]}"
    rm each/t04.1000
    sed -i 6d each/t8.1020
    refused 'each/t8.1020:1: this file lacks slice 5;*' print-samples each "${options[@]}"
    long >rows
    refused 'rows: column 2 tells *give --average*' print-samples rows
    same rows --average
    grep '^1000 4 ' rows | cat rows - >twice
    refused 'twice:1282: configuration 1000, source 4 has slice 0 twice*' print-samples twice --average
    grep -v '^1000 4 7 ' rows >lacking
    refused 'lacking:*: configuration 1000, source 4 lacks slice 7;*' print-samples lacking --average
    cut -d ' ' -f 1,3,4 lacking >bare
    refused 'bare:*: configuration 960 has slice 0 twice*give --average' print-samples bare
    refused 'bare:*: a source of configuration 1000 lacks slice 7;*' print-samples bare --average
}

@test "a shift wraps around, with a sign only if it is asked for" {
    echo 1.5 2.5 3.5 4.5 >row
    [ "$(print-samples row --origin 3)" = '4.5 1.5 2.5 3.5' ]
    [ "$(print-samples row --origin 1 --antiperiodic)" = '2.5 3.5 4.5 -1.5' ]
    [ "$(printf '1 0.5\n2 1.5\n3 2.5\n' | print-samples - --time 1 --value 2 --origin 2)" = '1.5 2.5 0.5' ]
    refused 'row: the source is at slice 4, but the slices run from 0 to 3' print-samples row --origin 4
    printf '5 0.5\n6 1.5\n' | refused '*only a whole period*' print-samples - --time 1 --value 2 --origin 6
    refused '*--antiperiodic is about shifts*--model sinh*' print-samples row --antiperiodic
    refused '*say twice what the origin is*' print-samples row --origin 1 --pattern '{origin}'
}

@test "sources that are shifted twice, or not at all, are named" {
    files shifted '$2 "." $1'
    files unshifted '$2 "." $1' 1
    for case in 'shifted {origin}.{config}' 'unshifted *.{config}'; do
        misshifted 'the sources peak at different slices.*origin' "${case% *}" --time 1 --value 2 --pattern "${case#* }"
    done
}

@test "a sign that the wrapped slices should have, or should not, is named" {
    files each '$2 "." $1' 1
    options=(--time 1 --value 2 --pattern '{origin}.{config}')
    misshifted 'wrapped around; leave out --antiperiodic' each "${options[@]}" --antiperiodic
    for origin in 4 8 12; do
        sed -i "1,${origin}s/ / -/" "each/$origin".*
    done
    misshifted 'wrapped around; give --antiperiodic' each "${options[@]}"
    same each "${options[@]}" --antiperiodic
    trusted each "${options[@]}" --antiperiodic
}

@test "bare files of unshifted sources are not taken for chains" {
    files each '$1 "." $2' 1
    sed -i 's/.* //' each/*
    refused 'each/*look like one correlator; give --stack, or a --pattern*' print-samples each
    same each --pattern '{config}.{origin}'
}

@test "a pattern chooses among a folder's files, and must match those that are named" {
    files each '"pi." $2 "." $1'
    echo notes >each/README
    options=(--time 1 --value 2 --pattern 'pi.*.{config}')
    same each "${options[@]}"
    grep -q '^note: each: --pattern takes 80 files, and leaves out 1' log
    refused "each/README: its name does not match --pattern*" print-samples each/* "${options[@]}"
    rm each/README
    refused 'each: no file in it matches*' print-samples each --pattern 'rho.{config}'
    refused '*--pattern needs {config}' print-samples each --time 1 --value 2 --pattern 'pi.*'
    same each --time 1 --value 2 --pattern 'pi.*{config}'
}

@test "axes that do not fit the array are refused" {
    write-samples array 5 2 8 >/dev/null
    refused 'array.h5: *5 x 2 x 8 *--axes config,average,time' print-samples array.h5
    refused 'array.h5: --axes gives 2 roles, but the array is 5 x 2 x 8' print-samples array.h5 --axes config,time
    refused 'array.h5: --axes picks the index 2, *ends at 1' print-samples array.h5 --axes config,2,time
    refused 'array.h5: *needs two real numbers' print-samples array.h5 --axes config,time,part
    refused '*say twice what the time is*' print-samples array.h5 --axes config,time,time
    refused '*--axes must be one of*"source"*' print-samples array.h5 --axes config,source,time
    write-samples array 40 8 2 >/dev/null
    refused 'array.h5: *--part real*two channels, --axes*' print-samples array.h5
}

@test "a first column that numbers the correlators is not taken for the configuration" {
    mkdir each
    awk -v OFMT=%.9g '$2 == 0 { name = "each/onlinemeas." $1; for (k = 1; k <= 6; k += k * k)
        for (t = 0; t < 16; t++) print k, 1, t, $(3 + t) / k, 0.5 >name; close(name) }' sources
    refused '*give --time 3 --value 4 --tag 1, *' print-samples each
    refused '*give --tag 1 if it numbers the correlators*' print-samples each --time 3 --value 4
    awk '$2 == 0' sources | averaged >plain
    same each --time 3 --value 4 --tag 1
}

@test "columns that are sorted by name are put in order, and an empty column of im is passed over" {
    awk '{ print $1, $2, $11, $12, $13, $14, $15, $16, $3, $4, $5, $6, $7, $8, $9, $10 }' plain >rows
    for stem in t ''; do
        { printf '%s\n' "$stem"{0..15} | sort | paste -sd ' ' && cat rows; } >sorted
        same sorted
        grep -q '^note: sorted: the columns have been put in the order' log
    done
    [ "$(printf 't2 t0 t1\n0.5 2.5 1.5\n' | print-samples - 2>log)" = $'<t0> <t1> <t2>\n2.5 1.5 0.5' ]
    [ "$(printf 'W2 W1\n0.5 2.5\n' | print-samples -)" = $'<W2> <W1>\n0.5 2.5' ]
    printf 'cfg;t;re\n1;0;\n1;1;\n2;0;\n2;1;\n' | refused '*--value must say*' print-samples -
    awk 'BEGIN { print "config,t,re,im" } { for (i = 1; i <= NF; i++) print NR "," i - 1 "," $i "," }' plain >empty.csv
    same empty.csv
}

@test "files of two ensembles in one folder are named" {
    files each '($2 < 8 ? "light" : "heavy") "_" NR ".dat"'
    print-samples each --time 1 --value 2 >out 2>log
    grep -qF 'have 2 stems, as in each/heavy_2.dat, each/light_1.dat;' log
}

@test "HDF5 with rows that were never written is refused by those rows, whatever fills them" {
    write-samples odd
    for name in all-zeros filled nan holes in-chunks; do
        refused 'gaps.h5: the rows 4, 14, *not all of them were written' print-samples gaps.h5 --dataset $name
    done
    print-samples gaps.h5 --dataset whole >plain
    print-samples gaps.h5 --dataset filled --skip 14 | cmp - <(tail -n 6 plain)
    print-samples gaps.h5 --dataset 'a*' | cmp - plain
}

@test "HDF5 behind a large user block, or left by its writer, is read or named" {
    write-samples odd
    print-samples gaps.h5 --dataset whole >plain
    print-samples user-block.h5 | cmp - plain
    print-samples swmr.h5 2>log | cmp - plain
    grep -q '^note: swmr.h5: .*SWMR' log
    refused 'open.h5: *open for writing*h5clear*' print-samples open.h5
}

@test "a chunk for each row takes little memory, and a lack of it is called that" {
    skip_if_sanitized
    write-samples chunks 300 200 4 >/dev/null
    [ "$(ulimit -v "$(room)" && print-samples array.h5 --axes config,average,time | wc -l)" = 300 ]
    cp "$ROOT/tests/fixtures/arrays/one.h5" .
    ${CC:-cc} -shared -fPIC -x c -o shim.so - <<<$'#include <errno.h>\nint H5Dread(void) { errno = ENOMEM; return -1; }'
    run -1 env LD_PRELOAD="$PWD/shim.so" print-samples one.h5
    [[ $output == 'one.h5: '*'does not fit in memory' ]]
}

@test "the limit on slices holds after transposing" {
    for t in 1 2; do seq -f "%.0f.$t" 140000 | sort -r | paste -sd ' '; done >columns
    [ "$(print-samples columns --transpose | wc -l)" = 140000 ]
    refused 'columns:1: too many columns*' print-samples columns
    seq -f '%.0f.5' 140000 | refused '*too many slices; the limit is 131072' print-samples - --transpose
}

@test "the awkward files with several sources give their right outcomes" {
    awkward=${REFERENCE_DATA-}/../awkward
    [ -d "${REFERENCE_DATA-}" ] && [ -d "$awkward" ] || skip 'REFERENCE_DATA is not set, or has no ../awkward'
    while read -r file options; do
        read -ra words <<<"$options"
        worm-jack "$awkward/$file" "${words[@]}" >out
        holds "abs($(cell out value t=0 status=ok) - 0.998904) < 5e-7 && abs($(cell out error t=0) - 0.006109) < 5e-7"
    done <<'END'
sources-averaged.txt
many-sources --time 1 --value 2 --pattern pi_t*.{config}.txt
sources-long.txt --average
source-not-at-0.txt --origin 12
blocks-of-t.txt --time 1 --value 2
dataset-each.h5 --dataset conf{config}/t{origin}/pion
four-axes.npy --axes config,average,1,time
END
    told "--pattern 'pi_t\\*.{config}.txt'" "$awkward/many-sources" --time 1 --value 2
    refused '*the rows 4, 14, 24, *' worm-jack "$awkward/partly-written.h5"
    worm-tau "$awkward/chain-by-draw.npy" --axes replica,config >out
    agrees "$(cell out tau_int status=ok)" "$(cell out tau_error)" 4.5 0.6
}
