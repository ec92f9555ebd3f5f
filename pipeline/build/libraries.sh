#!/usr/bin/env bash
# Finds HDF5, GSL and zlib; docs/install.md has the order in which it looks.
#
# libraries.sh NAME: succeeds if the library NAME, which is hdf5, gsl or zlib, is found.
# libraries.sh: prints words for make, each with a prefix: `c:` for a compiler flag, `l:` for a linker
# flag, and `s:` for a message on what was found. If a library is missing, prints only an error, with
# `e:`.
set -uo pipefail
export LC_ALL=C
# conda's pkg-config searches under $PREFIX, which here is the folder of `make install`.
unset PREFIX

read -ra compiler <<<"${CC:-cc} ${CPPFLAGS-}"
read -ra pkg_config <<<"${PKG_CONFIG:-pkg-config}"
cflags=() libs=()

# add FLAG...: sorts flags into cflags and libs, and drops those that name the system's own folders.
add() {
    local flag
    for flag; do
        case $flag in
        -I/usr/include | -L/usr/lib | -L/usr/lib64) ;;
        -[ID]?*) cflags+=("$flag") ;;
        -[Ll]?*) libs+=("$flag") ;;
        esac
    done
}

from_pkg_config() {
    local compile link words
    compile=$("${pkg_config[@]}" --cflags "$1" 2>/dev/null) && link=$("${pkg_config[@]}" --libs "$1" 2>/dev/null) || return
    read -ra words <<<"$compile" && cflags+=("${words[@]}")
    read -ra words <<<"$link" && libs+=("${words[@]}")
}

# from_prefix NAME PREFIX: adds the flags of hdf5 or gsl, if it is installed under PREFIX.
from_prefix() {
    local header=hdf5.h link=(-lhdf5) folder=$2/lib
    [[ $1 == hdf5 ]] || header=gsl/gsl_version.h link=(-lgsl -lgslcblas)
    [[ -n $2 && -e $2/include/$header ]] || return
    ! compgen -G "$2/lib64/lib$1.*" >/dev/null || folder=$2/lib64
    add "-I$2/include" "-L$folder" "${link[@]}"
}

is_on_pkg_config_path() {
    local folder folders
    IFS=: read -ra folders <<<"${PKG_CONFIG_PATH-}"
    for folder in "${folders[@]}"; do
        [[ ! -e $folder/$1.pc ]] || return 0
    done
    return 1
}

# prefix_of TOOL...: prints the installation prefix of whichever tool comes first on the PATH.
prefix_of() {
    local folder folders tool
    IFS=: read -ra folders <<<"$PATH"
    for folder in "${folders[@]}"; do
        for tool; do
            [[ ! -x $folder/$tool ]] || { realpath "$folder/.." && return; }
        done
    done
}

# find_library NAME ROOT TOOL...: adds a library's flags. ROOT, the user's pkg-config settings and a
# TOOL such as h5cc on the PATH all come before the system's copy.
find_library() {
    local prefix
    if [[ -n $2 ]] && from_prefix "$1" "$2"; then
        return
    elif [[ ${pkg_config[*]} != pkg-config ]] || is_on_pkg_config_path "$1"; then
        from_pkg_config "$1"
        return
    fi
    prefix=$(prefix_of "${@:3}")
    { [[ $prefix != /usr ]] && from_prefix "$1" "$prefix"; } || from_pkg_config "$1" ||
        { [[ $1 == hdf5 ]] && from_prefix "$1" "$prefix"; }
}

# preprocess HEADER...: runs the preprocessor on the headers, whose output shows their paths and macros.
preprocess() {
    printf '#include <%s>\n' "$@" | "${compiler[@]}" "${cflags[@]}" -E -dD - 2>/dev/null
}

find_hdf5() {
    find_library hdf5 "${HDF5_ROOT:-${HDF5_DIR:-${HDF5_HOME-}}}" h5cc h5pcc
}

find_gsl() {
    find_library gsl "${GSL_ROOT:-${GSL_DIR:-${GSL_HOME-}}}" gsl-config
}

find_zlib() {
    from_pkg_config zlib || { preprocess zlib.h >/dev/null && add -lz; }
}

say() {
    local words
    read -ra words <<<"$2"
    printf '%s ' "${words[@]/#/$1:}"
}

fail() {
    say e "$1"
    exit
}

# describe NAME HEADER MACRO: prints "NAME VERSION in FOLDER", from the preprocessed $headers.
describe() {
    awk -F '"' -v name="$1" -v header="/$2" -v macro="#define $3 " '
        /^# / && index($2, header) { folder = substr($2, 1, index($2, header) - 1) }
        $1 == macro { version = $2 }
        END { print name (folder == "" ? "" : " " version " in " folder) }' <<<"$headers"
}

if (($# > 0)); then
    "find_$1"
    exit
fi

# shellcheck disable=SC2016
if ! find_hdf5 || ! find_gsl; then
    fail 'cannot find GSL and HDF5: run `make setup`, load their modules, or see docs/install.md'
elif ! find_zlib; then
    fail 'cannot find zlib: run `make setup`, or see docs/install.md'
fi

# Read the libraries' configuration. A parallel HDF5 runs without MPI, but needs mpi.h to compile.
headers=$(preprocess H5pubconf.h gsl/gsl_version.h)
if [[ $headers == *'#define H5_HAVE_PARALLEL '* ]] && ! preprocess mpi.h >/dev/null; then
    read -ra words <<<"$("${MPICC:-mpicc}" -show 2>/dev/null)"
    add "${words[@]}"
    preprocess mpi.h >/dev/null ||
        fail 'this HDF5 is a parallel one, and mpi.h is missing: load the MPI that has its mpicc, or a serial HDF5'
fi

# Add an rpath for each library outside the system's folders, so that the programs start without
# modules.
for flag in "${libs[@]}"; do
    if [[ $flag == -L* && $flag != -L/usr/lib* && $flag != -L/lib* && " ${libs[*]} " != *" -Wl,-rpath,${flag#-L} "* ]]; then
        libs+=("-Wl,-rpath,${flag#-L}")
    fi
done

say c "${cflags[*]}"
say l "${libs[*]}"
say s "found $(describe HDF5 H5pubconf.h H5_VERSION), and $(describe GSL gsl/gsl_version.h GSL_VERSION)"
