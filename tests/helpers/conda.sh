#!/usr/bin/env bash
# conda.sh ARCHIVE: in a scratch folder, as an ordinary user, creates environment.yml with the newest
# packages, and in it builds the archive's source, tests it and draws the quick figures.
set -euo pipefail

if ! micromamba=$(type -P micromamba); then
    echo 'make test-conda needs micromamba on the PATH' >&2
    exit 1
fi
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/source" "$scratch/tmp"
tar -x -f "$1" -C "$scratch/source" --strip-components 1
cd "$scratch/source"

user=()
if [[ $(id -u) == 0 ]]; then
    chown -R nobody: "$scratch"
    user=(setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups)
fi
unset CC CFLAGS CPPFLAGS LDFLAGS LDLIBS PKG_CONFIG BUILD SUITES MAKEFLAGS MAKELEVEL MFLAGS "${!XDG_@}"
export HOME=$scratch TMPDIR=$scratch/tmp MAMBA_ROOT_PREFIX=$scratch/mamba

"${user[@]}" "$micromamba" create --quiet --yes --file environment.yml
# shellcheck disable=SC2016
"${user[@]}" "$micromamba" run --name wormcorr bash -euo pipefail -c '
    echo "as $(id -un), with $(make --version | sed 1q), $(gnuplot --version) and $(cc --version | sed 1q)"
    make -j "$(nproc)" setup all | sed /^compiling/d
    grep -q "HDF5 .*$CONDA_PREFIX.* s:GSL .*$CONDA_PREFIX" build/libraries
    make test
    make figures PRESET=quick'
# The programs must start outside the environment too.
"${user[@]}" env -i build/bin/worm-jack --version
