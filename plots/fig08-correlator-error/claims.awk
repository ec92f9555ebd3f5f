function average_error_ratio(where,    rows, count, i, improved) {
    begin_average()
    count = select("fig08-errors", where " estimator=naive error>0", rows)
    for (i = 1; i <= count; i++) {
        improved = first("fig08-errors",
                         like(rows[i], "algorithm nt mu") "estimator=improved error>0")
        if (improved == "")
            continue
        add(log(at(rows[i], "error") / at(improved, "error")), 0)
        rests_on(rows[i]); rests_on(improved)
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

END {
    correlator_errors("errors_below", DISORDERED, "Below μ = 0.8 the improved estimator’s error " \
                      "on the radial correlator is about 10 times smaller.", 5, 20)
    correlator_errors("errors_above", ORDERED, "Above μ = 0.8 the two errors are similar.", 0.5, 2)
}
