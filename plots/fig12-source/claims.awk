# Tests that the susceptibility peaks where the Bessel argument says: at a fixed source * volume * r,
# where r is the condensate at the strongest source.
END {
    claim("peak", 12, "lifted",
          "The susceptibility peaks near the source that the Bessel argument predicts.")
    begin_average()
    count = select("fig12-points", "observable=condensate " ORDERED \
                   like(extreme("fig12-points", "", "source", 1), "source"), rows)
    for (i = 1; i <= count; i++) {
        curve = like(rows[i], "nt mu") "status=ok"
        peak = extreme("fig12-curves", curve, "susceptibility", 1)
        z = at(peak, "source") * slice_times(rows[i], "nt") * at(rows[i], "value")
        if (peak != extreme("fig12-curves", curve, "source", 1) &&
            peak != extreme("fig12-curves", curve, "source", -1)) {
            add(log(z / bessel_peak()), 0)
            rests_on(rows[i]); rests_on(peak)
        }
    }
    geometric_average()
    judge("is the peak’s source over the prediction" mean_of("curves"), 0.5, 2,
          "The prediction takes the field’s radius from the condensate at the strongest source.")
}

END {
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
