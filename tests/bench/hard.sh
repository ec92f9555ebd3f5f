#!/usr/bin/env bash
# The lifted worm where it has a hard time: crowded sites, large lattices, and order without a source.
set -euo pipefail
# shellcheck source=tests/bench/timing.bash
source "$(dirname "$0")/timing.bash"

# row NAME KEY=VALUE...
row() {
    command time -f %M -o used.txt worm-sim "${@:2}" chains=16 blocks=16 -j 1 -o timed.h5 --force \
        --timing timing.tsv 2>/dev/null
    awk -v name="$1" -v kilobytes="$(<used.txt)" \
        'END { printf "%-36s %10.2f %8.0f\n", name, $2 / $1 * 1e9, kilobytes / 1024 }' timing.tsv
}

printf '%-36s %10s %8s\n' 'With 16 chains' 'ns a step' MB
row 'Bose gas, 8^3 x 32 at mu = 0.75' d=4 ns=8 nt=32 kappa=0.21699 lambda=0.01177 mu=0.75 sweeps=16 thermalize=32
row 'XY, 32^2 at kappa = 5' d=2 ns=32 nt=32 kappa=5 lambda=inf sweeps=1e4 thermalize=100
for size in 32:64 64:8 128:1; do
    row "XY, ${size%:*}^3, critical" d=3 "ns=${size%:*}" "nt=${size%:*}" kappa=0.454165 lambda=inf \
        "thermalize=${size#*:}" "sweeps=${size#*:}"
done

printf '\n%-44s %11s %9s %11s\n' 'Without a source' value error 'error^2 x s'
for pull in 0 auto; do
    cost charged 16 d=3 ns=8 nt=64 kappa=0.25 lambda=7.5 mu=1 sweeps=3e4 pull=$pull |
        sed "s/^/charged(16),8x8x64,mu=1,pull=$pull /"
    cost chi NA d=3 ns=32 nt=32 kappa=0.6 lambda=inf sweeps=3000 thermalize=32 pull=$pull |
        sed "s/^/chi,XY,32^3,kappa=0.6,pull=$pull /"
done | sort | awk '{ gsub(/,/, ", ", $1); printf "%-44s %11.6g %9.2g %11.3g\n", $1, $2, $3, $4 }'
