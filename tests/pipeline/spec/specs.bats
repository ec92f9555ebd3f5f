#!/usr/bin/env bats
# The spec reader and worm-spec.

load ../../helpers/common
load ../../helpers/saving

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    printf '%s\n' 'd = 3' 'ns = 8' 'nt = 64' 'kappa = 0.25' 'lambda = 7.5' 'mu = -0.65' >plain.run
    worm-spec plain.run >plain.tsv
}

same() {
    worm-spec "$1" | diff - plain.tsv
}

# same_after 'SED SCRIPT'
same_after() {
    sed -E "$1" plain.run >edited.run
    same edited.run
}

# points KEY=VALUE...: the names of the points, on one line.
points() {
    worm-spec plain.run "$@" | awk '!/^#/ && rows++ { print $1 }' | paste -sd ' '
}

# line_refused 'LINE' 'PATTERN': as line 6, in place of mu.
line_refused() {
    { head -n 5 plain.run && echo "$1"; } >bad.run
    refused "bad.run:6: $2" worm-spec bad.run
}

@test "a spec gives one complete plan, with its defaults and its steps" {
    [ "$(cell plain.tsv mu point=run)" = -0.65 ]
    [ "$(cell plain.tsv source) $(cell plain.tsv algorithm) $(cell plain.tsv flatten)" = '0 lifted no' ]
    holds "$(cell plain.tsv thermalize) > 0 && $(cell plain.tsv chains) > 0"
    worm-spec plain.run sweeps=1e3 thermalize=10 chains=2 blocks=10 >short.tsv
    holds "$(cell short.tsv steps) == (1000 + 2 * 10) * 6 * 8 * 8 * 64"
}

@test "words override the file, or stand alone" {
    worm-spec NT=32 plain.run lambda=inf seed=18446744073709551615 spatial=True >out.tsv
    [ "$(cell out.tsv nt) $(cell out.tsv lambda) $(cell out.tsv spatial)" = '32 inf yes' ]
    [ "$(cell out.tsv seed)" = 18446744073709551615 ]
    worm-spec d=3 ns=8 nt=64 kappa=0.25 lambda=7.5 mu=-0.65 | diff - plain.tsv
    same - <plain.run
    cp plain.run "mu=1 \$(it's).run"
    same "mu=1 \$(it's).run"
}

@test "the template is a spec with every key" {
    worm-spec --template >template.run
    worm-spec template.run mu=-0.65 --write points | diff - plain.tsv
    diff <(awk '/^[a-z]/ && !/# potts:/ { print $1 }' template.run) <(awk '{ print $1 }' points/run.run)
}

@test "a spec reads the same in every encoding and with every line end" {
    each_encoding plain.run same
}

@test "a spec reads the same with tabs, commas, semicolons, colons and quotes" {
    same_after 's/ = /\t/'
    same_after 's/ = /\t=\t/; s/^/\t/'
    same_after 's/ = /,/'
    same_after 's/ = /;/; s/$/;;/'
    same_after 's/ = /: /'
    same_after 's/(.*) = (.*)/"\1","\2"/'
    same_after "s/= (.*)/= '\\1'/"
}

@test "a spec reads the same with blank rows, comments, a title and a header" {
    same_after 's/$/\n\n \t\n,,/'
    same_after 's/$/ # mu = 3\n# nt = 4/'
    same_after '6a ; source = 1\n% source = 2\n  ! source = 3\n// source = 4'
    same_after '1i Correlators at 0.65, second try'
    same_after 's/ = /,/; 1i sep=,\nMy run,\nkey,value'
}

@test "a spec reads the same with Fortran's exponents and in any letter case" {
    same_after 's/0\.25/2.5D-01/; s/7\.5/0.75d+1/; s/64/6.4D1/; s/= 8/= +8.0/'
    same_after 's/.*/\U&/'
}

@test "the locale changes no spec" {
    in_german worm-spec plain.run >german.tsv
    diff german.tsv plain.tsv
}

@test "ranges hit their ends with clean decimals, and mix with lists" {
    [ "$(points mu=0.1:0.4:0.1)" = 'mu0.1 mu0.2 mu0.3 mu0.4' ]
    [ "$(points 'mu=0.7 : 0.8 : 0.05, 0.81:0.82:0.01; 1.2')" = 'mu0.7 mu0.75 mu0.8 mu0.81 mu0.82 mu1.2' ]
    [ "$(points mu=0.1:-0.1:-0.1)" = 'mu0.1 mu0 mu-0.1' ]
    [ "$(points seed=9:11)" = 'seed9 seed10 seed11' ]
    [ "$(points source=1e-2,1e-5)" = 'source0.01 source1e-05' ]
    [ "$(points mu=0,0.5,1)" = 'mu0 mu0.5 mu1' ]
}

@test "several scanned keys make a product" {
    [ "$(points 'mu=0, 65e-2' nt=64,128)" = 'nt64_mu0 nt64_mu0.65 nt128_mu0 nt128_mu0.65' ]
    [ "$(points algorithm=lifted,metropolis)" = 'algorithm-lifted algorithm-metropolis' ]
    worm-spec plain.run 'mu=1 2' nt=4,8 >scan.tsv
    grep -qx '# scanned: nt mu' scan.tsv
    [ "$(cell scan.tsv point nt=8 mu=1)" = nt8_mu1 ]
}

@test "--write touches only the points that changed, and they read back" {
    worm-spec plain.run mu=-0.65,1.2 --write a/b
    same a/b/mu-0.65.run
    touch -d 2001-01-01 a/b/*
    touch -d 2002-01-01 between
    worm-spec plain.run mu=-0.650,1.2,1.3 --write a/b
    [ "$(find a/b -type f -newer between)" = a/b/mu1.3.run ]
    worm-spec plain.run mu=-0.65,1.2 seed=2 --write a/b
    [ "$(find a/b -type f -newer between | wc -l)" = 3 ]
}

@test "--write writes nothing if a point is bad, and says when it cannot write" {
    refused 'command line: mu must be*at the point mu400)' worm-spec plain.run mu=0.5,400 --write out
    [ ! -e out ]
    run -1 worm-spec plain.run --write plain.run
    [[ $output == 'plain.run/run.run: cannot write: '* ]]
}

@test "a wrong key is refused at its line, with the key that was meant" {
    line_refused 'kapa = 1' 'unknown key "kapa"; did you mean "kappa"?'
    line_refused 'Lamdba 1' 'unknown key "Lamdba"; did you mean "lambda"?'
    line_refused 'thermalisation = 1' '*did you mean "thermalize"?'
    line_refused 'sum q = no' '*did you mean "sum_q"?'
    line_refused 'beta = 1' 'unknown key "beta"; worm-spec --template *'
    line_refused 'stray text' 'unknown key "stray"*'
    line_refused 'NT = 64' 'nt is set twice; line 3 has it too'
    refused 'command line: nt is set twice' worm-spec plain.run nt=4 nt=8
}

@test "a first line with a slip in it is not taken for a title" {
    for slip in 'muu 0.65' 'beta,1' 'mu O.65' 'algoritm lifted' 'my mu = 1'; do
        { echo "$slip" && head -n 5 plain.run; } >bad.run
        refused 'bad.run:1: *' worm-spec bad.run
    done
}

@test "missing keys and files are named" {
    grep -v -e ns -e kappa plain.run >bad.run
    refused 'bad.run: missing the required keys ns, kappa' worm-spec bad.run
    worm-spec bad.run d=1 kappa=0.1
    refused 'bad.run: missing the required key ns' worm-spec bad.run d=1,2 kappa=0.1
    refused 'absent.run: cannot open: No such file*' worm-spec absent.run
    refused '.: cannot read: Is a directory' worm-spec .
    refused '*"bad.run" is not key=value*' worm-spec plain.run bad.run
}

@test "a bad value is refused at its line" {
    line_refused 'mu =' 'mu has no value'
    line_refused 'mu = nan' 'mu must be a number, not "nan"'
    line_refused 'mu = 0x10' 'mu must be a number*'
    line_refused 'mu = 1e-999' '*beyond double precision'
    line_refused 'mu = 1 seed = 2' '*give each key its own line'
    line_refused 'sweeps = 2.5' 'sweeps must be a whole number*'
    line_refused 'blocks = 4294967298' '*too large'
    line_refused 'seed = 18446744073709551616' '*too large'
    line_refused 'seed = -1' 'seed must not be negative'
    line_refused 'thermalize = -1' 'thermalize must not be negative'
    line_refused 'flatten = maybe' 'flatten must be yes or no*'
    line_refused 'algorithm = heatbath' 'algorithm must be lifted or metropolis*'
    line_refused 'source = -1' 'source must not be negative'
    line_refused 'sum_q = yes' 'sum_q needs*'
}

@test "a bad list or range is refused at its line" {
    line_refused 'mu = 0.5, 0.6, 0.50' 'mu has the value 0.5 twice'
    line_refused 'mu = 0:1' '*FROM:TO:STEP'
    line_refused 'mu = 0:1:0' '*does not lead*'
    line_refused 'mu = 0.6:0.05:1.2' '*does not lead*'
    line_refused 'mu = 0:1:0.3' '*end it at 0.9 or 1.2'
    line_refused 'mu = 0:1:1e-300' '*more than 18 digits'
    line_refused 'seed = 1:2:0.5' '*whole numbers'
}

@test "a comma that may be a decimal mark, or part thousands, is refused" {
    for line in 'mu = 0,65' 'mu = 0,5, 1.2' 'mu;"-0,65"' 'mu = 0,6:1,2:0,1' 'source = 1,5e-3' 'sweeps = 2,5e5'; do
        line_refused "$line" '*ambiguous: write a decimal point*'
    done
    for line in 'sweeps = 200,500' 'sweeps = 200.000' 'sweeps = 1 500' 'blocks = 1,024'; do
        line_refused "$line" '*ambiguous*thousands*'
    done
}

@test "specs past the limits are refused at once, in little memory" {
    skip_if_sanitized
    refused '*ns and nt give a volume*limit*' bounded worm-spec plain.run ns=60000
    refused '*nt must be from 1 to 65536' bounded worm-spec plain.run nt=2e9
    refused '*blocks must be from*' bounded worm-spec plain.run blocks=2e9
    refused '*mu must be*overflow' bounded worm-spec plain.run mu=400
    refused '*mu has too many values; the limit is 10000*' bounded worm-spec plain.run mu=0:1:1e-15
    refused '*seed takes the scan to 10100 points*' bounded worm-spec plain.run nt=1:100 seed=0:100
    printf '#%65536s\n' '' >long.run
    refused 'long.run:1: the line is too long; the limit is 65536 bytes' bounded worm-spec long.run
    truncate -s 100G huge.run
    refused 'huge.run: too large for a spec; the limit is 1 MiB' bounded worm-spec huge.run
    yes '' | refused 'standard input: too large for a spec*' bounded worm-spec -
    refused '/dev/zero:1: not a text spec*' bounded worm-spec /dev/zero
}

@test "a scan may have as many points as the limit says" {
    [ "$(points nt=1:100 seed=1:100 | wc -w)" = 10000 ]
}

@test "property: numbers are read as strtod reads them" {
    readers numbers
}

@test "property: any plan, saved in any form, comes back" {
    readers specs
}

@test "property: a range gives the same doubles as its list" {
    readers ranges
}

@test "--convert gives the published couplings of eta = 9 and g = 1, and halves every mu" {
    worm-spec --convert eta=9 g=1 mu=1.146 d=4 ns=4 nt=32 >converted.run
    grep -q '^# .*sqrt(kappa)' converted.run
    worm-spec converted.run >points.tsv
    holds "abs($(cell points.tsv kappa) - 0.21699057) < 1e-8"
    holds "abs($(cell points.tsv lambda) - 0.01177123) < 1e-8"
    [ "$(cell points.tsv mu)" = 0.573 ]
    worm-spec --convert eta=-1 g=1 mu=1:1.2:0.1 | grep -v '^#' |
        diff - <(printf '%s\n' 'kappa = 2' 'lambda = 1' 'mu = 0.5, 0.55, 0.6')
    worm-spec --convert eta=9 g=1 'nt=4*ns' | grep -Fx 'nt = 4*ns'
    worm-spec --template | grep -q '^mu .*half'
}

@test "--convert refuses what it cannot translate" {
    refused '*needs eta and g' worm-spec --convert eta=9
    refused '*no minimum*' worm-spec --convert eta=-1 g=0
    refused '*not "source"' worm-spec --convert eta=9 g=1 source=0.1
    refused '*eta must be one finite number*' worm-spec --convert eta=9,10 g=1
    refused '*mu is set twice' worm-spec --convert eta=9 g=1 mu=1 mu=2
}
