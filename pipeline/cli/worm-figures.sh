#!/usr/bin/env bash
# This script is installed as PREFIX/bin/worm-figures. It finds the makefiles relative to its own path,
# so that an installation can be moved.
set -euo pipefail

print_help() {
    cat <<'END'
Usage: worm-figures [TARGET...] [VARIABLE=value...] [-j JOBS]
Run the pipeline from specs to figures, in the current folder.

This is `make TARGET` without the source tree. It redoes only what is out of
date, so the same command resumes after an interruption.

Targets:
  figures                 every figure and the report; the default
  fig01, fig02...         one figure, with only the runs that it needs
  analysis                turn SPEC, a run spec or a table of samples, into
                          tables and plots
  compare                 naive against improved estimators on both algorithms

Variables:
  PRESET=NAME             the statistics: quick, default or paper
  OUT=FOLDER              where everything goes; the default is results/PRESET
  SPEC=FILE               the input of analysis or compare
  READ=OPTIONS            for analysis: how to read a table, as in --tag pion
  FIT=OPTIONS             for analysis: options of worm-mass, or no to skip fits
  EXTEND=yes              a stored run whose sweeps have risen goes on from its
                          end, and does not start afresh
  UNTIL=NAME=E            for analysis: extend each run until that observable
                          is ok and has the relative error E
  SLURM=yes               send each simulation out as a Slurm job

Options:
  -j JOBS                 run so many jobs at once; the default is one for each
                          core. Other options of make, such as -k, work too.
  -h, --help              show this help
      --version           show the version

Example:
  worm-figures fig07 PRESET=quick
  worm-figures analysis SPEC=my.run

Exit status: 0 done, and 2, as from make, if anything failed.
END
}

for argument in "$@"; do
    case $argument in
    -h | --help) print_help && exit ;;
    --version) echo 'worm-figures (wormcorr) @VERSION@' && exit ;;
    -* | *=* | [0-9]* | figures | fig[0-9][0-9] | analysis | compare) ;;
    *)
        echo "worm-figures: unknown target \"$argument\" (see worm-figures --help)" >&2
        exit 2
        ;;
    esac
done

bin=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
root=${bin%/*}/share/wormcorr
exec make --no-print-directory -f "$root/pipeline/dag/pipeline.mk" ROOT="$root" BIN="$bin" "$@"
