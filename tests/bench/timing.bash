# Shared by the benchmarks of the worms, which then work in a scratch folder.

export LC_ALL=C
# shellcheck source=tests/reference/cases.bash
source "$(dirname "${BASH_SOURCE[0]}")/../reference/cases.bash"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# step_time SPEC [KEY=VALUE...]: the CPU time of a step on one thread, in whole picoseconds.
step_time() {
    worm-sim "$@" -j 1 -o timed.h5 --force --timing timing.tsv
    awk 'END { printf "%.0f", $2 / $1 * 1e12 }' timing.tsv
}
