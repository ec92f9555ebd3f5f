#!/usr/bin/env bats
# The manual tells the truth. replay.sh says how to renew a page after a deliberate change, and
# long/manual.bats replays the other pages.

load ../helpers/common

# replays PAGE COMMANDS: it has at least so many, and shows what they print.
replays() {
    [ "$(grep -c '^\$ ' "$ROOT/$1")" -ge "$2" ]
    BUILD=$BUILD "$ROOT/tests/helpers/replay.sh" "$ROOT/$1" >replayed
    awk -f "$ROOT/tests/helpers/same-page.awk" "$ROOT/$1" replayed
}

@test "the README's session prints what it shows" {
    replays README.md 3
}

@test "the tutorial's commands print what it shows" {
    replays docs/tutorial.md 12
}

@test "every link leads to a file, and every anchor to a heading" {
    cd "$ROOT"
    run -0 awk -f tests/helpers/links.awk README.md docs/*.md
    [ -z "$output" ]
}

@test "the index lists every page, and the source names none that is gone" {
    local page
    for page in "$ROOT"/docs/*.md; do
        [[ $page == */README.md ]] || grep -qF "](${page##*/})" "$ROOT/docs/README.md"
    done
    cd "$ROOT"
    grep -rIohE 'docs/[a-z-]+\.md' Makefile environment.yml kernel pipeline fit plots runs | sort -u | xargs ls
}

@test "CITATION.cff is not of an earlier release" {
    local version
    version=$(sed -n 's/^VERSION := //p' "$ROOT/pipeline/build/build.mk")
    [[ $version == *-dev ]] || printf '%s\n' "$version" "$(sed -n 's/^version: //p' "$ROOT/CITATION.cff")" | sort -CV
}
