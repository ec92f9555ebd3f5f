# All that `make figures` and `make test` need, without root. docs/install.md has the commands.
name: wormcorr
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - make >=4.3
  - pkg-config
  - gsl
  - hdf5
  - zlib
  - gnuplot >=5.4
  - fonts-conda-forge
  - bats-core
variables:
  # OpenBLAS would start a thread on every core, and take 130 MB of address space for each.
  OPENBLAS_NUM_THREADS: "1"
