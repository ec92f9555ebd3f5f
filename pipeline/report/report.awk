# Makes index.html from the template report.html and the table of claims. A template line @NAME is
# replaced as the END rule says. The variable `figures` has FOLDER:TABLES:SPECS; for each figure.

function escaped(text) {
    gsub(/&/, "\\&amp;", text)
    gsub(/</, "\\&lt;", text)
    gsub(/>/, "\\&gt;", text)
    gsub(/"/, "\\&quot;", text)
    gsub(/ = /, "\\&nbsp;=\\&nbsp;", text)
    return text
}

function element(tag, class, inner) {
    return "<" tag (class ? " class=\"" class "\"" : "") ">" inner "</" tag ">"
}

function link(address, text) {
    return "<a href=\"" escaped(address) "\">" escaped(text) "</a>"
}

function badge(verdict, text,    class) {
    class = verdict
    gsub(/ /, "-", class)
    return element("span", "verdict " escaped(class), escaped(text))
}

# Formats a number as value ± error, rounded to two digits of the error.
function measured(value, error,    digits) {
    if (value == "NA")
        return "no value"
    if (error == "NA" || error == 0)
        return sprintf("%.3g", value)
    digits = error >= 10 ? 0 : int(2 - log(error) / log(10))
    value = sprintf("%." digits "f ± %." digits "f", value, error)
    sub(/^-/, "−", value)
    return value
}

function provenance() {
    print element("p", "small", escaped(version ", PRESET=" preset))
    if (preset == "quick")
        print element("p", "notice", "This is the quick preset: it has little statistics, and " \
            "most of its lattices are smaller than the paper’s. Its verdicts are about those " \
            "lattices. The default preset tests the paper.")
}

function totals(    verdicts, rows, i, share, text) {
    split("holds,does not hold,too noisy to tell,not comparable", verdicts, ",")
    for (i = 1; i in verdicts; i++) {
        share = (with_verdict[verdicts[i]] + 0) " of " select("claims", "origin=paper", rows)
        text = text " " badge(verdicts[i], verdicts[i] ": " share)
    }
    print element("p", "", text)
}

function claim(row,    figure_link, says, finds, criterion) {
    figure_link = link(sprintf("#fig%02d", at(row, "figure")), "Fig. " at(row, "figure"))
    says = escaped(at(row, "statement")) \
        element("span", "small", figure_link " · " escaped(at(row, "algorithm")))
    criterion = "Criterion: " at(row, "criterion") "." \
        (at(row, "remark") == "NA" ? "" : " " at(row, "remark")) \
        (at(row, "status") == "ok" ? "" : " The gravest status of the numbers used is " at(row, "status") ".")
    finds = element("span", "number", measured(at(row, "value"), at(row, "error"))) " " \
        escaped(at(row, "quantity")) element("span", "small", escaped(criterion))
    print element("tr", "", element("td", "", says) element("td", "", finds) \
        element("td", "", badge(at(row, "verdict"), at(row, "verdict"))))
}

function claims(origin, title,    rows, count, i) {
    print "<table>\n<thead><tr><th>" title "</th><th>We find</th><th>Verdict</th></tr></thead>"
    count = select("claims", "origin=" origin, rows)
    for (i = 1; i <= count; i++)
        claim(rows[i])
    print "</table>"
}

# An HTML list of the warnings in the # lines of a figure's tables, which the array `names` lists.
function warnings(names,    i, file, line, items, total) {
    for (i = 1; i in names; i++) {
        file = tables "/" names[i] ".tsv"
        while ((getline line <file) > 0 && line ~ /^#/)
            if (sub(/^# warning: /, "", line) && !listed[files[1], line]++) {
                items = items element("li", "", escaped(line))
                total++
            }
        close(file)
    }
    return total ? element("details", "small", element("summary", "", total " warning" \
        (total > 1 ? "s" : "") " from the analysis") element("ul", "", items)) : ""
}

# Prints a figure's image and caption.html. The caption's first line that starts with <b> is its title.
function caption(name,    file, line, title) {
    file = root "/plots/" name "/caption.html"
    while ((getline line <file) > 0) {
        if (title == "" && sub(/^<b>/, "", line)) {
            title = substr(line, 1, index(line, "</b>") - 1)
            printf "<figure id=\"%s\">\n<img src=\"figures/%s.png\" alt=\"%s\">\n",
                substr(name, 1, 5), name, title
            printf "<figcaption><b>Fig. %d. ", substr(name, 4, 2)
        }
        print line
    }
}

function figure(entry,    names, count, i, text) {
    split(entry, files, ":")
    caption(files[1])
    text = link("figures/" files[1] ".pdf", "PDF")
    count = split(files[2], names, " ")
    for (i = 1; i <= count; i++)
        text = text (i == 1 ? " · Tables: " : ", ") \
            link("tables/" names[i] ".tsv", substr(names[i], 7))
    count = split(files[3], names, " ")
    for (i = 1; i <= count; i++)
        text = text (i == 1 ? " · Specs: " : ", ") link("specs/" names[i] ".run", names[i]) \
            " (" link("specs/" names[i] ".tsv", "as run") ")"
    split(files[2], names, " ")
    print element("span", "files", text) warnings(names) "\n</figcaption>\n</figure>"
}

is_note && NR == 1 { version = $0; sub(/^[^,]*, /, "", version) }
is_row && cell("origin") == "paper" { with_verdict[cell("verdict")]++ }

END {
    while ((getline line <(root "/pipeline/report/report.html")) > 0) {
        if (line == "@style")
            while ((getline line <(root "/pipeline/report/report.css")) > 0)
                print line
        else if (line == "@provenance") provenance()
        else if (line == "@totals") totals()
        else if (line == "@claims") claims("paper", "The paper says")
        else if (line == "@findings") claims("ours", "We ask")
        else if (line == "@figures")
            for (i = 1; i < split(figures, entries, "; *"); i++)
                figure(entries[i])
        else print line
    }
}
