#!/usr/bin/env bats
# The whole pipeline under PRESET=quick: its figures, tables, claims and report.

load ../../helpers/common
load ../../helpers/pipeline

QUICK=$BATS_FILE_TMPDIR/quick

setup_file() {
    pipeline figures PRESET=quick OUT="$QUICK" >"$BATS_FILE_TMPDIR/log" 2>&1 || {
        cat "$BATS_FILE_TMPDIR/log"
        return 1
    }
}

# verdict CLAIM TABLE 'AWK': the claim's verdict once the awk statement has edited each row of a
# table.
verdict() {
    rm -rf tables
    cp -r "$QUICK/tables" .
    echo "is_row { $3 } { print }" >edit.awk
    awk -f "$ROOT/pipeline/dag/table.awk" -f edit.awk "$QUICK/tables/$2.tsv" >"tables/$2.tsv"
    awk -f "$ROOT/pipeline/dag/table.awk" -f "$ROOT/pipeline/dag/query.awk" \
        -v statuses="$(worm-spec --statuses)" -f "$ROOT/pipeline/dag/verdicts.awk" \
        -f <(cat "$ROOT"/plots/*/claims.awk) tables/fig*.tsv >claims.tsv
    cell claims.tsv verdict "claim=$1"
}

@test "every figure is drawn, in few lines, and a second make does nothing, even in a copy of the folder" {
    for folder in "$ROOT"/plots/fig*; do
        is_image "$QUICK/figures/${folder##*/}"
    done
    [ "$(grep -Evc '^(warning|note): ' "$BATS_FILE_TMPDIR/log")" -le 12 ]
    [ "$(grep -Ec '^(warning|note): ' "$BATS_FILE_TMPDIR/log")" -le 12 ]
    cp -a "$QUICK" copy
    [ -z "$(pipeline figures PRESET=quick OUT=copy 2>&1)" ]
}

@test "make counts the missed searches of Fig. 14, and lists them with every table's warnings" {
    count=$(grep -c 'zero-source-cold.*the search fell short' "$QUICK/warnings.txt")
    grep -Fx "warning: $count times: the search fell short; see $QUICK/warnings.txt" "$BATS_FILE_TMPDIR/log"
    diff <(sed -n -E 's/^# (warning|note): /\1: /p' "$QUICK"/tables/*.tsv | sort -u) \
        <(grep -v 'the search fell short' "$QUICK/warnings.txt" | sort -u)
}

# shellcheck disable=SC2016 # awk's own $
@test "a claim has the gravest status of the rows that it uses, and of no others" {
    verdict worm_length fig04-lengths '$column_at["status"] = cell("algorithm") == "lifted" ? "frozen" : \
        cell("nt") == 24 ? "rare" : "noisy"'
    [ "$(cell claims.tsv status claim=worm_length)" = rare ]
    [ "$(cell claims.tsv status claim=tau_volume)" = ok ]
}

@test "the tables are the stored ones" {
    echo 'If the numbers of an algorithm or a fit were meant to change, run: make stored-tables'
    for stored in "$ROOT"/tests/stored/*.tsv; do
        awk -f "$ROOT/tests/stored/differ.awk" "$stored" "$QUICK/tables/${stored##*/}"
    done
}

@test "another folder and another number of jobs give the same bytes" {
    only_in_ci
    pipeline fig04 fig07 PRESET=quick OUT=other -j 3
    for table in fig04-lengths fig07-correlators fig07-masses; do
        cmp "other/tables/$table.tsv" "$QUICK/tables/$table.tsv"
    done
    run ! grep -rF "$QUICK" "$QUICK"/{tables,index.html}
}

@test "the default statistics beat the paper's 5e6 sweeps" {
    # From the yardstick: the paper's algorithm's squared error times its steps, 32768 to a sweep.
    while read -r spec observable t variance; do
        worm-jack "$QUICK/data/$spec.h5" >jack.tsv
        worm-spec "$ROOT/runs/$spec.run" >default.tsv
        holds "$(cell jack.tsv error "observable=$observable" estimator=improved "t=$t") ^ 2 * \
            $(cell "$QUICK/specs/$spec.tsv" sweeps) / $(cell default.tsv sweeps) < $variance / 32768 / 5e6"
    done <<END
disordered charged 16 0.143
disordered radial 32 0.562
disordered angular 16 0.0108
ordered charged 16 1.37e4
ordered radial 32 4.98e4
ordered angular 16 1.65e3
END
}

@test "the report shows every figure and claim, and links only to files beside it" {
    page=$QUICK/index.html
    [ "$(grep -c '<img src="figures/fig' "$page")" = "$(find "$ROOT/plots" -name caption.html | wc -l)" ]
    [ "$(grep -c '^<tr>' "$page")" = "$(grep -c 'lifted\|metropolis' "$QUICK/tables/claims.tsv")" ]
    grep -q 'This is the quick preset' "$page"
    run ! grep -E '^@[a-z]+($| fig)|url\(|<script|<link' "$page"
    while read -r address; do
        [ -s "$QUICK/$address" ]
    done < <(grep -oE '(href|src)="[^#"][^"]*' "$page" | cut -d '"' -f 2)
}

# shellcheck disable=SC2016 # awk's own $
@test "a verdict follows its table, whichever way that points" {
    only_in_ci
    local value='$column_at["value"]' error='$column_at["error"]'
    local density='$column_at["density"]' density_error='$column_at["density_error"]'
    [ "$(verdict density fig14-cold "$density = 1.05; $density_error = 0.01")" = holds ]
    [ "$(verdict density fig14-cold "$density = 1; $density_error = 0.3")" = 'too noisy to tell' ]
    [ "$(verdict density fig14-cold "$density = 3; $density_error = 0.3")" = 'does not hold' ]
    [ "$(verdict density fig14-cold "$density = $density_error = \"NA\"")" = 'too noisy to tell' ]

    [ "$(verdict worm_length fig04-lengths "$value = cell(\"nt\"); $error = 0.01")" = holds ]
    holds "abs($(cell claims.tsv value claim=worm_length) - 1) < 1e-4"
    [ "$(verdict worm_length fig04-lengths "$value = sqrt(cell(\"nt\")); $error = 0.01")" = 'does not hold' ]

    [ "$(verdict errors_below fig08-errors "$error = cell(\"estimator\") == \"naive\" ? 10 : 1")" = holds ]
    [ "$(cell claims.tsv verdict claim=errors_above)" = 'does not hold' ]
    [ "$(verdict valleys fig14-cold "$density += 0.5 / 16")" = 'does not hold' ]
    [ "$(verdict peak fig12-curves '$column_at["source"] *= 3')" = 'does not hold' ]
    [ "$(verdict two_starts fig14-starts "$value += cell(\"start_winding\") / 100")" = 'does not hold' ]
    [ "$(cell claims.tsv origin claim=two_starts)" = ours ]
    [ "$(cell claims.tsv verdict claim=plateau)" = 'not comparable' ]
    [ "$(verdict fit_oscillates fig14-warm '$column_at["fit_radial"] = 0.9; $column_at["fit_radial_error"] = 1e-4')" = 'does not hold' ]
    [ "$(cell claims.tsv verdict claim=minimum_high)" = 'does not hold' ]
    [ "$(verdict steps fig14-levels '$column_at["threshold"] *= 1.2')" = 'does not hold' ]
}

@test "the masses of Figs. 7 and 9 are compared in one window, where the improved error is the smaller" {
    local table correlator naive
    for table in "$QUICK"/tables/fig0[79]-same-window.tsv; do
        for correlator in correlator={charged_connected,angular}; do
            naive=$(cell "$table" error "$correlator" estimator=naive)
            holds "$(cell "$table" error "$correlator" estimator=improved \
                "tmin=$(cell "$table" tmin "$correlator" estimator=naive)") < $naive"
        done
    done
}

@test "the original awk makes the same tables and report" {
    only_in_ci
    mkdir fake
    ln -s "$(command -v original-awk)" fake/awk || skip 'no original-awk'
    cp -a "$QUICK" copy
    rm copy/index.html copy/tables/{claims,fig12-slopes,fig04-lengths}.tsv
    PATH=$PWD/fake:$PATH pipeline figures PRESET=quick OUT=copy
    diff -r copy/tables "$QUICK/tables"
    cmp copy/index.html "$QUICK/index.html"
    tiny_spec 'nt = 8' 'sweeps = 500' 'source = 0.1' >one.run
    PATH=$PWD/fake:$PATH pipeline analysis compare SPEC=one.run OUT=own
}
