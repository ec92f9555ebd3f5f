#!/usr/bin/env bats
# worm-tau: the Gamma method on text tables and run files.

load ../../helpers/common

# tau TABLE ARGUMENT...: keeps the warnings in TABLE.log.
tau() {
    worm-tau "${@:2}" >"$1" 2>"$1.log"
}

strip() {
    worm-sim "$ROOT/tests/helpers/strip.run" "$@"
}

@test "the tau and the error of an AR(1) series come back" {
    for known in 0.5 4 50; do
        ar1 100000 "$known" 1 mean=3 | tau out -
        agrees "$(cell out tau_int)" "$(cell out tau_error)" "$known" "0.15 * $known"
        agrees "$(cell out mean)" "$(cell out error)" 3 "1.2 * sqrt(2 * $known / 100000)"
        [ "$(cell out status)" = ok ]
        [ ! -s out.log ]
    done
}

@test "errors of the mean and of tau are honest, with replicas of unequal length" {
    for seed in {1..60}; do
        ar1 3000 3 "$seed" >long
        ar1 700 3 "1$seed$seed" >short
        worm-tau long short | tail -n 1
    done >all
    read -r mean_rms tau_rms trusted < <(awk '{ m += ($2 / $3) ^ 2; t += (($4 - 3) / $5) ^ 2; ok += $7 == "ok" }
        END { print sqrt(m / NR), sqrt(t / NR), ok }' all)
    holds "$mean_rms > 0.8 && $mean_rms < 1.25 && $tau_rms > 0.7 && $tau_rms < 1.4 && $trusted >= 59"
}

@test "the plaquette has the error and the window that hadron and pyerrors give" {
    [ -f "${REFERENCE_DATA:-}/hadron_plaq.txt" ] || skip "REFERENCE_DATA does not hold hadron_plaq.txt"
    tau out "$REFERENCE_DATA/hadron_plaq.txt"
    holds "abs($(cell out mean) - 0.582571560650) < 1e-12"
    holds "abs($(cell out error) / 2.89349561e-5 - 1) < 1e-6"
    holds "abs($(cell out tau_int) - 44.58) < 0.01"
    [ "$(cell out window)" = 181 ]
}

@test "no pair of samples spans two replicas, and each sample counts once" {
    printf '%s\n' 3 3 -1 -1 >first
    printf '%s\n' -2 -2 >second
    tau out first second --stau 0.1
    # Gamma(0) = 28/6 and Gamma(1) = 11/4, with Wolff's correction 1 + 3/6 for a window of 1.
    [ "$(cell out window)" = 1 ]
    holds "abs($(cell out mean)) < 1e-15"
    holds "abs($(cell out error) - sqrt((28 / 6 + 11 / 2) * 1.5 / 6)) < 1e-12"
}

@test "a larger --stau widens the window" {
    ar1 10000 4 1 >series
    tau narrow series
    tau wide series --stau 3
    holds "$(cell wide window) > 1.5 * $(cell narrow window)"
}

@test "a constant series has error 0 and no tau" {
    ar1 103 1 1 | sed 's/.*/0.1/' | tau out -
    [ "$(tail -n 1 out)" = $'1\t0.1\t0\tNA\tNA\tNA\tconstant' ]
}

@test "one sample has no error" {
    echo 7 | tau out -
    [ "$(tail -n 1 out)" = $'1\t7\tNA\tNA\tNA\tNA\ttoo_short' ]
}

@test "a first value far out is not thermalised, and --skip mends it" {
    for rows in 200 100000; do
        { echo 1000 && ar1 "$rows" 2 1; } >series
        tau out series
        [ "$(cell out status)" = not_thermalised ]
        advice=$(sed -n 's/.*series: not thermalised.* column 1; try --skip //p' out.log)
        holds "$advice <= 2"
        tau out series --skip "$advice"
        [ "$(cell out status)" != not_thermalised ]
        agrees "$(cell out mean)" "$(cell out error)" 0 "3 / sqrt($rows)"
    done
}

@test "a slow approach to equilibrium is not thermalised" {
    ar1 5000 2 1 | awk '{ print $1 + 3 * exp(-NR / 200) }' | tau out -
    [ "$(cell out status)" = not_thermalised ]
}

@test "a series much shorter than its tau warns that the error is too small" {
    for seed in {1..8}; do
        ar1 500 5000 "$seed" | tau out -
        [ "$(cell out status)" != ok ]
        grep -q 'error is probably too small' out.log
    done
}

@test "scaling the values scales the error and leaves tau alone" {
    ar1 2000 4 1 | tau plain -
    for scale in 1e25 1e-25 1e250 1e-250; do
        ar1 2000 4 1 "scale=$scale" | tau out -
        holds "abs($(cell out error) / $scale / $(cell plain error) - 1) < 1e-9"
        holds "abs($(cell out tau_int) / $(cell plain tau_int) - 1) < 1e-9"
        [ "$(cell out window) $(cell out status)" = "$(cell plain window) ok" ]
    done
}

@test "an anticorrelated series gets a bound, and says so" {
    ar1 5000 0.1 1 | tau out -
    [ "$(cell out status)" = anticorrelated ]
    holds "abs($(cell out error) * sqrt(5000) - 1) < 0.1"
}

@test "replicas whose means differ are flagged" {
    ar1 4000 2 1 >first
    for mean in 0.4 100; do
        ar1 3000 2 2 "mean=$mean" >second
        tau out first second
        [ "$(cell out status)" = replicas_disagree ]
    done
}

@test "replicas whose shape, physics or rate differ are refused" {
    ar1 50 1 1 >narrow
    paste narrow narrow >wide
    run -2 worm-tau narrow wide
    [[ $output == *'columns is 2 here and 1 there'* ]]
    strip sweeps=500 -o first.h5
    for change in mu=0.7 measurements=2; do
        strip sweeps=500 seed=2 "$change" -o "$change.h5"
        run -2 worm-tau first.h5 "$change.h5"
        [[ $output == *"${change/=/ is } here"* ]]
    done
    run -2 worm-tau first.h5 first.h5
}

@test "--observable picks a column by name or number" {
    paste <(ar1 500 1 1) <(ar1 500 1 2 mean=50) >bare
    { echo 'plaq charge' && cat bare; } >named
    tau by_number bare --observable 2
    tau by_name named --observable charge
    holds "abs($(cell by_name mean) - 50) < 1 && $(cell by_number mean) == $(cell by_name mean)"
    run -2 worm-tau named --observable energy
    [[ $output == *'no series of "energy"; --observable can be plaq, charge' ]]
}

@test "weighted chains in bins of different strides give the tau of single measurements" {
    timeseries
}

@test "a run's means are the exact ones, for both algorithms" {
    for algorithm in lifted metropolis; do
        strip algorithm=$algorithm sweeps=1e5 -o $algorithm.h5
        tau out $algorithm.h5
        agrees "$(cell out mean observable=condensate)" "$(cell out error observable=condensate)" 0.309574 0.01
    done
}

@test "a run's tau is in sweeps, whatever the number of measurements in one" {
    for rate in 1 4; do
        strip algorithm=metropolis sweeps=1e5 measurements=$rate seed=$rate -o $rate.h5
        tau $rate $rate.h5 --observable energy
        [ "$(cell $rate status)" = ok ]
    done
    grep -q '^# time: in sweeps.*measurements=4' 4
    agrees "$(cell 1 tau_int)" "sqrt($(cell 1 tau_error) ^ 2 + $(cell 4 tau_error) ^ 2)" "$(cell 4 tau_int)" "0.15 * $(cell 4 tau_int)"
}

@test "a tau below the spacing of the measurements is unresolved" {
    worm-sim d=1 nt=16 kappa=0.1 lambda=inf source=0.3 sweeps=2e4 -o run.h5
    tau out run.h5
    [ "$(cell out status observable=energy)" = unresolved ]
    grep -q 'larger measurements' out.log
    [ "$(cell out status observable=r2)" = constant ]
}

@test "at kappa = 0 the energy is NA, as in worm-jack" {
    strip kappa=0 sweeps=500 -o run.h5
    tau out run.h5
    [ "$(cell out mean observable=energy error=NA status=undefined)" = NA ]
    worm-jack run.h5 >out
    [ "$(cell out value observable=energy)" = NA ]
}
