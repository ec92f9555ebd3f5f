#!/usr/bin/env bash
# replay.sh PAGE.md: prints a page of the manual, with the output that its commands give now.
#
# In a `console` block a command follows "$ ", and goes on after a final backslash or to the end of
# its here-document. A page's commands run in one shell, in an empty folder that stands for the top
# of the source tree. Lines of progress depend on the clock, and are left out. To renew a page:
#
#     tests/helpers/replay.sh docs/tutorial.md >new.md && mv new.md docs/tutorial.md
set -euo pipefail

ROOT=$(cd "$(dirname "$0")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
PATH=$BUILD/bin:$PATH
unset MAKEFLAGS MAKELEVEL MFLAGS
# shellcheck source=docs/show.sh
source "$ROOT/docs/show.sh"

# The programs are built already, so this runs only the pipeline, as worm-figures does.
make() {
    command make -f "$ROOT/pipeline/dag/pipeline.mk" ROOT="$ROOT" BIN="$BUILD/bin" "$@"
}

mapfile -t lines <"$1"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
ln -s "$ROOT/docs" "$ROOT/runs" .
ln -s "$BUILD" build

in_console=no
for ((at = 0; at < ${#lines[@]}; at++)); do
    line=${lines[at]}
    if [[ $line == '```'* || $in_console == no ]]; then
        [[ $line == '```console' ]] && in_console=yes || in_console=no
        printf '%s\n' "$line"
    elif [[ $line == '$ '* ]]; then
        typed=${line#'$ '}
        while [[ $typed == *\\ || ($line == *'<<'*END* && $typed != *$'\nEND') ]]; do
            typed+=$'\n'${lines[++at]}
        done
        printf '$ %s\n' "$typed"
        # A reader's shell has no pipefail, but a command that fails must not pass unseen.
        set +o pipefail
        eval "$typed" >.printed 2>&1 </dev/null || echo "exit status $?" >>.printed
        set -o pipefail
        sed -E '/^\[ *[0-9]+%\]|: expect |% done/d' .printed
    fi
done
