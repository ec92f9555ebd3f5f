# Adds to worm-tau's table, which counts sweeps, the paper's other unit of time: 2dN worms, where
# N = 2 is the number of real fields.

is_note && NR == FNR { print }

END {
    print header_of["fig03-sweeps"], "tau_worms", "tau_worms_error"
    count = select("fig03-sweeps", "", rows)
    for (i = 1; i <= count; i++) {
        row = rows[i]
        worms = at(first("fig03-worms", like(row, "algorithm nt mu")), "value") / (4 * at(row, "d"))
        if (at(row, "tau_int") == "NA")
            print line_of[row], "NA", "NA"
        else
            print line_of[row], at(row, "tau_int") * worms, at(row, "tau_error") * worms
    }
}
