#!/usr/bin/env bats
# Tables of the kinds that people have, and that are easily taken for something else.

load ../../helpers/common
load ../../helpers/planted

tell() {
    "$@" >out 2>log
}

average() {
    tell worm-mass --model cosh --show average "$@"
}

finds() {
    agrees "$(cell out mass status=ok)" "$(cell out error)" "$1" 0.005
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    planted 60 32 1 mass=0.2 >plain
}

# numbered [FILE]: with a header and a column of configuration numbers.
numbered() {
    awk 'NR == 1 { printf "cfg"; for (i = 0; i < NF; i++) printf " t%d", i; print "" } { print 90 + 10 * NR, $0 }' "$@"
}

# As a folder lists them: 100, 1000, 1010, 110...
shuffled() {
    read -r header && echo "$header" && sort
}

@test "an open, a partial and an antiperiodic correlator are named as such, and no cosh is ok" {
    planted 60 22 1 mass=0.2 uneven=1 noise=0.1 >open
    planted 60 32 1 mass=0.15 | cut -d ' ' -f 1-16 >part
    planted 60 32 1 mass=0.15 uneven=1 a2=-1 mass2=0.15 noise=0.2 |
        awk '{ NF = 17; $17 = 0.1 * sin(NR * NR); print }' >sinh
    for case in 'open 42 0.2 --model exp' 'part 30 0.15 --nt 32' 'sinh 32 0.15 --model sinh --nt 32'; do
        read -r table wrong mass cure <<<"$case"
        average "$table"
        [ "$(cell out status)" = uneven ]
        grep -q -- "say $cure" log
        average "$table" --nt "$wrong"
        [[ $(cell out status) == @(no_plateau|poor_fit) ]]
        grep -q -- "say ${cure% --nt*}" log
        # shellcheck disable=SC2086
        average "$table" $cure
        agrees "$(cell out mass status=ok)" "$(cell out error)" "$mass" 0.01
    done
    cut -d ' ' -f 1-17 plain >folded
    average folded
    grep -q 'say --nt 32' log
    average folded --nt 32
    finds 0.2
}

@test "a lone window at the far end, or a mass that runs away, is no plateau" {
    planted 60 32 1 mass=0.15 noise=0.05 | cut -d ' ' -f 1-16 >part
    planted 60 22 2 mass=0.2 uneven=1 noise=0.8 >open
    for options in 'part --nt 30' 'open --nt 42'; do
        # shellcheck disable=SC2086
        average $options
        [ "$(cell out status)" = no_plateau ]
    done
}

@test "complex pairs are named, and --columns takes the real parts" {
    for imaginary in 0 '0.001 * sin(NR * i * 1.7)'; do
        awk "{ for (i = 1; i <= NF; i++) printf \"%s %s%s\", \$i, $imaginary, (i < NF ? \" \" : \"\\n\") }" plain >pairs
        refused 'pairs: *complex pairs*--columns 1::2*' worm-mass pairs
        average pairs --columns 1::2
        finds 0.2
    done
    tell worm-jack pairs
    grep -q '^warning: pairs: *.*--columns 1::2' log
    { printf 'cfg' && printf ' re%d im%d' {0..15}{,} && echo && numbered plain | tail -n +2; } >named
    refused 'named: every second column is called imaginary*--columns 2::2*' worm-mass named
}

@test "a column of configurations among the slices is not fitted as one" {
    awk '{ print $0, 10 * NR }' plain >last
    refused 'last: column 33 looks like an index*--columns*' worm-mass last --model exp
    average last --columns 1:32
    finds 0.2
    for name in cfg sample; do
        awk -v name="$name" 'BEGIN { print "t0 t1 t2 t3", name } { print $1, $2, $3, $4, NR }' plain >narrow
        refused 'narrow: column 5 looks like an index*' worm-mass narrow --model exp
    done
}

@test "an empty column is named, and shifts no other" {
    ar1 50 1 1 | awk 'BEGIN { print "action,plaq,poly" } { print "," 0.59 + $1 / 1000 "," $1 }' >empty.csv
    refused 'empty.csv:2: column 1, "action", is empty; --columns ?2:?*' worm-tau empty.csv --observable 2
    tell worm-tau empty.csv --columns 2
    holds "abs($(cell out mean observable=plaq) - 0.59) < 0.001"
    sed '1!s/^,\([^,]*\),/\1,,/' empty.csv | tr , '\t' >middle.tsv
    refused 'middle.tsv:2: column 2 is empty' worm-tau middle.tsv
    for separator in ',' '\t'; do
        printf 't0,t10,t2,notes\n2.5,0.5,1.5,\n' | tr , "$separator" >last.csv
        [ "$(print-samples last.csv 2>log)" = $'<t0> <t2> <t10>\n2.5 1.5 0.5' ]
        grep -q '^note: last.csv: the column "notes" is empty' log
    done
}

@test "rows out of order are sorted by their configuration, with a note, before any is skipped" {
    ar1 1000 5 1 | numbered >series
    shuffled <series >unsorted
    for options in --skip=0 --skip=100 --columns=2; do
        tell worm-tau unsorted $options
        grep -q '^note: unsorted:.*sorted' log
        [ "$(tail -n 1 out)" = "$(worm-tau series $options | tail -n 1)" ]
    done
    numbered plain | sort -k 2 | awk '/^cfg/ { print; next } { rest = rest $0 "\n" } END { printf "%s", rest }' >unsorted
    average unsorted
    finds 0.2
    tail -n +2 unsorted >bare
    refused "bare:1: column 1 numbers the rows, though out of order; give --columns '2:'*" worm-mass bare
}

@test "rows that a restart wrote twice are refused by their lines, in one file or in two" {
    numbered plain >table
    { head -n 41 table && tail -n +22 table; } >twice
    refused 'twice:42: this row repeats twice:22*' worm-jack twice
    head -n 40 plain >first
    tail -n +21 plain >second
    refused 'second:1: this row repeats first:21*' worm-jack first second
    cat first second | cut -d ' ' -f 1 | refused '*:41: this row repeats *:21*' worm-tau -
    # A rejected update repeats a row too, and whole numbers recur by chance.
    sed '0~3p' plain | tell worm-jack -
    ar1 5000 5 1 | awk '{ print int($1) }' | tell worm-tau -
}

@test "resampled rows are recognised, and --resampled gives the errors of the raw ones" {
    awk '{ for (i = 1; i <= NF; i++) sum[i] += x[NR, i] = $i } END {
        for (row = 0; row <= NR; row++)
            for (i = 1; i <= NF; i++) printf "%.9g%s", (sum[i] - x[row, i]) / (NR - (row > 0)), (i < NF ? " " : "\n")
    }' plain >jackknife
    awk '{ for (i = 1; i <= NF; i++) x[NR, i] = $i } END {
        state = 1
        for (sample = 0; sample <= 400; sample++) {
            for (n = 1; n <= NR; n++) {
                row = sample ? 1 + int((state = state * 16807 % 2147483647) / 2147483647 * NR) : n
                for (i = 1; i <= NF; i++) sum[sample, i] += x[row, i] / NR
            }
            for (i = 1; i <= NF; i++) printf "%.9g%s", sum[sample, i], (i < NF ? " " : "\n")
        }
    }' plain >bootstrap
    worm-jack plain >raw
    for kind in jackknife:1e-4 bootstrap:0.15; do
        for tool in worm-jack worm-mass worm-tau; do
            tell $tool "${kind%:*}"
            grep -q 'look resampled' log
            run ! grep -w ok out
        done
        tell worm-jack "${kind%:*}" --resampled "${kind%:*}"
        holds "abs($(cell out error t=0 status=ok) / $(cell raw error t=0) - 1) < ${kind#*:}"
        holds "abs($(cell out value t=0) - $(cell raw value t=0)) < 1e-8"
        average "${kind%:*}" --resampled "${kind%:*}"
        finds 0.2
        for fit in '--tmin 4' '--tmin 10 --correlated' '--show effective'; do
            # shellcheck disable=SC2086
            worm-mass plain --model cosh $fit >expected && tell worm-mass "${kind%:*}" --resampled "${kind%:*}" --model cosh $fit
            [[ $fit == *effective ]] && row=t=5 || row=
            holds "abs($(cell out error ${row:+"$row"}) / $(cell expected error ${row:+"$row"}) - 1) < ${kind#*:}"
        done
    done
    awk 'NR == 1 { for (i = 1; i <= NF; i++) $i *= 1.003 } { print }' bootstrap >headless
    refused 'headless:1: --resampled needs the mean first*' worm-jack headless --resampled bootstrap
}

@test "an exceptional row is named by its line" {
    awk 'BEGIN { print "# a comment" } NR == 30 { for (i = 1; i <= NF; i++) $i *= 300 } { print }' plain >table
    for tool in worm-jack worm-mass worm-tau; do
        tell $tool table
        grep -q '^warning: table:31: this row is far beyond' log
        grep -qw outlier out
        run ! grep -w ok out
    done
}

@test "a frozen replica is named" {
    ar1 1000 2 1 | awk '{ print int(2 * $1) }' >moving
    yes 0 | head -n 1000 >still
    for tool in worm-jack worm-tau; do
        tell $tool moving still
        [ "$(cell out status)" = frozen ]
        [[ $(<log) == 'warning: still: frozen'* && $(wc -l <log) == 1 ]]
    done
}

@test "two ensembles given as replicas disagree, and more data is not the advice" {
    planted 60 32 2 mass=0.25 >other
    average plain other
    [ "$(cell out status)" = replicas_disagree ]
    [[ $(<log) == *'the replicas disagree'* && $(wc -l <log) == 1 ]]
    planted 60 32 77 mass=0.2 >same
    average plain same
    finds 0.2
}

@test "a weak slow mode is found, and a wider window is ok only once it covers it" {
    paste <(ar1 20000 0.5 1) <(ar1 20000 600 2) | awk '{ print $1 + 0.2 * $2 }' >series
    for stau in 1.5 3 5 100; do
        tell worm-tau series --stau $stau
        [ "$(cell out status)" != ok ] || holds "$(cell out error) > 0.6 * sqrt((1 + 0.04 * 1200) / 20000)"
        [[ $stau != 1.5 || $(cell out status) == slow_mode ]]
    done
    tell worm-jack series
    [ "$(cell out status)" != ok ]
}
