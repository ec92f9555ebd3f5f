#!/usr/bin/env bats
# Charge sectors: probabilities, the key `charge`, worm-levels and worm-reweight --mu.

load ../../helpers/common
load ../../helpers/runs
load ../../reference/cases

STRIP=(d=2 ns=2 nt=16 kappa=0.25 lambda=7.5)
CHAIN=(d=1 nt=24 kappa=0.5 lambda=1)

# truth CASE OBSERVABLE [T]
truth() {
    cell "$REFERENCE/sectors.tsv" value "case=$1" "observable=$2" "t=${3:-NA}"
}

# level TABLE COLUMN CHARGE EXACT MAX_ERROR
level() {
    agrees "$(cell "$1" "$2" "charge=$3" status=ok)" "$(cell "$1" "$2_error" "charge=$3")" "$4" "$5"
}

@test "probabilities are the exact ones, on both algorithms, and a charge seldom seen is rare" {
    for method in algorithm=lifted flatten=yes algorithm=metropolis; do
        case_rows sectors strip2 | awk '$9 == "probability" && $11 > 0.01' >rows.tsv
        matches rows.tsv 1e7 0.005 0.005 "$method"
        case_rows sectors chain | awk '$9 == "probability" && $11 > 0.01' >rows.tsv
        matches rows.tsv 1e7 0.005 0.005 "$method"
    done
    measure "${CHAIN[@]}" mu=0.66 sweeps=1000
    [ "$(cell table.tsv status observable=probability t=1)" = rare ]
    [ "$(cell table.tsv status observable=probability t=0)" = rare ]
}

@test "charge finds each threshold, of either sign, from no guess or a bad one" {
    for algorithm in lifted metropolis; do
        for point in 0:0 1:-3 2:9 3:0.1 -1:2 -2:0; do
            charge=${point%:*}
            worm-sim "${STRIP[@]}" "charge=$charge" "mu=${point#*:}" algorithm=$algorithm sweeps=1e5 \
                chains=16 thermalize=4000 -o "$algorithm$charge.h5"
            exact=$(truth strip2 threshold $((charge < 0 ? -1 - charge : charge)))
            holds "abs($(attribute "$algorithm$charge.h5" mu) - ($charge < 0 ? -1 : 1) * $exact) < 0.01"
        done
        worm-levels "$algorithm"*.h5 >levels.tsv
        for charge in 0 1 2 3; do
            level levels.tsv threshold $charge "$(truth strip2 threshold $charge)" 0.0012
        done
        level levels.tsv threshold -2 "-$(truth strip2 threshold 1)" 0.0012
        for charge in 2 -2; do
            level levels.tsv energy $charge "2 * ($(truth strip2 threshold 0) + $(truth strip2 threshold 1))" 0.004
        done
    done
}

@test "where many sectors are populated, charge finds the threshold and not the mean charge" {
    worm-sim d=4 ns=4 nt=32 kappa=0.21699057 lambda=0.01177123 charge=1 sweeps=4000 -o run.h5
    worm-jack run.h5 --observable probability >shares.tsv
    holds "abs(log($(cell shares.tsv value t=2) / $(cell shares.tsv value t=1))) < log(1.3)"
    holds "$(cell shares.tsv value t=3) > 0.1"
    holds "abs($(h5dump -a mu run.h5 | awk '/\(0\)/ { print $2 }') - 0.5749) < 0.004"
}

@test "charge finds its mu among hundreds of sectors, whose file stays small, and on a long lattice" {
    worm-sim d=4 ns=12 nt=2 kappa=0.21699057 lambda=0.01177123 charge=3000 sweeps=500 blocks=64 -o hot.h5
    worm-jack hot.h5 --observable density,probability >table.tsv 2>/dev/null
    holds "abs($(cell table.tsv value observable=density) * 12 ^ 3 - 3000) < 30"
    holds "$(grep -c ^probability table.tsv) > 200 && $(stat -c %s hot.h5) < 1.5e6"

    worm-sim d=1 nt=512 kappa=0.5 lambda=1 charge=2 mu=-1 sweeps=1e5 -o long.h5
    worm-levels long.h5 >levels.tsv 2>/dev/null
    agrees "$(cell levels.tsv threshold charge=2)" "$(cell levels.tsv threshold_error charge=2)" \
        "$(truth chain threshold 2)" 1e-4
}

@test "a run with a charge is the same bytes on any path, through a checkpoint, and from its own spec" {
    spec=("${STRIP[@]}" charge=1 mu=0.3 chains=32 thermalize=6e4 sweeps=1e4)
    worm-sim "${spec[@]}" -o whole.h5 -j 2
    [ "$(attribute whole.h5 mu_guess)" = 0.3 ]
    stored_spec whole.h5 >stored.run
    start worm-sim stored.run -o run.h5 -j 1 --checkpoint 0
    await test -e run.h5.checkpoint
    stop TERM 1
    holds "$(attribute run.h5.checkpoint steps_done) < 3e4 * 128"
    WORM_ISA=generic worm-sim stored.run -o run.h5
    cmp whole.h5 run.h5
    worm-sim "${spec[@]::8}" thermalize=6e4 sweeps=2e4 -o run.h5 --extend
    [ "$(attribute run.h5 mu)" = "$(attribute whole.h5 mu)" ]
}

@test "charge is refused where it has no meaning, and so are runs without sectors" {
    refused '*charge needs source = 0*not conserved' worm-spec "${STRIP[@]}" charge=1 source=0.1
    refused '*charge needs lambda > 0*' worm-spec d=1 nt=8 kappa=0.3 lambda=0 charge=1
    refused '*charge needs kappa > 0*' worm-spec d=1 nt=8 kappa=0 lambda=1 charge=1
    refused '*charge is too large*' worm-spec "${STRIP[@]}" charge=2e9
    refused '*thermalize cannot be 0' worm-spec "${STRIP[@]}" charge=1 thermalize=0
    worm-sim "${STRIP[@]}" source=0.1 sweeps=1000 -o source.h5
    refused 'source.h5: *not conserved with a source' worm-levels source.h5
    refused 'source.h5: *not conserved with a source' worm-reweight source.h5 --mu 0
    refused '*and not both*' worm-reweight source.h5 --mu 0 --source 1
    refused '*--tmin needs --mu*' worm-reweight source.h5 --source 1 --tmin 2
    for seed in 1 2; do
        worm-sim "${STRIP[@]}" charge=0 seed=$seed sweeps=1000 -o $seed.h5
    done
    refused '2.h5: *each found its own mu*' worm-jack 1.h5 2.h5
    refused '*not independent*' worm-levels 1.h5 1.h5
}

@test "reweighting from three values of mu gives the exact density and correlator at a fourth" {
    worm-sim "${STRIP[@]}" mu=1.1 sweeps=4e5 -o a.h5
    worm-sim "${STRIP[@]}" mu=1.16 sweeps=2e5 algorithm=metropolis -o b.h5
    worm-sim "${STRIP[@]}" mu=1.3 sweeps=4e5 flatten=yes -o c.h5
    worm-reweight ./?.h5 --mu 1.1:1.3:3 >curves.tsv
    agrees "$(cell curves.tsv density mu=1.2 status=ok density_status=ok)" \
        "$(cell curves.tsv density_error mu=1.2)" "$(truth strip2 density)" 5e-4
    agrees "$(cell curves.tsv minimum_radial mu=1.2 minimum_radial_status=upper_bound)" \
        "$(cell curves.tsv minimum_radial_error mu=1.2)" "sqrt(2 * $(truth strip2 charged 8))" 1e-3
    worm-reweight ./?.h5 --mu 1.2 --show correlator >slices.tsv
    for t in {0..15}; do
        agrees "$(cell slices.tsv charged "t=$t" status=ok)" "$(cell slices.tsv charged_error "t=$t")" \
            "$(truth strip2 charged "$t")" 1e-3
    done
    worm-reweight c.h5 a.h5 b.h5 --mu 1.1:1.3:3 | grep -v '^#' | cmp - <(grep -v '^#' curves.tsv)
}

@test "a gap between runs is flagged in the curves and in the levels, and spoils neither side" {
    for charge in 0 4; do
        worm-sim "${CHAIN[@]/nt=24/nt=96}" charge=$charge sweeps=1e5 -o $charge.h5
    done
    worm-reweight 0.h5 4.h5 --mu 0.8:1.4:7 >curves.tsv 2>log
    grep -q 'do not cover . of the 7 values of mu' log
    [ "$(cell curves.tsv status mu=0.8) $(cell curves.tsv status mu=1.2)" = 'ok ok' ]
    [ "$(cell curves.tsv density mu=1 status=no_overlap) $(cell curves.tsv status mu=1.4)" = 'NA no_overlap' ]
    worm-levels 0.h5 4.h5 >levels.tsv 2>log
    grep -q 'add a run with charge = 1' log
    level levels.tsv energy 1 "2 * $(truth chain threshold 0)" 1e-3
    [ "$(cell levels.tsv energy charge=4 status=missing_sector)" = NA ]
    holds "$(cell levels.tsv threshold_error charge=4) < 1e-3"
}

@test "wherever one run's reach is ok, its density is right" {
    only_in_ci
    for charge in 0 1 2 3; do
        worm-sim "${CHAIN[@]}" charge=$charge sweeps=1e6 -o $charge.h5
    done
    worm-reweight ./?.h5 --mu 0.7:1.1:41 --show density >all.tsv
    for mu in 0.75 0.9 1.03; do
        worm-sim "${CHAIN[@]}" mu=$mu sweeps=5000 -o one.h5 --force
        worm-reweight one.h5 --mu 0.7:1.1:41 --show density 2>/dev/null | grep -v '^#' |
            paste - <(grep -v '^#' all.tsv) | awk -F '\t' '$5 == "ok" { print $2, $3, $7, $8 }' >>pairs
    done
    while read -r value error exact exact_error; do
        agrees "$value" "sqrt($error ^ 2 + $exact_error ^ 2)" "$exact" 0.1
    done <pairs
    holds "$(wc -l <pairs) > 15"
}

@test "an energy from too short an nt is thermal" {
    worm-sim d=3 ns=8 nt=8 kappa=0.25 lambda=7.5 mu=0.8 -o hot.h5
    worm-levels hot.h5 >levels.tsv 2>log
    grep -q 'nt is too short' log
    holds "$(cell levels.tsv energy charge=1 status=thermal) < 1.55"
    worm-sim d=3 ns=8 nt=96 kappa=0.25 lambda=7.5 mu=0.8 sweeps=2000 -o cold.h5
    worm-levels cold.h5 >levels.tsv 2>log
    holds "$(cell levels.tsv energy charge=1 status=ok) > 1.6"
}

@test "the errors of a threshold and of a reweighted density are honest over 40 seeds" {
    only_in_ci
    for seed in {1..40}; do
        for charge in 0 1; do
            worm-sim "${CHAIN[@]}" charge=$charge "seed=$seed" thermalize=500 sweeps=4e4 blocks=64 -o $charge.h5 --force
        done
        worm-levels 0.h5 1.h5 >levels.tsv
        worm-reweight 0.h5 1.h5 --mu 0.9 --show density >curves.tsv
        echo "$(cell levels.tsv threshold charge=1 status=ok) $(cell levels.tsv threshold_error charge=1)" \
            "$(cell curves.tsv density) $(cell curves.tsv density_error)"
    done >results
    for columns in "1 $(truth chain threshold 1)" "3 $(truth chain density)"; do
        rms=$(awk -v at="${columns% *}" -v exact="${columns#* }" \
            '{ sum += (($at - exact) / $(at + 1)) ^ 2 } END { print sqrt(sum / 40) }' results)
        holds "$rms > 0.8 && $rms < 1.25"
    done
}

@test "straightening keeps a cold correlator and lessens its error, and excited states are noticed" {
    for charge in 1 2; do
        worm-sim "${STRIP[@]/nt=16/nt=256}" charge=$charge sweeps=5e4 -o $charge.h5
    done
    mu=$(attribute 1.h5 mu)
    worm-reweight 1.h5 2.h5 --mu "$mu" >plain.tsv
    worm-reweight 1.h5 2.h5 --mu "$mu" --straighten 16 >straight.tsv
    error=$(cell plain.tsv minimum_radial_error)
    # Only the ground states of the charges 1 and 2 are left. The strip's transfer matrix gives the
    # element of r exp(i theta) between them, and their threshold.
    local x="256 * ($mu - 1.126148)"
    for table in plain straight; do
        agrees "$(cell $table.tsv minimum_radial status=ok)" "$(cell $table.tsv minimum_radial_error)" \
            "0.858623 / sqrt(exp($x) + exp(-$x))" 0.01
    done
    holds "$(cell straight.tsv minimum_radial_error) < 0.7 * $error"

    worm-sim "${STRIP[@]}" charge=1 sweeps=1e6 -o warm.h5
    worm-reweight warm.h5 --mu 1.126 --straighten 1 >bent.tsv 2>log
    grep -q 'excited states reach beyond' log
    [ "$(cell bent.tsv status)" = poor_fit ]
    refused '*at most a third of nt*' worm-reweight warm.h5 --mu 1 --straighten 6
}

@test "the paper's form of the charged fit has one amplitude" {
    for backward in 0.3 0.2; do
        awk -v a=$backward 'BEGIN { srand(1); for (i = 0; i < 60; i++) for (t = 0; t < 64; t++)
            printf "%.9g%s", (0.1 + 0.3 * exp(-0.05 * t) + a * exp(-0.11 * (64 - t))) * (1 + (rand() - 0.5) / 500),
                (t < 63 ? " " : "\n") }' >samples.txt
        worm-mass samples.txt --model tied+const --tmin 4 >$backward.tsv 2>/dev/null
    done
    agrees "$(cell 0.3.tsv mass2 status=ok dof=53)" "$(cell 0.3.tsv mass2_error)" 0.11 1e-4
    agrees "$(cell 0.3.tsv amplitude)" "$(cell 0.3.tsv amplitude_error)" 0.3 1e-4
    [ "$(cell 0.2.tsv status)" = poor_fit ]
}

@test "the example gives the published energies of one, two and three particles" {
    only_in_ci
    make -C "$ROOT" BUILD="$BUILD" analysis SPEC=runs/examples/three-particles.run FIT=no OUT="$PWD/out"
    [ -s out/figures/three-particles-levels.png ]
    for published in 1:0.3049 2:0.6790 3:1.1121; do
        energy=$(cell out/tables/three-particles-levels.tsv energy "charge=${published%:*}" status=ok)
        holds "abs($energy / ${published#*:} - 1) < 0.03"
    done
}
