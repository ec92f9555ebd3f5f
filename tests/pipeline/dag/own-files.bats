#!/usr/bin/env bats
# `make analysis` and `make compare`, on a user's own files.

load ../../helpers/common
load ../../helpers/pipeline

# Samples of a cosh of mass 0.3 on 16 slices, with noise of 1%.
planted() {
    awk 'BEGIN {
        state = 1
        for (row = 0; row < 100; row++)
            for (t = 0; t < 16; t++) {
                state = state * 16807 % 2147483647
                printf "%.8g%s", (exp(-0.3 * t) + exp(0.3 * (t - 16))) * (0.99 + 0.02 * state / 2147483647),
                    (t < 15 ? " " : "\n")
            }
    }'
}

# shellcheck disable=SC2016 # the name is meant literally
@test "a scan of any name gives tables and plots, with its replicas combined" {
    local name='-a "b" $(shell touch ran) `touch ran` <it'\''s> x=1.run'
    tiny_spec 'nt = 8' 'source = 0.2' 'mu = 0.1, 0.3' 'seed = 1, 2' 'sweeps = 2000' >"./$name"
    pipeline analysis "SPEC=$name" OUT=out FIT='--model cosh+const'
    [ ! -e ran ]
    for kind in correlators fits scan; do
        images=(out/figures/*-"$kind".pdf)
        is_image "${images[0]%.pdf}"
    done

    tables=(out/tables/*-observables.tsv)
    worm-jack out/data/*mu0.3_seed[12].h5 >direct.tsv
    [ "$(cell "${tables[0]}" value mu=0.3 observable=energy)" = "$(cell direct.tsv value observable=energy)" ]
    [ "$(cell "${tables[0]}" sweeps mu=0.3 observable=energy)" = 4000 ]
    [ -z "$(pipeline analysis "SPEC=$name" OUT=out FIT='--model cosh+const' 2>&1)" ]
}

@test "one point without a source gets a mass for each correlator, and a short lattice gets no fit" {
    tiny_spec 'nt = 12' 'sweeps = 5000' >one.txt
    pipeline analysis SPEC=one.txt OUT=out
    is_image out/figures/one-fits
    [ ! -e out/figures/one-scan.png ]
    holds "abs($(cell out/tables/one-masses.tsv mass correlator=charged) - \
        $(cell out/tables/one-masses.tsv mass correlator=radial)) < 0.2"

    pipeline analysis SPEC=one.txt OUT=quick FIT=no
    [ "$(cd quick && echo tables/* figures/*.png)" = 'tables/one-observables.tsv figures/one-correlators.png' ]

    tiny_spec 'nt = 2' 'sweeps = 500' 'source = 1e-5, 0.01' >short.run
    pipeline analysis SPEC=short.run OUT=out
    is_image out/figures/short-scan
    [ ! -e out/figures/short-fits.png ]
}

# shellcheck disable=SC2016 # the options are meant literally
@test "a table of samples gives its mass, and again when the table or the options change" {
    planted >'my data.txt'
    pipeline analysis 'SPEC=my data.txt' OUT=out FIT='--model cosh'
    is_image out/figures/my_data-fits
    table=out/tables/my_data-masses.tsv
    agrees "$(cell $table mass)" "$(cell $table error)" 0.3 0.001
    [ "$(cell $table constant)" = NA ]

    pipeline analysis 'SPEC=my data.txt' OUT=out
    [ "$(cell $table constant)" != NA ]

    planted | sed 's/.*/1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1/' >'my data.txt'
    pipeline analysis 'SPEC=my data.txt' OUT=out
    [ "$(cell $table status)" != ok ]

    run -2 pipeline analysis 'SPEC=my data.txt' OUT=out 'FIT=$(shell touch ran) `touch ran`;'
    [ ! -e ran ]
}

@test "a folder, a pattern and a dataset give their masses, and again when a file changes" {
    mkdir 'my runs'
    planted | awk 'NR <= 30 { for (i = 3; i <= 12; i++) print i - 1, $i >("my runs/c" NR ".txt") }'
    options=(OUT=out READ='--time 1 --value 2' FIT='--model cosh --nt 16')
    pipeline analysis SPEC='my runs/' "${options[@]}"
    is_image out/figures/my_runs-fits
    agrees "$(cell out/tables/my_runs-masses.tsv mass status=ok)" "$(cell out/tables/my_runs-masses.tsv error)" 0.3 0.001
    rm 'my runs/c7.txt'
    echo notes >'my runs/README'
    pipeline analysis SPEC='my runs/c*.txt' "${options[@]}"
    grep -q '^# table: c1.txt to c30.txt, 29 rows' out/tables/c-masses.tsv
    rm 'my runs/c8.txt'
    pipeline analysis SPEC='my runs/c*.txt' "${options[@]}"
    grep -q '^# table: c1.txt to c30.txt, 28 rows' out/tables/c-masses.tsv
    # shellcheck disable=SC2016
    run ! pipeline analysis SPEC='$(touch trap)*' OUT=out
    [[ $output == *'no such file'* && ! -e trap ]]
    pipeline analysis SPEC="$ROOT/tests/fixtures/arrays/many.h5" OUT=out READ='--dataset packed' FIT='--model cosh'
    agrees "$(cell out/tables/many-masses.tsv mass status=ok)" "$(cell out/tables/many-masses.tsv error)" 0.3 0.005
}

@test "a file that is missing, wrong or not given is named" {
    run -2 pipeline analysis
    [[ $output == *'analysis needs SPEC='* ]]
    run -2 pipeline analysis SPEC=absent.run
    [[ $output == *'absent.run: no such file'* ]]
    tiny_spec 'nt = x' >bad.run
    run -2 pipeline analysis SPEC=bad.run
    [[ $output == *'bad.run:8:'* ]]
    planted >data.txt
    run -2 pipeline compare SPEC=data.txt
    [[ $output == *'compare needs a run spec'* ]]
}

@test "compare gives each estimator's value, agreement and cost on both algorithms" {
    tiny_spec 'nt = 8' 'source = 0.2' 'sweeps = 2e4' >my.run
    pipeline compare SPEC=my.run OUT=out >shown
    is_image out/figures/my-compare
    grep -Eq '^lifted +radial +improved +2 ' shown

    at() { cell out/tables/my-compare.tsv "$1" observable=radial "algorithm=$2" "estimator=$3"; }
    holds "abs($(at cost lifted naive) / $(at error lifted naive) ^ 2 / $(at cpu_seconds lifted naive) - 1) < 1e-4"
    holds "abs($(at gain lifted naive) * $(at cost lifted naive) / $(at cost metropolis improved) - 1) < 1e-4"
    holds "abs($(at deviation metropolis naive) - ($(at value metropolis naive) - $(at value lifted improved)) \
        / sqrt($(at error metropolis naive) ^ 2 + $(at error lifted improved) ^ 2)) < 1e-4"
    holds "abs($(at deviation metropolis naive)) < 4.5"
    holds "abs($(at cpu_seconds lifted naive) / $(cell out/data/my-compare-lifted.time cpu_seconds) - 1) < 1e-4"

    # Every gain is relative to the best estimator of metropolis, and so shares its status.
    [ "$(at gain_status lifted naive)" = ok ]
    sed -i '/metropolis.*radial.improved/s/ok$/rare/' out/tables/my-compare-values.tsv
    pipeline compare SPEC=my.run OUT=out >shown
    [ "$(at status lifted naive) $(at gain_status lifted naive)" = 'ok rare' ]
}

@test "a results folder from release 1.0.0 keeps its runs, until its spec asks for more" {
    cp -r "$ROOT/tests/fixtures/results-1.0.0" out
    cp -r out/data before
    mv out/old.run .
    run -0 pipeline analysis SPEC=old.run OUT=out
    [[ $output != *simulate* ]]
    diff -r before out/data
    holds "$(cell out/tables/old-observables.tsv value algorithm=lifted observable=r2) > 0.5"

    echo 'amplitude = no' >>old.run
    pipeline analysis SPEC=old.run OUT=out
    diff -r before out/data
    sed -i 's/amplitude = no/amplitude = yes/' old.run
    pipeline analysis SPEC=old.run OUT=out
    holds "$(cell out/tables/old-observables.tsv value algorithm=lifted observable=amplitude t=1) > 0.25"
    [ "$(echo out/data/superseded/*.h5 | wc -w)" = 2 ]
}

@test "the spec reader decides what is a spec, whatever the file is called" {
    tiny_spec 'nt = 4' 'sweeps = 500' | sed 's/ =/:/' >colons.txt
    pipeline analysis SPEC=colons.txt OUT=out
    holds "$(cell out/tables/colons-observables.tsv value observable=r2 kappa=0.4) > 0.5"
    echo 'nt: x' >>colons.txt
    run -2 pipeline analysis SPEC=colons.txt OUT=out
    [[ $output == *'colons.txt:10:'* ]]

    { echo 'Pion correlator, kappa=0.13' && planted; } >titled.txt
    pipeline analysis SPEC=titled.txt OUT=out FIT=no
    holds "abs($(cell out/tables/titled-observables.tsv value t=0) - 1.008) < 0.005"
}

@test "READ knows quotes, and an unpaired one is a letter" {
    planted | sed "s/^/eta' /" >tagged.txt
    planted | sed 's/^/pion 2/' >>tagged.txt
    pipeline analysis SPEC=tagged.txt OUT=out FIT=no "READ=--tag eta'"
    holds "abs($(cell out/tables/tagged-observables.tsv value t=0) - 1.008) < 0.005"
    run -2 pipeline analysis SPEC=tagged.txt OUT=out FIT=no "READ=--tag 'my * {tag}' --skip \"1\""
    [[ $output == *'"my * {tag}"'* ]]
}

@test "replicas are still combined after one of them is extended" {
    tiny_spec 'nt = 4' 'seed = 1, 2' 'sweeps = 1600' >two.run
    pipeline analysis SPEC=two.run OUT=out
    worm-sim out/specs/two/seed1.run sweeps=3200 --extend -o out/data/two.seed1.h5
    pipeline analysis SPEC=two.run OUT=out
    [ "$(cell out/tables/two-observables.tsv sweeps observable=energy)" = 4800 ]
}

@test "compare without a source says what is missing, and shows the rest" {
    tiny_spec 'nt = 8' 'mu = 0.3' 'components = 3' 'sweeps = 1000' >bare.run
    run -0 pipeline compare SPEC=bare.run OUT=out
    [[ $output == *'Only lifted ran: '*'no naive estimator'* ]]
    is_image out/figures/bare-compare
    holds "$(cell out/tables/bare-compare.tsv cost observable=chi) > 0"

    tiny_spec 'nt = 4' 'source = 0.1' 'algorithm = metropolis' 'flatten = yes' 'sweeps = 1000' >flat.run
    run -0 pipeline compare SPEC=flat.run OUT=out
    [[ $output == *'Only metropolis ran: '*flatten* ]]
}

@test "a Potts spec or run file gets damped fits, and the tools of charges refuse it" {
    printf '%s\n' 'action = potts' 'd = 1' 'nt = 12' 'kappa = 1' 'source = 0.5' 'imaginary_source = 1.25' \
        'sweeps = 1e5' >chain.run
    pipeline analysis compare SPEC=chain.run OUT=out FIT='--tmin 0'
    for kind in correlators fits compare; do
        is_image out/figures/chain-$kind
    done
    at() { cell out/tables/chain-masses.tsv "$1" correlator=angular status=ok; }
    agrees "$(at wavenumber)" "$(at wavenumber_error)" 1.0513 0.1
    holds "abs($(cell out/tables/chain-compare.tsv deviation algorithm=metropolis observable=energy)) < 4.5"
    pipeline analysis SPEC=out/data/chain.h5 OUT=file FIT='--tmin 0'
    is_image file/figures/chain-correlators
    [ "$(cell file/tables/chain-masses.tsv wavenumber)" = "$(cell out/tables/chain-masses.tsv wavenumber correlator=radial)" ]
    refused '*action = potts has no*' worm-levels out/data/chain.h5
    refused '*action = potts has no*' worm-reweight out/data/chain.h5 --source 0.4
}

@test "two seeds that found their own sources give one Binder ratio, in the tables and in worm-scaling" {
    printf '%s\n' 'components = 1' 'd = 2' 'ns = 2, 4' 'nt = ns' 'kappa = 0.3, 0.440686794' 'lambda = inf' \
        'source = auto' 'seed = 1, 2' 'sweeps = 2e4' >auto.run
    pipeline analysis SPEC=auto.run OUT=out
    is_image out/figures/auto-scaling
    at() { cell "out/tables/auto-$1.tsv" "$2" ns=4 kappa=0.440686794 status=ok; }
    [ "$(at binder sweeps)" = 40000 ]
    agrees "$(at binder value)" "$(at binder error)" 1.1486 0.02
    agrees "$(at collapse value)" "$(at collapse error)" 1.1486 "1.15 * $(at binder error)"
}
