#!/usr/bin/env bash
# progress.sh start OUT: reads the output of make -n, and forecasts how long the work will take.
# progress.sh step OUT TARGET COST [CORES]: notes that a target is made, and shows the progress, as one
# redrawn line on a terminal, or else a line for each tenth of the work. The last step names the
# results.
set -euo pipefail

# shellcheck disable=SC2016 # each $ is for awk, not the shell
program='
function duration(seconds) {
    return seconds < 100 ? int(seconds + 1) " s" : \
        seconds < 6000 ? int(seconds / 60 + 0.5) " min" : int(seconds / 3600 + 0.5) " h"
}
$1 == "start" { elapsed = now - $2 }
$1 == "due" { total += cost[$2] = $3 + 1; due++ }
$1 == "due" && $2 ~ /[.]h5$/ { runs++; cores = $4 }
$1 == "due" && $2 ~ /[.](pdf|png)$/ { images = images "wrote " substr($2, 1, length($2) - 3) "{pdf,png}\n" }
$1 == "due" && $2 ~ /[.]html$/ { page = "wrote " $2 "\n" }
$1 == "done" && !found { before = spent; spent += cost[$2]; done++; found = $2 == target }
END {
    if (target == "" && runs)
        print runs " to simulate: expect about " duration(total / cores / 1000) " on " cores " cores"
    if (target == "" || !total)
        exit
    line = sprintf("[%3d%%] %d/%d made", 100 * spent / total, done, due)
    if (spent > total / 20)
        line = line ", about " duration(elapsed * (total / spent - 1)) " left"
    sub(/.*\//, "", target)
    if (done == due)
        printf "%s%s", terminal ? "\033[K" : "", (page != "" ? page : images)
    else if (terminal)
        printf "\033[K%.79s\r", line ": " target
    else if (runs && int(10 * spent / total) > int(10 * before / total))
        print line
}'

log=$2/specs/progress.log terminal=0
[[ ! -t 1 ]] || terminal=1
if [[ $1 == start ]]; then
    entries=$(sed -En 's/.*progress.sh step [^ ]+ ([^ ]+ [0-9]+( [0-9]+)?).*/due \1/p')
    [[ -n $entries ]] || exit 0
    printf 'start %(%s)T\n%s\n' -1 "$entries" >"$log"
    set -- "$1"
else
    echo "done $3" >>"$log"
fi
awk -v now="$(date +%s)" -v target="${3-}" -v terminal=$terminal "$program" "$log"
