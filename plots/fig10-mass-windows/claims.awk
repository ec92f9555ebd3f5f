# Whether the mass has a plateau: four successive fit windows give masses with the status ok and errors
# under 10%, each within two errors of the first.
function has_plateau(where,    rows, count, i, j, row) {
    count = select("fig10-masses", where, rows)
    for (i = 1; i + 3 <= count; i++) {
        for (j = 0; j < 4; j++) {
            row = rows[i + j]
            if (!meets(row, "status=ok mass>" 10 * at(row, "error")) ||
                abs(at(row, "mass") - at(rows[i], "mass")) > 2 * at(row, "error"))
                break
        }
        if (j == 4)
            return 1
    }
    return 0
}

END {
    improved = naive = 0
    claim("plateau", 10, "lifted", "Only the improved estimator’s mass reaches a plateau.")
    count = select("fig10-averages", "estimator=improved", rows)
    for (i = 1; i <= count; i++) {
        improved += has_plateau(like(rows[i], "mu") "estimator=improved")
        naive += has_plateau(like(rows[i], "mu") "estimator=naive")
    }
    value = improved
    error = "NA"
    conclude("of " count " panels have an improved plateau, and " naive " a naive one",
             "all improved and no naive", "not comparable",
             "Whether a plateau shows depends on the noise and on μ. The paper does not give its four " \
             "values of μ, and our data are several times as precise, from another algorithm. A " \
             "plateau is four windows in a row, good to 10% and within two errors of the first.")
}
