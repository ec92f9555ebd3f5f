# For warnings.sh: appends the new warnings among its input to `out`/warnings.part, and prints all input
# but the warnings whose kind was seen before. With `summary`, prints a count for each repeated kind.

# A warning's kind is its text without the numbers, and without the file and observable in front.
function kind_of(text) {
    sub(/^warning: ([^:]|:[^ ])*: ([^ ]+: )*/, "", text)
    gsub(/[^ ]*[0-9][^ ,;:]*/, "N", text)
    return text
}

# Counts a warning under its first clause, and returns whether it is the first of its kind.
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

!/^warning: / && NF { print }

/^warning: / && !($0 in logged) {
    if (count($0))
        print
    # One write for each line keeps the lines of parallel jobs whole.
    print >>file
    fflush(file)
}

END {
    for (i = 1; summary && i <= clause_count; i++)
        if (clauses[i] in has_unshown)
            print "warning: " total[clauses[i]] " times: " clauses[i] "; see " out "/warnings.txt"
}
