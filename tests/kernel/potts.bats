#!/usr/bin/env bats
# The three-state Potts model.

load ../helpers/common
load ../reference/cases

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
    recompute "${spec[@]}" | grep 'connected\|\senergy\|heat\|\scondensate\|imaginary' >rows.tsv
    measure "${spec[@]}" sweeps=6e5 "${@:6}"
    agrees_with_rows "$5" "$5"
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
    worm-sim action=potts d=1 nt=16 kappa=1 source=0.5 imaginary_source=1 seed=7 -o run.h5
    worm-sim run.h5 sweeps=5e5 --extend
    worm-mass run.h5 --correlator angular --model damped+const --tmin 0:3 >windows.tsv
    holds "$(cell windows.tsv wavenumber tmin=3) > 1.5"
    [ "$(cell windows.tsv status tmin=3)" = no_oscillation ]
    agrees "$(cell windows.tsv wavenumber tmin=0 status=ok)" "$(cell windows.tsv wavenumber_error tmin=0)" 0.829 0.03
}
