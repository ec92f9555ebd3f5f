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

# cost OBSERVABLE T KEY=VALUE...: its value, its error, and error^2 x CPU seconds, thermalisation included.
cost() {
    measure "${@:3}" blocks=256 chains=16 -j 1 --timing timing.tsv
    result "$1" improved "$2" | awk -v seconds="$(tail -n 1 timing.tsv | cut -f 2)" '{ print $1, $2, $2 ^ 2 * seconds }'
}
