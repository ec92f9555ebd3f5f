#!/usr/bin/env bats
# The reader of text tables. print-samples shows what it has read.

load ../../helpers/common
load ../../helpers/saving

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' '521.5 0.25 -0.001' '498.25 0.5 0.002' '530.125 0.75 1e-100' '512 0.125 0' >plain.txt
}

# same FILE [OPTION...]: the numbers of plain.txt, whatever the names.
same() {
    print-samples "$@" >read.txt
    grep -v '^<' read.txt | diff - plain.txt
}

# same_after 'SED SCRIPT' [OPTION...]
same_after() {
    sed -E "$1" plain.txt >edited.txt
    same edited.txt "${@:2}"
}

# refused_after 'SED SCRIPT' 'LINE: PATTERN' [OPTION...]
refused_after() {
    sed -E "$1" plain.txt >edited.txt
    refused "edited.txt:$2" print-samples edited.txt "${@:3}"
}

names_are() {
    [ "$(head -n 1 read.txt)" = "$1" ]
}

@test "a table reads the same in every encoding, with every line end, and from a pipe" {
    each_encoding plain.txt same
    same - < <(cat plain.txt)
}

@test "a table reads the same with tabs, commas, semicolons and quotes" {
    for separator in '\t' '\t\t' '   ' ',' ', ' ';' ' ; '; do
        same_after "s/ /$separator/g"
        same_after "s/ /$separator/g; s/.*/$separator&$separator/"
        same_after "s/[^ ]+/\"&\"/g; s/ /$separator/g"
    done
    same_after '1s/ /\t/'
}

@test "a table reads the same with blank rows and comments" {
    same_after 's/$/\n\n \t\n,,\n"";""/'
    same_after 's/.*/# 1 2 3\n& # 4\n% 5\n! 6\n\/\/ 7\n"# 8, 9",,/'
    names_are '521.5 0.25 -0.001'
}

@test "titles are passed over, and a header gives the names" {
    same_after '1i Pion, beta = 5.7 and 225 configurations\nRun 7'
    same_after '1i My data\na b c\n--- --- ---'
    names_are '<a> <b> <c>'
    same_after 's/ /\t/g; 1i t = 0\tt = 1\t2pt'
    names_are '<t = 0> <t = 1> <2pt>'
    same_after 's/ /,/g; 1i My data,,\n"a, b","""c""",\xb5'
    names_are '<a, b> <"c"> <µ>'
}

@test "a header of time slices is not taken for a sample" {
    same_after 's/ /,/g; 1i 0,1,2' 2>warned
    names_are '<0> <1> <2>'
    grep -q '^warning: edited.txt:1: this line counts the columns' warned
    printf '0 1 2\n5 3 4\n' >whole.txt
    print-samples whole.txt | diff - whole.txt
}

@test "Fortran's exponents are read" {
    same_after 's/-0.001/-1.0D-03/; s/521.5/.5215d+3/; s/1e-100/1.0-100/; s/512/512./'
}

@test "the locale changes no table" {
    in_german print-samples plain.txt >german.txt
    diff german.txt plain.txt
}

@test "a decimal comma is read where it is certain" {
    same_after 'y/. /,;/'
    same_after 'y/. /,\t/'
    same_after 'y/./,/'
    same_after 'y/./,/; s/[^ ]+/"&"/g; y/ /,/'
}

@test "a comma that is ambiguous is refused, and --decimal settles it" {
    printf '3,5\n2,25\n' >commas.txt
    refused 'commas.txt:1: "3,5" is ambiguous*--decimal comma*--decimal point*' print-samples commas.txt
    [ "$(print-samples commas.txt --decimal comma)" = $'3.5\n2.25' ]
    [ "$(print-samples commas.txt --decimal point)" = $'3 5\n2 25' ]
    printf '1,234;987\n2,500;1,001\n' >groups.txt
    refused 'groups.txt:1: *ambiguous*--decimal comma*' print-samples groups.txt
    [ "$(print-samples groups.txt --decimal comma)" = $'1.234 987\n2.5 1.001' ]
    refused_after 's/0.75/0,75/' '3: "0,75" in column 2 has a comma*--decimal*'
}

@test "thousands separators are refused, never split" {
    refused_after 'y/ /\t/; s/^/1,/' '1: *thousands separators'
    refused_after 'y/ /\t/; s/^/1\xc2\xa0/' '1: *thousands separators'
    refused_after 'y/. /,;/; s/^/1 /' '1: *thousands separators'
}

@test "a leading tag is left out, and --tag chooses among several" {
    same_after 's/^/pion /'
    same_after 's/^/"my pion" /; y/ /,/; 1i tag,a,b,c'
    names_are '<a> <b> <c>'
    refused_after 's/.*/pion &\npion2 1.5 2.5 3.5/' '2: the tag changes from "pion" to "pion2"*--tag*'
    same edited.txt --tag pion
    refused 'edited.txt:3: the tag "pion" returns*--tag' print-samples edited.txt --columns 2:
    refused 'edited.txt: no row starts with the tag "eta"' print-samples edited.txt --tag eta
    { yes 'kaon 1.5' | head -n 1000 && sed 's/^/7 /' plain.txt; } >late.txt
    same late.txt --tag 7
}

@test "a first column that may be an index is refused, and --columns settles it" {
    for label in 'NR' '100 + 20 * NR + NR % 2' 'NR / 2'; do
        awk "{ print $label, \$0 }" plain.txt >index.txt
        refused "index.txt:1: column 1 counts upwards; give --columns '2:'*--columns '1:'*" print-samples index.txt
        same index.txt --columns 2:
        print-samples index.txt --columns 1: | diff - index.txt
    done
    awk '{ print "cfg" NR, $0 }' plain.txt >labels.txt
    refused "labels.txt:2: *--columns '2:'*" print-samples labels.txt
    same labels.txt --columns 2:
}

@test "an index that the header shows is left out" {
    for header in ',0,1,2' '"","a","b","c"' 'a,b,c' 'Cfg,a,b,c' 'cfg,0,1,2'; do
        { echo "$header" && awk -v OFS=, '{ print NR, $1, $2, $3 }' plain.txt; } >index.csv
        same index.csv
        [[ $(head -n 1 read.txt) == '<'[a0]'> <'[b1]'> <'[c2]'>' ]]
    done
}

@test "whole numbers that wander, and a lone column, are data" {
    printf '%s 0.5\n' 0 1 1 2 1 0 -1 0 >charge.txt
    print-samples charge.txt | diff - charge.txt
    seq 5 | print-samples - | diff - <(seq 5)
}

@test "--columns and --skip take part of a table" {
    refused_after 's/$/ checked/' '1: "checked" in column 4*--columns*'
    same edited.txt --columns 1:3
    [ "$(print-samples plain.txt --columns 2 --skip 2)" = $'0.75\n0.125' ]
    same_after '1i nan nan nan' --skip 1
    refused 'plain.txt: --skip 4 leaves nothing of its 4 rows' print-samples plain.txt --skip 4
    refused 'plain.txt:1: there is no column 4*' print-samples plain.txt --columns 2:4
    for columns in 0 3:2 :2 2:: -1 a ''; do
        refused '*--columns needs*' print-samples plain.txt --columns "$columns"
    done
}

@test "a ragged row is reported with its line, even if it is the first" {
    for line in 1 2 4; do
        refused_after "${line}s/ [^ ]+\$//" "$line: this row has 2 columns, but the others have 3"
        refused_after "${line}s/\$/ 1/" "$line: this row has 4 columns, but the others have 3"
        refused_after "${line}s/ .*//; s/^/pion /" "$line: this row has 2 columns*"
    done
    refused_after 'y/ /,/; s/0.5//; s/$/\r/' '2: column 2 is empty'
}

@test "nan and stray text are reported with their line, even in the first row" {
    for cell in nan -Inf NA 1e999 '#DIV\/0!' '*****' 0.5x oops; do
        refused_after "1s/^[^ ]+/$cell/" '1: "*" in column 1 is *'
        refused_after "3s/0.75/$cell/" '3: "*" in column 2 is *'
    done
    refused_after 's/ .*//; 1s/.*/nan/' '1: "nan" in column 1 is not a finite number'
    refused_after '3i job restarted' '3: "job restarted" is not a row of numbers*'
    refused_after '3!s/^/pion /; 3s/^/1.5 /' '3: this row starts with "1.5"*'
    { yes '0.5 0.25' | head -n 100000 && echo '0.5 nan'; } >long.txt
    refused 'long.txt:100001: "nan" in column 2*' print-samples long.txt
}

@test "what is no table is refused" {
    refused '/dev/null: no rows of numbers*' print-samples /dev/null
    refused_after 's/[0-9]/x/g' '4: no rows of numbers*'
    refused_after '2s/ /\x00/' '2: not a text table*0x00'
    printf '\xff\xfe1\x00\n\x002' >odd.txt
    refused 'odd.txt:2: not a text table*UTF-16*' print-samples odd.txt
    refused 'absent.txt: cannot open*' print-samples absent.txt
}

@test "tables past the limits are refused at once, in little memory" {
    skip_if_sanitized
    truncate -s 1025M huge.txt
    refused 'huge.txt: too large for a table; the limit is 1024 MiB' bounded print-samples huge.txt
    yes 1 | tr -d '\n' | refused '*:1: the line is too long; the limit is 4194304 bytes' bounded print-samples -
    yes 1.5 | head -n 131073 | paste -sd ' ' >wide.txt
    refused 'wide.txt:1: too many columns; the limit is 131072' bounded print-samples wide.txt
    refused '/dev/zero:1: not a text table*' bounded print-samples /dev/zero
}

@test "a million rows fit in little memory, and the end of memory is reported" {
    skip_if_sanitized
    yes 0.5 | head -n 1000000 >million.txt
    [ "$(ulimit -v "$(room)" && print-samples million.txt | wc -l)" = 1000000 ]
    run -1 bash -c "ulimit -v $(room) && yes '0 0 0 0 0 0 0 0' | timeout 60 print-samples -"
    [[ $output == *'the table does not fit in memory'* ]]
}

@test "other people's files are read as they are" {
    [ -d "${REFERENCE_DATA-}" ] || skip 'REFERENCE_DATA is not set'
    shape() { print-samples "$REFERENCE_DATA/$1" | awk 'END { print NR, NF }'; }
    [ "$(shape etas.data)" = '225 64' ]
    [ "$(shape hadron_samplecf.txt)" = '1018 25' ]
    [ "$(shape hadron_plaq.txt)" = '6352 1' ]
}

@test "property: any table, saved in any form, comes back to the last bit" {
    readers tables
}

@test "property: a fault in any cell is refused" {
    readers faulty-tables 2>messages || { tail -n 1 messages && false; }
}

@test "a long quotation is not cut within a character" {
    printf '1 2\n3 4\n5 6\n7 %s\n' "$(printf '１%.0s' {1..20})" >table.txt
    refused 'table.txt:4: "１*１[?]" in column 2 *' worm-jack table.txt
}
