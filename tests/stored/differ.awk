# differ.awk STORED NEW: fails unless the tables agree in every column that STORED has. Numbers may
# differ by a thousandth, because another GSL or libm may end a fit at slightly other parameters.

function abs(x) { return x < 0 ? -x : x }

function agree(a, b) {
    return a == b || (a ~ /^-?[0-9]/ && b ~ /^-?[0-9]/ && abs(a - b) <= 1e-3 * abs(a))
}

BEGIN { FS = "\t" }
/^#/ { next }
NR == FNR { stored[++rows] = $0; next }

++row == 1 {
    for (i = 1; i <= NF; i++)
        column[$i] = i
    count = split(stored[1], names)
}

{
    split(stored[row], cells)
    for (i = 1; i <= count; i++)
        if (!(names[i] in column) || !agree(cells[i], $column[names[i]])) {
            print FILENAME ":" FNR ": " names[i] " is " $column[names[i]] ", and was " cells[i]
            exit 1
        }
}

END { if (row != rows) exit 1 }
