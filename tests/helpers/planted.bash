# planted ROWS NT SEED [NAME=VALUE...]: a table of correlators. planted.awk has the names.
planted() {
    local here
    here=$(dirname "${BASH_SOURCE[0]}")
    awk -v rows=$(($1 * ($2 + 16))) -v tau=2 -v seed="$3" -f "$here/ar1.awk" |
        awk -f "$here/planted.awk" nt="$2" mass=0.4 a=1 scale=1 noise=0.02 "${@:4}" -
}
