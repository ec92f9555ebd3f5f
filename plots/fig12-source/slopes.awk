# The reweighted curves, with a quieter susceptibility. Among many monomers it is a small difference
# of large numbers, and its noise turns within a narrow range of sources. So there it is taken as the
# slope of the condensate over a wider range, and is NA where that range would leave the curve.

BEGIN { FEW_MONOMERS = 3; MANY_MONOMERS = 12; WIDEST = 0.55 } # in the source's logarithm, each way

function smooth(rows, i,    step, monomers, reach, low, high, error) {
    step = log(at(rows[2], "source") / at(rows[1], "source"))
    monomers = at(rows[i], "source") * at(rows[i], "condensate") * at(rows[i], "nt") * \
        at(rows[i], "ns") ^ (at(rows[i], "d") - 1)
    reach = (monomers - FEW_MONOMERS) / (MANY_MONOMERS - FEW_MONOMERS)
    reach = int((reach < 1 ? reach : 1) * WIDEST / step)
    if (reach < 1)
        return
    low = (i - reach) in rows ? rows[i - reach] : ""
    high = (i + reach) in rows ? rows[i + reach] : ""
    $column_at["susceptibility"] = "NA"
    if (!meets(low, "status=ok") || !meets(high, "status=ok"))
        return
    $column_at["susceptibility"] = (at(high, "condensate") - at(low, "condensate")) / (2 * reach * step)
    error = (at(high, "condensate_error") + at(low, "condensate_error")) / (2 * reach * step)
    if (error < at(rows[i], "susceptibility_error"))
        $column_at["susceptibility_error"] = error
}

is_note || is_header

END {
    count = select(table_now, "", all)
    for (k = 1; k <= count; k += points) {
        points = select(table_now, like(all[k], "nt mu"), curve)
        for (j = 1; j <= points; j++) {
            $0 = line_of[curve[j]]
            smooth(curve, j)
            print
        }
    }
}
