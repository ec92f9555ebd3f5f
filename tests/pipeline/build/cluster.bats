#!/usr/bin/env bats
# What a cluster account brings with it: other libraries, limits, locales and tools, and Slurm as a
# mock. tests/slurm/ has the real one.
# shellcheck disable=SC2016,SC2030,SC2031

load ../../helpers/common
load ../../helpers/pipeline
load ../../helpers/runs
load ../../helpers/saving

SPEC=(d=2 ns=4 nt=8 kappa=0.25 lambda=7.5)

# library 'C SOURCE': builds ./shim.so, to preload. Call skip_if_sanitized first.
library() {
    ${CC:-cc} -shared -fPIC -D_GNU_SOURCE -pthread -x c -o shim.so - -ldl <<<"$1"
}

# in_group 'LINES OF /proc/self/cgroup' COMMAND...: with ./groups in place of /sys/fs/cgroup.
in_group() {
    [ -e shim.so ] || library '#include <dlfcn.h>
        #include <stdio.h>
        #include <string.h>
        FILE *fopen(const char *path, const char *mode) {
            char own[4096];
            if (strncmp(path, "/sys/fs/cgroup", 14) == 0 && sprintf(own, "groups%s", path + 14)) path = own;
            if (strcmp(path, "/proc/self/cgroup") == 0) path = "membership";
            return ((FILE *(*)(const char *, const char *))dlsym(RTLD_NEXT, "fopen"))(path, mode);
        }'
    echo "$1" >membership
    LD_PRELOAD=$PWD/shim.so "${@:2}"
}

# limit FILE TEXT
limit() {
    mkdir -p "groups/${1%/*}" && echo "$2" >"groups/$1"
}

# fake_hdf5 PREFIX [LINE]: as conda's 1.14, with h5cc but no file for pkg-config.
fake_hdf5() {
    mkdir -p "$1"/{bin,include,lib}
    touch "$1/include/hdf5.h"
    printf '#define H5_VERSION "1.14.99"\n%s\n' "${2-}" >"$1/include/H5pubconf.h"
    printf '#!/bin/sh\n' >"$1/bin/h5cc" && chmod +x "$1/bin/h5cc"
}

in_source() {
    make --no-print-directory -C "$ROOT" BUILD="$PWD/out" "$@"
}

# mock_slurm: srun stops the first job with SIGTERM, and squeue gives the lines of ./answers in turn,
# but only if it is asked in a way that shows every job.
mock_slurm() {
    stand_in srun 'printf "%s\n" "${!SLURM_@}" >inherited
        while [[ $1 != -- ]]; do [[ $1 != --comment=* ]] || echo "${1#*=}" >tag; shift; done
        shift
        echo >>sent
        [[ $(wc -l <sent) == 1 ]] || exit 0
        "$@" & until [[ -e run.h5.lock ]] || ! kill -0 $!; do sleep 0.01; done
        kill $!; wait $!'
    stand_in squeue 'answer=$(head -n 1 answers) && sed -i "1{\$!d}" answers
        [[ $answer != down ]] || exit 1
        [[ $answer == nothing || " $* " != *" --all "* || -n ${!SQUEUE_*} ]] || echo "$answer $(<tag)"'
    stand_in sleep ''
}

# sends JOBS 'ANSWER...' [KEY=VALUE]: so many jobs go out.
sends() {
    rm -f sent run.h5*
    tr ' ' '\n' <<<"$2" >answers
    bash "$ROOT/pipeline/dag/slurm.sh" worm-sim "${SPEC[@]}" "${3:-sweeps=1e12}" -o run.h5 2>log 3>&- || [ "$1" = 1 ]
    [ "$(wc -l <sent)" = "$1" ]
}

@test "a signal saves the work though a library has started threads before main" {
    skip_if_sanitized
    library '#include <pthread.h>
        #include <unistd.h>
        static void *idle(void *none) { for (;;) pause(); return none; }
        __attribute__((constructor)) static void begin(void) { pthread_t thread; pthread_create(&thread, 0, idle, 0); }'
    for signal in TERM INT HUP; do
        rm -f run.h5*
        start env --default-signal -u OPENBLAS_NUM_THREADS LD_PRELOAD="$PWD/shim.so" worm-sim "${SPEC[@]}" sweeps=1e12 -o run.h5
        await test -e run.h5.lock
        stop $signal 1
        [ "$(echo run.h5*)" = run.h5.checkpoint ]
    done
}

@test "the memory of a control group counts, in either version and from any level" {
    skip_if_sanitized
    large=(d=3 ns=64 nt=64 kappa=0.25 lambda=7.5 chains=512 sweeps=1e9 -o run.h5)
    limit job/memory.max 90000000
    limit job/step/memory.max max
    limit memory/slurm/memory.limit_in_bytes 80000000
    limit memory/slurm/job/memory.limit_in_bytes 9223372036854771712
    refused '*can have 90 MB; lower chains*' in_group 0::/job/step timeout 10 worm-sim "${large[@]}"
    refused '*can have 80 MB; lower chains*' in_group $'5:cpu:/job\n4:memory:/slurm/job\n0::/' timeout 10 worm-sim "${large[@]}"
    in_group 0::/job/step worm-sim "${SPEC[@]}" sweeps=100 -o run.h5
}

@test "the cores are those of the control group" {
    skip_if_sanitized
    cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
    ((cores > 1)) || skip 'one core'
    limit job/cpu.max '50000 100000'
    limit free/cpu.max 'max 100000'
    limit cpu/cpu.cfs_quota_us 100000
    limit cpu/cpu.cfs_period_us 100000
    [ "$(in_group 0::/job/step worm-sim --cores)" = 1 ]
    [ "$(in_group 3:cpuacct,cpu:/docker/unseen worm-sim --cores)" = 1 ]
    [ "$(in_group $'3:cpuset:/job\n0::/free' worm-sim --cores)" = "$cores" ]
}

@test "what the libraries have taken counts against ulimit -v" {
    skip_if_sanitized
    needed() { LD_PRELOAD=$1 bounded worm-sim d=4 ns=100 nt=64 kappa=0.1 lambda=1 -o run.h5 2>&1 | sed 's/.*needs \([0-9]*\) MB.*/\1/'; }
    library 'char buffers[100000000];'
    holds "abs($(needed "$PWD/shim.so") - $(needed '') - 100) < 3"
}

@test "OMP_NUM_THREADS does not make the pipeline serial" {
    cores=$(worm-sim --cores)
    ((cores > 1)) || skip 'one core'
    tiny_spec 'nt = 4' 'sweeps = 200' >one.run
    OMP_NUM_THREADS=1 OMP_THREAD_LIMIT=1 pipeline analysis SPEC=one.run OUT=out >log
    grep -q " on $cores cores" log
}

@test "a locale with a decimal comma changes neither Fig. 12 nor what make asks of a shell" {
    mkdir -p tree/pipeline
    cp -r "$ROOT"/{plots,runs} tree
    cp -r "$ROOT"/pipeline/{dag,report} tree/pipeline
    echo 'source-scan.keys := ns=2 nt=4 mu=0.7 source=3e-5,1e-4,1e-2 sweeps=200' >>tree/runs/presets/quick.mk
    printf '%s\n' "call 'style.gp' 1 1" 'plot x' >tree/plots/fig12-source/plot.gp
    printf '%s\n' '$(shell printf "0.0001\n3e-05\n" | sort -g >sorted)' >>tree/plots/fig12-source/tables.mk
    in_german env -u LC_ALL LANG=de_DE make -f tree/pipeline/dag/pipeline.mk ROOT=tree BIN="$BUILD/bin" fig12 PRESET=quick OUT=out
    [ "$(xargs <sorted)" = '3e-05 0.0001' ]
    cell out/tables/fig12-curves.tsv status source=3e-05
    cell out/tables/fig12-curves.tsv status source=0.01
}

@test "a gnuplot that is too old is refused before the first run, unless make is to keep going" {
    stand_in gnuplot '[[ $1 == --version ]] && echo gnuplot 5.2 patchlevel 7'
    tiny_spec 'nt = 4' 'sweeps = 200' >one.run
    run -2 pipeline analysis SPEC=one.run OUT=out
    [[ $output == *'need gnuplot 5.4 or later'*'here is gnuplot 5.2 patchlevel 7'* && ! -e out/data ]]
    run -2 pipeline -k analysis SPEC=one.run OUT=out
    [ -s out/tables/one-observables.tsv ]
}

@test "a job that was stopped and saved is sent again, though Slurm calls it FAILED" {
    mock_slurm
    sends 2 FAILED
    grep -q 'ended as STOPPED; try 2 of 10' log
    sends 2 down
    sends 1 'COMPLETING CANCELLED'
    sends 1 FAILED sweeps=none
    grep -q 'ended as FAILED' log
}

@test "a failed or empty squeue is asked again, whatever the user has set for it" {
    mock_slurm
    export SQUEUE_PARTITION=other
    sends 2 'down nothing down NODE_FAIL' sweeps=none
    sends 1 nothing sweeps=none
    grep -q 'ended as REFUSED' log
}

@test "within a job, the user's account, partition and QOS stay, and the job's own settings go" {
    mock_slurm
    unset "${!SLURM_@}"
    SLURM_JOB_ID=7 SLURM_JOB_PARTITION=a SLURM_MEM_PER_NODE=1 SLURM_ACCOUNT=b SLURM_PARTITION=c SLURM_QOS=d sends 2 TIMEOUT
    [ "$(xargs <inherited)" = 'SLURM_ACCOUNT SLURM_PARTITION SLURM_QOS' ]
}

@test "an HDF5 with only its h5cc on the PATH is preferred, gets an rpath, and is remembered" {
    unset HDF5_ROOT HDF5_DIR HDF5_HOME PKG_CONFIG_PATH PKG_CONFIG
    fake_hdf5 module
    object=$PWD/out/kernel/run/fault.o
    in_source "$object"
    PATH=$PWD/module/bin:$PATH run -0 in_source "$object"
    [[ $output == "found HDF5 1.14.99 in $PWD/module/include,"*'compiling kernel/run/fault.c' ]]
    PATH=$PWD/module/bin:$PATH in_source -n all | grep -q -- "-o .*worm-sim .*-L$PWD/module/lib -lhdf5 .*-Wl,-rpath,$PWD/module/lib"
    PATH=/usr/bin:/bin in_source -q "$object"
    fake_hdf5 other
    PATH=$PWD/module/bin:$PATH in_source "$object" HDF5_ROOT="$PWD/other" | grep -q "in $PWD/other/include"
}

@test "the PREFIX of make install does not reach pkg-config, since conda's would look there" {
    stand_in pkg-config 'echo "-L${PREFIX-/conda}/lib"'
    PREFIX=/elsewhere in_source "$PWD/out/libraries" PKG_CONFIG="$PWD/fake/pkg-config"
    grep -q -- -L/conda/lib out/libraries
}

@test "a parallel HDF5 gets the flags of mpicc, or a message" {
    ! ${CC:-cc} -E - <<<'#include <mpi.h>' &>/dev/null || skip 'the compiler has MPI'
    fake_hdf5 module '#define H5_HAVE_PARALLEL 1'
    stand_in mpicc 'exit 1'
    run -2 in_source -n all HDF5_ROOT="$PWD/module"
    [[ $output == *'parallel one, and mpi.h is missing'*mpicc* ]]
    mkdir mpi && touch mpi/mpi.h
    stand_in mpicc "echo gcc -O2 -I$PWD/mpi -L$PWD/mpi -lmpi"
    in_source -n all HDF5_ROOT="$PWD/module" >commands
    grep -q -- "-isystem $PWD/mpi .*fault.c" commands
    grep -q -- "-o .*worm-sim .*-lmpi .*-Wl,-rpath,$PWD/mpi" commands
}

@test "a built tree that git refuses, or that belongs to another user, is left as it is" {
    mkdir -p source/pipeline source/tests/stored source/.git
    cp "$ROOT/Makefile" source
    cp -r "$ROOT"/pipeline/{build,dag,base} source/pipeline
    cp "$ROOT/tests/stored/stored.mk" source/tests/stored
    built() { make -s -C source BUILD=build build/pipeline/base/table.o; }
    stand_in git 'cat ../revision'
    echo abc1234 >revision
    built
    rm revision
    built
    [[ $(<source/build/version) == *' (abc1234)' ]]
    echo def5678 >revision
    if [ "$(id -u)" = 0 ]; then
        chown nobody source/build
        built
        [[ $(<source/build/version) == *' (abc1234)' ]]
        chown root source/build
    fi
    built
    [[ $(<source/build/version) == *' (def5678)' ]]
}
