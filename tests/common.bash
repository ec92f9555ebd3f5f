# Loaded by every suite: puts the programs on PATH, and runs each test in its own empty folder.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=${BUILD:-$ROOT/build}
PATH=$BUILD/bin:$BUILD/tests/unit:$PATH
export LC_ALL=C

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# cell TABLE COLUMN [NAME=VALUE...]: the column's cell in the one row that matches.
cell() {
    local table=$1 column=$2
    shift 2
    awk -F '\t' -v column="$column" -v wanted="$*" '
        /^#/ { next }
        !header++ { for (i = 1; i <= NF; i++) at[$i] = i; count = split(wanted, pairs, " "); next }
        {
            for (i = 1; i <= count; i++) {
                split(pairs[i], pair, "=")
                if (!(pair[1] in at) || $at[pair[1]] != pair[2]) next
            }
            if (column in at) { print $at[column]; found++ }
        }
        END { if (found != 1) { print found + 0, "rows with", column, "match", wanted >"/dev/stderr"; exit 1 } }
    ' "$table"
}

# holds 'EXPRESSION': fails, and shows it, unless the arithmetic comparison is true.
holds() {
    if [[ $1 =~ NA|nan|inf ]] || ! awk "function abs(x) { return x < 0 ? -x : x } BEGIN { exit !($1) }"; then
        echo "does not hold: $1" >&2
        return 1
    fi
}

# agrees VALUE ERROR EXACT MAX_ERROR: within 4.5 errors, with an error that is small and not zero.
agrees() {
    holds "abs(($1) - ($3)) <= 4.5 * ($2) && ($2) > 0 && ($2) <= ($4)"
}
