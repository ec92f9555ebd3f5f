#!/usr/bin/env bats
# What the make graph promises: what it redoes, what it keeps, and which names it refuses.

load ../../helpers/common
load ../../helpers/pipeline

# A copy of the tree, in which Fig. 4 is tiny, and of the programs. Each simulation is logged.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export TREE=tree PROGRAMS=bin
    mkdir -p tree/pipeline bin
    cp -r "$ROOT"/{plots,runs} tree
    cp -r "$ROOT"/pipeline/{dag,report} tree/pipeline
    printf '%s\n' "call 'style.gp' 1 1" 'plot x' >tree/plots/fig04-worm-length/plot.gp
    sed -i 's/^fig04.specs := .*/fig04.specs := worm-length/' tree/plots/fig04-worm-length/tables.mk
    ln -s "$BUILD"/bin/worm-{spec,jack,bessel,show} bin
    worm_sim
    spec 'mu = 0.1'
}

worm_sim() {
    cat >bin/worm-sim <<END
#!/usr/bin/env bash
[[ \$1 == --* ]] || basename "\$3" .h5 >>simulated
exec "$BUILD/bin/worm-sim" "\$@"
END
    chmod +x bin/worm-sim
}

spec() {
    tiny_spec 'nt = 4' 'source = 0.1' 'algorithm = lifted, metropolis' "${2:-sweeps = 500}" "$1" \
        >tree/runs/worm-length.run
}

# redoes 'POINT...' [ARGUMENT...]: making Fig. 4 simulates just those points.
redoes() {
    local expected=$1
    shift
    : >simulated
    pipeline fig04 OUT=out "$@" >log
    [ "$(sed 's/worm-length.//; s/algorithm-//' simulated | sort | xargs)" = "$expected" ]
}

@test "a figure takes only its own runs, with a forecast and progress, and a second make does nothing" {
    redoes 'lifted metropolis'
    is_image out/figures/fig04-worm-length
    [ "$(cd out && echo data/*.h5 | wc -w)" = 2 ]
    grep -q '^2 to simulate: expect about' log
    grep -Eq '^\[ [0-9]+%\] [1-4]/5 made' log

    touch before
    redoes ''
    [ ! -s log ]
    [ -z "$(find out/{data,tables,figures} -newer before)" ]
}

@test "an edit of a spec redoes only the points that change, and undoing it redoes nothing" {
    redoes 'lifted metropolis'
    cp out/tables/fig04-lengths.tsv first.tsv
    spec 'mu = 0.10  # the same value'
    redoes ''
    spec 'mu = 0.1, 0.2'
    redoes 'mu0.2_lifted mu0.2_metropolis'
    spec 'mu = 0.1' 'sweeps = 600'
    redoes 'lifted metropolis'
    [ "$(cell out/tables/fig04-lengths.tsv sweeps algorithm=lifted)" = 600 ]
    spec 'mu = 0.1'
    redoes ''
    cmp first.tsv out/tables/fig04-lengths.tsv
}

@test "an edit of a plot script redoes only its figure, and one of the style redoes no table" {
    only_in_ci
    redoes 'lifted metropolis' fig11
    touch before tree/plots/fig11-bessel/plot.gp
    echo >>tree/plots/fig11-bessel/plot.gp
    redoes '' fig11
    [ "$(cat log)" = 'wrote out/figures/fig11-bessel.{pdf,png}' ]
    echo >>tree/plots/style/style.gp
    redoes '' fig11
    [ "$(grep -c '^wrote' log)" = 2 ]
    [ -z "$(find out/tables -type f -newer before)" ]
}

@test "an edit of a script that another one calls redraws the figure" {
    printf '%s\n' "call 'style.gp' 1 1" "if (0) { call 'fitted.gp' }" 'plot x' >tree/plots/fig11-bessel/plot.gp
    pipeline fig11 OUT=out
    echo >>tree/plots/style/logrange.gp
    [ "$(pipeline fig11 OUT=out)" = 'wrote out/figures/fig11-bessel.{pdf,png}' ]
}

# shellcheck disable=SC2016 # make's own $
@test "a new folder is a new figure, with its table, caption and claim in the report" {
    rm -r tree/plots/fig*
    mkdir tree/plots/fig42-new
    cd tree/plots/fig42-new
    printf '%s\n' "call 'style.gp' 1 1" 'plot x' >plot.gp
    printf '%s\n' '<b>A title.</b>' 'A caption.' >caption.html
    printf '%s\n' 'fig42.specs := worm-length' 'fig42.tables := fig42-r2' \
        '$(TABLES)/fig42-r2.tsv: $(SPECS)/worm-length.runs' \
        $'\t$(EACH) worm-jack --observable r2 $(INTO_TARGET)' >tables.mk
    echo 'END { claim("r2", 42, "lifted", "It is small."); row = first("fig42-r2", "")
        value = at(row, "value"); error = at(row, "error"); judge("is r2", 0.1, 2) }' >claims.awk
    cd ../../..
    redoes_with() { pipeline "$1" OUT=out >log && [ "$(tail -n 1 log)" = "wrote out/$2" ]; }
    redoes_with fig42 'figures/fig42-new.{pdf,png}'
    redoes_with figures index.html
    grep -q '<b>Fig. 42. A title.</b>' out/index.html
    [ "$(cell out/tables/claims.tsv verdict claim=r2 figure=42)" = holds ]
}

@test "rebuilt programs keep the data, and an algorithm with new numbers redoes only its own runs" {
    redoes 'lifted metropolis'
    worm_sim
    rm -r out/specs
    redoes ''
    for part in sums monomers series; do
        sed -i "s/^# $part /&0/" out/data/*lifted.run
        redoes 'lifted'
    done
    for run in out/data/superseded/*lifted*.h5; do worm-jack "$run" >/dev/null; done
}

@test "a stored run that lacks a part is redone only once a table needs that part" {
    redoes 'lifted metropolis'
    sed -i '/^# series /d' out/data/*lifted.run
    redoes ''
    echo 'worm-length.needs := series' >>tree/plots/fig04-worm-length/tables.mk
    redoes 'lifted'
    redoes ''
}

@test "a terminal gets one line of progress, which covers the table and the plot too" {
    script -qec true /dev/null </dev/null || skip "no terminal can be opened here"
    script -qec "make -f tree/pipeline/dag/pipeline.mk ROOT=tree BIN=bin OUT=out fig04 fig11 -j 1" /dev/null </dev/null >screen
    grep -q 'made[^:]*: fig04-lengths.tsv' screen
    grep -q 'made[^:]*: fig04-worm-length.p' screen
    [ "$(wc -l <screen)" = 3 ]
}

@test "an interrupted make leaves no half-written target, and an edit then starts the run afresh" {
    spec 'mu = 0.1' 'sweeps = 1e12'
    set -m
    pipeline fig04 OUT=out -j 1 >/dev/null 2>&1 3>&- &
    local job=$! tries=0
    set +m
    until [ -e out/data/worm-length.algorithm-lifted.run ] || ((++tries > 600)); do sleep 0.05; done
    sleep 1
    kill -INT -- "-$job"
    wait "$job" || true
    [ "$(cd out && echo data/*.h5* tables/* figures/*)" = \
        'data/worm-length.algorithm-lifted.h5.checkpoint tables/* figures/*' ]

    spec 'mu = 0.1'
    redoes 'lifted metropolis'
    ls out/data/superseded/*.h5.checkpoint
}

@test "a tool or a plot that fails leaves no target" {
    rm bin/worm-jack
    printf '#!/bin/sh\necho half a table; echo it broke >&2; exit 1\n' >bin/worm-jack
    chmod +x bin/worm-jack
    run -2 pipeline fig04 OUT=out
    [[ $output == *'it broke'* ]]
    [ -z "$(ls out/tables)" ]

    echo "plot 'fig11-bessel.tsv' using 3:5, 'absent.tsv'" >tree/plots/fig11-bessel/plot.gp
    sed -i "1i call 'style.gp' 3 3" tree/plots/fig11-bessel/plot.gp
    run -2 pipeline fig11 OUT=out
    [[ $output == *absent.tsv*'could not be drawn'* ]]
    [ -z "$(ls out/figures)" ]
}

# shellcheck disable=SC2154 # run sets stderr
@test "the first warning of each kind is shown, and the others are counted, even after a make that failed" {
    rm bin/worm-jack
    cat >bin/worm-jack <<END
#!/bin/sh
printf 'warning: %s\\n' 'a.h5: chi: 3 bins are few; use 8' 'b.h5: 12 bins are few; use 16' 'b.h5: it drifts' >&2
printf '%s\\n' 'a.h5: a message' 'note: a.h5: try harder' 'note: b.h5: try harder' >&2
exec "$BUILD/bin/worm-jack" "\$@"
END
    chmod +x bin/worm-jack
    echo nonsense >>tree/plots/fig04-worm-length/plot.gp
    run -2 --separate-stderr pipeline fig04 OUT=out
    [[ $stderr == $'warning: a.h5: chi: 3 bins are few; use 8\nwarning: b.h5: it drifts\na.h5: a message\nnote: a.h5: try harder\n'[!n]* ]]
    [ "$(grep -c '^# warning: ' out/tables/fig04-lengths.tsv)" = 3 ]

    sed -i '$d' tree/plots/fig04-worm-length/plot.gp
    run -0 --separate-stderr pipeline fig04 OUT=out
    [ "$stderr" = "$(printf '%s; see out/warnings.txt\n' 'warning: 2 times: N bins are few' 'note: 2 times: try harder')" ]
    [ "$(wc -l <out/warnings.txt)" = 5 ]
}

@test "a plot fails on a table that is not among its prerequisites, even if that is there" {
    mkdir -p out/tables
    printf 'nt\n4\n' >out/tables/other.tsv
    printf '%s\n' "call 'style.gp' 3 3" "call 'tables.gp'" "plot x title cells('other', '', 'nt')" >tree/plots/fig11-bessel/plot.gp
    run -2 pipeline fig11 OUT=out
    [[ $output == *other*'could not be drawn'* ]]
    echo 'fig11.tables += other' >>tree/plots/fig11-bessel/tables.mk
    pipeline fig11 OUT=out
    is_image out/figures/fig11-bessel
}

@test "a bad spec is reported with its line, and stops only the figures that need it" {
    spec 'mux = 0.1'
    run -2 pipeline fig04 OUT=out
    [[ $output == *'worm-length.run:12: unknown key "mux"'* ]]
    pipeline fig11 OUT=out
    [ ! -e simulated ]
}

@test "runs go side by side without -j, through LAUNCH, and one at a time with -j 1" {
    (($(nproc) > 1)) || skip 'one core'
    cat >launch <<'END'
#!/bin/sh
echo start >>order
for _ in $(seq "$PATIENCE"); do [ "$(grep -c start order)" = 2 ] || sleep 0.1; done
echo end >>order
exec "$@"
END
    chmod +x launch
    redoes 'lifted metropolis' LAUNCH=./launch PATIENCE=100
    [ "$(xargs <order)" = 'start start end end' ]
    rm -r order out
    redoes 'lifted metropolis' LAUNCH=./launch PATIENCE=3 -j 1
    [ "$(xargs <order)" = 'start end start end' ]
}

# shellcheck disable=SC2016 # the names are meant literally
@test "a folder or preset that make cannot carry is refused by name, and nothing in it runs" {
    for name in 'a b' '$(shell touch ran)' '`touch${IFS}ran`' "it's" 'a"b' 'a<b' 'a;b' 'a:b' '-a' ''; do
        run -2 pipeline fig11 "OUT=$name"
        [[ $output == *"OUT=\"$name\": make cannot carry"* ]]
    done
    run -2 pipeline fig11 'PRESET=$(shell touch ran)'
    run -2 pipeline fig11 PRESET=slow
    [[ $output == *'PRESET=slow is not one of: default paper quick'* ]]
    [ "$(echo *)" = 'bin tree' ]
}

# shellcheck disable=SC2016
@test "every preset makes valid specs" {
    local count=0
    for preset in "$ROOT"/runs/presets/*.mk; do
        while read -r name _ keys; do
            read -ra keys <<<"$keys"
            worm-spec "$ROOT/runs/${name%.keys}.run" "${keys[@]}" >/dev/null
            count=$((count + 1))
        done < <(make -s -f "$preset" -f - <<<'all: ; $(foreach v,$(filter %.keys,$(.VARIABLES)),$(info $v := $($v)))')
    done
    ((count > 20))
    for spec in "$ROOT"/runs/*.run; do worm-spec "$spec" >/dev/null; done
}
