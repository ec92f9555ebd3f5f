# Helpers of the suites that start, stop and resume runs.

# await COMMAND...: waits until the command succeeds, for at most a minute or so.
await() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || { echo "gave up waiting for: $*" >&2 && return 1; }
        sleep 0.01
    done
}

# attribute FILE NAME: a one-line attribute of a run file, as HDF5's own tool sees it.
attribute() {
    h5dump -a "/$2" "$1" | awk '$1 == "(0):" { gsub(/"/, ""); print $2 }'
}

# at_once COMMAND...: `bounded`, as far as the build allows.
at_once() {
    if is_sanitized; then timeout 30 "$@"; else bounded "$@"; fi
}

# fails 'PATTERN' COMMAND...: like `refused`, for what is well asked but cannot be done.
fails() {
    local message status=0
    message=$(at_once "${@:2}" 2>&1) || status=$?
    # shellcheck disable=SC2053
    [[ $status == 1 && $message == $1 && $message != *$'\n'* ]] ||
        { echo "status $status: $message" >&2 && return 1; }
}

# stored_spec FILE: the spec in a run file's attributes.
stored_spec() {
    h5dump -a /spec "$1" | grep -oE '[a-z_]+ = [^ "]+'
}

# numbers FILE DATASET [h5dump's options]: one to a line, at full precision.
numbers() {
    h5dump -y -m %.17g -w 1 -d "${@:2}" "$1" |
        awk '/ATTRIBUTE/ { exit } /^ *-?[0-9]/ { print $1 }' | tr -d ,
}

# change_byte FILE OFFSET
change_byte() {
    head -c $(($2 + 1)) "$1" | tail -c 1 | tr '\0-\377' '\1-\377\0' |
        dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# start COMMAND...: in the background, as $PID, with its messages in the file `log`.
start() {
    "$@" 2>log 3>&- &
    PID=$!
}

# stop SIGNAL STATUS: signals $PID, and checks how it ends.
stop() {
    local status=0
    kill "-$1" "$PID"
    wait "$PID" 2>/dev/null || status=$?
    PID=
    [ "$status" = "$2" ]
}
