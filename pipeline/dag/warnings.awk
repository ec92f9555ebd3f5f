# For warnings.sh: appends the new warnings among its input to `out`/warnings.part, and prints all input
# but the warnings whose kind was seen before. With `summary`, prints a count for each repeated kind.
# A line that starts with "note: " counts as a warning.

# A warning without its places and numbers, so that repeats match: "warning: FILE: OBSERVABLE: 3 bins are
# few" becomes "warning:N bins are few".
function kind_of(text) {
    sub(/: (([^:]|:[^ ])*: )?([^ ]+: )*/, ":", text)
    gsub(/[^ :]*[0-9][^ ,;:]*/, "N", text)
    return text
}

# Counts a warning for the summary, by its first clause. Returns 1 if none like it came before.
function count(text,    clause) {
    logged[text]
    clause = kind_of(text)
    sub(/[;:] .*/, "", clause)
    if (!total[clause]++)
        clauses[++clause_count] = clause
    if (!of_kind[kind_of(text)]++)
        return 1
    has_unshown[clause]
    return 0
}

BEGIN {
    file = out "/warnings.part"
    while ((getline line <file) > 0)
        if (!(line in logged))
            count(line)
    close(file)
}

!/^(warning|note): / { if (NF) print; next }

!($0 in logged) {
    if (count($0))
        print
    # One write for each line keeps the lines of parallel jobs whole.
    print >>file
    fflush(file)
}

END {
    for (i = 1; summary && i <= clause_count; i++)
        if ((line = clauses[i]) in has_unshown) {
            sub(/:/, ": " total[line] " times: ", line)
            print line "; see " out "/warnings.txt"
        }
}
