#!/usr/bin/env bats
# exp and sinh, parts of an extent, and the advice where a model contradicts the data.

load ../helpers/common
load ../helpers/planted

# correlator SIGN ROWS NT [STRENGTH]: the masses 0.2 and 0.7, with that sign on the backward part.
correlator() {
    ar1 $(($2 * $3)) 0.5 "${SEED:-1}" | awk -v sign="$1" -v nt="$3" -v second="${4:-0}" -v noise="${NOISE:-0.01}" '
        function state(m) { return exp(-m * t) + sign * exp(-m * (nt - t)) }
        { t = (NR - 1) % nt; printf "%.17g%s", state(0.2) + second * state(0.7) + noise * exp(-0.2 * (sign && 2 * t > nt ? nt - t : t)) * $1, (t < nt - 1 ? " " : "\n") }'
}

fit() {
    worm-mass "$@" >out 2>log
}

@test "exp and sinh find both states, the amplitude, the effective mass and the curve" {
    for case in exp:0:32 sinh:-1:32 sinh:-1:31; do
        IFS=: read -r model sign nt <<<"$case"
        correlator "$sign" 200 "$nt" 2 >two
        fit two --model "$model" --states 2 --show average
        agrees "$(cell out mass status=ok)" "$(cell out error)" 0.2 0.002
        agrees "$(cell out mass2)" "$(cell out mass2_error)" 0.7 0.03
        agrees "$(cell out amplitude)" "$(cell out amplitude_error)" 1 0.02
        [ ! -s log ]
        NOISE=1e-9 correlator "$sign" 20 "$nt" >one
        fit one --model "$model" --show effective
        last=$((sign ? 14 : nt - 2))
        [ "$(tail -n 1 out | cut -f 1)" = $last ]
        for t in 0 7 $last; do
            agrees "$(cell out mass t="$t" status=ok)" "$(cell out error t="$t")" 0.2 1e-8
        done
        fit one --model "$model" --show curve
        holds "abs($(cell out fit t=28) - exp(-0.2 * 28) - $sign * exp(-0.2 * ($nt - 28))) < 1e-8"
        holds "abs($(cell out residual t=28)) < 4.5"
    done
}

@test "the errors of exp and sinh cover the mass as often as they should" {
    only_in_ci
    for case in exp:0 sinh:-1; do
        correlator "${case#*:}" $((100 * 30)) 16 | split -l 30 - sample
        for file in sample*; do
            worm-mass "$file" --model "${case%:*}" --tmin 1 2>log | tail -n 1
        done >fits
        # The mean pull and its square, of 100, to 4.5 of their errors.
        awk '{ pull = ($3 - 0.2) / $4; sum += pull; square += pull ^ 2; ok += $9 == "ok" }
            END { exit !(sum ^ 2 < 47 ^ 2 && square > 55 && square < 178 && ok >= 95) }' fits
    done
}

@test "--nt takes any first part, and folds what it can" {
    for case in cosh:1 sinh:-1; do
        correlator "${case#*:}" 60 32 >whole
        for columns in 9 16 17 24; do
            fit whole --columns 1:$columns --nt 32 --model "${case%:*}" --show average
            agrees "$(cell out mass status=ok)" "$(cell out error)" 0.2 0.001
        done
        fit whole --columns 1:24 --nt 32 --model "${case%:*}" --tmin 9
        [ "$(cell out mass)" = "$(cell <(worm-mass whole --model "${case%:*}" --tmin 9) mass)" ]
    done
    planted 60 32 1 mass=0.3 mass2=0.5 a2=1 uneven=1 >uneven
    fit uneven --columns 1:28 --nt 32 --model exp2+const --tmin 2
    agrees "$(cell out mass2 status=ok)" "$(cell out mass2_error)" 0.5 0.01
    refused 'whole: 32 columns*--nt 31*' worm-mass whole --nt 31
    fit whole --columns 1:6 --nt 2000000000 --model cosh --show curve
    [ "$(tail -n 1 out | cut -f 1)" = 5 ]
}

@test "no model is ok on another's data, whole or folded, and the right one is named" {
    for right in exp:0 sinh:-1 cosh:1; do
        correlator "${right#*:}" 60 32 >data
        for wrong in exp sinh cosh; do
            [ "$wrong" != "${right%:*}" ] || continue
            for part in '' '--columns 1:17 --nt 32'; do
                # shellcheck disable=SC2086
                fit data --model $wrong --show average $part
                [ "$(cell out status)" != ok ]
                grep -q "say --model ${right%:*}" log
            done
        done
    done
}

@test "exp is ok on a periodic correlator only where the backward part cannot be felt" {
    correlator 1 60 128 >data
    fit data --model exp --tmax 20 --show average
    agrees "$(cell out mass status=ok)" "$(cell out error)" 0.2 0.0002
    fit data --model exp --tmax 52 --show average
    [ "$(cell out status)" = wrong_model ]
    fit data --model exp --tmax 20 --show effective
    [ "$(tail -n 1 out | cut -f 1)" = 19 ]
    # A tail that is lost in noise is symmetric about anything.
    correlator 0 60 64 | paste -d ' ' - <(ar1 3840 0.5 2 | xargs -n 64) |
        awk '{ for (i = 1; i <= 64; i++) $i += 0.02 * $(i + 64); NF = 64; print }' >noisy
    fit noisy --model exp --show average
    agrees "$(cell out mass status=ok)" "$(cell out error)" 0.2 0.005
    fit noisy --model cosh
    grep -q 'say --model exp$' log
}

@test "on a run, sinh and exp name the cosh" {
    worm-sim d=1 nt=16 kappa=0.5 lambda=1 sweeps=2e4 -o run.h5 2>log
    for model in sinh exp; do
        fit run.h5 --model $model --show average
        [[ $(cell out status) != ok && $(<log) == *'say --model cosh+const'* ]]
    done
}

@test "a bend near the far boundary is never ok, and the --tmax that is named gives the mass" {
    NOISE=0.05 correlator 0 64 32 0.5 |
        awk '{ for (i = 1; i <= NF; i++) $i *= 1 - 0.4 * exp(0.6 * (i - NF)); print }' >wall
    fit wall --model exp
    run ! grep -w ok out
    read -ra advice < <(grep -o -e '--tmax [0-9]*$' log)
    holds "${advice[1]} >= 16 && ${advice[1]} <= 24"
    fit wall --model exp "${advice[@]}" --show average
    agrees "$(cell out mass status=ok)" "$(cell out error)" 0.2 0.002
}
