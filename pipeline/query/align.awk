# Shows a table on a terminal: aligned, rounded, and without the columns that never change.

!is_note {
    rows++
    for (i = 1; i <= NF; i++) {
        if (is_header)
            name[i] = $i
        if (rows == 2)
            first[i] = $i
        if (is_row && $i != first[i])
            varies[i] = 1
        text[rows, i] = $i ~ /[0-9][.e]/ ? sprintf(name[i] == "value" ? "%.7g" : "%.3g", $i) : $i
        if (length(text[rows, i]) > width[i])
            width[i] = length(text[rows, i])
    }
}

END {
    for (row = 1; row <= rows; row++) {
        line = ""
        for (i = 1; i in name; i++)
            if (varies[i])
                line = line sprintf("%-" width[i] + 2 "s", text[row, i])
        sub(/ +$/, "", line)
        print line
    }
}
