# A suitable source is the weakest that is at least five times that of the susceptibility's peak.
function average_over_direct(method,    rows, count, i, where, full, least, direct) {
    begin_average()
    count = select("fig14-condensate", "method=" method " " ORDERED, rows)
    for (i = 1; i <= count; i++) {
        where = like(rows[i], "nt mu")
        full = extreme("fig13-direct", where, "source", 1)
        if (full == "")
            continue
        least = 5 * bessel_peak() / slice_times(full, "nt") / at(full, "value")
        direct = extreme("fig13-direct", where "source>" least, "source", -1)
        add_log_ratio(rows[i], direct, "value", "error", 1)
    }
    geometric_average()
}

END {
    claim("zero_source", 13, "lifted", "The condensate from the correlator without a source " \
          "equals the direct one at a suitable source.")
    average_over_direct("minimum_radial")
    minimum = value == "NA" ? "" : sprintf(" The correlator’s minimum gives %.2f.", value)
    average_over_direct("fit_radial")
    judge("is the radial fit over the direct value" mean_of("values of μ"), 0.9, 1.1,
          "The source is the weakest that is five times that of the predicted peak." minimum)
}
