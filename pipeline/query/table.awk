# The start of every awk program here: reads a table, so that cell("mu") is a cell of the present
# row. The program's own rules see `is_note` and `is_header` lines too, and `is_row` marks the
# others.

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

# In a table of worm-spec: what the files of the present point are called in DATA.
function run_name() {
    return file_stem() (cell("point") == "run" ? "" : "." cell("point"))
}

# A condition is a word such as estimator=naive,improved, mu<0.8 or error>0.
function subject(condition) {
    match(condition, /[=<>]/)
    return substr(condition, 1, RSTART - 1)
}

# Whether a cell meets a condition. NA is neither small nor large.
function accepts(condition, text,    relation, wanted) {
    match(condition, /[=<>]/)
    relation = substr(condition, RSTART, 1)
    wanted = substr(condition, RSTART + 1)
    if (relation == "=")
        return index("," wanted ",", "," text ",") > 0
    return text != "NA" && (relation == "<" ? text + 0 < wanted + 0 : text + 0 > wanted + 0)
}
