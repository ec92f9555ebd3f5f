#!/usr/bin/env bash
# The time that `make figures` announces, and the time that it takes. FIGURES_OUT keeps its results.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/bench/timing.bash
source "$root/tests/bench/timing.bash"

command time -f 'make figures took %e s, and %U + %S s of CPU time' -o used.txt \
    make -s -C "$root" figures OUT="${FIGURES_OUT:-$PWD/out}" | grep 'to simulate'
cat used.txt
