# Adds to worm-tau's table, which counts sweeps, the paper's other unit of time: 2dN worms, where
# N = 2 is the number of real fields.

is_note && NR == FNR { print }

END {
    print header_of["fig03-sweeps"], "tau_worms", "tau_worms_error"
    count = select("fig03-sweeps", "", rows)
    for (i = 1; i <= count; i++) {
        sweep = at(first("fig03-worms", like(rows[i], "algorithm nt mu")), "value") / (4 * at(rows[i], "d"))
        if (at(rows[i], "tau_int") == "NA")
            print line_of[rows[i]], "NA", "NA"
        else
            print line_of[rows[i]], at(rows[i], "tau_int") * sweep, at(rows[i], "tau_error") * sweep
    }
}
