#!/usr/bin/env bats
# worm-scaling on the XY model in three dimensions, and its fit on the made-up curves of tests/unit/critical.c.

load ../helpers/common

scaling() {
    worm-scaling --observable xi "$@"
}

KAPPA_C=0.45416476

xy() {
    worm-sim d=3 lambda=inf ns="$1" nt="$1" kappa="$2" sweeps=1e4 -j 1 "${@:3}"
}

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    for size in 4 6 8 10; do
        for kappa in 0.434 0.444 0.454 0.464 0.474; do
            xy $size $kappa -o "L$size-$kappa.h5"
        done
    done
}

setup() {
    cd "$BATS_TEST_TMPDIR" && ln -s "$BATS_FILE_TMPDIR"/*.h5 .
}

@test "the fit gives the published critical point and exponent, in whatever order the runs come" {
    scaling L*.h5 >fit.tsv
    worm-scaling L*.h5 >both.tsv
    agrees "$(cell both.tsv kappa observable=winding2)" "$(cell both.tsv kappa_error observable=winding2)" $KAPPA_C 0.003
    at() { cell fit.tsv "$1" observable=xi status=ok; }
    agrees "$(at kappa)" "$(at kappa_error)" $KAPPA_C 0.003
    agrees "$(at nu)" "$(at nu_error)" 0.6717 0.1
    agrees "$(at value)" "$(at value_error)" 0.5924 0.1
    scaling L[86]*.h5 L10*.h5 L4*.h5 | cmp - fit.tsv

    scaling L*.h5 --show collapse >collapse.tsv
    holds "abs($(cell collapse.tsv x ns=8 kappa=0.474) - (0.474 / $(at kappa) - 1) * 8 ^ (1 / $(at nu))) < 1e-9"
    worm-jack L8-0.474.h5 >jack.tsv
    holds "abs(8 * $(cell collapse.tsv value ns=8 kappa=0.474) - $(cell jack.tsv value observable=xi)) < 1e-9"

    scaling L*.h5 --omega 2 >known.tsv
    holds "$(cell known.tsv kappa_error) < $(at kappa_error)"
}

@test "two sizes give a crossing and no fit, and a scan that misses the transition neither" {
    scaling L{6,10}*.h5 --show crossings >crossings.tsv
    agrees "$(cell crossings.tsv crossing status=ok)" "$(cell crossings.tsv error)" $KAPPA_C 0.001
    scaling L{6,10}*.h5 >fit.tsv 2>log
    [ "$(cell fit.tsv kappa status=few_points)" = NA ]
    grep -q 'needs three sizes' log

    scaling L*-0.{434,444}.h5 >fit.tsv 2>log
    [ "$(cell fit.tsv kappa status=no_signal)" = NA ]
    grep -q 'misses the transition' log
}

@test "replicas are combined, and another model has rows of its own" {
    xy 8 0.454 seed=2 -o again.h5
    scaling L*.h5 again.h5 --show collapse >both.tsv
    worm-jack L8-0.454.h5 again.h5 >jack.tsv
    holds "abs(8 * $(cell both.tsv error ns=8 kappa=0.454) - $(cell jack.tsv error observable=xi)) < 1e-9"
    worm-sim d=3 lambda=1 ns=8 nt=8 kappa=0.454 sweeps=2000 -o soft.h5
    scaling L*.h5 soft.h5 >fit.tsv
    [ "$(cell fit.tsv status lambda=inf) $(cell fit.tsv status lambda=1)" = 'ok few_points' ]
}

@test "runs that are no scan in a size and a coupling are refused" {
    refused '*all have one size' worm-scaling L8*.h5
    refused '*all have one value of each coupling' worm-scaling L*-0.454.h5
    refused '*lack the observable*' worm-scaling L*.h5 --observable binder
    refused '*must be one of xi, winding2, binder*' worm-scaling L*.h5 --observable chi
}

@test "the fit's errors cover corrections of either sign and any exponent" {
    critical honest
}

@test "sizes that cannot bound the corrections are not ok" {
    critical doubts
}

@test "where two or three extents grow, a nu that is not clearly above 1/2 may be of first order" {
    critical order 2>log
    [ "$(grep -c 'the transition may be of first order' log) $(wc -l <log)" = '4 4' ]
}

@test "a crossing has the gravest status of its points" {
    critical crossing >crossing.tsv
    [ "$(cell crossing.tsv status)" = not_thermalised ]
    holds "abs($(cell crossing.tsv crossing) - 0.5) < 1e-9"
    # A parabola through four points has 0.8 of their error, sqrt(2) 0.01, in the middle. The slope is 8.
    holds "abs($(cell crossing.tsv error) / 0.001415 - 1) < 0.01"
}

@test "the points that the fit leaves out are named" {
    xy 8 0.45 thermalize=0 -o hot.h5
    scaling L*.h5 hot.h5 >fit.tsv 2>log
    grep -q 'leaves out the points that are not ok: ns=8 kappa=0.45 (not_thermalised)$' log
    grep -q '^#.*: ns=8 kappa=0.45 (not_thermalised)$' fit.tsv
}
