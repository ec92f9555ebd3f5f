# Tests the paper's claims on the figures' tables. Each function is one claim, with its arithmetic
# and its criterion; verdicts.awk has the rule that judges them.

# Adds the logarithm of the naive error over the improved one, at the first window where both fit.
function add_mass_ratios(table,    rows, count, i, improved, done) {
    count = select(table, "estimator=naive status=ok", rows)
    for (i = 1; i <= count; i++) {
        improved = first(table, like(rows[i], "correlator tmin") "estimator=improved status=ok")
        if (improved != "" && !done[at(improved, "correlator")]++)
            add(log(at(rows[i], "error") / at(improved, "error")), 0)
    }
}

function mass_errors() {
    claim("mass_errors", 7, "lifted",
          "The improved estimator’s mass errors are about 5 times smaller.")
    begin_average()
    add_mass_ratios("fig07-windows")
    add_mass_ratios("fig09-windows")
    geometric_average()
    judge("is the naive error over the improved one" mean_of("correlators"), 2.5, "",
          "Each is taken at the first window where both fits of Fig. 7 or 9 are good. The " \
          "paper’s factor is from its own algorithm, so we take it as a lower bound.")
}

# Four windows in a row whose masses are good to 10%, and agree with the first within two errors.
function has_plateau(where,    rows, count, i, j, row) {
    count = select("fig10-masses", where, rows)
    for (i = 1; i + 3 <= count; i++) {
        for (j = 0; j < 4; j++) {
            row = rows[i + j]
            if (!meets(row, "status=ok mass>" 10 * at(row, "error")) ||
                abs(at(row, "mass") - at(rows[i], "mass")) > 2 * at(row, "error"))
                break
        }
        if (j == 4)
            return 1
    }
    return 0
}

function plateau(    rows, count, i, improved, naive) {
    claim("plateau", 10, "lifted", "Only the improved estimator’s mass reaches a plateau.")
    count = select("fig10-averages", "estimator=improved", rows)
    for (i = 1; i <= count; i++) {
        improved += has_plateau(like(rows[i], "mu") "estimator=improved")
        naive += has_plateau(like(rows[i], "mu") "estimator=naive")
    }
    value = improved + 0
    error = "NA"
    conclude("of " count " panels have an improved plateau, and " naive + 0 " a naive one",
             "all improved and no naive",
             naive ? "does not hold" : improved == count ? "holds" : "too noisy to tell",
             "A plateau is four windows in a row, good to 10% and within two errors of the first.")
}

function average_error_ratio(where,    rows, count, i, improved) {
    begin_average()
    count = select("fig08-errors", where " estimator=naive error>0", rows)
    for (i = 1; i <= count; i++) {
        improved = first("fig08-errors",
                         like(rows[i], "algorithm nt mu") "estimator=improved error>0")
        if (improved != "")
            add(log(at(rows[i], "error") / at(improved, "error")), 0)
    }
    geometric_average()
}

function correlator_errors(id, phase, statement, low, high,    lifted) {
    claim(id, 8, "metropolis", statement)
    average_error_ratio(phase " algorithm=lifted")
    lifted = value == "NA" ? "" : sprintf("On the lifted worm it is %.0f.", value)
    average_error_ratio(phase " algorithm=metropolis")
    judge("is the naive error over the improved one" mean_of("runs"), low, high, lifted)
}

# A cell times the sites of a time slice: the charge from the density, or the volume from nt.
function slice_times(row, name) {
    return at(row, name) * at(row, "ns") ^ (at(row, "d") - 1)
}

# At a low temperature the first particle enters where the mean charge passes 1/2.
function transition(    after, before, step, slope) {
    claim("transition", 14, "lifted", "The transition is at μ ≈ 0.8.")
    after = extreme("fig14-density", cold " value>" half_charge, "mu", -1)
    before = extreme("fig14-density", cold " mu<" at(after, "mu"), "mu", 1)
    value = "NA"
    if (after != "" && before != "") {
        step = at(after, "mu") - at(before, "mu")
        slope = (at(after, "value") - at(before, "value")) / step
        value = at(before, "mu") + (half_charge - at(before, "value")) / slope
        error = sqrt((at(after, "error") / slope) ^ 2 + step ^ 2 / 12)
    }
    judge("is the μ at which the first unit of charge enters", 0.75, 0.85,
          "The error includes the spacing of the scan.")
}

# Averages the power of `key` with which a column grows, from the ends of each scan in that key.
function average_power(table, where, key, others, name, error_name,    rows, count, i, low, top) {
    begin_average()
    count = select(table, where, rows)
    for (i = 1; i <= count; i++) {
        low = extreme(table, where like(rows[i], others), key, -1)
        top = extreme(table, where like(rows[i], others), key, 1)
        if (rows[i] == top && top != low)
            add_log_ratio(top, low, name, error_name, log(at(top, key) / at(low, key)))
    }
    average()
}

function volume_dependence() {
    claim("worm_length", 4, "metropolis",
          "In the ordered phase the worm’s length grows as the volume.")
    average_power("fig04-lengths", "algorithm=metropolis " ORDERED, "nt", "mu", "value", "error")
    judge("is the power of the volume", 0.9, 1.1)

    claim("tau_volume", 3, "metropolis",
          "There the autocorrelation time, in sweeps, depends only weakly on the volume.")
    average_power("fig03-times", "algorithm=metropolis " ORDERED, "nt", "mu",
                  "tau_int", "tau_error")
    judge("is the power of the volume", -0.5, 0.5)
}

# The Bessel argument puts the peak at one value of source * V * r, where r is the full condensate.
function susceptibility_peak(    rows, count, i, curve, peak, z) {
    claim("peak", 12, "lifted",
          "The susceptibility peaks near the source that the Bessel argument predicts.")
    begin_average()
    count = select("fig12-points", "observable=condensate " ORDERED " " strongest, rows)
    for (i = 1; i <= count; i++) {
        curve = like(rows[i], "nt mu") "status=ok"
        peak = extreme("fig12-curves", curve, "susceptibility", 1)
        z = at(peak, "source") * slice_times(rows[i], "nt") * at(rows[i], "value")
        if (peak != extreme("fig12-curves", curve, "source", 1) &&
            peak != extreme("fig12-curves", curve, "source", -1))
            add(log(z / bessel_peak), 0)
    }
    geometric_average()
    judge("is the peak’s source over the prediction" mean_of("curves"), 0.5, 2,
          "The prediction takes the field’s radius from the condensate at the strongest source.")
}

function disordered_phase(    rows, count, i, condensate) {
    claim("equal", 12, "lifted",
          "In the disordered phase the susceptibility equals the condensate.")
    begin_average()
    count = select("fig12-points", "observable=susceptibility " DISORDERED, rows)
    for (i = 1; i <= count; i++) {
        condensate = first("fig12-points", like(rows[i], "nt mu source") "observable=condensate")
        add_log_ratio(rows[i], condensate, "value", "error", 1)
    }
    geometric_average()
    judge("is their ratio" mean_of("runs"), 0.9, 1.1)

    claim("proportional", 12, "lifted", "There the condensate is proportional to the source.")
    average_power("fig12-points", "observable=condensate " DISORDERED, "source", "nt mu",
                  "value", "error")
    judge("is the power of the source", 0.9, 1.1)
}

# A suitable source is the weakest that is at least five times that of the susceptibility's peak.
function average_over_direct(method,    rows, count, i, where, full, least, direct) {
    begin_average()
    count = select("fig14-condensate", "method=" method " " ORDERED, rows)
    for (i = 1; i <= count; i++) {
        where = like(rows[i], "nt mu")
        full = extreme("fig13-direct", where, "source", 1)
        if (full == "")
            continue
        least = 5 * bessel_peak / slice_times(full, "nt") / at(full, "value")
        direct = extreme("fig13-direct", where "source>" least, "source", -1)
        add_log_ratio(rows[i], direct, "value", "error", 1)
    }
    geometric_average()
}

function condensate_from_correlator(    minimum) {
    claim("zero_source", 13, "lifted", "The condensate from the correlator without a source " \
          "equals the direct one at a suitable source.")
    average_over_direct("minimum_radial")
    minimum = value == "NA" ? "" : sprintf(" The correlator’s minimum gives %.2f.", value)
    average_over_direct("fit_radial")
    judge("is the radial fit over the direct value" mean_of("values of μ"), 0.9, 1.1,
          "The source is the weakest that is five times that of the predicted peak." minimum)
}

# A valley is a point of the fine scan, by the minimum method, that lies below both its neighbours.
function valleys(    rows, count, i, here, q) {
    claim("valleys", 14, "lifted", "The condensate’s valleys lie at whole charges.")
    begin_average()
    count = select("fig14-condensate", cold " method=minimum_radial mu>0.799 mu<0.901", rows)
    for (i = 2; i < count; i++) {
        here = first("fig14-density", like(rows[i], "nt mu"))
        q = slice_times(here, "value")
        if (q > 0.5 && at(rows[i], "value") < at(rows[i - 1], "value") &&
            at(rows[i], "value") < at(rows[i + 1], "value"))
            add(abs(q - int(q + 0.5)), slice_times(here, "error"))
    }
    average()
    judge("is the mean distance of " terms " valleys from a whole charge", -0.125, 0.125,
          "Valleys at random would give 0.25.")
}

function density(    row) {
    claim("density", 14, "lifted", "The charge density is about one at μ = 1.2.")
    row = first("fig14-density", cold " mu=1.2")
    value = at(row, "value")
    error = at(row, "error")
    judge("is the density", 0.8, 1.25)
}

function two_starts(    rows, count, i, other, gap) {
    claim("two_starts", 14, "lifted",
          "(Our own check.) The chains forget the charge that they start with.")
    value = "NA"
    count = select("fig14-starts", "start_winding>0", rows)
    for (i = 1; i <= count; i++) {
        other = first("fig14-starts", like(rows[i], "mu") "start_winding=0")
        gap = slice_times(rows[i], "value") - slice_times(other, "value")
        if (value == "NA" || abs(gap) > abs(value)) {
            value = gap
            error = sqrt(slice_times(rows[i], "error") ^ 2 + slice_times(other, "error") ^ 2)
        }
    }
    judge("is the largest difference in charge between an overfull and an empty start", -0.25, 0.25)
}

NR == 1 { sub(/^[^,]*/, "# the paper's claims"); print }

END {
    ORDERED = "mu>0.8"
    DISORDERED = "mu<0.8"
    coldest = extreme("fig14-density", "", "nt", 1)
    cold = like(coldest, "nt")
    half_charge = 0.5 / at(coldest, "ns") ^ (at(coldest, "d") - 1)
    strongest = like(extreme("fig12-points", "", "source", 1), "source")
    bessel_peak = at(first("fig11-bessel", "kind=peak"), "z")

    print "claim", "figure", "algorithm", "statement", "quantity", "value", "error", "criterion",
        "verdict", "remark"
    mass_errors()
    plateau()
    correlator_errors("errors_below", DISORDERED, "Below μ = 0.8 the improved estimator’s error " \
                      "on the radial correlator is about 10 times smaller.", 5, 20)
    correlator_errors("errors_above", ORDERED, "Above μ = 0.8 the two errors are similar.", 0.5, 2)
    transition()
    volume_dependence()
    susceptibility_peak()
    disordered_phase()
    condensate_from_correlator()
    valleys()
    density()
    two_starts()
}
