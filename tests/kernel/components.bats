#!/usr/bin/env bats
# N components, momenta, and finite-size scaling. tests/long/ has the tests over many seeds.

load ../helpers/common
load ../helpers/runs
load ../reference/cases

# exact_case NAME IMPROVED OTHERS [KEY=VALUE...]
exact_case() {
    component_case "$1" 2e7
    measure case.run "${@:4}"
    awk -v improved="$2" -v others="$3" -f "$REFERENCE/compare.awk" rows.tsv table.tsv
}

analyse() {
    printf '%s\n' "${@:2}" >own.run
    make -C "$ROOT" BUILD="$BUILD" "$1" SPEC="$PWD/own.run" OUT="$PWD/out"
}

@test "one component: the exact values" {
    exact_case ising-chain 0.003 0.01
    exact_case ising-strip3 0.01 0.003
    exact_case real-strip2 0.002 0.03
}

@test "two components at a momentum: the exact values, on both algorithms" {
    exact_case complex-strip3 0.001 0.03
    exact_case complex-strip3 0.01 0.1 algorithm=metropolis
    exact_case complex-strip3 0.02 0.05 algorithm=metropolis sum_q=yes flatten=yes
}

@test "three components: the exact values" {
    exact_case o3-chain 0.008 0.03
    exact_case o3-linear-chain 0.002 0.006
    exact_case o3-strip2 0.005 0.004
}

@test "four and seven components: the exact values" {
    exact_case o4-chain 0.015 0.05
    exact_case free-n4 0.012 0.07
    exact_case free-n7 0.007 0.007
}

@test "flattening, a start from a uniform field and a chain without lanes change no value" {
    exact_case free-n7 0.01 0.01 flatten=yes
    exact_case o3-strip2 0.007 0.006 flatten=yes start_winding=2
    exact_case o4-chain 0.02 0.07 field=1.5
    exact_case real-strip2 0.003 0.05 field=2 chains=2
}

@test "a colour gets its share of the head, however weak its source is beside another" {
    measure components=3 d=1 nt=12 kappa=1.5 lambda=inf mu=0.3 source=1e-4 neutral_source=0.2 seed=27
    near energy 0.475613 0 0.003
    near density 0.056315 0 0.003

    # A free field's mean is its source over 2 (1 - kappa), and `mixed` is the product of two means.
    for sources in 1e-7:0.3 0.3:1e-7; do
        measure components=4 d=1 nt=6 kappa=0.5 lambda=0 "source=${sources%:*}" "neutral_source=${sources#*:}" sweeps=1e5
        for row in "condensate NA ${sources%:*}" "neutral_condensate NA ${sources#*:}" 'mixed 2 3e-8'; do
            read -r name t exact <<<"$row"
            read -r value error < <(result "$name" improved "$t")
            agrees "$value" "$error" "$exact" "0.03 * $exact"
        done
    done
}

@test "along a spatial axis of a cube every channel is what it is in time" {
    measure components=5 d=2 ns=4 nt=ns kappa=0.6 lambda=2 source=0.3 neutral_source=0.2 spatial=yes sweeps=2e5
    for channel in angular:improved neutral:{improved,naive} spectator:improved mixed:{improved,naive}; do
        read -r in_time error < <(result "${channel%:*}" "${channel#*:}" 1)
        read -r in_space space_error < <(result "${channel%:*}_space" "${channel#*:}" 1)
        agrees "$in_space" "sqrt($error ^ 2 + $space_error ^ 2)" "$in_time" 0.005
    done
}

@test "strong sources crowd the sites, and free fields still have their exact condensates" {
    worm-sim components=3 d=2 ns=4 nt=8 kappa=0.4 lambda=0 mu=0.1 source=2 neutral_source=3 sweeps=1e5 -o run.h5
    worm-cond run.h5 >table.tsv
    agrees "$(cell table.tsv value method=direct status=ok)" "$(cell table.tsv error method=direct)" \
        '1 / (1 - 0.4 * (1 + (exp(0.2) + exp(-0.2)) / 2))' 0.02
    for method in neutral_direct neutral_naive; do
        agrees "$(cell table.tsv value method=$method status=ok)" "$(cell table.tsv error method=$method)" 7.5 0.03
    done
    worm-sim components=1 d=2 ns=4 nt=8 kappa=0.4 lambda=0 source=3 sweeps=4e4 -o run.h5 --force
    worm-cond run.h5 >table.tsv
    agrees "$(cell table.tsv value method=direct status=ok)" "$(cell table.tsv error method=direct)" 7.5 0.02
    [ "$(cell table.tsv status method=fit_charged)" = undefined ]
}

@test "an ordered field's background is shared among its components" {
    # Spins of length one that all point one way have the condensate 1, and this chain comes close.
    local chain=(components=3 d=1 nt=4 kappa=8 lambda=inf)
    worm-sim "${chain[@]}" sweeps=6e5 -o run.h5
    worm-cond run.h5 >table.tsv
    exact=$(recompute "${chain[@]}" | awk -F '\t' '$9 == "radial" && $10 == 2 { print sqrt(3 * $11) }')
    holds "$exact > 0.9"
    agrees "$(cell table.tsv value method=minimum_radial)" "$(cell table.tsv error method=minimum_radial)" "$exact" 0.005
}

@test "a rotor's energies are the exact ones, and reweighting in mu and in the source works for any N" {
    for charge in 0 1; do
        worm-sim components=3 d=1 nt=64 kappa=2 lambda=inf charge=$charge sweeps=1e5 -o $charge.h5
    done
    worm-levels 0.h5 1.h5 >table.tsv
    # The transfer matrix has the eigenvalues i_l(kappa), of which i_1 / i_0 is coth(kappa) - 1 / kappa.
    ratio='((exp(4) + 1) / (exp(4) - 1) - 0.5)'
    agrees "$(cell table.tsv energy charge=1 status=ok)" "$(cell table.tsv energy_error charge=1)" "-log($ratio)" 0.001
    agrees "$(cell table.tsv energy charge=2)" "$(cell table.tsv energy_error charge=2)" "-log(1 - 1.5 * $ratio)" 0.002

    worm-sim components=1 d=1 nt=7 kappa=0.8 lambda=inf source=0.25 sweeps=5e5 -o ising.h5
    worm-reweight ising.h5 --source 0.15 >table.tsv
    agrees "$(cell table.tsv condensate status=ok)" "$(cell table.tsv condensate_error)" \
        "$(cell "$REFERENCE/components.tsv" value case=ising-chain observable=condensate)" 0.003
}

@test "the sectors of phi are right beside a neutral source" {
    for mu in 0.1 0.3; do
        worm-sim components=3 d=1 nt=5 kappa=0.5 lambda=1 mu=$mu neutral_source=0.3 sweeps=1e6 -o $mu.h5
    done
    worm-reweight 0.1.h5 0.3.h5 --mu 0.2 --show correlator >table.tsv
    agrees "$(cell table.tsv charged t=2 status=ok)" "$(cell table.tsv charged_error t=2)" \
        "$(cell "$REFERENCE/components.tsv" value case=o3-linear-chain observable=charged t=2)" 0.001
    worm-reweight 0.1.h5 0.3.h5 --mu 0.2 --show density >table.tsv
    agrees "$(cell table.tsv density)" "$(cell table.tsv density_error)" \
        "$(cell "$REFERENCE/components.tsv" value case=o3-linear-chain observable=density)" 1e-4
}

@test "what makes no sense is refused, with the reason" {
    model=(d=2 ns=4 nt=4 kappa=0.2 lambda=1)
    refused '*components must be from 1 to 16' worm-spec "${model[@]}" components=17
    refused '*need algorithm = lifted*' worm-spec "${model[@]}" components=3 algorithm=metropolis
    refused '*neutral_source needs components = 3*' worm-spec "${model[@]}" neutral_source=1
    for key in mu charge start_winding; do
        refused "*$key needs components = 2 or more*" worm-spec "${model[@]}" components=1 $key=1
    done
    refused '*flatten with a source*' worm-spec "${model[@]}" components=3 neutral_source=1 flatten=yes
    refused '*momenta must be at most ns / 2*' worm-spec "${model[@]}" momenta=3
    worm-sim "${model[@]}" components=1 sweeps=1000 -o one.h5
    worm-sim "${model[@]}" sweeps=1000 seed=2 -o two.h5
    refused '*no improved correlator "charged"; this run has radial*' worm-mass one.h5 --correlator charged
    refused '*one real component carries none' worm-levels one.h5
    refused '*components is 2 here and 1 there' worm-jack one.h5 two.h5
}

@test "nt can be tied to ns" {
    model=(d=2 kappa=0.2 lambda=1)
    for tie in ns:6 '4*ns:24' '4 * NS:24' 'ns*2:12'; do
        worm-spec "${model[@]}" 'ns=4, 6' "nt=${tie%:*}" >points.tsv
        [ "$(cell points.tsv nt point=ns6)" = "${tie#*:}" ]
    done
    refused '*one factor only*' worm-spec "${model[@]}" ns=4 'nt=2, 4*ns'
    refused '*nt must be a whole number*' worm-spec "${model[@]}" ns=4 'nt=0.5*ns'
    refused '*nt must be from 1 to*' worm-spec "${model[@]}" ns=60000 'nt=60000*ns'
    refused '*missing the required key ns' worm-spec d=1 kappa=0.2 lambda=1 nt=ns
}

@test "make analysis finds the Ising model's critical point where sizes cross" {
    only_in_ci
    analyse analysis components=1 d=2 'ns=8, 12, 16' nt=ns kappa=0.41:0.47:0.015 lambda=inf sweeps=4e4
    [ -s out/figures/own-scaling.png ]
    row=(observable=xi smaller=12 larger=16 status=ok)
    agrees "$(cell out/tables/own-crossings.tsv crossing "${row[@]}")" \
        "$(cell out/tables/own-crossings.tsv error "${row[@]}")" 0.4406868 0.003
}

@test "curves that do not cross have no crossing" {
    only_in_ci
    analyse analysis d=2 'ns=4, 6' nt=ns kappa=0.2:0.4:0.1 lambda=inf sweeps=2e4
    [ "$(cell out/tables/own-crossings.tsv crossing observable=xi status=no_signal)" = NA ]
}

@test "make analysis gives the free dispersion relation, and fits every channel" {
    only_in_ci
    analyse analysis components=4 d=2 ns=8 nt=16 kappa=0.45 lambda=0 mu=0.05 momenta=2 sweeps=5e5
    [ -s out/figures/own-dispersion.png ]
    for point in charged:1 charged_p1:0.70710678; do
        half="(1 / 0.45 - ${point#*:})"
        agrees "$(cell out/tables/own-dispersion.tsv mass "correlator=${point%:*}" status=ok)" \
            "$(cell out/tables/own-dispersion.tsv error "correlator=${point%:*}")" "log($half + sqrt($half ^ 2 - 1)) - 0.1" 0.02
    done
    for correlator in neutral spectator; do
        agrees "$(cell out/tables/own-masses.tsv mass correlator=$correlator status=ok)" \
            "$(cell out/tables/own-masses.tsv error correlator=$correlator)" 0.65490 0.01
    done
}

@test "make compare sets the improved estimators against the naive ones where only the lifted worm runs" {
    analyse compare components=3 d=2 ns=4 nt=8 kappa=1 lambda=inf source=0.05 neutral_source=0.05
    [ -s out/figures/own-compare.png ]
    [ "$(cell out/tables/own-compare.tsv gain observable=mixed estimator=naive)" = 1 ]
    holds "$(cell out/tables/own-compare.tsv gain observable=mixed estimator=improved) > 2"
}
