# The row whose mu is nearest to the given one, in a table with evenly spaced mu.
function nearest(table, mu,    from, step) {
    from = at(table SUBSEP 1, "mu")
    step = at(table SUBSEP 2, "mu") - from
    return table SUBSEP (1 + int((mu - from) / step + 0.5))
}

# Adds log(a/b) to the average, for a cell of each of two rows, if both exceed twice their errors.
function add_cells(a, a_name, b, b_name,    a_share, b_share) {
    if (!(at(a, a_name) + 0 > 0 && at(b, b_name) + 0 > 0))
        return
    a_share = at(a, a_name "_error") / at(a, a_name)
    b_share = at(b, b_name "_error") / at(b, b_name)
    if (a_share < 0.5 && b_share < 0.5) {
        add(log(at(a, a_name) / at(b, b_name)), sqrt(a_share ^ 2 + b_share ^ 2))
        rests_on(a, a_name); rests_on(b, b_name)
    }
}

# Averages over mu the ratio of the zero-source estimate in the column `name` to the condensate measured
# with a source: the weakest that is at least five times that of the susceptibility's peak.
function average_over_direct(name,    rows, count, i, least, direct) {
    begin_average()
    count = select("fig13-direct", ORDERED like(extreme("fig13-direct", "", "source", 1), "source"), rows)
    for (i = 1; i <= count; i++) {
        least = 5 * bessel_peak() / slice_times(rows[i], "nt") / at(rows[i], "value")
        direct = extreme("fig13-direct", like(rows[i], "mu") "source>" least, "source", -1)
        cell_of[direct, "value_error"] = at(direct, "error")
        add_cells(nearest("fig13-curves", at(rows[i], "mu")), name, direct, "value")
    }
    geometric_average()
}

END {
    finding("zero_source", 13, "Does the fit without a source equal the direct condensate at a " \
            "suitable source?")
    average_over_direct("minimum_radial")
    minimum = value == "NA" ? "" : sprintf(" The correlator’s minimum gives %.2f.", value)
    average_over_direct("fit_radial")
    judge("is the radial fit over the direct value" mean_of("values of μ"), 0.9, 1.1,
          "The source is the weakest that is five times that of the predicted peak." minimum)
}

END {
    finding("fit_forms", 13, "Does the paper’s charged fit, with one amplitude, agree with ours?")
    begin_average()
    count = select("fig13-curves", "mu>0.82 fit_charged>0", rows)
    for (i = 1; i <= count; i += 10) {
        row = nearest("fig13-tied", at(rows[i], "mu"))
        add(at(row, "fit_charged") / at(rows[i], "fit_charged"), 0)
        rests_on(row, "fit_charged"); rests_on(rows[i], "fit_charged")
    }
    average()
    judge("is its condensate over ours, in the mean of " terms " values of μ", 0.9, 1.1)
}
