# Load this before an awk program that reads tables. It sets `is_note`, `is_header` or `is_row` for each
# line, and cell("mu") is then the present row's cell in the column mu.

BEGIN { FS = OFS = "\t" }

FNR == 1 { split("", column_at); has_header = 0 }

{
    is_note = /^#/
    is_header = !is_note && !has_header
    is_row = !is_note && has_header
}

is_header {
    has_header = 1
    for (field = 1; field <= NF; field++)
        column_at[$field] = field
}

function cell(name) {
    if (!(name in column_at)) {
        print FILENAME ": no column \"" name "\"" >"/dev/stderr"
        exit 1
    }
    return $column_at[name]
}

# The NAME of the present table, FOLDER/NAME.tsv.
function file_stem(    name) {
    name = FILENAME
    gsub(/.*\/|[.]tsv$/, "", name)
    return name
}

# In worm-spec's table of points, the name RUN of the present point's files, DATA/RUN.*.
function run_name() {
    return file_stem() (cell("point") == "run" ? "" : "." cell("point"))
}
