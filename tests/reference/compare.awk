# Compares a table of worm-jack with reference values, by every estimator that the table has.
#
#     awk -v improved=BOUND -v others=BOUND -f compare.awk REFERENCE TABLE
#
# A value must lie within 4.5 errors. Its error must be below the bound for its estimator, as a
# fraction of the observable's largest value, so that noise cannot pass for agreement. The
# susceptibility, a small difference of large numbers, always has the second bound.

function abs(x) { return x < 0 ? -x : x }
function fail(why) { print "FAILED: " why ": " $0 "\treference " want[key]; failed = 1 }

BEGIN { FS = "\t" }
/^#/ { next }

NR == FNR {
    if ($1 == "case") next
    key = $9 " " $10
    want[key] = $11
    uncertainty[key] = $12 ~ /^[0-9]/ ? $12 : 1e-6 * abs($11) + 1e-16
    if (abs($11) > scale[$9]) scale[$9] = abs($11)
    next
}

/^(radial|angular)(_p1)?\tnaive\t0\tNA/ { next } # under sum_q

(key = $1 " " $3) in want {
    seen[key] = ++compared
    # The density vanishes with mu, and its error does not.
    relative = $5 / ($1 == "density" && scale[$1] < 0.1 ? 0.1 : scale[$1])
    kind = $2 == "improved" && $1 != "susceptibility" ? "improved" : "others"
    if (relative > worst[kind]) worst[kind] = relative
    if ($4 == "NA" || $5 == "NA") fail("no value")
    else if (abs($4 - want[key]) > 4.5 * sqrt($5 ^ 2 + uncertainty[key] ^ 2)) fail("off")
    else if (relative > (kind == "improved" ? improved : others)) fail("too noisy")
}

END {
    for (key in want) if (!(key in seen)) { print "FAILED: not measured: " key; failed = 1 }
    printf "%d values; largest errors: improved %.2g, others %.2g\n", compared, worst["improved"], worst["others"]
    exit failed || !compared
}
