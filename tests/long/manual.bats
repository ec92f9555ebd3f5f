#!/usr/bin/env bats
# The pages that ../manual.bats leaves out, since their examples take minutes together.

load ../helpers/common

@test "every page's commands print what it shows" {
    local page failed=0
    for page in "$ROOT"/docs/*.md; do
        [[ $page != */tutorial.md ]] || continue
        BUILD=$BUILD "$ROOT/tests/helpers/replay.sh" "$page" >replayed
        awk -f "$ROOT/tests/helpers/same-page.awk" "$page" replayed || failed=1
    done
    [ "$failed" = 0 ]
}
