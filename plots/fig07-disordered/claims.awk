function add_mass_ratios(table,    rows, count, i, improved) {
    count = select(table, "estimator=naive", rows)
    for (i = 1; i <= count; i++) {
        improved = first(table, like(rows[i], "correlator") "estimator=improved")
        add(log(at(rows[i], "error") / at(improved, "error")), 0)
        rests_on(rows[i]); rests_on(improved)
    }
}

END {
    claim("mass_errors", 7, "lifted",
          "The improved estimator’s mass errors are about 5 times smaller.")
    begin_average()
    add_mass_ratios("fig07-same-window")
    add_mass_ratios("fig09-same-window")
    geometric_average()
    judge("is the naive error over the improved one" mean_of("correlators"), 2.5, "",
          "Each is taken at the first window where both fits of Fig. 7 or 9 are good. The " \
          "paper’s factor is from its own algorithm, so we take it as a lower bound.")
}
