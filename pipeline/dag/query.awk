# For awk programs that relate several tables; load it after table.awk. It stores every table under its
# file's name, for an END rule to query: select() gives handles of rows, and at() a row's cell.

is_header { table_now = file_stem(); header_of[table_now] = $0 }

is_row {
    row_now = table_now SUBSEP (++size_of[table_now])
    line_of[row_now] = $0
    for (column_now in column_at)
        cell_of[row_now, column_now] = $column_at[column_now]
}

function at(row, name) {
    return (row, name) in cell_of ? cell_of[row, name] : "NA"
}

# Whether a row meets all conditions in a list such as "estimator=naive,improved mu<0.8 error>0". An NA
# fails both < and >.
function meets(row, where,    words, count, i, text, relation, wanted) {
    count = split(where, words, " ")
    for (i = 1; i <= count; i++) {
        match(words[i], /[=<>]/)
        text = at(row, substr(words[i], 1, RSTART - 1))
        relation = substr(words[i], RSTART, 1)
        wanted = substr(words[i], RSTART + 1)
        if (relation == "=" ? !index("," wanted ",", "," text ",") : text == "NA" ||
            !(relation == "<" ? text + 0 < wanted + 0 : text + 0 > wanted + 0))
            return 0
    }
    return 1
}

# Puts the rows that meet the conditions in rows[1], rows[2]..., and returns their number.
function select(table, where, rows,    i, count) {
    split("", rows)
    for (i = 1; i <= size_of[table]; i++)
        if (meets(table SUBSEP i, where))
            rows[++count] = table SUBSEP i
    return count + 0
}

# The first row of the table that meets the conditions. If there is none, at() gives NA for every cell.
function first(table, where,    rows) {
    return select(table, where, rows) ? rows[1] : ""
}

# Of the rows that meet `where`, the one with the largest cell in the column `name`, or the smallest if
# `sign` is -1.
function extreme(table, where, name, sign,    rows, count, i, best) {
    count = select(table, where, rows)
    for (i = 1; i <= count; i++)
        if (best == "" || sign * at(rows[i], name) > sign * at(best, name))
            best = rows[i]
    return best
}

# The conditions that select the rows which equal `row` in the columns `names`.
function like(row, names,    words, count, i, where) {
    count = split(names, words, " ")
    for (i = 1; i <= count; i++)
        where = where " " words[i] "=" at(row, words[i])
    return where " "
}

# The status of a cell: the row's column NAME_status if the table has one, or else its column `status`.
function status_of(row, name) {
    return (row, name "_status") in cell_of ? at(row, name "_status") : row == "" ? "undefined" : at(row, "status")
}

# The graver of two statuses. The variable `statuses` lists all of them, as worm-spec --statuses does.
function graver(a, b) {
    return index(" " statuses " ", " " a " ") > index(" " statuses " ", " " b " ") ? a : b
}
