# From worm-mass's table of windows, keeps for each correlator the first window in which both the naive
# and the improved fit are ok.

is_note || is_header

END {
    count = select(table_now, "estimator=naive status=ok", rows)
    for (i = 1; i <= count; i++) {
        improved = first(table_now, like(rows[i], "correlator tmin") "estimator=improved status=ok")
        if (improved != "" && !done[at(improved, "correlator")]++)
            print line_of[rows[i]] "\n" line_of[improved]
    }
}
