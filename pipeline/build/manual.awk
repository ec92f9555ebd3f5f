# Turns a program's --help into its manual page. The variables are `version`, and `programs` for
# SEE ALSO. The help has a usage line, a summary, a description, and then parts with headings.

function escaped(text,    result, i, c) {
    for (i = 1; i <= length(text); i++) {
        c = substr(text, i, 1)
        result = result (c in escapes ? escapes[c] : c)
    }
    return "\\&" result
}

function begin_section(title) {
    if (section == "EXAMPLE")
        print ".EE"
    section = title
    print ".SH " section
    if (section == "EXAMPLE")
        print ".EX"
    paragraph_ended = 0
}

# Prints a line such as "--bin N  text" as a tagged paragraph. Two spaces end the tag.
function print_term(line,    gap) {
    gap = index(line "  ", "  ")
    print ".TP\n\\fB" escaped(substr(line, 1, gap - 1)) "\\fR"
    line = substr(line, gap)
    sub(/^ +/, "", line)
    if (line != "")
        print escaped(line)
}

BEGIN {
    escapes["\\"] = "\\e"
    escapes["-"] = "\\-"
    escapes["'"] = "\\(aq"
    escapes["`"] = "\\(ga"
    escapes["^"] = "\\(ha"
    escapes["~"] = "\\(ti"
}

NR == 1 {
    name = $2
    usage = substr($0, length($1 " " $2 " ") + 1)
    next
}

NR == 2 {
    sub(/\.$/, "")
    printf ".TH %s 1 \"\" \"wormcorr %s\" \"wormcorr\"\n.nh\n.ad l\n", toupper(name), version
    print ".SH NAME\n" name " \\- " tolower(substr($0, 1, 1)) substr($0, 2)
    print ".SH SYNOPSIS\n.B " escaped(name) "\n" escaped(usage)
    begin_section("DESCRIPTION")
    getline
    next
}

/^ *$/ { paragraph_ended = 1; next }
/^[A-Z][a-z]+:$/ { begin_section(toupper(substr($0, 1, length($0) - 1))); next }
sub(/^Exit status: /, "") { begin_section("EXIT STATUS") }

section == "EXAMPLE" { print escaped(substr($0, 3)); next }

# Keep a line break of the description if the next word would have fitted in the help's 80 columns.
section == "DESCRIPTION" {
    if (!paragraph_ended && last_length > 0 && last_length + 1 + length($1) <= 80)
        print ".br"
    last_length = length($0)
}

{
    match($0, /^ */)
    indent = RLENGTH
    if (indent > 0 && indent <= 6)
        print_term(substr($0, indent + 1))
    else
        print (paragraph_ended ? ".PP\n" : "") escaped(substr($0, indent + 1))
    paragraph_ended = 0
}

END {
    if (section != "EXIT STATUS") {
        print "manual.awk: the help of " name " is cut short" >"/dev/stderr"
        exit 1
    }
    begin_section("SEE ALSO")
    count = split(programs, others, " ")
    for (i = 1; i <= count; i++)
        if (others[i] != name)
            print ".BR " escaped(others[i]) " (1),"
    print "and the pages in share/doc/wormcorr under the installation's prefix."
}
