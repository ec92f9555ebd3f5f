# Prints each link of the given Markdown pages that leads to no file, or to no heading there.
# The paths are relative to the top of the tree.

function resolved(path) {
    while (sub(/[^\/.]+\/\.\.\//, "", path))
        continue
    return path
}

FNR == 1 { folder = FILENAME; sub(/[^\/]*$/, "", folder) }
/^```/ { in_code = !in_code }
in_code { next }

# GitHub's anchor: small letters, hyphens for spaces, and no punctuation.
/^#+ / {
    anchor = tolower($0)
    sub(/^#+ /, "", anchor)
    gsub(/[`'".,:;?!()\/+=*]/, "", anchor)
    gsub(/ /, "-", anchor)
    anchors[FILENAME "#" anchor] = 1
}

{
    for (rest = $0; match(rest, /\]\([^) ]+\)/); rest = substr(rest, RSTART + RLENGTH)) {
        target = substr(rest, RSTART + 2, RLENGTH - 3)
        if (target !~ /^https?:/)
            links[FILENAME ":" FNR ": " target] = target ~ /^#/ ? FILENAME target : resolved(folder target)
    }
}

END {
    for (link in links)
        if (links[link] ~ /#/ ? !(links[link] in anchors) : (getline line <links[link]) <= 0)
            print link
        else
            close(links[link])
}
