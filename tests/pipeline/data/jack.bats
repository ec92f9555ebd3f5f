#!/usr/bin/env bats
# worm-jack: replicas, bins, errors and warnings.

load ../../helpers/common

# jack TABLE ARGUMENT...: keeps the warnings in TABLE.log.
jack() {
    worm-jack "${@:2}" >"$1" 2>"$1.log"
}

strip() {
    worm-sim "$ROOT/tests/helpers/strip.run" thermalize=200 "$@"
}

@test "a table's columns get their means and standard errors" {
    printf 'x y\n4 10\n2 30\n1 20\n5 60\n' | jack out -
    [ "$(cell out value observable=x t=0 estimator=closed)" = 3 ]
    [ "$(cell out value observable=y t=1)" = 30 ]
    holds "abs($(cell out error observable=x) - sqrt(10 / 12)) < 1e-14"
    holds "abs($(cell out error observable=y) - sqrt(1400 / 12)) < 1e-13"
    ar1 50 0.5 1 | jack out -
    [ "$(cell out t)" = NA ]
}

@test "103 rows with --bin 10: no row is dropped, the rule is stated, and the error is right" {
    ar1 103 0.5 1 >rows
    jack single rows
    jack binned rows --bin 10
    holds "abs($(cell single value) - $(cell binned value)) < 1e-14"
    grep -q '10 bins share the remainder: 7 of 10 rows and 3 of 11' binned
    ar1 $((103 * 400)) 0.5 2 | awk '{ printf "%s%s", $1, NR % 400 ? " " : "\n" }' | jack all - --bin 10
    variance=$(awk '$1 == "table" { sum += $5 ^ 2 } END { print sum / 400 }' all)
    holds "abs(103 * $variance - 1) < 4.5 * sqrt(2 / 9 / 400)"
    refused 'rows: --bin 52 leaves fewer than 2 bins of the 103 rows' worm-jack rows --bin 52
}

@test "errors are unbiased for bins of very unequal size" {
    jackknife unequal
}

@test "a constant series has error 0, whatever the bins" {
    yes 0.1 | head -n 103 >rows
    for bin in 1 10; do
        jack out rows --bin "$bin"
        [ "$(cell out value) $(cell out error)" = '0.1 0' ]
        [ ! -s out.log ]
    done
}

@test "the scale of the values changes nothing" {
    ar1 200 0.5 1 | jack plain -
    for scale in 1e-25 1e25 1e-200; do
        ar1 200 0.5 1 "scale=$scale" | jack out -
        holds "abs($(cell out error) / $scale / $(cell plain error) - 1) < 1e-9"
    done
}

@test "a first value far out is reported, and --skip cures it" {
    { echo 1000 && ar1 300 0.5 1; } >rows
    jack out rows
    grep -q 'rows: not thermalised.*--skip 1$' out.log
    jack out rows --skip 1
    [ ! -s out.log ]
    agrees "$(cell out value)" "$(cell out error)" 0 0.07
}

@test "first rows that drift are reported" {
    ar1 400 0.5 1 | awk '{ print $1 + 3 * exp(-NR / 20) }' | jack out -
    grep -q 'the first samples drift, in .*; try --skip 40' out.log
}

@test "a series much shorter than its tau is reported, whatever the bins" {
    ar1 200 2000 1 >rows
    for bin in 1 20; do
        jack out rows --bin "$bin"
        grep -q 'errors are too small.*too short for its autocorrelation time' out.log
    done
}

@test "one column that is too short is named, and the others still get their bin size" {
    { echo fast slow && paste -d ' ' <(ar1 2000 4 1) <(ar1 2000 9000 2); } | jack out -
    grep -q 'too small: the series is too short .*, in "slow" at t = 1;' out.log
    grep -q 'try --bin [1-9][0-9]$' out.log
}

@test "correlated rows are reported, and the error reaches its plateau at the bin size advised" {
    ar1 20000 8 1 >rows
    jack scan rows --bin-scan
    jack out rows --bin "$(sed -n 's/.*too short to be independent.*; try --bin //p' scan.log)"
    [ ! -s out.log ]
    local exact='sqrt(16 / 20000)'
    holds "abs($(cell out error) / $exact - 1) < 0.25 && $(cell scan error bin=1) < 0.3 * $exact"
    agrees "$(cell scan error bin=256 bins=78)" "$(cell scan error_error bin=256)" "$exact" 0.003
}

@test "warnings pool the chains, and follow the autocorrelation time" {
    jackknife pooled
    jackknife memory
}

@test "a formula carries each ensemble's fluctuations, the systematic errors and the gravest status" {
    jackknife formulas
}

@test "the runner of checks keeps the gravest status and the largest cure" {
    jackknife runner
}

@test "healthy data hardly ever get a warning" {
    jackknife healthy
}

@test "tables of unequal length combine as if they were one" {
    ar1 70 0.5 1 >first
    ar1 31 0.5 2 >second
    jack apart first - <second
    cat first second | jack joined -
    [ "$(tail -n 1 apart)" = "$(tail -n 1 joined)" ]
}

@test "tables of another shape, and repeated ones, are refused" {
    printf 'a b\n1.5 2\n3 4\n0 6\n' >first
    printf '1.5 2 3\n0 5 6\n' >wider
    printf 'a c\n7.5 8\n3 4\n' >renamed
    head -n 3 first >part
    refused 'wider: *first*columns is 3 here and 2 there' worm-jack first wider
    refused 'renamed: *column 2 is "c" here and "b" there' worm-jack first renamed
    refused 'first: not independent of first*' worm-jack first first
    refused 'part: not independent of first*' worm-jack first part
    refused '*standard input is given twice*' worm-jack - -
    refused '*needs a run file, a text table*' worm-jack
    echo 1.5 >one
    refused 'one: an error needs at least 2 samples*' worm-jack one
}

@test "runs with unequal blocks combine, each with the weight of its sweeps" {
    strip -o short.h5 blocks=96 sweeps=4000
    strip -o long.h5 blocks=32 sweeps=36000 seed=2
    jack short short.h5
    jack long long.h5
    jack both short.h5 long.h5
    [ ! -s both.log ]
    grep -q '^# physics: d=2 ns=2 nt=6 kappa=0.25 lambda=7.5 mu=0.8 source=0.2$' both
    energy() { cell "$1" "$2" observable=energy estimator=closed t=NA; }
    agrees "$(energy both value)" "$(energy both error)" 0.8250227 0.01
    holds "abs($(energy both value) - 0.1 * $(energy short value) - 0.9 * $(energy long value)) \
        < 0.1 * $(energy both error)"
    charged() { cell both "$1" observable=charged estimator=improved t=2; }
    agrees "$(charged value)" "$(charged error)" 0.1561602 0.002
}

@test "--skip leaves out blocks of every chain, and a cold start is reported" {
    worm-sim d=2 ns=8 nt=8 kappa=8 lambda=inf source=0.5 thermalize=0 sweeps=8192 blocks=64 \
        chains=16 -o cold.h5
    jack out cold.h5
    grep -q 'first blocks drift; try --skip 1' out.log
    jack later cold.h5 --skip 1
    grep -q '^# jackknife: 48 bins of 1 block$' later
    holds "$(cell later value observable=energy) > $(cell out value observable=energy)"
    refused 'cold.h5: --skip 4 leaves nothing*' worm-jack cold.h5 --skip 4
}

@test "runs of other physics or method, or with one seed, are refused by every tool" {
    strip -o run.h5
    strip -o mu.h5 mu=0.7 seed=2
    strip -o method.h5 algorithm=metropolis seed=2
    strip -o longer.h5 sweeps=30000
    for tool in worm-jack worm-mass worm-cond; do
        refused 'mu.h5: not a replica of run.h5: mu is 0.7 here and 0.8 there' $tool run.h5 mu.h5
        refused 'method.h5: *algorithm is metropolis here and lifted there' $tool run.h5 method.h5
        refused 'run.h5: not independent of run.h5*' $tool run.h5 run.h5
        refused 'longer.h5: not independent of run.h5*seed, 1' $tool run.h5 longer.h5
    done
    ar1 10 0.5 1 >rows
    refused 'rows: *one is a run file and the other a text table*' worm-jack run.h5 rows
    refused 'run.h5: a run file, but --tag*' worm-jack run.h5 --tag pion
}

@test "constants and rare events in a healthy run set off no warning" {
    worm-sim d=2 ns=2 nt=3 kappa=0 lambda=inf source=1 sweeps=1e5 -o constant.h5
    for seed in 1 2 3; do
        worm-sim d=3 ns=8 nt=64 kappa=0.25 lambda=7.5 mu=0.65 sweeps=2000 blocks=256 seed=$seed -o rare$seed.h5
    done
    for file in *.h5; do
        run -0 --separate-stderr worm-jack "$file"
        [ -z "$stderr" ]
    done
}

@test "--show samples is read back with the same values and errors, from unequal bins too" {
    strip -o run.h5
    for bin in 1 5; do
        jack values run.h5 --bin $bin
        jack samples run.h5 --bin $bin --show samples --observable energy,radial
        jack back samples --resampled jackknife
        for pair in 'energy observable=energy' 'radial_2 observable=radial estimator=improved t=2' \
            'radial_naive_1 observable=radial estimator=naive t=1'; do
            read -ra row <<<"$pair"
            holds "$(cell samples "${row[0]}" sample=0) == $(cell values value "${row[@]:1}")"
            holds "abs($(cell back value "observable=${row[0]}" status=ok) / $(cell values value "${row[@]:1}") - 1) < 1e-9"
            holds "abs($(cell back error "observable=${row[0]}") / $(cell values error "${row[@]:1}") - 1) < 1e-6"
        done
    done
    printf '%s\n' 1 2 6 | jack samples - --show samples
    holds "abs($(cell samples table sample=1) - 4) + abs($(cell samples table sample=3) - 1.5) < 1e-12"
    ar1 2000 8 1 | jack samples - --show samples
    grep -q '^# not ok: table (correlated)$' samples
    refused '*--show samples is for one ensemble*' worm-jack --each run.h5 --show samples
}

@test "an abbreviation that a later option shares stays with the older one" {
    printf 'x y\n4 10\n2 30\n1 20\n' >rows
    jack out rows --o y --p real
    [ "$(cell out value)" = 20 ]
    refused '*unknown option --s *' worm-jack rows --s 1
}
