# Adds to worm-tau's table, which counts sweeps, the other time unit of arXiv:1602.09017: 2dN worms, where
# N = 2 is the number of real fields.

is_note && NR == FNR { print }

END {
    print header_of["fig03-sweeps"], "tau_worms", "tau_worms_error", "tau_worms_status"
    count = select("fig03-sweeps", "", rows)
    for (i = 1; i <= count; i++) {
        row = rows[i]
        rate = first("fig03-worms", like(row, "algorithm nt mu"))
        worms = at(rate, "value") / (4 * at(row, "d"))
        tau = at(row, "tau_int") == "NA" ? "NA\tNA" : at(row, "tau_int") * worms "\t" at(row, "tau_error") * worms
        print line_of[row], tau, graver(status_of(row), status_of(rate))
    }
}
