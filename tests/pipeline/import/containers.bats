#!/usr/bin/env bats
# .npy, HDF5 and gzip, sound and damaged. fixtures/arrays/README.md describes the files.

load ../../helpers/common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$ROOT"/tests/fixtures/arrays/* .
    print-samples table.txt >plain
}

same() {
    print-samples "$@" >seen 2>log && cmp seen plain
}

# npy 'TYPE' 'SHAPE': the header of such a file.
npy() {
    printf '\x93NUMPY\x01\x00\x76\x00%-117s\n' "{'descr': $1, 'fortran_order': False, 'shape': ($2), }"
}

@test "a .npy file reads the same in either order, size and byte order, whatever its name" {
    for file in f8.npy f4-fortran.npy f8-big.npy version3.npy; do
        same $file
    done
    cp f8.npy data.txt
    same data.txt
    gzip -c f8.npy | same -
    [ "$(print-samples i2.npy)" = $'-3 200\n7 -32768' ]
    [ "$({ npy "'<f2'" '1, 3' && printf '\x00\x3e\x00\xc5\x00\x02'; } | print-samples -)" = '1.5 -5 3.0517578125e-05' ]
    [ "$(print-samples f8.npy --columns 2::5 --skip 3)" = "$(print-samples plain --columns 2::5 --skip 3)" ]
    { npy "'<f8'" '168,' && tail -c +129 f8.npy; } | print-samples - | cmp - <(tr ' ' '\n' <plain)
}

@test "complex arrays give either part" {
    for input in c8.npy c16-fortran.npy pairs-fortran.npy complex.txt 'many.h5 --dataset complex' 'many.h5 --dataset swapped'; do
        read -ra words <<<"$input"
        same "${words[@]}"
        grep -q '^note: .*real part is taken' log
        print-samples "${words[@]}" --part imaginary | cmp - <(print-samples imaginary.txt)
    done
}

@test "an HDF5 file gives its only dataset, the one that is named, or a list" {
    same one.h5
    worm-jack one.h5 | grep -qx '# read as with: --dataset /ensemble/pion'
    for name in plain /big packed soft; do
        same many.h5 --dataset $name
    done
    same many.h5 --dataset transposed --transpose
    same many.h5 --dataset long --time 2 --value 3 --config 1
    refused 'many.h5: *12 datasets; --dataset can be /big (14 x 12), */words (2)' print-samples many.h5
    refused 'many.h5: no dataset "pion"; --dataset can be /big *' print-samples many.h5 --dataset pion
    refused 'plain: not an HDF5 file*' print-samples plain --dataset pion
    refused 'standard input: HDF5 cannot be read from a pipe*' print-samples - <one.h5
}

@test "an array that is no table of samples is named" {
    for case in 'words:*neither real nor complex*' 'cube:*3 x 4 x 5*more axes*' 'empty:*is empty' \
        'unfinished:*rows 10, 11, 12, 13, 14, *only zeros*' 'nan:, sample 4: column 5 is not a finite number' \
        'transposed:*--transpose*' 'long:*--time 2 --value 3 --config 1*'; do
        refused "many.h5${case#*:}" print-samples many.h5 --dataset "${case%%:*}"
    done
    for type in "'|O'" "'<f3'" "'<U8'" "[('a', '<f8')]"; do
        npy "$type" '2, 2' | refused '*: a .npy file of the type *' print-samples -
    done
    refused 'f8.npy: an array, but --tag*' print-samples f8.npy --tag pion
}

@test "links and storage that lead to other files are not followed" {
    # Opening either would never return.
    rm many.h5 f8.npy && mkfifo many.h5 f8.npy
    for name in link group/plain detour external virtual; do
        refused "hostile.h5: $name *other files are not followed" timeout 20 print-samples hostile.h5 --dataset $name
    done
    refused 'hostile.h5: *(elsewhere)*' timeout 20 print-samples hostile.h5
    refused 'hostile.h5: no dataset "loop"*' print-samples hostile.h5 --dataset loop
}

@test "a shape that is merely claimed is refused at once, in little memory" {
    skip_if_sanitized
    for case in 'huge:*limit is 1024 MiB' 'wide:*limit is 131072' 'chunk:*limit is 1024 MiB' \
        'unwritten:*not all of them were written' 'half:*not all of them were written' 'lzf:*needs the filter*"lzf"*'; do
        refused "hostile.h5: ${case#*:}" bounded print-samples hostile.h5 --dataset "${case%%:*}"
    done
    for case in '4294967296, 4294967296:*limit is 1024 MiB' '99999999999999999999999,:*limit is 1024 MiB' \
        '2, 131073:*limit is 131072' '1000000, 128:*holds fewer than*'; do
        npy "'<f8'" "${case%%:*}" | refused "${case#*:}" bounded print-samples -
    done
}

@test "gzip is read in one piece or several, and its limits hold when unpacked" {
    gzip -c plain >packed
    same packed
    { head -n 5 plain | gzip && tail -n +6 plain | gzip; } | same -
    { cat packed && head -c 70000 /dev/zero; } | same -
    seq 100000 | gzip >long.gz
    print-samples long.gz | cmp - <(print-samples <(seq 100000))
    skip_if_sanitized
    yes 0.5 | head -c 16M | gzip >piece
    for _ in {1..65}; do cat piece; done >bomb
    (ulimit -v "$(room)" -t 20 && refused 'bomb: too large for a table when unpacked*1024 MiB' print-samples bomb)
    yes 1 | tr -d '\n' | head -c 5M | gzip | refused '*:1: the line is too long*' bounded print-samples -
}

@test "a file that is cut short or has a tail is refused" {
    gzip -c plain >packed
    for file in packed f8.npy one.h5; do
        size=$(wc -c <$file)
        for kept in 7 60 $((size / 2)) $((size - 1)); do
            head -c $kept $file >short
            refused 'short:*' print-samples short
        done
    done
    cat packed plain | refused '*: damaged gzip: *' print-samples -
    cat f8.npy f8.npy | refused '*holds more than the 14 x 12 numbers*' print-samples -
    printf X | dd of=packed bs=1 seek=$(($(wc -c <packed) - 6)) conv=notrunc status=none
    refused 'packed: damaged gzip: *' print-samples packed
}

@test "damage to the description of a dataset gives the same numbers or a refusal" {
    for place in {1848..1916..2}; do
        cp one.h5 damaged
        printf '\x0b' | dd of=damaged bs=1 seek="$place" conv=notrunc status=none
        same damaged || refused 'damaged*' print-samples damaged
    done
}

@test "a crash or a hang of HDF5 is reported as damage" {
    skip_if_sanitized
    for case in 'crashed:__builtin_trap();' 'hung:for (;;) {}'; do
        ${CC:-cc} -shared -fPIC -x c -o shim.so - <<<"int H5Dread(void) { ${case#*:} }"
        (ulimit -St 1 && LD_PRELOAD=$PWD/shim.so refused "one.h5: a damaged HDF5 file: the library ${case%%:*} on it" print-samples one.h5)
    done
}

@test "formats that are not read are named" {
    for case in 'PK\3\4:zip archive*' 'BZh91AY&SY:*bzcat*' '\3757zXZ\0:*xzcat*' '\200\4\225:pickle*' 'RDX3\nX\n:R data*' '{"obs"\72 1}:JSON*'; do
        # shellcheck disable=SC2059
        printf "${case%%:*}" | refused "standard input: not a table, but*${case#*:}" print-samples -
    done
    tar cf all plain
    refused 'all: not a table, but a tar archive*' print-samples all
    tail -c +129 f8.npy >raw
    refused 'raw: not a text table, but binary*.npy*' print-samples raw
}

@test "other people's containers give their published answers" {
    [ -d "${REFERENCE_DATA-}" ] || skip 'REFERENCE_DATA is not set'
    near() { holds "abs($(cell out "$1" "${@:4}") - $2) <= $3"; }
    for fit in 'cosh 0.4162185 1273 0.145' 'cosh 0.4162172 1248 16.592 --correlated' \
        'cosh+const 0.4162283 1304 0.138' 'cosh+const 0.4162279 1262 16.316 --correlated'; do
        read -r model mass error chi2 option <<<"$fit"
        worm-mass "$REFERENCE_DATA/etas-Ds.h5" --dataset etas --model "$model" --tmin 15 ${option:+"$option"} >out
        near mass "$mass" 5e-8
        near error "${error}e-7" 5e-8
        near chi2 "$chi2" 5e-4
    done
    worm-mass "$REFERENCE_DATA/etab.h5" --dataset 1s0.ll --model exp --tmin 10 >out
    near mass 0.256188 5e-7 tmax=22 status=ok
    near error 0.000373 5e-7
    worm-mass "$REFERENCE_DATA/etab.h5" --dataset 1s0.ll 2>&1 | grep -q 'say --model exp'
    refused '*--time 1 --value 2 --config 7*' worm-jack "$REFERENCE_DATA/corr_pure.dat"
    worm-jack "$REFERENCE_DATA/corr_pure.dat" --time 1 --value 2 --config 7 >out
    grep -q '393 rows of 44 columns' out
    near value 0.01685498 5e-9 t=10
    near error 0.00030041 5e-9 t=10
    worm-mass "$REFERENCE_DATA/hadron_samplecf.txt" --model cosh 2>&1 | grep -q 'say --nt 48'
}
