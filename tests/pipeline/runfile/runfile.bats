#!/usr/bin/env bats
# The run file: what it holds, how damage is met, and the files of earlier releases.

load ../../helpers/common
load ../../helpers/runs

FIXTURES=$ROOT/tests/fixtures

small_run() {
    worm-sim d=2 ns=2 nt=3 kappa=0.25 lambda=7.5 mu=0.65 source=0.1 seed=77 thermalize=10 \
        sweeps=16 blocks=4 chains=2 -o run.h5
}

# dump FILE: its attributes and datasets, one to a line.
dump() {
    h5dump -m %.17g "$1" | awk '/^   (ATTRIBUTE|GROUP)|DATASET/ { printf "\n" } NR > 1 && !/^ *}$/ { printf "%s", $0 }'
}

# holds_all_of PART WHOLE: WHOLE may have more keys and measurements, but nothing is lost or changed.
holds_all_of() {
    dump "$2" | sort >whole
    dump "$1" | grep -vE 'ATTRIBUTE "(program_version|spec)"' | sort >part
    [ "$(grep -c DATASET part)" -gt 25 ]
    [ -z "$(comm -23 part whole | cut -c 1-200 | tee /dev/stderr)" ]
}

# resumes RUN.h5: from a release's checkpoint, as a fresh run goes unless worm-sim warns otherwise.
resumes() {
    stored_spec "$1.checkpoint" >stored.run
    run -0 worm-sim stored.run -o "$1"
    [[ $output == *"$1: resuming at"* ]]
    [ "$(attribute "$1" finished)" = yes ]
    worm-sim <(stored_spec "$1") -o "fresh-$1"
    [[ $output == 'warning: '*'whose chains differ'* ]] || holds_all_of "$1" "fresh-$1"
}

@test "every key, sum, histogram and series comes back as it was written" {
    runfile round-trip run.h5
}

@test "h5dump explains a run file" {
    small_run
    [ "$(attribute run.h5 format_version) $(attribute run.h5 seed)" = "1 77" ]
    [[ $(worm-sim --version) == *" $(attribute run.h5 program_version)"* ]]
    stored_spec run.h5 >stored.run
    [ "$(wc -l <stored.run)" -ge 18 ]
    h5dump -A run.h5 >layout
    tr -d '"' <layout |
        awk '$1 == "ATTRIBUTE" { key = $2 } $1 == "(0):" { print key, "=", $2 }' >keys
    [ "$(grep -vxFf keys stored.run)" = 'charge = none' ]
    [ "$(grep -c DATASET layout)" = "$(grep -c 'ATTRIBUTE "meaning"' layout)" ]
    [ "$(numbers run.h5 /series/measurements | wc -l)" = 2 ]

    worm-sim stored.run -o again.h5
    cmp run.h5 again.h5
}

@test "a Potts file has format version 3, which earlier releases refuse, and only its own model's keys" {
    worm-sim action=potts d=1 nt=4 kappa=0.4 source=0.3 imaginary_source=0.1 sweeps=16 thermalize=10 -o potts.h5
    [ "$(sed -n 2p potts.h5) $(attribute potts.h5 format_version) $(attribute potts.h5 action)" = 'format 3 3 potts' ]
    [ "$(attribute potts.h5 imaginary_source)" = 0.1 ]
    run -1 grep -E 'ATTRIBUTE "(lambda|mu|components)"' <(h5dump -A potts.h5)
    worm-sim <(stored_spec potts.h5) -o again.h5
    cmp potts.h5 again.h5
    small_run
    [ "$(sed -n 2p run.h5) $(attribute run.h5 action)" = 'format 1 phi4' ]
    run -1 grep imaginary <(h5dump -A run.h5)
}

@test "cksum verifies the seal" {
    small_run
    [ "$(head -n 3 run.h5 | tail -n 1)" = "cksum $(tail -c +513 run.h5 | cksum)" ]
}

@test "any changed byte, and any truncation, is refused in one line" {
    small_run
    size=$(wc -c <run.h5)
    tries=$(runfile damage run.h5 2>messages)
    [ "$tries" -gt "$size" ]
    [ "$(wc -l <messages)" = "$tries" ]
    run ! grep -vE '^run.h5: (damaged|truncated|format version|not a.*empty)' messages
}

@test "the tools name what is wrong with a run file" {
    small_run
    head -c 9000 run.h5 >cut.h5
    cp run.h5 changed.h5
    change_byte changed.h5 9000
    h5mkgrp foreign.h5 /sums
    sed '2s/format 1/format 4/' run.h5 >later.h5
    runfile copy run.h5 unsettled.h5 automatic
    cp "$FIXTURES/format-1/unfinished-lifted.h5.checkpoint" unfinished.h5
    for tool in worm-jack worm-mass worm-cond worm-tau; do
        refused "cut.h5: truncated*" at_once $tool cut.h5
        refused "changed.h5: damaged*" at_once $tool changed.h5
        refused "foreign.h5: not a run file*HDF5*" at_once $tool foreign.h5
        refused "later.h5: format version 4 needs a later release*" at_once $tool later.h5
        refused "unsettled.h5: not a valid run file: thermalize*" at_once $tool unsettled.h5
        refused "unfinished.h5: the checkpoint of an unfinished run*" at_once $tool unfinished.h5
    done
}

@test "run files and checkpoints of format version 1 open whole" {
    for file in "$FIXTURES"/format-1/{,unfinished-}{lifted,metropolis}.h5*; do
        runfile copy "$file" copy.h5
        # The newer keys are added, with their earlier meaning.
        holds_all_of "$file" copy.h5
        [ "$(attribute copy.h5 amplitude) $(attribute copy.h5 components) $(attribute copy.h5 format_version)" = 'no 2 1' ]
        rm copy.h5
    done
}

@test "checkpoints of format version 1 resume" {
    for algorithm in lifted metropolis; do
        cp "$FIXTURES/format-1/unfinished-$algorithm.h5.checkpoint" $algorithm.h5.checkpoint
        resumes $algorithm.h5
    done
}

@test "run files and checkpoints of format versions 2 and 3 open whole, resume and extend" {
    for fixture in 2:ising 2:o4 3:potts; do
        version=${fixture%:*} name=${fixture#*:}
        cp "$FIXTURES/format-$version/$name.h5" "$FIXTURES/format-$version/unfinished-$name.h5.checkpoint" .
        runfile copy "$name".h5 copy-"$name".h5
        holds_all_of "$name".h5 copy-"$name".h5
        stored_spec "$name".h5 >stored.run
        worm-sim stored.run sweeps=80 -o "$name".h5 --extend
        [ "$(attribute "$name".h5 blocks) $(attribute "$name".h5 format_version)" = "8 $version" ]
        resumes unfinished-"$name".h5
    done
}

@test "run files of format version 1 extend, and keep their measurements" {
    for algorithm in lifted metropolis; do
        old=$FIXTURES/format-1/$algorithm.h5
        cp "$old" run.h5
        stored_spec run.h5 >stored.run
        worm-sim stored.run sweeps=80 -o run.h5 --extend
        [ "$(attribute run.h5 blocks)" = 8 ]
        [ "$(numbers run.h5 /series/weight -c 3)" = "$(numbers "$old" /series/weight -c 3)" ]
    done
}

@test "run files of format version 1 combine with a replica that holds more, and say what they lack" {
    for algorithm in lifted metropolis; do
        cp "$FIXTURES/format-1/$algorithm.h5" old.h5
        stored_spec old.h5 >stored.run
        worm-sim stored.run seed=2 amplitude=yes -o more.h5 --force
        worm-sim stored.run seed=2 -o same.h5 --force
        worm-jack more.h5 >out
        holds "$(cell out value observable=amplitude t=0) > 0.8"
        worm-jack more.h5 old.h5 >out
        worm-jack same.h5 old.h5 | cmp - out
        refused 'old.h5: this run did not measure amplitude*' worm-jack more.h5 old.h5 --observable amplitude
        refused 'old.h5: this run did not measure amplitude*' worm-mass old.h5 --correlator amplitude
    done
}

@test "a file without a measurement that its spec now brings resumes and extends without it" {
    runfile copy "$FIXTURES/format-1/unfinished-lifted.h5.checkpoint" run.h5.checkpoint without-amplitude
    stored_spec run.h5.checkpoint >stored.run
    grep -qx 'amplitude = yes' stored.run
    worm-sim stored.run -o run.h5
    worm-sim stored.run sweeps=80 -o run.h5 --extend
    refused 'run.h5: *amplitude, as it was begun by an earlier release' worm-jack run.h5 --observable amplitude
    runfile copy "$FIXTURES/format-1/unfinished-lifted.h5.checkpoint" plain.h5.checkpoint
    worm-sim stored.run amplitude=no -o plain.h5
    worm-sim stored.run amplitude=no sweeps=80 -o plain.h5 --extend
    worm-jack plain.h5 | cmp - <(worm-jack run.h5)
}
