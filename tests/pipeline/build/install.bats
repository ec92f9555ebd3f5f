#!/usr/bin/env bats
# Setting up, building and installing.

load ../../helpers/common

in_source() {
    make -s --no-print-directory -C "$ROOT" BUILD="$BUILD" "$@"
}

# fake_machine USER_ID: a machine that lacks GSL until apt-get, which only logs, has installed it.
fake_machine() {
    stand_in id "echo $1"
    stand_in apt-get "echo \"\$*\" >>'$PWD/apt.log'; sleep 0.1; case \$* in *install*) touch '$PWD/gsl' ;; esac"
    in_source setup || skip 'this machine lacks packages of its own'
    export PKG_CONFIG=$PWD/fake/pkg-config
    stand_in pkg-config "case \$* in *gsl*) [ -e '$PWD/gsl' ] || exit 1 ;; esac; exec $(command -v pkg-config) \"\$@\""
}

unpack_archive() {
    in_source dist ARCHIVE="$PWD/source.tar.gz"
    mkdir source
    tar -x -f source.tar.gz -C source --strip-components 1
}

# Builds and installs ./source, deletes it, and draws a figure elsewhere.
install_and_draw() {
    make -s -C source -j "$(nproc)" install PREFIX="$PWD/prefix" BUILD=build "$@"
    rm -rf source
    mkdir elsewhere && cd elsewhere || return
    PATH=$BATS_TEST_TMPDIR/prefix/bin:/usr/bin:/bin:$(dirname "$(command -v gnuplot)") \
        worm-figures fig07 PRESET=quick
    [ "$(head -c 4 results/quick/figures/fig07-*.pdf)" = %PDF ]
    [[ $(head -c 4 results/quick/figures/fig07-*.png) == *PNG ]]
}

@test "make help lists the targets of the interface, with no library at hand" {
    in_source help PKG_CONFIG=false >help.txt
    for target in all setup figures fig07 analysis compare test lint bench install uninstall dist clean; do
        grep -q "^  $target  *[a-z]" help.txt
    done
    grep -q '^  PREFIX' help.txt
}

@test "make setup installs only what is missing, before any other goal starts, and only once" {
    fake_machine 0
    in_source -j 4 "$PWD/out/pipeline/base/outcome.o" setup BUILD="$PWD/out"
    [ -s out/pipeline/base/outcome.o ]
    [[ $(tail -n 1 apt.log) == *' install '*' --no-upgrade libgsl-dev' ]]
    rm apt.log
    run -0 in_source setup
    [ ! -e apt.log ]
    [ -z "$output" ]
}

@test "without root, make setup says what is missing and how to get it" {
    fake_machine 1000
    run -2 in_source setup all
    [[ $output == *'sudo apt-get install libgsl-dev'$'\n'*environment.yml* ]]
    [ ! -e apt.log ]
}

@test "make setup asks for a target's own packages only with that target" {
    fake_machine 1000
    stand_in clang 'exit 1'
    run -2 in_source setup figures
    [[ $output != *libclang-rt-dev* ]]
    run -2 in_source setup fuzz
    [[ $output == *libclang-rt-dev* ]]
}

@test "the build honours CC, the flags and PKG_CONFIG, and says when a library is missing" {
    stand_in pkg-config "echo -from-pkg-config\$1"
    in_source -n BUILD="$PWD/out" CC=my-cc CFLAGS=-c-flag CPPFLAGS=-cpp-flag LDFLAGS=-ld-flag \
        LDLIBS=-lmine PKG_CONFIG="$PWD/fake/pkg-config" >commands.txt
    grep -q '^my-cc .*-from-pkg-config--cflags.* -cpp-flag -c-flag .*worm-spec.c$' commands.txt
    grep -q 'my-cc -c-flag -ld-flag -o .*worm-spec .*-from-pkg-config--libs.* -lmine$' commands.txt
    run -2 in_source BUILD="$PWD/out" PKG_CONFIG=false
    [[ $output == *'cannot find GSL and HDF5'* ]]
}

@test "the build says once what it found, then one short line for each file, and V=1 shows the commands" {
    local object=$PWD/out/kernel/run/fault.o
    run -0 make --no-print-directory -C "$ROOT" BUILD="$PWD/out" "$object"
    [[ $output == 'found HDF5 '[0-9]*' in /'*', and GSL '[0-9]*' in /'*$'\ncompiling kernel/run/fault.c' ]]
    rm "$object"
    [ "$(make --no-print-directory -C "$ROOT" BUILD="$PWD/out" "$object")" = 'compiling kernel/run/fault.c' ]
    [[ $(make --no-print-directory -B -C "$ROOT" BUILD="$PWD/out" "$object" V=1) == *" -c -o $object "* ]]
}

@test "make install stages every program with its manual page, and uninstall leaves only others' files" {
    local stage="$PWD/it's a \`stage\`" prefix program option
    prefix=$stage/opt/worm
    in_source install DESTDIR="$stage" PREFIX=/opt/worm
    for program in "$BUILD"/bin/* worm-figures; do
        program=${program##*/}
        [[ $("$prefix/bin/$program" --version) == "$program (wormcorr) "[0-9]* ]]
        sed 's/\\-/-/g' "$prefix/share/man/man1/$program.1" >page
        [ "$(grep -c -E '^\.SH (NAME|SYNOPSIS|DESCRIPTION|OPTIONS|EXAMPLE|EXIT STATUS)$' page)" = 6 ]
        for option in $("$prefix/bin/$program" --help | grep -o -e '--[a-z][a-z-]*'); do
            grep -q -e "$option" page
        done
    done
    refused 'worm-figures: unknown target "install"*' "$prefix/bin/worm-figures" install
    touch "$prefix/bin/other"
    in_source uninstall DESTDIR="$stage" PREFIX=/opt/worm
    [ "$(find "$stage" -type f -o -name wormcorr)" = "$prefix/bin/other" ]
}

@test "the CI script counts the tests, and fails if they, the build or the linters do" {
    stand_in make "case \$* in *test) cat '$PWD/tap'; exit \$TESTS ;; *lint) exit \$LINT ;; esac"
    printf '1..3\nok 1 a\nok 2 b # skip why\nok 3 c\n' >tap
    run -0 env TESTS=0 LINT=0 "$ROOT/.ci/run"
    [ "${lines[-1]}" = '3 passed, 0 failed, 1 skipped' ]
    run -1 env TESTS=0 LINT=2 "$ROOT/.ci/run"
    [ "${lines[-1]}" = '2 passed, 1 failed, 1 skipped' ]
    printf 'not ok 1 a\nnot ok 2 b\n' >tap
    run -1 env TESTS=2 LINT=0 "$ROOT/.ci/run"
    [ "${lines[-1]}" = '1 passed, 2 failed' ]
    : >tap
    run -1 env TESTS=2 LINT=0 "$ROOT/.ci/run"
    [ "${lines[-1]}" = '1 passed, 1 failed' ]
}

@test "the archive holds every file of the repository" {
    git -C "$ROOT" ls-files --error-unmatch . >tracked || skip 'not in a git repository'
    unpack_archive
    (cd source && xargs ls -d) <tracked >/dev/null
}

@test "an installation that has been moved draws a figure" {
    in_source install PREFIX="$PWD/prefix"
    mv prefix moved
    moved/bin/worm-figures fig11 OUT=drawn
    [ "$(head -c 4 drawn/figures/fig11-*.pdf)" = %PDF ]
}

@test "installed from the archive, with the source deleted, worm-figures draws a figure" {
    only_in_ci
    unpack_archive
    install_and_draw CFLAGS=-O2
}

@test "installed from a clone, with the source deleted, worm-figures draws a figure" {
    only_in_ci
    git clone -q "file://$ROOT" source || skip 'not in a git repository'
    install_and_draw CFLAGS=-O2 CC="$(command -v clang || echo cc)"
}
