# Groups the points in worm-spec's tables into ensembles: those that differ only in their seed and
# in the key `over`, if given. Each line has an ensemble's keys, then "|" and its run files. The
# first line names the keys: the physics, the algorithm, the sweeps in all, and whatever else is
# scanned.

/^# scanned:/ && NR == FNR {
    count = split("d ns nt kappa lambda mu source algorithm sweeps" substr($0, 11), names, " ")
    for (i = 1; i <= count; i++)
        if (names[i] != "seed" && names[i] != over && !listed[names[i]]++)
            keys[++key_count] = names[i]
}

function joined(sweeps,    i, word, text) {
    for (i = 1; i <= key_count; i++) {
        word = is_header ? keys[i] : keys[i] == "sweeps" ? sweeps : cell(keys[i])
        text = text (i > 1 ? OFS : "") word
    }
    return text
}

is_header && NR == FNR { print joined() }

is_row && (where == "" || accepts(where, cell(subject(where)))) {
    ensemble = FILENAME OFS joined(cell("sweeps"))
    if (!(ensemble in files))
        order[++ensembles] = ensemble
    files[ensemble] = files[ensemble] " " run_name() ".h5"
    sweeps[ensemble] += cell("sweeps")
    cells[ensemble] = joined(sprintf("%.0f", sweeps[ensemble]))
}

END {
    for (i = 1; i <= ensembles; i++)
        print cells[order[i]] "|" files[order[i]]
}
