#!/usr/bin/env bats
# The three-state Potts model.

load ../helpers/common
load ../helpers/pipeline
load ../helpers/runs
load ../reference/cases

OLD=$ROOT/tests/fixtures/results-1.2.0

# potts NAME STEPS IMPROVED OTHERS [KEY=VALUE...]. The largest values are good to 1%.
potts() {
    potts_case "$1" "$2"
    measure case.run "${@:5}"
    agrees_with_rows "$3" "$4"
    awk -F '\t' 'NR > 1 && $4 + 0 > 0.3 && $1 !~ /worm|susc|heat/ && $5 > 0.01 * $4 { print; exit 1 }' table.tsv
}

# chain NT KAPPA H G BOUND [KEY=VALUE...]
chain() {
    local -a spec=(action=potts d=1 nt="$1" kappa="$2" source="$3" imaginary_source="$4")
    recompute "${spec[@]}" | grep 'connected\|energy\|heat\|condensate' >rows.tsv
    measure "${spec[@]}" sweeps=6e5 "${@:6}"
    agrees_with_rows "$5" "$5"
}

# is_ok_and_agrees OBSERVABLE EXACT MAX_ERROR [NAME=VALUE...]
is_ok_and_agrees() {
    agrees "$(cell table.tsv value observable="$1" status=ok "${@:4}")" \
        "$(cell table.tsv error observable="$1" "${@:4}")" "$2" "$3"
}

@test "the real step of either algorithm keeps the model's weights, and its estimators are exact" {
    potts-balance
}

@test "the chain and the strips in a complex field are exact, by both estimators" {
    potts oscillating-chain 2e7 0.04 0.04
    [ "$(grep -c $'^angular\tnaive.*ok$' table.tsv)" = 16 ]
    potts strip3 2e7 0.04 0.04
    potts strip4 1e8 0.04 0.06 measurements=4
}

@test "a cube, a real field and no field are exact" {
    potts cube2 5e7 0.04 0.04
    potts real-field 2e7 0.01 0.01
    potts no-field 1e7 0.003 0.003
    holds "abs($(cell table.tsv value observable=chi) / \
        $(awk '$1 == "charged" { sum += 6 * $4 } END { print sum }' table.tsv) - 1) < 1e-5"
}

@test "Metropolis steps are exact too" {
    potts strip3 4e7 0.06 0.06 algorithm=metropolis
    potts no-field 1e7 0.007 0.007 algorithm=metropolis
}

@test "weak fields with g near h are exact by both algorithms, with condensates good to 5%" {
    for algorithm in lifted metropolis; do
        for name in dense-{small,warm,weak,near}; do
            potts_case "$name" 1e7
            measure case.run algorithm=$algorithm
            agrees_with_rows 0.03 0.3
            exact=$(awk '$8 == "condensate" { print $10 }' rows.tsv)
            is_ok_and_agrees condensate "$exact" "0.05 * $exact" estimator=improved
        done
    done
}

@test "a long ordered strip with g = h has a condensate near 1" {
    measure action=potts d=2 ns=5 nt=64 kappa=1 source=0.01 imaginary_source=0.01
    is_ok_and_agrees condensate 1.013844 0.03 estimator=improved
    is_ok_and_agrees imaginary_condensate -0.006323 0.01 estimator=improved
}

@test "an energy or a specific heat whose rare large terms were not met is rare, and otherwise right" {
    measure action=potts d=2 ns=4 nt=4 kappa=1e-6 source=0.5
    [ "$(cell table.tsv status observable=energy)" = rare ]
    measure action=potts d=2 ns=4 nt=4 kappa=1e-3 source=0.5
    [ "$(cell table.tsv status observable=specific_heat)" = rare ]
    measure action=potts d=1 nt=16 kappa=0.8
    [ "$(cell table.tsv status observable=specific_heat)" = rare ]
    # Here short lines between monomers give an error, and the loop around time is still missed.
    measure action=potts d=1 nt=8 kappa=0.269 source=0.0106 imaginary_source=0.0105 sweeps=1e5
    [ "$(cell table.tsv status observable=specific_heat)" = rare ]

    measure action=potts d=2 ns=4 nt=4 kappa=1e-3 source=0.5 sweeps=1e5
    is_ok_and_agrees energy "$(recompute <(stored_spec run.h5) | awk '$2 == "energy" { print $4 }')" 0.015
    measure action=potts d=1 nt=8 kappa=0.8
    is_ok_and_agrees specific_heat "$(recompute <(stored_spec run.h5) | awk '$2 == "specific_heat" { print $4 }')" 0.01
}

@test "a correlator that has seen only small terms is rare" {
    # Stray monomers are seen at t = 8, but the head never goes there from its own.
    measure action=potts d=1 nt=16 kappa=0.174 source=2e-4 imaginary_source=2e-4 algorithm=metropolis
    [ "$(cell table.tsv status observable=charged estimator=improved t=8)" = rare ]
    is_ok_and_agrees charged 0.0452103 0.001 estimator=improved t=1
    # The lifted worm closes at once every time, and blocks of whole cycles have no noise but that of a hop.
    measure action=potts d=2 ns=2 nt=3 kappa=1e-8 source=4e-4 imaginary_source=4e-4 sweeps=20480 2>said
    [ "$(cell table.tsv status observable=radial estimator=improved t=0)" = rare ]
    [ "$(cell table.tsv status observable=susceptibility)" = rare ]
}

@test "where open and closed states alternate, the measurements see both" {
    measure action=potts d=2 ns=3 nt=12 kappa=2e-5 source=0.464 2>said
    is_ok_and_agrees condensate 0.251081 0.001 estimator=improved
}

@test "a condensate from a background that holds the other vacua is not ok, or has an error that covers them" {
    local lattice=(action=potts d=2 ns=3 nt=3 kappa=1.49 sweeps=18518 thermalize=370 seed=217)
    worm-sim "${lattice[@]}" source=0.244 imaginary_source=0.24156 -o weak.h5
    [ "$(cell <(worm-cond weak.h5) status method=minimum_radial)" = upper_bound ]
    # In a strong field the other vacua have no weight.
    worm-sim action=potts d=2 ns=3 nt=8 kappa=1 source=1 -o run.h5
    worm-cond run.h5 >out
    agrees "$(cell out value method=minimum_radial status=ok)" "$(cell out error method=minimum_radial)" \
        "$(recompute <(stored_spec run.h5) | awk '$2 == "condensate" { print $4 }')" 0.02
    holds "$(cell out error method=minimum_radial) > $(cell out error method=direct)"
}

@test "random specs have no ok number that is five errors from the transfer matrix" {
    "$ROOT/tests/helpers/random-potts.sh" 1 24 1e6 | tee report
    read -r wrong ok all rms < <(tail -n 1 report)
    holds "$wrong == 0 && $ok > 0.4 * $all && $rms > 0.7 && $rms < 1.3"
}

@test "runs of release 1.2.0 are frozen where its worm was wrong, also when resumed or extended" {
    cp "$OLD"/data/* .
    worm-sim potts.ns5_imaginary_source0.01.run -o potts.ns5_imaginary_source0.01.h5 2>said
    grep -q 'will never be ok' said
    worm-sim potts.ns3_imaginary_source0.01.h5 sweeps=2e4 --extend
    for case in 3_imaginary_source0.01:near 5_imaginary_source0.01:near 5_imaginary_source0:ordered; do
        for tool in worm-jack worm-cond worm-tau worm-mass; do
            $tool "potts.ns${case%:*}.h5" >out 2>said
            run -1 grep -w ok out
            grep -q "frozen: release 1.2.0 began this run.*${case#*:}.*--force" said
        done
    done
    # One such run spoils its replicas, and is named.
    worm-sim potts.ns3_imaginary_source0.01.run seed=2 sweeps=2e4 -o new.h5
    worm-jack new.h5 potts.ns3_imaginary_source0.01.h5 >out 2>said
    [ "$(cell out status observable=energy)" = frozen ]
    grep -q 'potts.ns3_imaginary_source0.01.h5: frozen' said
    worm-jack new.h5 >out
    [ "$(cell out status observable=energy)" = ok ]
}

@test "other runs of release 1.2.0 go on with today's worm" {
    cp "$OLD/data/potts.ns3_imaginary_source0.h5" run.h5
    worm-sim run.h5 sweeps=2e4 --extend
    worm-jack run.h5 >table.tsv
    recompute "$OLD/data/potts.ns3_imaginary_source0.run" | grep -v 'susc\|heat\|imaginary' >rows.tsv
    agrees_with_rows 0.03 0.3
    run -1 grep frozen table.tsv
    # In so weak a field the 8 old blocks of each chain are noisier, which may pass for a drift.
    worm-jack run.h5 --skip 8 >table.tsv
    [ "$(cell table.tsv status observable=condensate estimator=improved)" = ok ]
}

@test "a point needs the flips of today's worm just where release 1.2.0 was wrong" {
    printf '%s\n' action=potts d=2 ns=8 nt=4 kappa=0.4 source=0.01 >base.run
    while read -r needs words; do
        read -ra keys <<<"$words"
        worm-spec --write point --fingerprint base.run "${keys[@]}" >/dev/null
        [ "$(grep -c '^# needs: flips$' point/run.run)" = "$needs" ]
    done <<'CASES'
0 imaginary_source=0.005
1 imaginary_source=-0.006
0 source=0.2 imaginary_source=0.2
0 kappa=1
1 kappa=1 ns=9
0 kappa=1 ns=9 source=0.1
0 kappa=1 ns=9 source=0
1 kappa=0.32 d=4 ns=4 nt=1
0 kappa=0.3 d=4 ns=4 nt=1
1 nt=8
0 nt=8 source=0.1
1 nt=8 source=0.1 kappa=1e-3
0 nt=16
0 nt=8 algorithm=metropolis
CASES
}

@test "make redoes the runs of release 1.2.0 where its worm was wrong, and keeps the others" {
    cp -r "$OLD" out
    pipeline analysis SPEC="$OLD/potts.run" OUT=out >log 2>&1
    cmp {"$OLD",out}/data/potts.ns3_imaginary_source0.h5
    [ "$(echo out/data/superseded/*.h5* | wc -w)" = 3 ]
    run -1 grep frozen log out/tables/potts-observables.tsv
    run -0 pipeline analysis SPEC="$OLD/potts.run" OUT=out
    [[ $output != *simulate* ]]
}

@test "an axis of one site does not count as a dimension where two phases may coexist" {
    measure action=potts d=4 ns=12 nt=1 kappa=0.367 sweeps=128 2>said
    grep -q 'have not tunnelled' said
    run -1 grep -w ok table.tsv
    # These are a three-dimensional lattice far from its transition, and a two-dimensional one.
    for spec in 'd=4 kappa=0.2586' 'd=3 kappa=0.367'; do
        read -ra keys <<<"$spec"
        measure action=potts "${keys[@]}" ns=12 nt=1 sweeps=128
        [ "$(cell table.tsv status observable=energy)" = ok ]
    done
}

@test "the connected correlators and the specific heat of a chain are exact" {
    chain 6 0.8 0.3 -0.35 0.03
}

@test "a monomer whose weight is nearly zero is not missed" {
    chain 5 0.8 0.3 0.4361 0.05
    run ! grep -v '^#\|status$\|ok$' table.tsv
}

@test "in a weak field, what no monomer has vouched for is not ok" {
    measure action=potts d=2 ns=8 nt=64 kappa=0.3 source=1e-4 imaginary_source=1e-4 sweeps=500 2>said
    [ "$(cell table.tsv status observable=charged estimator=naive t=1)" = unvisited ]
    [ "$(cell table.tsv status observable=charged estimator=improved t=32)" = unvisited ]
    [ "$(cell table.tsv status observable=charged estimator=improved t=1)" = ok ]
}

@test "keys of the other model are refused by name, and so is a sign problem" {
    local -a spec=(action=potts d=2 ns=4 nt=4 kappa=0.5)
    for word in mu=0.1 lambda=1 components=3 charge=1 flatten=yes momenta=1; do
        refused "*${word%=*} is no key of action = potts" worm-spec "${spec[@]}" "$word"
    done
    refused '*imaginary_source is no key of action = phi4' \
        worm-spec d=1 nt=4 kappa=0.5 lambda=1 imaginary_source=0.1
    refused '*negative*from -0.4361 to 0.4361' worm-spec "${spec[@]}" source=0.3 imaginary_source=0.4363
    refused '*negative*from 0 to 0' worm-spec "${spec[@]}" imaginary_source=1e-9
    refused '*chains must be 2 or more*' worm-spec action=potts d=3 ns=4 nt=4 kappa=0.3 chains=1
    worm-spec "${spec[@]}" source=0.47 imaginary_source=-10:10:0.1 >/dev/null
}

@test "noise that happens to swing in a late window gives no wavenumber" {
    worm-mass "$ROOT/tests/fixtures/late-swing.txt" --resampled jackknife --nt 16 \
        --model damped+const --tmin 0:3 >windows.tsv
    holds "$(cell windows.tsv wavenumber tmin=3) > 1.5"
    [ "$(cell windows.tsv status tmin=3)" = no_oscillation ]
    agrees "$(cell windows.tsv wavenumber tmin=0 status=ok)" "$(cell windows.tsv wavenumber_error tmin=0)" 0.829 0.03
}
