#!/usr/bin/env bash
# Error^2 x CPU time of chi by a single-cluster algorithm, over the worm's. Above 1 the worm is better.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/bench/timing.bash
source "$root/tests/bench/timing.bash"

"${CC:-cc}" -O2 -march=native -I"$root" -o cluster "$root/tests/bench/cluster.c" -lm
printf 'A cluster against the worm, for chi\n%2s %2s %4s %9s %18s %18s %7s\n' N d L kappa cluster worm ratio
while read -r n d side kappa; do
    theirs=$(./cluster "$n" "$d" "$side" "$kappa" 3)
    ours=$(cost chi NA "components=$n" "d=$d" "ns=$side" nt=ns "kappa=$kappa" lambda=inf \
        "sweeps=$((500000000 / (2 * d * side ** d)))")
    awk '{ printf "%2d %2d %4d %9g %10.2f +- %4.2f %10.2f +- %4.2f %7.2f\n", $1, $2, $3, $4, $5, $6, $8, $9, $6 ^ 2 * $7 / $10 }' \
        <<<"$n $d $side $kappa $theirs $ours"
done <<'MODELS'
2 3 16 0.454165
1 3 16 0.221655
4 3 16 0.93586
3 2 64 1.5
2 2 32 1.1199
2 3 16 0.6
MODELS
