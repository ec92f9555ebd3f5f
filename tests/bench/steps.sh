#!/usr/bin/env bash
# The time of the lifted worm's step: on each code path, on two threads, and as the lattice grows.
set -euo pipefail
# shellcheck source=tests/bench/timing.bash
source "$(dirname "$0")/timing.bash"

model=(kappa=0.25 lambda=7.5 mu=1.2 source=0.01)
paper=("${model[@]}" d=3 ns=8 nt=64)

# least COMMAND...: the smallest of three results, since other work only ever adds time.
least() {
    for _ in 1 2 3; do "$@" && echo; done | sort -g | awk 'NF && !shown++'
}

# used FORMAT [KEY=VALUE...]: what GNU time says of a run.
used() {
    command time -f "$1" -o used.txt worm-sim "${@:2}" -o timed.h5 --force --timing timing.tsv
    cat used.txt
}

printf 'Code paths, on 8 x 8 x 64 at mu = 1.2\n%-10s %10s %10s\n' path 'ns a step' speed-up
scalar=$(least step_time "${paper[@]}" sweeps=2000 chains=1)
generic=$(WORM_ISA=generic least step_time "${paper[@]}" sweeps=4000 chains=16)
show() {
    awk -v name="$1" -v time="$2" -v generic="$generic" 'BEGIN { printf "%-10s %10.2f %10.2f\n", name, time / 1e3, generic / time }'
}
show 'one chain' "$scalar"
show generic "$generic"
for path in avx2:avx2 avx512:avx512dq; do
    if grep -qsw "${path#*:}" /proc/cpuinfo; then
        show "${path%:*}" "$(WORM_ISA=${path%:*} least step_time "${paper[@]}" sweeps=12000 chains=16)"
    fi
done

one=$(least used %e "${paper[@]}" sweeps=1e5 -j 1)
two=$(least used %e "${paper[@]}" sweeps=1e5 -j 2)
awk -v one="$one" -v two="$two" 'BEGIN { printf "\nOne thread %.2f s, two threads %.2f s: %.2f times as fast\n", one, two, one / two }'

printf '\nLattices, with 16 chains at mu = 1.2\n%-18s %8s %10s %8s %13s\n' lattice sites 'ns a step' MB 'bytes a site'
while read -r d ns nt; do
    sites=$((ns ** (d - 1) * nt))
    kilobytes=$(used %M "${model[@]}" d="$d" ns="$ns" nt="$nt" chains=16 blocks=16 thermalize=8 \
        sweeps=$((16 * (4 + (1 << 21) / sites))) -j 1)
    awk -v name="$ns^$((d - 1)) x $nt" -v sites="$sites" -v kilobytes="$kilobytes" \
        'END { printf "%-18s %8d %10.2f %8.1f %13.0f\n", name, sites, $2 / $1 * 1e9, kilobytes / 1024, kilobytes * 1024 / sites }' timing.tsv
done <<'LATTICES'
3 8 64
3 8 256
3 8 1024
3 16 128
4 16 32
3 32 256
LATTICES
