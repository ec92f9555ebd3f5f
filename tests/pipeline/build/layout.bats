#!/usr/bin/env bats
# The shape of the source tree: small folders, and includes that go one way.

load ../../helpers/common

setup() {
    cd "$ROOT" || return
}

# includes: prints `FILE HEADER` for each #include of one of our own headers, by paths from the root.
includes() {
    local file header
    grep -r --include='*.[ch]' '^ *# *include "' kernel pipeline fit tests | while IFS='"' read -r file header _; do
        file=${file%%:*}
        [[ ! -e ${file%/*}/$header ]] || header=${file%/*}/$header
        echo "$file $header"
    done
}

@test "no folder has over 30 files" {
    sizes=$(find .ci docs fit kernel pipeline plots runs tests -type f ! -name '*~' | sed 's|/[^/]*$||' | sort | uniq -c)
    [[ $sizes == *' pipeline/base'* ]]
    awk '$1 > 30 { print; too_many = 1 } END { exit too_many }' <<<"$sizes"
}

@test "no #include goes in a circle between files" {
    order=$(includes | tsort)
    [[ $order == *pipeline/cli/worm-sim.c*kernel/model/keys.h* ]]
}

@test "no #include goes in a circle between folders" {
    order=$(includes | sed -E 's,/[^/ ]*( |$),\1,g' | tsort)
    [[ $order == *pipeline/cli*pipeline/spec*kernel/model* ]]
}
