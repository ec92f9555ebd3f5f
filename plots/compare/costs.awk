# From worm-jack's table `values` and the tables of points after it, the table of `make compare`:
#
#     deviation    from the lifted worm's best estimator, in errors that are taken as independent
#     cpu_seconds  of the ensemble's runs, thermalisation included
#     cost         error^2 * cpu_seconds, which does not depend on the length of a run
#     gain         the cost of the paper's best estimator on the paper's algorithm, over this cost;
#                  where that algorithm did not run, of the lifted worm's naive or only estimator
#     gain_status  the gravest status of this row, and of the rows behind its deviation and gain

# The CPU seconds of a whole run. A resumed run's timing covers only some steps, so it is scaled up.
function run_seconds(    file, line, timing) {
    file = data "/" run_name() ".time"
    while ((getline line <file) > 0)
        split(line, timing, "\t")
    close(file)
    return timing[1] + 0 > 0 ? timing[2] / timing[1] * cell("steps") : "NA"
}

function seconds(row,    point, total) {
    for (point in seconds_of)
        if (meets(point, like(row, keys " algorithm")))
            total = total == "NA" || seconds_of[point] == "NA" ? "NA" : total + seconds_of[point]
    return total
}

function cost(row) {
    if (!meets(row, "error>0") || seconds(row) == "NA")
        return "NA"
    return at(row, "error") ^ 2 * seconds(row)
}

function best(row, algorithm,    where, improved) {
    where = like(row, keys " observable") "algorithm=" algorithm
    improved = first(values, where " estimator=improved")
    return improved != "" ? improved : first(values, where)
}

function yardstick(row,    found) {
    if ((found = best(row, "metropolis")) == "")
        found = first(values, like(row, keys " observable") "estimator=naive,closed")
    return found != "" ? found : row
}

function deviation(row, reference) {
    if (row == reference || !meets(row, "error>0") || !meets(reference, "error>0"))
        return "NA"
    return (at(row, "value") - at(reference, "value")) / \
        sqrt(at(row, "error") ^ 2 + at(reference, "error") ^ 2)
}

function gain(row, reference) {
    return cost(row) + 0 > 0 && cost(reference) != "NA" ? cost(reference) / cost(row) : "NA"
}

is_note && NR == FNR { print }
/^# scanned:/ { keys = substr($0, 11); gsub(/ (seed|sweeps)/, "", keys) }
is_row && NR > FNR { seconds_of[row_now] = run_seconds() }

END {
    print header_of[values], "deviation", "cpu_seconds", "cost", "gain", "gain_status"
    count = select(values, "", rows)
    for (i = 1; i <= count; i++) {
        if (at(rows[i], "observable") ~ /^(worm|probability)/ || listed[like(rows[i], keys " observable")]++)
            continue
        alike = select(values, like(rows[i], keys " observable"), group)
        for (j = 1; j <= alike; j++) {
            row = group[j]
            lifted = best(row, "lifted")
            status = graver(status_of(row), status_of(yardstick(row)))
            print line_of[row], deviation(row, lifted), seconds(row), cost(row), gain(row, yardstick(row)),
                (lifted == "" ? status : graver(status, status_of(lifted)))
        }
    }
}
