#!/usr/bin/env bats
# worm-mass: fits, their verdicts, effective masses and the average over windows.

load ../helpers/common
load ../helpers/planted

# mass TABLE ARGUMENT...: keeps the warnings in TABLE.log.
mass() {
    worm-mass "${@:2}" >"$1" 2>"$1.log"
}

# finds TABLE MASS MAX_ERROR [NAME=VALUE...]: the row is ok, and agrees with the mass.
finds() {
    [ "$(cell "$1" status "${@:4}")" = ok ]
    agrees "$(cell "$1" mass "${@:4}")" "$(cell "$1" error "${@:4}")" "$2" "$3"
}

@test "the eta_s has the masses, errors and chi2 that pyerrors gives" {
    [ -f "${REFERENCE_DATA:-}/etas.data" ] || skip 'REFERENCE_DATA does not hold etas.data'
    while read -r value error chi2 dof options; do
        # shellcheck disable=SC2086
        mass out "$REFERENCE_DATA/etas.data" --tmin 15 $options
        holds "abs($(cell out mass status=ok tmax=32 "dof=$dof") - $value) < 0.05 * $error"
        holds "abs($(cell out error) / $error - 1) < 0.03 && abs($(cell out chi2) / $chi2 - 1) < 0.01"
    done <<'END'
0.4162185 1.273e-4 0.145 16 --model cosh
0.4162172 1.248e-4 16.592 16 --model cosh --correlated
0.4162283 1.304e-4 0.138 15
0.4162279 1.262e-4 16.316 15 --correlated
END
    mass out "$REFERENCE_DATA/etas.data" --model cosh --states 2 --correlated --show average
    holds "abs($(cell out mass status=ok) - 0.41620) < 0.00012"
}

@test "68% intervals cover a known mass in 60% to 76% of 200 ensembles" {
    fits coverage
}

@test "shrunk covariances give honest errors, even with more points than samples" {
    fits shrinkage
}

@test "p-values are uniform, even with common noise and more points than samples" {
    fits p-values
}

@test "the average over windows has honest errors where an excited state hides in a tiny chi2" {
    fits average
}

@test "averages of clean correlators stay ok, and one error covers 60% to 76% of them" {
    fits clean
}

@test "no starting values lead to a lower minimum than the one that is found" {
    fits global
}

@test "nt = 15 is folded correctly, and a folded table gives the same" {
    planted 100 15 1 constant=0.01 >full
    mass out full
    finds out 0.4 0.005 tmin=1 tmax=7 dof=4
    awk '{ printf "%s", $1; for (t = 1; t <= 7; t++) printf " %.17g", ($(t + 1) + $(16 - t)) / 2; print "" }' full >folded
    mass again folded --nt 15
    [ ! -s again.log ]
    holds "abs($(cell out mass tmin=1) - $(cell again mass tmin=1)) < 1e-8"
    mass out folded
    grep -q 'first part of a periodic one: say --nt 15,' out.log
    refused 'folded: 8 columns, up to t = 7, but --nt 7 has fewer' worm-mass folded --nt 7
    refused 'folded: *exp2+const needs all 15 slices*' worm-mass folded --nt 15 --model exp2+const
}

@test "exact data give the exact fit and effective masses, for even and odd nt" {
    for nt in 15 16; do
        for model in cosh:0 cosh+const:0.3; do
            planted 20 "$nt" 1 noise=0 a=3 "constant=${model#*:}" |
                awk '{ for (i = 1; i <= NF; i++) printf "%.17g%s", $i * (1 + (NR * 7 % 20 - 9.5) / 99), (i < NF ? " " : "\n") }' >rows
            mass out rows --model "${model%:*}" --tmin 2
            holds "abs($(cell out mass status=ok) - 0.4) < 1e-10 && $(cell out error) > 0"
            holds "abs($(cell out amplitude) - 3) < 1e-9"
            mass out rows --model "${model%:*}" --show effective
            awk '/^[0-9]/ { rows++; if (($2 - 0.4) ^ 2 > 1e-20) exit 1 } END { if (rows < 6) exit 1 }' out
        done
    done
}

@test "a negative background is fitted, and an effective mass that does not exist is NA" {
    planted 100 32 1 constant=-0.05 >rows
    mass out rows --tmin 2
    finds out 0.4 0.001
    agrees "$(cell out constant)" "$(cell out constant_error)" -0.05 0.001
    mass plain rows --model cosh --show effective
    [ "$(cell plain mass t=7) $(cell plain error t=7) $(cell plain mass t=10)" = 'NA NA NA' ]
    mass out rows --show effective
    agrees "$(cell out mass t=6)" "$(cell out error t=6)" 0.4 0.01
}

@test "a slice that is always zero is left out, with a warning" {
    planted 100 32 1 | awk '{ $11 = $23 = 0; print }' >rows
    mass out rows --tmin 2 --correlated
    finds out 0.4 0.001 dof=11
    grep -q 'leave out slices that have no error: 1 of them, first at t = 10' out.log
    mass out rows --model cosh --show effective
    [ "$(cell out mass t=9) $(cell out mass t=10)" = 'NA NA' ]
}

@test "values scaled by 1e-25 or 1e25 give the same mass and error" {
    for scale in 1 1e-25 1e25; do
        planted 60 20 1 a2=2 mass2=1.3 constant=0.01 noise=0.005 "scale=$scale" >"rows$scale"
    done
    for option in --bin=1 --correlated --states=2 --model=exp2+const; do
        mass out rows1 --tmin 1 "$option"
        value=$(cell out mass) error=$(cell out error)
        for scale in 1e-25 1e25; do
            mass out "rows$scale" --tmin 1 "$option"
            holds "abs($(cell out mass) - $value) + abs($(cell out error) - $error) < 1e-3 * $error"
        done
    done
}

@test "8 samples of 20 points are singular, and the cures that are named work" {
    planted 8 40 1 >rows
    run -1 mass out rows --tmin 1 --correlated
    grep -q 'covariance of 8 samples is singular for the 20 points.*--shrink' out.log
    [ "$(cell out status) $(cell out mass)" = 'singular NA' ]
    mass out rows --tmin 1 --correlated --shrink 0.1
    finds out 0.4 0.002
    mass out rows --tmin 1
    finds out 0.4 0.002
}

@test "a correlated fit with few samples for its points warns that its errors are too small" {
    planted 40 40 1 | mass out - --correlated
    grep -q 'up to tmin = 9, errors are too small' out.log
}

@test "a flat correlator has no mass that is ok, and no error of 0" {
    fits flat
    planted 50 24 1 a=0 constant=1 >noisy
    planted 50 24 1 a=0 constant=1 noise=0 >exact
    awk '{ for (i = 2; i <= NF; i++) $i = $1; print }' noisy >level
    for table in noisy exact level; do
        for options in --bin=1 --model=cosh --model=exp2+const --states=2 --show=average; do
            mass out "$table" "$options"
            grep -q 'no window gives a mass that can be trusted' out.log
            awk '/^[0-9]/ && ($9 == "ok" || $4 == "0" || /nan|inf/) { exit 1 }' out
        done
    done
}

@test "exp2+const finds both masses, and the cosh models warn of an uneven correlator" {
    planted 100 32 1 uneven=1 a2=0.5 mass2=0.9 constant=0.02 >rows
    mass out rows --model exp2+const
    finds out 0.4 0.002 tmin=2 tmax=30 dof=24
    agrees "$(cell out mass2 tmin=2)" "$(cell out mass2_error tmin=2)" 0.9 0.01
    [ "$(cell out mass2 tmin=9)" = NA ]
    mass out rows --model exp2+const --show effective
    agrees "$(cell out mass2 t=1)" "$(cell out mass2_error t=1)" 0.9 0.02
    mass out rows
    grep -q 'differs between t and nt - t' out.log
}

@test "a second state is found, and one state is a poor fit where it matters" {
    planted 100 40 1 a2=2 mass2=1.1 >rows
    mass out rows --model cosh --states 2 --tmin 1
    finds out 0.4 0.001
    agrees "$(cell out mass2)" "$(cell out mass2_error)" 1.1 0.02
    mass out rows --model cosh --tmin 1:12 --tmax 18
    [ "$(cell out status tmin=1) $(cell out weight tmin=1)" = 'poor_fit 0' ]
    finds out 0.4 0.002 tmin=12 tmax=18
}

@test "the average and the curve follow from the scan" {
    planted 100 40 1 a2=2 mass2=1.5 >rows
    for show in scan average curve; do
        mass "$show" rows --model cosh --show "$show"
    done
    finds average 0.4 0.001
    read -r total mean statistical window best < <(awk '/^[0-9]/ {
            w += $11; m += $11 * $3; q += $11 * $3 ^ 2; s += $11 * $4 ^ 2
            if ($11 > most) { most = $11; best = $1 }
        } END { printf "%.17g %.17g %.17g %.17g %d\n", w, m, sqrt(s), sqrt(q - m * m), best }' scan)
    holds "abs($total - 1) < 1e-12 && abs($(cell average mass "tmin=$best") - $mean) < 1e-12"
    holds "abs($(cell average statistical_error) / $statistical - 1) < 1e-9"
    holds "abs($(cell average window_error) / $window - 1) < 1e-6"
    holds "abs($(cell average error) - sqrt($statistical ^ 2 + $window ^ 2)) < 1e-9"
    chi2=$(awk '/^[0-9]/ && $1 <= 20 && $7 { sum += $6 ^ 2 } END { printf "%.17g", sum }' curve)
    holds "abs($chi2 / $(cell average chi2) - 1) < 1e-9"
    [ "$(cell curve fit t=39) $(cell curve in_window t=39)" = "$(cell curve fit t=1) 0" ]
    agrees "$(cell curve fit t=1)" "$(cell curve fit_error t=1)" 'exp(-0.4)' 0.005
}

@test "the free field has its known masses, in time and in space" {
    worm-sim d=2 ns=10 nt=8 kappa=0.4 lambda=0 mu=0.15 source=0.1 spatial=yes sweeps=20000 \
        thermalize=200 -o free.h5
    acosh() { awk "BEGIN { x = $1; printf \"%.17g\", log(x + sqrt(x * x - 1)) }"; }
    local in_time in_space
    in_time=$(acosh '1 / 0.4 - 1')
    in_space=$(acosh '1 / 0.4 - (exp(0.3) + exp(-0.3)) / 2')
    mass out free.h5 --correlator charged --model exp2+const --tmin 1
    finds out "$in_time - 0.3" 0.02
    agrees "$(cell out mass2)" "$(cell out mass2_error)" "$in_time + 0.3" 0.05
    mass out free.h5 --correlator radial_space --tmin 1
    finds out "$in_space" 0.02 tmax=5
    mass naive free.h5 --correlator radial_space --tmin 1 --estimator naive
    finds naive "$in_space" 0.2
    holds "$(cell naive error) > $(cell out error)"
    refused 'free.h5: no improved correlator "energy"; this run has charged, radial,*' \
        worm-mass free.h5 --correlator energy
    refused 'free.h5: --nt is 12, but the correlator has 8 slices' worm-mass free.h5 --nt 12
}

@test "options that the data cannot meet are refused" {
    planted 20 16 1 >rows
    refused '*--tmin needs a slice, or a range*"5:2"*' worm-mass rows --tmin 5:2
    refused '*--tmin needs a slice, or a range*"-1"*' worm-mass rows --tmin -1
    refused 'rows: cosh+const needs 4 slices*tmin = 6*' worm-mass rows --tmin 6
    refused 'rows: --tmin goes up to 9, but the last usable one is 5' worm-mass rows --tmin 2:9
    refused 'rows: --tmax is 9, but the folded correlator ends at t = 8' worm-mass rows --tmax 9
    refused 'rows: a text table*but --correlator*' worm-mass rows --correlator radial
    refused '*--states 2 is for the cosh models*' worm-mass rows --states 2 --model exp2+const
    refused '*--shrink needs --correlated*' worm-mass rows --shrink 0.1
    mass out rows --tmin 5:8
    [ "$(cell out status tmin=6) $(cell out mass tmin=6)" = 'few_points NA' ]
}

@test "--save writes the four tables of one pass, and --windows thins out the later starts" {
    planted 50 64 1 >rows
    mass out rows --save all --windows 12
    for show in scan average effective curve; do
        worm-mass rows --windows 12 --show $show | cmp - all-$show.tsv
    done
    [[ $(awk '/^[0-9]/ { print $1 }' out | xargs) == '1 2 3 4 5 6 '*' '*' '*' '*' '*' 29' ]]
    [ "$(grep -c '^[0-9]' out)" = 12 ]
}

@test "damped+const finds any mass and wavenumber without a guess, with honest errors" {
    fits damped
}

@test "up to three real states, of either sign, give no wavenumber that is ok" {
    fits undamped
    planted 100 32 1 a2=2 mass2=1.1 >rows
    mass out rows --model damped+const --show average
    [ "$(cell out status)" = no_oscillation ]
    grep -q 'the data show no oscillation' out.log
}

@test "an oscillation on a negative background is fitted, and no other model is ok on any window" {
    planted 100 24 1 k=0.7 phase=1 constant=-0.3 >rows
    mass out rows --model damped+const --show average --save all
    finds out 0.4 0.005
    [ ! -s out.log ]
    agrees "$(cell out wavenumber)" "$(cell out wavenumber_error)" 0.7 0.005
    agrees "$(cell out constant)" "$(cell out constant_error)" -0.3 0.002
    agrees "$(cell all-curve.tsv fit t=2)" "$(cell all-curve.tsv fit_error t=2)" 'exp(-0.8) * cos(2.4) - 0.3' 0.003
    agrees "$(cell all-effective.tsv wavenumber t=0 status=ok)" "$(cell all-effective.tsv wavenumber_error t=0)" 0.7 0.02
    agrees "$(cell all-effective.tsv mass t=0)" "$(cell all-effective.tsv error t=0)" 0.4 0.02
    for options in --bin=1 --tmin=7 --model=cosh --states=2 --model=exp2+const; do
        mass out rows "$options"
        grep -q 'oscillates.*--model damped+const' out.log
        run ! grep -wE 'ok|wavenumber' out
    done
    refused '*--states 2 is for the cosh models*' worm-mass rows --states 2 --model damped+const
}

@test "windows are weighed rightly however many slices they have" {
    fits long
}

@test "a correlator whose source is not at t = 0 is told its --origin, and no --nt" {
    planted 60 32 1 mass=0.2 >rows
    for origin in 1 12 16 31; do
        awk -v origin=$origin '{ for (t = 0; t < NF; t++) printf "%s%s", $(1 + (t + NF - origin) % NF), (t < NF - 1 ? " " : "\n") }' rows >shifted
        for options in --bin=1 --nt=56 --model=exp; do
            mass out shifted $options
            [[ $(<out.log) == *"say --origin $origin,"* && $(<out.log) != *--nt* ]]
            run ! grep -w ok out
        done
    done
}

@test "--show samples carries the correlation of two masses, and gives the average's error" {
    worm-sim "$ROOT/tests/helpers/strip.run" nt=16 mu=0 kappa=0.6 sweeps=2e4 thermalize=200 -o run.h5
    mass average run.h5 --correlator radial,angular --show average
    mass samples run.h5 --correlator radial,angular --show samples
    worm-jack samples --resampled jackknife >back
    for name in radial angular; do
        holds "$(cell samples mass_$name sample=0) == $(cell average mass correlator=$name status=ok)"
        holds "abs($(cell back error observable=mass_$name) / $(cell average error correlator=$name) - 1) < 1e-6"
    done
    planted 30 16 1 >rows
    mass samples rows --tmin 2 --show samples
    sed 7d rows | mass without - --tmin 2
    holds "abs($(cell samples mass sample=7) - $(cell without mass)) < 0.2 * abs($(cell samples mass sample=0) - $(cell without mass))"
}

@test "without a source, a constant that is zero gets the advice of cosh, and nothing is subtracted" {
    worm-sim d=1 nt=24 kappa=0.8 lambda=0 sweeps=2e4 -o run.h5
    mass usual run.h5 --show average
    grep -q '^note: .*--model cosh ' usual.log
    mass out run.h5 --show average --model cosh
    finds out 'log(2)' "$(cell usual error)"
    [ ! -s out.log ]

    worm-sim components=1 d=2 ns=8 nt=16 kappa=0.5 lambda=inf sweeps=4000 -o ising.h5
    mass out ising.h5 --correlator radial_connected
    [[ $(<out.log) == *'nothing was subtracted'*'--model cosh+const'* && $(<out.log) != *'--model cosh '* ]]
    worm-jack ising.h5 | grep -q '^# radial_connected: nothing was subtracted'
    worm-jack ising.h5 --observable radial_connected 2>&1 >/dev/null | grep -q '^note: .*nothing was subtracted'
    worm-sim "$ROOT/tests/helpers/strip.run" nt=12 sweeps=2000 -o source.h5
    mass out source.h5 --correlator radial_connected
    run ! grep '^note' out.log
}

@test "thermal terms and a far wall give no wrong mass that is ok, and healthy data stay ok" {
    fits plateaus
}

@test "two particles need the constant, however late the window, and the warning says so" {
    planted 160 48 1 mass=0.29571 a2=0.5 mass2=0.9 constant=0.0019 noise=0.06 >rows
    mass out rows --model cosh --show average
    holds "$(cell out mass status=no_plateau) < 0.25 && $(cell out p) > 0.01"
    grep -q 'say --model cosh+const$' out.log
    mass out rows --model cosh --tmin 21
    [ "$(cell out status)" = no_plateau ]
    mass out rows --show average
    finds out 0.29571 0.005
}

@test "a constant that is too small to spoil p, but moves the mass, is named" {
    planted 100 24 1 constant=0.0003 >rows
    mass out rows --model cosh --tmin 1
    holds "$(cell out p status=no_plateau) > 0.001 && $(cell out mass) < 0.4 - 2 * $(cell out error)"
    grep -q 'say --model cosh+const$' out.log
    mass out rows --tmin 1
    finds out 0.4 0.002
}

@test "three particles, whose mass never settles, are ok on no window" {
    planted 160 48 1 mass=0.45343 a2=0.00266 mass2=0.15 noise=0.06 >rows
    for option in --bin=1 --correlated --tmin=18 --windows=14; do
        mass out rows $option
        grep -qw no_plateau out
        run ! grep -w ok out
    done
}

@test "a drift that halts is a plateau, even if it was fastest at its end" {
    planted 100 48 1 mass=0.2 noise=0.005 |
        awk '{ $3 *= 1.02; $(NF - 1) *= 1.02; $4 *= 1.05; $(NF - 2) *= 1.05; print }' >rows
    mass out rows --model cosh --show average
    finds out 0.2 0.0001
}

@test "a window with a good p that hides a misfit on its last slices is no_plateau, not poor_fit" {
    planted 100 64 1 mass=0.1 | awk '{ $33 *= 1.006; print }' >rows
    mass out rows --model cosh
    holds "$(cell out p tmin=1 status=no_plateau) > 0.01 && $(cell out p tmin=30 status=poor_fit) < 1e-4"
    grep -q 'fails on the last slices' out.log
}

@test "a lattice that worm-levels calls thermal is thermal, and a long or a free one is ok" {
    worm-sim d=1 nt=16 kappa=6 lambda=inf sweeps=1e5 -o short.h5
    worm-sim d=1 nt=128 kappa=6 lambda=inf sweeps=3e4 -o long.h5
    worm-sim d=1 nt=8 kappa=0.98 lambda=0 sweeps=2e5 -o free.h5
    worm-levels short.h5 >levels 2>log
    [ "$(cell levels status charge=1)" = thermal ]
    for model in cosh cosh+const; do
        mass out short.h5 --model $model --show average
        holds "$(cell out mass status=thermal) > 0.1"
        grep -q 'a longer nt' out.log
        mass out long.h5 --model $model --show average
        # The exact mass is ln(I_0(6) / I_1(6)).
        finds out 0.0917214 0.002
    done
    mass out free.h5 --model cosh --show average
    finds out 'log((1 + sqrt(1 - 0.98 ^ 2)) / 0.98)' 0.01
}

# The transfer matrix has the masses 0.8492 and 1.0443, and one state fits with a mass above both.
@test "two near masses in a complex field give no single mass that is ok" {
    keys=(action=potts d=1 nt=16 kappa=1 source=0.5 sweeps=4e5 seed=3)
    worm-sim "${keys[@]}" imaginary_source=0.125 -o mixed.h5
    mass out mixed.h5 --correlator angular,radial,charged
    [ "$(cell out status correlator=angular tmin=1)" = wrong_model ]
    run ! grep -w ok out
    worm-sim "${keys[@]}" imaginary_source=0.005 -o apart.h5
    mass out apart.h5 --correlator angular --tmin 1
    finds out 1.0901 0.03
}
