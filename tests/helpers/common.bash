# Loaded by every suite: puts the programs on PATH, and runs each test in its own empty folder.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=${BUILD:-$ROOT/build}
PATH=$BUILD/bin:$BUILD/tests/unit:$PATH
export LC_ALL=C
# Its threads would not start under `bounded`.
export OPENBLAS_NUM_THREADS=1
# A make that a test starts is no part of the make that started the tests.
unset MAKEFLAGS MAKELEVEL MFLAGS

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# A failure within $(...) does not end a test, so `cell` leaves word of it here.
teardown() {
    [[ -z ${PID:-} ]] || kill -KILL "$PID" 2>/dev/null || true
    [ ! -e "$BATS_TEST_TMPDIR/.missing" ]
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
    ' "$table" || { touch "$BATS_TEST_TMPDIR/.missing" && return 1; }
}

# ar1 ROWS TAU SEED [NAME=VALUE]: a series with that autocorrelation time. ar1.awk has the names.
ar1() {
    awk -v rows="$1" -v tau="$2" -v seed="$3" -v "${4:-mean=0}" -f "$ROOT/tests/helpers/ar1.awk"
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

# stand_in NAME 'BODY': a command in ./fake, which comes before the real one on the PATH.
stand_in() {
    mkdir -p fake
    printf '#!/bin/bash\n%s\n' "$2" >"fake/$1"
    chmod +x "fake/$1"
    PATH=$PWD/fake:$PATH
}

# For the slowest tests, so that `make test` stays under five minutes.
only_in_ci() {
    [ -n "${CI-}" ] || skip 'slow; set CI=true'
}

is_sanitized() {
    grep -q __asan_init "$BUILD/bin/worm-sim"
}

# The address sanitizer reserves terabytes, so it cannot start under a limit on memory.
skip_if_sanitized() {
    if is_sanitized; then
        skip 'a sanitizer build cannot run under ulimit -v'
    fi
}

# room: 200 MB in kB, and what OpenBLAS takes of the address space if GSL links that.
room() {
    [[ $(ldd "$BUILD/bin/worm-sim") == *libopenblas* ]] && echo 380000 || echo 200000
}

# bounded COMMAND...: runs it in that room and a second of CPU time. Call skip_if_sanitized first.
bounded() {
    (ulimit -v "$(room)" -t 1 && exec timeout 30 "$@")
}

# refused 'PATTERN' COMMAND...: exit status 2, no result, and one line that matches the glob.
refused() {
    local pattern=$1 status=0 out=$BATS_TEST_TMPDIR/refused.out err=$BATS_TEST_TMPDIR/refused.err
    "${@:2}" >"$out" 2>"$err" || status=$?
    local -a said
    mapfile -t said <"$err"
    # shellcheck disable=SC2053
    if [[ $status != 2 || -s $out || ${#said[@]} != 1 || ${said[0]} != $pattern ]]; then
        echo "expected \"$pattern\" from: ${*:2}; got status $status and: ${said[*]}" >&2
        return 1
    fi
}
