# For the plots: keeps the rows of a table that meet every condition in `where`.
# With `only`, it prints instead the distinct cells of that column, on one line. With `groups`,
# which names columns, it prints their distinct combinations as conditions, such as nt=64;mu=0.8.

function group(    names, count, i, text) {
    count = split(groups, names, " ")
    for (i = 1; i <= count; i++)
        text = text (i > 1 ? ";" : "") names[i] "=" cell(names[i])
    return text
}

BEGIN {
    gsub(/;/, " ", where)
    count = split(where, conditions, " ")
}

is_row {
    for (i = 1; i <= count; i++)
        if (!accepts(conditions[i], cell(subject(conditions[i]))))
            next
}

only groups == "" { print; next }

is_row {
    word = only != "" ? cell(only) : group()
    if (!printed[word]++)
        printf "%s%s", found++ ? " " : "", word
}
