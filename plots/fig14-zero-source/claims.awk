END {
    claim("transition", 14, "lifted", "The transition is at μ ≈ 0.8.")
    row = first("fig14-levels", "charge=0")
    value = at(row, "threshold")
    error = at(row, "threshold_error")
    rests_on(row)
    judge("is the μ at which the first unit of charge enters", 0.75, 0.85)
}

# Averages the ratio of the columns `name` and `other` over the mu at which the charge steps. With
# `halfway`, `other` is taken halfway to the next step.
function average_at_thresholds(table, name, other, halfway,    rows, count, i, mu) {
    begin_average()
    count = select("fig14-levels", "threshold>0.8 threshold<1.2", rows)
    for (i = 1; i < count; i++) {
        mu = at(rows[i], "threshold")
        rests_on(rows[i])
        add_cells(nearest(table, mu), name,
                  nearest(table, halfway ? (mu + at(rows[i + 1], "threshold")) / 2 : mu), other)
    }
    geometric_average()
}

END {
    claim("fit_oscillates", 14, "lifted", "In the warmer system the fit already oscillates.")
    average_at_thresholds("fig14-warm", "fit_radial", "fit_radial", 1)
    judge("is the fit at a threshold over that halfway to the next" mean_of("steps"), 1.02, "")

    claim("minimum_high", 14, "lifted", "There the minimum gives too large values.")
    average_at_thresholds("fig14-warm", "minimum_radial", "fit_radial", 0)
    judge("is the minimum over the fit" mean_of("thresholds"), 1.05, "")
}

function average_gap(table,    rows, count, i) {
    begin_average()
    count = select(table, "mu>0.8 minimum_radial>0 fit_radial>-1", rows)
    for (i = 1; i <= count; i += 3) {
        add(abs(at(rows[i], "minimum_radial") - at(rows[i], "fit_radial")), 0)
        rests_on(rows[i], "minimum_radial"); rests_on(rows[i], "fit_radial")
    }
    average()
}

END {
    claim("agree_better", 14, "lifted", "In the colder system the two agree much better.")
    average_at_thresholds("fig14-cold", "minimum_radial", "fit_radial", 0)
    judge("is the minimum over the fit" mean_of("thresholds"), 0.97, 1.03,
          "These are the peaks. In the valleys the fit depends on its window, which the paper does " \
          "not give; see our own findings.")

    finding("agree_everywhere", 14, "Do they agree much better in the colder system, valleys included?")
    average_gap("fig14-warm")
    warm_gap = value
    average_gap("fig14-cold")
    if (value != "NA" && warm_gap + 0 > 0) {
        value /= warm_gap
        error /= warm_gap
    }
    judge("is their mean distance from μ = 0.8 to 1.2, over that in the warmer one", 0, 0.5)
}

# Tests that the condensate's local minima in mu (its valleys) lie at whole charges.
END {
    claim("valleys", 14, "lifted", "Each valley of the condensate is one step of the charge.")
    begin_average()
    count = select("fig14-cold", "mu>0.8", rows)
    for (i = 2; i < count; i++) {
        q = slice_times(rows[i], "density")
        if (at(rows[i], "minimum_radial") < at(rows[i - 1], "minimum_radial") &&
            at(rows[i], "minimum_radial") < at(rows[i + 1], "minimum_radial")) {
            add(abs(q - int(q + 0.5)), slice_times(rows[i], "density_error"))
            rests_on(rows[i], "density"); rests_on(rows[i], "minimum_radial")
        }
    }
    average()
    judge("is the mean distance of " terms " valleys from a whole charge", -0.125, 0.125,
          "Valleys at random would give 0.25.")
}

END {
    claim("steps", 14, "lifted", "From μ = 0.8 to 1.2 the charge rises in one step for each site " \
          "of a time slice, 64 on the paper’s lattice.")
    value = select("fig14-levels", "threshold>0.8 threshold<1.2", rows)
    error = 0
    for (i = 1; i <= value; i++)
        rests_on(rows[i])
    sites = at(rows[1], "ns") ^ (at(rows[1], "d") - 1)
    judge("is the number of thresholds", sites - 1, sites + 1)
}

END {
    claim("density", 14, "lifted", "The charge density is slightly above one at μ = 1.2.")
    row = first("fig14-cold", "mu=1.2")
    value = at(row, "density")
    error = at(row, "density_error")
    rests_on(row, "density")
    judge("is the density", 1, 1.1, "A shift of μ by a few thousandths would decide it either way.")
}

END {
    finding("straightened", 14, "Does one exponential for each pair of sectors leave the minimum as it is?")
    begin_average()
    count = select("fig14-plain", "", rows)
    for (i = 1; i <= count; i++)
        add_cells(rows[i], "minimum_radial", nearest("fig14-cold", at(rows[i], "mu")), "minimum_radial")
    geometric_average()
    judge("is the plain minimum over the one drawn" mean_of("values of μ"), 0.98, 1.02)
}

END {
    finding("two_starts", 14, "Do the chains forget the charge that they start with?")
    value = "NA"
    count = select("fig14-starts", "start_winding>0", rows)
    for (i = 1; i <= count; i++) {
        other = first("fig14-starts", like(rows[i], "mu") "start_winding=0")
        gap = slice_times(rows[i], "value") - slice_times(other, "value")
        rests_on(rows[i]); rests_on(other)
        if (value == "NA" || abs(gap) > abs(value)) {
            value = gap
            error = sqrt(slice_times(rows[i], "error") ^ 2 + slice_times(other, "error") ^ 2)
        }
    }
    judge("is the largest difference in charge between an overfull and an empty start", -0.25, 0.25)
}
