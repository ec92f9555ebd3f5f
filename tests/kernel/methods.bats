#!/usr/bin/env bats
# The spec keys flatten, sum_q and spatial.

load ../helpers/common
load ../reference/cases

# within FRACTION: every value of the charged correlator, however small, is that close to rows.tsv.
within() {
    awk -F '\t' -v fraction="$1" 'NR == FNR { if ($9 == "charged") exact[$10] = $11; next }
        $1 == "charged" && $2 == "improved" {
            checked++
            off = $4 / exact[$3] - 1
            if (off ^ 2 > fraction ^ 2 || $5 > fraction / 3 * exact[$3]) { print "off by " off ": " $0; failed = 1 }
        }
        END { exit failed || checked != 48 || exact[35] > 1e-10 * exact[0] }' rows.tsv table.tsv
}

@test "flatten: lifted follows a correlator down eleven orders of magnitude" {
    free '3 6 48 0.25 0.3 0' 1e8 0.003 0.003 flatten=yes
    within 0.05
}

@test "flatten: so does metropolis" {
    only_in_ci
    free '3 6 48 0.25 0.3 0' 1e8 0.01 0.01 flatten=yes algorithm=metropolis chains=2 thermalize=1500
    within 0.2
}

@test "flatten: the interacting model at finite density stays exact" {
    exact strip2-nosource 3e7 0.002 0.001 flatten=yes
    exact strip2-nosource 1e7 0.01 0.004 flatten=yes algorithm=metropolis chains=2
}

@test "flatten: metropolis weights both channels of a source, and lifted says why it cannot" {
    exact chain-source 2e7 0.02 0.04 flatten=yes algorithm=metropolis chains=2
    refused '*flatten with a source needs algorithm = metropolis: every monomer is a tail*' \
        worm-sim case.run flatten=yes -o refused.h5
}

@test "flatten: metropolis resolves the faint background of a small source" {
    free_rows 1 1 24 0.3 0 0.002 >rows.tsv
    case_spec rows.tsv 2e7 >case.run
    measure case.run flatten=yes algorithm=metropolis chains=2
    read -r value error < <(result radial improved 12)
    agrees "$value" "$error" "$(awk '$9 == "radial" && $10 == 12 { print $11 }' rows.tsv)" 1e-7
}

@test "sum_q: every exact case with a source" {
    only_in_ci
    local summed=(algorithm=metropolis sum_q=yes chains=2 thermalize=500)
    exact chain-source 1e7 0.012 0.03 "${summed[@]}"
    exact chain-dense 4e7 0.05 0.2 "${summed[@]}" measurements=8
    exact strip2-source 1e7 0.012 0.03 "${summed[@]}"
    exact strip2-xy 1e7 0.012 0.08 "${summed[@]}"
    exact strip3-source 1e7 0.012 0.03 "${summed[@]}"
    exact free-3d 2e7 0.04 0.12 "${summed[@]}" measurements=8
    exact free-paper-size 1e8 0.06 0.3 "${summed[@]}" measurements=4
}

@test "sum_q: a source strong enough for many pairs on a site, and none at all" {
    free_rows 2 2 3 0.2 0.1 4 | grep -v susceptibility >rows.tsv
    matches rows.tsv 1e7 0.08 0.02 algorithm=metropolis sum_q=yes chains=2 thermalize=500
    read -r value error < <(result susceptibility closed)
    agrees "$value" "$error" "$(awk '$9 == "condensate" { print $11 }' rows.tsv)" 0.08
    exact strip2-nosource 1e7 0.01 0.004 algorithm=metropolis sum_q=yes chains=2 thermalize=500
    refused '*sum_q needs algorithm = metropolis*' worm-sim case.run sum_q=yes -o refused.h5
}

@test "spatial: the free field's closed form" {
    free '3 5 4 0.25 0.3 0.15 1' 3e7 0.002 0.01 spatial=yes
    free '3 5 4 0.25 0.3 0.15 1' 2e7 0.04 0.25 spatial=yes algorithm=metropolis chains=2 measurements=4
}

@test "spatial: together with flatten" {
    free '4 4 6 0.2 0.2 0 1' 3e7 0.002 0.005 spatial=yes flatten=yes
    free '4 4 6 0.2 0.2 0 1' 1e7 0.012 0.018 spatial=yes flatten=yes algorithm=metropolis chains=2
}

@test "spatial: at mu = 0 on a cubic lattice, space is like time" {
    for algorithm in lifted metropolis; do
        measure d=3 ns=4 nt=4 kappa=0.4 lambda=7.5 source=0.1 sweeps=2e4 algorithm=$algorithm seed=2
        awk -F '\t' -v OFS='\t' '$1 ~ /^(charged|radial|angular)$/ && $2 == "improved" {
            print "cubic", 3, 4, 4, 0.4, 7.5, 0, 0.1, $1 "_space", $3, $4, $5 }' table.tsv >rows.tsv
        matches rows.tsv 1e7 0.03 0.06 spatial=yes algorithm=$algorithm
    done
}

@test "spatial: worm-mass finds the free field's screening mass" {
    free '2 16 4 0.3 0.2 0.05 1' 5e7 0.001 0.015 spatial=yes
    worm-mass run.h5 --correlator radial_space --tmin 1 >masses.tsv
    # cosh m = 1 / kappa - cosh 2 mu
    agrees "$(cell masses.tsv mass tmin=1)" "$(cell masses.tsv error tmin=1)" \
        'log(2.2522610 + sqrt(2.2522610 ^ 2 - 1))' 0.01
}

# The case complex-strip3 of a transfer matrix. The connected part is tiny there, so the free field,
# in which it is a sum over momenta of two propagators, tests that.
@test "the amplitude correlator has its exact values, on both algorithms and with sum_q" {
    local t=0
    for value in 0.902553196 0.880342466 0.880312964 0.880312292 0.880312964 0.880342466; do
        printf 'strip3\t2\t3\t6\t0.25\t7.5\t0.3\t0.1\tamplitude\t%s\t%s\n' $((t++)) $value
    done >strip.tsv
    free_rows 2 2 6 0.35 0 0 | awk -F '\t' -v OFS='\t' 'function g(c, t) {
            m = log(c + sqrt(c * c - 1)); return (exp(-m * t) + exp(m * (t - 6))) / (1 - exp(-6 * m)) / 0.35 / (exp(m) - exp(-m)) }
        $9 == "r2" { r2 = $11 }
        $9 == "charged" { $9 = "amplitude"; $11 = sprintf("%.10g", r2 ^ 2 + g(1 / 0.35 - 1, $10) ^ 2 + g(1 / 0.35 + 1, $10) ^ 2); print }' >free.tsv
    for method in algorithm=lifted 'algorithm=metropolis chains=2' 'algorithm=metropolis chains=2 sum_q=yes'; do
        read -ra keys <<<"$method"
        matches strip.tsv 1e7 0 0.0002 amplitude=yes "${keys[@]}"
        matches free.tsv 1e7 0 0.005 amplitude=yes "${keys[@]}"
    done
}

@test "on a square lattice the amplitude is the same in space as in time, and worm-mass fits it" {
    measure d=2 ns=8 nt=8 kappa=0.45 lambda=0 sweeps=1e5 amplitude=yes spatial=yes
    for t in 0 1 4; do
        read -r value error <<<"$(result amplitude_space closed $t)"
        agrees "$value" "$error" "$(cell table.tsv value observable=amplitude t=$t)" 0.02
    done
    worm-mass run.h5 --correlator amplitude --tmin 1 >fit
    holds "$(cell fit mass) > 1"
    worm-sim d=1 nt=4 kappa=0.4 lambda=inf sweeps=100 amplitude=yes -o xy.h5
    refused 'xy.h5: this run did not measure amplitude*model has none' worm-jack xy.h5 --observable amplitude
}
