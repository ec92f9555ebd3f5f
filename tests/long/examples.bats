#!/usr/bin/env bats
# The specs of runs/examples/ give what the manual shows.

load ../helpers/common

example() {
    make -C "$ROOT" BUILD="$BUILD" analysis "SPEC=runs/examples/$1.run" OUT="$PWD/out" "${@:2}"
}

# is_critical NAME KAPPA NU MAX_ERROR_OF_NU: every row of the fit is ok and within three errors.
is_critical() {
    local table=out/tables/$1-scaling.tsv row
    at() { cell "$table" "$1" "observable=$row" status=ok; }
    for row in $(grep -v '^#' "$table" | tail -n +2 | cut -f 1) xi; do
        holds "abs($(at kappa) - $2) < 3 * $(at kappa_error) && $(at kappa_error) < 0.002 * $2"
        holds "abs($(at nu) - $3) < 3 * $(at nu_error) && $(at nu_error) < $4"
    done
}

# scan NAME LINE...: a scan of spins of length one, which takes about 2.5e10 steps.
scan() {
    printf '%s\n' 'nt = ns' 'lambda = inf' 'seed = 2' "${@:2}" >"$1.run"
    make -C "$ROOT" BUILD="$BUILD" analysis "SPEC=$PWD/$1.run" OUT="$PWD/out" FIT=no
}

@test "the examples for XY and Heisenberg print the published critical points and exponents" {
    for point in xy:0.45416476:0.67169 heisenberg:0.693003:0.71164; do
        IFS=: read -r name kappa nu <<<"$point"
        example "$name-critical" FIT=no >shown
        grep -q '^xi .* ok$' shown
        is_critical "$name-critical" "$kappa" "$nu" 0.06
        holds "abs($(cell "out/tables/$name-critical-crossings.tsv" crossing observable=xi larger=16 status=ok) / $kappa - 1) < 0.002"
    done
}

@test "two minutes give the critical point and nu of the Ising model in two dimensions" {
    scan square 'components = 1' 'd = 2' 'ns = 8, 12, 16, 24, 32' 'kappa = 0.43:0.45:0.005' 'sweeps = 605620'
    is_critical square 0.4406868 1 0.12
}

@test "and in three, and of the XY model, with nu to about 5%" {
    local sizes=('d = 3' 'ns = 6, 8, 12, 16, 24' 'sweeps = 40897')
    scan ising 'components = 1' "${sizes[@]}" 'kappa = 0.2195:0.2235:0.001'
    is_critical ising 0.2216546 0.63 0.04
    scan xy "${sizes[@]}" 'kappa = 0.45:0.458:0.002'
    is_critical xy 0.45416476 0.67169 0.045
}

@test "the Potts chain has the masses and wavenumbers of its transfer matrix" {
    example potts FIT='--tmin 0'
    at() { cell out/tables/potts-masses.tsv "$1" correlator=angular "imaginary_source=$field" "status=${2:-ok}"; }
    for point in 0.75:0.8802:0.6072 1:0.8506:0.8287 1.5:0.8106:1.2743; do
        IFS=: read -r field mass wavenumber <<<"$point"
        agrees "$(at mass)" "$(at error)" "$mass" 0.02
        agrees "$(at wavenumber)" "$(at wavenumber_error)" "$wavenumber" 0.05
    done
    field=0
    agrees "$(at mass no_oscillation)" "$(at error no_oscillation)" 1.0901 0.02
}

@test "the shifts of two particles in boxes of 8^3 and 10^3 are the published ones" {
    for point in 8:0.0325:0.0018 10:0.0196:0.0015; do
        IFS=: read -r ns published error <<<"$point"
        for charge in 0 1; do
            worm-sim d=4 ns="$ns" nt=128 kappa=0.31831279 lambda=0.25330759 charge=$charge sweeps=2000 -o "$ns-$charge.h5"
        done
        worm-levels "$ns"-?.h5 >levels.tsv
        holds "abs($(cell levels.tsv shift charge=2 status=ok) - $published) < 2 * $error"
        holds "$(cell levels.tsv shift_error charge=2) < 0.0005"
    done
}

@test "the Bose gas sets in at the published mu" {
    example bose-gas FIT=no
    holds "abs($(cell out/tables/bose-gas-levels.tsv threshold charge=0 status=ok) - 0.5730) < 2 * 0.0005"
}

@test "mu splits the charged pions, and the neutral one's mass is 2 mu once they condense" {
    example pions
    masses=out/tables/pions-masses.tsv
    pion=$(cell $masses mass mu=0 correlator=charged status=ok)
    agrees "$(cell $masses mass mu=0.08 correlator=charged)" "$(cell $masses error mu=0.08 correlator=charged)" "$pion - 0.16" 0.01
    holds "abs($(cell $masses mass mu=0.36 correlator=spectator) / 0.72 - 1) < 0.05"
    holds "$(cell $masses mass mu=0 correlator=neutral) > $pion"
}
