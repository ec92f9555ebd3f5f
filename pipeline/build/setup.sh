#!/usr/bin/env bash
# setup.sh [GOAL...]: installs the Debian packages that are missing for the programs, figures and
# tests, and for those goals. It looks for what a package provides, so that a compiler or a library
# from a cluster's modules counts.
set -euo pipefail

read -ra compiler <<<"${CC:-cc}"
read -ra pkg_config <<<"${PKG_CONFIG:-pkg-config}"

has() {
    PATH=$PATH:/usr/sbin command -v "$1"
}

has_libc() {
    "${compiler[@]}" -E - <<<'#include <stdio.h>'
}

has_library() {
    bash "$(dirname "$0")/libraries.sh" "$1"
}

can_install() {
    [[ $(id -u) == 0 ]] && has apt-get >/dev/null
}

has_font() {
    [[ -e /usr/share/fonts/truetype/dejavu/$1 || $(fc-list) == */"$1"* ]]
}

has_fuzzer() {
    compgen -G "$(clang -print-runtime-dir)/libclang_rt.fuzzer*"
}

# need PACKAGE COMMAND...: the package is missing if the command fails.
need() {
    "${@:2}" &>/dev/null </dev/null || echo "$1"
}

list_needs() {
    if [[ ${compiler[0]} == *clang* ]]; then
        need clang has "${compiler[0]}"
    else
        need gcc has "${compiler[0]}"
    fi
    need libc6-dev has_libc
    need binutils has ar
    need pkg-config has "${pkg_config[0]}"
    need libgsl-dev has_library gsl
    need libhdf5-dev has_library hdf5
    need zlib1g-dev has_library zlib
    need gnuplot-nox has gnuplot
    need fonts-dejavu-core has_font DejaVuSans.ttf
    # Without the oblique font, the plots' italics are the upright font slanted.
    ! can_install || need fonts-dejavu-extra has_font DejaVuSans-Oblique.ttf
    need bats has bats
    need hdf5-tools has h5dump
    for goal in "$@"; do
        case $goal in
        lint*)
            need clang-format has clang-format
            need clang-tidy has clang-tidy
            need shellcheck has shellcheck
            ;;
        fuzz*)
            need clang has clang
            need libclang-rt-dev has_fuzzer
            ;;
        test)
            # These two packages are optional: the tests that need them are skipped without them.
            if can_install; then
                need original-awk has original-awk
                need locales test -e /usr/share/i18n/locales/de_DE
            fi
            ;;
        bench) need time type -P time ;;
        test-slurm)
            need slurm-wlm has slurmctld
            need munge has munged
            ;;
        esac
    done
}

find_missing() {
    mapfile -t missing < <(list_needs "$@" | sort -u)
}

find_missing "$@"
((${#missing[@]} > 0)) || exit 0

if ! can_install; then
    cat >&2 <<END
make setup: missing: ${missing[*]}
Installing them takes root and apt-get. On Debian or Ubuntu, run or ask for

    sudo apt-get update && sudo apt-get install ${missing[*]}

Without root, environment.yml gets all for the figures and tests from conda-forge:

    conda env create -f environment.yml && conda activate wormcorr

mamba and micromamba work too. Or load the software's modules: see docs/install.md.
END
    exit 1
fi

echo "make setup: installing ${missing[*]}" >&2
export DEBIAN_FRONTEND=noninteractive
apt-get -q update >&2 || echo "make setup: going on with the package lists that are here" >&2
apt-get -q -y -o DPkg::Lock::Timeout=120 install --no-install-recommends --no-upgrade \
    "${missing[@]}" >&2

find_missing "$@"
if ((${#missing[@]} > 0)); then
    echo "make setup: installed, but still not found: ${missing[*]}; check CC and PKG_CONFIG" >&2
    exit 1
fi
