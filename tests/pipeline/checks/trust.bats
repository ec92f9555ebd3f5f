#!/usr/bin/env bats
# Runs that once gave a wrong number with the status ok.

load ../../helpers/common
load ../../helpers/runs

STRONG=(d=3 ns=4 nt=16 kappa=0.3 lambda=0 mu=0.1)

# tell TOOL ARGUMENT...: leaves the table in `out`, and the warnings in `log`.
tell() {
    "$@" >out 2>log
}

direct_agrees() {
    agrees "$(cell out value method=direct status=ok)" "$(cell out error method=direct)" "$1" "$2"
}

@test "a strong source thermalises by default" {
    only_in_ci
    run -0 worm-sim "${STRONG[@]}" source=5 -o run.h5
    [ -z "$output" ]
    tell worm-cond run.h5
    direct_agrees '5 / (2 - 0.6 * (2 + (exp(0.2) + exp(-0.2)) / 2))' 0.003
    tell worm-reweight run.h5 --source 5
    agrees "$(cell out condensate status=ok)" "$(cell out condensate_error)" 26.6014 0.003

    worm-sim d=4 ns=4 nt=4 kappa=0.21699057 lambda=0.01177123 mu=0.6 source=20 sweeps=5000 -o run.h5 --force
    tell worm-cond run.h5
    holds "abs($(cell out value method=direct status=ok) - 7.621) < 0.003"
}

@test "the start from a field, and the balance that goes with it, leave the exact values alone" {
    load ../../reference/cases
    for method in algorithm=lifted 'algorithm=metropolis chains=2 blocks=64'; do
        read -ra keys <<<"$method"
        exact strip2-source 1e7 0.012 0.04 field=2.5 "${keys[@]}"
    done
    free '2 2 4 0.3 -0.3 2' 1e7 0.003 0.008 field=2.9 thermalize=2000
    refused '*field must be from 0 to 4*' worm-spec d=1 nt=4 kappa=1 lambda=inf field=5
}

@test "a run that never thermalised says so in every tool, whatever --bin and --skip are" {
    worm-sim "${STRONG[@]}" source=5 field=0 thermalize=128 sweeps=4000 -o run.h5 2>log
    grep -q 'thermalize = 128 is too short' log
    for options in --bin=1 --bin=8 --skip=4 --skip=7; do
        tell worm-cond run.h5 $options
        [ "$(cell out status method=direct)" = not_thermalised ]
        grep -q 'no --skip will help; run with thermalize = [0-9]' log
        run ! grep -e '--bin' log
        tell worm-jack run.h5 $options
        [ "$(cell out status observable=angular estimator=improved t=1)" = not_thermalised ]
    done
    tell worm-reweight run.h5 --source 5
    [ "$(cell out status)" = not_thermalised ]
    tell worm-tau run.h5
    [ "$(cell out status observable=r2)" = not_thermalised ]
    tell worm-mass run.h5
    run ! grep -w ok out
}

# Mean-field theory knows nothing of this start, so only the data can tell.
@test "the chains' common slope shows a drift that their memory hides, and where it ends" {
    drift
}

@test "a charge that is still draining away is not cured by --bin or --skip" {
    worm-sim d=2 ns=16 nt=256 kappa=0.25 lambda=7.5 mu=1 start_winding=250 thermalize=1 sweeps=64 \
        chains=16 blocks=64 -o run.h5
    for options in --bin=4 --skip=2 --skip=3; do
        tell worm-jack run.h5 $options
        [ "$(cell out status observable=density)" = not_thermalised ]
    done
}

@test "a release's checkpoint resumes, though what is automatic has changed since" {
    start worm-sim "${STRONG[@]}" source=5 field=0 thermalize=128 chains=16 sweeps=1e9 -o run.h5 --checkpoint 0
    await test -e run.h5.checkpoint
    stop TERM 1
    start worm-sim "${STRONG[@]}" source=5 sweeps=1e9 -o run.h5
    await grep -q 'resuming at\|another run' log
    stop TERM 1
}

@test "radial at mu != 0 is a mixture, and the advice gives the mass" {
    worm-sim d=3 ns=4 nt=32 kappa=0.32 lambda=0 mu=0.02 -o run.h5
    tell worm-mass run.h5 --show average
    [ "$(cell out status)" = mixed_states ]
    read -ra advice < <(grep -o -e '--correlator .*const' log)
    tell worm-mass run.h5 --show average "${advice[@]}"
    agrees "$(cell out mass status=ok)" "$(cell out error)" 0.45493 0.002

    worm-sim d=3 ns=4 nt=32 kappa=0.32 lambda=0 -o run.h5 --force
    tell worm-mass run.h5 --show average
    agrees "$(cell out mass status=ok)" "$(cell out error)" 0.49493 0.002
}

@test "a mass keeps its status and its two errors through --show samples and --resampled" {
    worm-sim d=3 ns=4 nt=32 kappa=0.32 lambda=0 mu=0.02 -o run.h5
    local fit=(run.h5 --correlator 'radial,charged' --model 'cosh+const,exp2+const')
    local radial=observable=mass_radial_cosh+const charged=observable=mass_charged_exp2+const
    worm-mass "${fit[@]}" --show average >masses.tsv
    worm-mass "${fit[@]}" --show samples >samples.tsv
    worm-jack samples.tsv --resampled jackknife --show samples >again.tsv
    for table in samples.tsv again.tsv; do
        worm-jack $table --resampled jackknife >back.tsv
        [ "$(cell back.tsv status $radial) $(cell back.tsv status $charged)" = 'mixed_states ok' ]
        for pair in error:error statistical_error:statistical_error systematic_error:window_error; do
            holds "abs($(cell back.tsv "${pair%:*}" $charged) / $(cell masses.tsv "${pair#*:}" correlator=charged) - 1) < 1e-6"
        done
    done
}

@test "a constant that has swallowed the light state is named" {
    worm-sim d=3 ns=2 nt=8 kappa=0.2738 lambda=0 mu=0.5 source=0.001 -o run.h5
    tell worm-mass run.h5 --show average
    [ "$(cell out status)" = hidden_state ]
}

@test "at a weak source the minima are upper bounds, and no fitted constant is ok" {
    for source in 1e-4 1e-7; do
        worm-sim "${STRONG[@]}" source=$source -o run.h5 --force
        tell worm-cond run.h5
        direct_agrees "5.32028 * $source" "0.01 * $source"
        holds "$(cell out value method=minimum_charged status=upper_bound) > 0.03"
        [ "$(cell out status method=minimum_radial)" = upper_bound ]
        [[ $(cell out status method=fit_radial) == @(not_constant|no_signal) ]]
    done
}

@test "without a source, a deeply ordered field keeps its condensate, and a slow decay does not" {
    worm-sim d=4 ns=6 nt=16 kappa=0.6 lambda=inf sweeps=1e4 -o run.h5
    tell worm-cond run.h5
    for method in minimum_radial fit_radial; do
        holds "abs($(cell out value method=$method status=ok) - 0.85) < 0.05"
    done
    worm-sim d=1 nt=64 kappa=4 lambda=inf mu=0.01 sweeps=2e5 -o run.h5 --force
    tell worm-cond run.h5
    run ! grep -w ok out
}

@test "slices that the worm never reached are NA, as are naive estimators without monomers" {
    for source in 0 1e-7; do
        worm-sim d=1 nt=2048 kappa=0.25 lambda=7.5 mu=1.4 sweeps=5000 source=$source -o run.h5 --force
        tell worm-jack run.h5
        grep -q 'never reached .* flatten = yes' log
        [ "$(cell out value observable=charged estimator=improved t=1024 error=NA status=unvisited)" = NA ]
        [ "$(cell out status observable=charged estimator=improved t=1)" = ok ]
        awk '$5 == "0" && $6 == "ok" { exit 1 }' out
    done
    [ "$(awk '$2 == "naive" { print $4, $5, $6 }' out | sort -u)" = 'NA NA unvisited' ]
}

@test "a run's blocks are binned as far as they need, and shorter bins are not ok" {
    worm-sim d=2 ns=2 nt=4 kappa=0.45 lambda=0 source=1 field=0 sweeps=2e4 thermalize=2000 chains=16 blocks=1024 -o run.h5
    tell worm-jack run.h5 --observable r2
    [ ! -s log ]
    binned=$(cell out error status=ok)
    tell worm-jack run.h5 --observable r2 --bin 1
    holds "$(cell out error status=correlated) < 0.5 * $binned"
}

@test "a setting that is no key is not taken for a title" {
    printf '%s\n' 'chemical potential: 0.65' d=1 nt=4 kappa=0.1 lambda=1 >my.run
    refused 'my.run:1: unknown key*' worm-spec my.run
    sed -i 's/://' my.run
    tell worm-spec my.run
    grep -q '^warning: my.run:1: "chemical potential 0.65" is taken as a title' log
}

@test "the manual explains every status" {
    grep -oE 'X\([A-Z_]+, +[a-z_]+' "$ROOT/pipeline/errors/status.h" | awk '{ print $2 }' | sort >known
    [ "$(wc -l <known)" -gt 30 ]
    # shellcheck disable=SC2016 # backticks of Markdown
    sed -n 's/^| `\([a-z_]*\)` |.*/\1/p' "$ROOT/docs/status.md" | tail -n +2 | sort | diff - known
}

# Release 1.1.0 made it, with components=3 d=1 nt=12 kappa=1.5 lambda=inf mu=0.3 source=1e-4
# neutral_source=0.2 seed=27 sweeps=1e4 blocks=32. Its energy is 0.455(6), and the true one 0.4756.
@test "where the charge should have moved and did not, nothing is ok; where it need not, all is" {
    gzip -dc "$ROOT/tests/fixtures/frozen-charge.h5.gz" >frozen.h5
    for tool in worm-jack worm-tau worm-cond 'worm-mass --correlator neutral'; do
        # shellcheck disable=SC2086
        tell $tool frozen.h5
        grep -q 'frozen: the charge hardly moved' log
        run ! grep -w ok out
    done
    for spec in 'components=3 d=1 nt=40 kappa=1.5 lambda=inf mu=0.1 source=1e-4 neutral_source=0.2' \
        'd=1 nt=512 kappa=0.25 lambda=7.5 mu=0.3'; do
        read -ra keys <<<"$spec"
        worm-sim "${keys[@]}" sweeps=2000 -o run.h5 --force
        tell worm-jack run.h5
        [ "$(cell out status observable=density) $(cell out status observable=energy)" = 'rare ok' ]
    done
}

@test "chains that have not tunnelled at a first-order transition are not ok, and those that have are" {
    # On 8^4 all chains turn ordered at once. On 14^4, beside the transition, each stays as it began.
    for spec in 'ns=8 nt=8 kappa=0.2586 sweeps=128' 'ns=14 nt=14 kappa=0.2595 sweeps=64 thermalize=8'; do
        read -ra keys <<<"$spec"
        worm-sim action=potts d=4 "${keys[@]}" -o run.h5 --force
        for tool in worm-jack worm-tau; do
            tell $tool run.h5
            grep -q 'have not tunnelled' log
            run ! grep -w ok out
        done
    done
    worm-sim action=potts d=3 ns=6 nt=6 kappa=0.36704 sweeps=4000 -o small.h5
    tell worm-jack small.h5
    [ "$(cell out status observable=energy)" = ok ]
}

@test "a cosh on a swing that is too slow to see is not ok" {
    worm-sim action=potts d=2 ns=4 nt=16 kappa=0.5 source=0.2 imaginary_source=0.22 sweeps=2e4 -o run.h5
    for model in cosh+const damped+const; do
        tell worm-mass run.h5 --model $model --correlator radial,charged
        run ! grep -w ok out
    done
    tell worm-mass run.h5
    grep -q -e '--model damped+const' log
}

@test "runs that found different sources are replicas for binder, and for nothing else" {
    keys=(d=1 nt=8 kappa=1 lambda=inf sweeps=1e5)
    worm-sim "${keys[@]}" source=0.15 -o weak.h5
    worm-sim "${keys[@]}" source=0.6 seed=2 -o strong.h5
    for input in weak strong; do
        worm-jack $input.h5 --observable binder >$input
    done
    tell worm-jack weak.h5 strong.h5 --observable binder
    agrees "$(cell out value status=ok)" "$(cell strong error)" "$(cell strong value)" 0.02
    holds "$(cell out error) < 1.1 * $(cell strong error) && $(cell out value) != $(cell strong value)"
    [ "$(worm-jack --each weak.h5 strong.h5 --observable binder | tail -n 1)" = "$(tail -n 1 out)" ]
    refused 'strong.h5: not a replica of weak.h5: source is*' worm-jack weak.h5 strong.h5 --observable binder,energy
}
