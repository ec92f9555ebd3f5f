# At a low temperature the first particle enters where the mean charge passes 1/2.
END {
    coldest = extreme("fig14-density", "", "nt", 1)
    cold = like(coldest, "nt")
    half_charge = 0.5 / at(coldest, "ns") ^ (at(coldest, "d") - 1)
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

# A valley is a point of the fine scan, by the minimum method, that lies below both its neighbours.
END {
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

END {
    claim("density", 14, "lifted", "The charge density is about one at μ = 1.2.")
    row = first("fig14-density", cold " mu=1.2")
    value = at(row, "value")
    error = at(row, "error")
    judge("is the density", 0.8, 1.25)
}

END {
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
