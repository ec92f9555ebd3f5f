# shellcheck shell=bash
# `source docs/show.sh` defines `show WORD...`, which is worm-show for a table on standard input.

# The program is on the PATH, or else near this file, in a built source tree or an installation.
show_top=$(cd -P -- "$(dirname -- "${BASH_SOURCE[0]:-$0}")/.." >/dev/null && pwd)

show() {
    PATH=$PATH:$show_top/build/bin:$show_top/../../../bin worm-show - "$@"
}
