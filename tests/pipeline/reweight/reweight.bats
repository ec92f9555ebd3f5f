#!/usr/bin/env bats
# worm-reweight on simulated runs, and its method on the made-up ones of tests/unit/reweight.c.

load ../../helpers/common

strip() {
    worm-sim "$ROOT/tests/helpers/strip.run" "$@"
}

# matches TABLE SOURCE CONDENSATE SUSCEPTIBILITY MAX_ERROR
matches() {
    local row=source=$2
    [ "$(cell "$1" status "$row")" = ok ]
    agrees "$(cell "$1" condensate "$row")" "$(cell "$1" condensate_error "$row")" "$3" "$5"
    agrees "$(cell "$1" susceptibility "$row")" "$(cell "$1" susceptibility_error "$row")" "$4" "3 * $5"
}

@test "three sources, of both algorithms, give the exact values at a fourth" {
    strip source=0.1 sweeps=1e5 seed=1 -o a.h5
    strip source=0.15 sweeps=5e4 seed=2 algorithm=metropolis -o b.h5
    strip source=0.35 sweeps=2e5 seed=3 blocks=300 -o c.h5
    worm-reweight a.h5 b.h5 c.h5 --source 0.2 >out
    matches out 0.2 0.309574 0.2514977 0.002
    grep -qx '# method: algorithm=both' out
    worm-reweight c.h5 a.h5 b.h5 --source 0.2 >shuffled
    [ "$(tail -n 1 out)" = "$(tail -n 1 shuffled)" ]
}

@test "a lifted and a metropolis run with one seed are independent" {
    strip sweeps=2e4 -o a.h5
    strip sweeps=2e4 algorithm=metropolis -o b.h5
    worm-reweight a.h5 b.h5 --source 0.2 >out
    matches out 0.2 0.309574 0.2514977 0.004
    [ "$(worm-reweight b.h5 a.h5 --source 0.2 | tail -n 1)" = "$(tail -n 1 out)" ]
}

@test "errors of simulated runs are honest over 40 seeds" {
    only_in_ci
    for seed in {1..40}; do
        strip source=0.1 sweeps=2000 thermalize=50 blocks=64 seed="$seed" -o "a$seed.h5"
        strip source=0.4 sweeps=2000 thermalize=50 blocks=64 seed="10$seed" -o "b$seed.h5"
        worm-reweight "a$seed.h5" "b$seed.h5" --source 0.2 | tail -n 1
    done >all
    read -r first second < <(awk '{ c += (($2 - 0.309574) / $3) ^ 2; s += (($4 - 0.2514977) / $5) ^ 2 }
        END { print sqrt(c / NR), sqrt(s / NR) }' all)
    # An rms of 40 scatters by 0.11. The made-up runs below, with more points, have a narrower band.
    holds "abs($first - 1) < 0.45 && abs($second - 1) < 0.45"
}

@test "a gap between runs is flagged, and spoils neither side" {
    for source in 0.01 1; do
        worm-sim d=3 ns=4 nt=12 kappa=0.25 lambda=0 mu=0.4 source=$source sweeps=4000 -o $source.h5
    done
    worm-reweight 0.01.h5 1.h5 --source 0.01:1:5 >out 2>log
    # The free field's condensate and susceptibility are both 3.018572 times the source.
    matches out 0.01 0.03018572 0.03018572 0.001
    matches out 1 3.018572 3.018572 0.1
    grep -qx $'0.316227766017\tNA\tNA\tNA\tNA\tno_overlap\tNA\tNA' out
    grep -q 'do not cover' log
}

@test "a run that saw no monomers gives no value" {
    strip source=1e-12 sweeps=1000 -o run.h5
    worm-reweight run.h5 --source 1e-12:1e-2:2 >out
    [ "$(cell out status source=1e-12) $(cell out condensate source=1e-12)" = 'too_few_monomers NA' ]
    [ "$(cell out status source=0.01)" = no_overlap ]
}

@test "the same run twice, other physics, and runs with no histogram are refused" {
    strip source=0.2 sweeps=200 -o run.h5
    cp run.h5 copy.h5
    run -2 worm-reweight run.h5 copy.h5 --source 0.2
    [[ $output == 'copy.h5: not independent of run.h5'* ]]
    strip source=0.3 mu=0.7 sweeps=200 -o other.h5
    run -2 worm-reweight run.h5 other.h5 --source 0.2
    [[ $output == *'mu is 0.7 here and 0.8 there' ]]
    strip source=0 sweeps=200 -o zero.h5
    run -2 worm-reweight run.h5 zero.h5 --source 0.2
    [[ $output == 'zero.h5: a run at source = 0 has no monomers'* ]]
    strip source=0.3 algorithm=metropolis sum_q=yes thermalize=10 sweeps=200 -o summed.h5
    run -2 worm-reweight summed.h5 --source 0.2
    [[ $output == 'summed.h5: a run with sum_q = yes'* ]]
    run -2 worm-reweight run.h5
    [[ $output == *'needs --source'* ]]
}

@test "every point called ok has an honest error, out to the edge of the overlap" {
    reweight honest
}

@test "the slope has an honest error of its own, smaller than the susceptibility's" {
    reweight slope
}

@test "groups with hundreds of monomers and with none are solved apart" {
    reweight gap
}

@test "a run counts by its statistics, not by the scale of its weights" {
    reweight power
}

@test "a tiny source does not reach sources that need more monomers" {
    reweight tiny
}

@test "a run that is too short, or that contradicts the others, taints its points" {
    reweight untrusted
}

@test "--save gives the levels and the plain curves of separate commands, and the shift has its samples" {
    for mu in 0.95 1.05; do
        worm-sim d=2 ns=2 nt=16 kappa=0.25 lambda=7.5 mu=$mu sweeps=2e4 -o $mu.h5
    done
    same_rows() { cmp <(grep -v '^#' "$1") <("${@:2}" 0.95.h5 1.05.h5 | grep -v '^#'); }
    worm-reweight 0.95.h5 1.05.h5 --mu 1 --straighten 4 --save all --plain 0.95:1:3 >main.tsv
    same_rows main.tsv worm-reweight --mu 1 --straighten 4
    same_rows all-levels.tsv worm-levels
    same_rows all-plain.tsv worm-reweight --mu 0.95:1:3
    holds "$(cell all-plain.tsv density mu=1) > 0"

    holds "abs($(cell all-levels.tsv shift charge=2) - $(cell all-levels.tsv energy charge=2) + \
        2 * $(cell all-levels.tsv energy charge=1)) < 1e-12"
    # tests/reference/sectors.tsv has the thresholds.
    agrees "$(cell all-levels.tsv shift charge=2)" "$(cell all-levels.tsv shift_error charge=2)" \
        '2 * (1.126167 - 0.972929)' 0.004
    [ "$(cell all-levels.tsv shift charge=1)" = 0 ]

    worm-levels 0.95.h5 1.05.h5 --show samples >samples.tsv
    worm-jack samples.tsv --resampled jackknife >back.tsv
    holds "abs($(cell back.tsv value observable=shift_2) - $(cell all-levels.tsv shift charge=2)) < 1e-9"
    holds "abs($(cell back.tsv error observable=shift_2) / $(cell all-levels.tsv shift_error charge=2) - 1) < 1e-6"
}
