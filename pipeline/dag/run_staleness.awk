# Judges stored runs. A line of input names a run's files, DATA/RUN, and the spec of the point that
# is wanted. By the run's record DATA/RUN.run, it comes out after one of these words and its sweeps:
#
#     current   a fresh run would be the same
#     kept      a fresh run would differ, but another release made this one
#     shorter   it would be one of these, but for its fewer sweeps
#     stale     it is another point, it lacks one of the parts `needs`, or the kernel has been edited

# Lines are `KEY = VALUE`, `# PART HASH` and `# NOTE: TEXT`, which become KEY, #PART and #NOTE:.
function read_spec(path, spec,    line, words) {
    split("", spec)
    while ((getline line <path) > 0) {
        sub(/^# fingerprint 01/, "# sums ", line) # as release 1.0.0 called them
        split(line, words, " ")
        sub(/^[^ ]+ [^ ]+ ?/, "", line)
        spec[words[1] == "#" ? "#" words[2] : words[1]] = line ""
    }
    close(path)
}

function value(spec, name) { return name in spec ? spec[name] : "" }
function lists(words, word) { return index(" " words " ", " " word " ") }

# Whether the program chose the key's value both times. Releases before 1.2.0 did not note that.
function is_automatic(key) {
    if (key == "blocks") # rounded up to a multiple of the chains
        return is_automatic("chains") && stored["chains"] != wanted["chains"]
    return lists(wanted["#automatic:"], key) && (!("#automatic:" in stored) || lists(stored["#automatic:"], key))
}

# A record leaves out a key for speed that has its automatic value, which another release may not share.
function is_unsaid(key) { return lists(wanted["#speed:"], key) && !(key in stored && key in wanted) }

# One version has one set of numbers, so if ours differ from those of our own version, the kernel has
# been edited. A release whose runs prove wrong is to be excepted here; none has been.
function is_of_other_release(    version) {
    version = value(stored, "#version:")
    return version != wanted["#version:"] && version !~ /-dev$/
}

function standing(    name, names, differs, is_shorter) {
    is_shorter = value(stored, "sweeps") + 0 < wanted["sweeps"] + 0
    for (name in stored)
        names[name]
    for (name in wanted)
        if (name !~ /^#/ || lists(needs, substr(name, 2)))
            names[name]
    for (name in names) {
        if (name ~ /:$/ || value(stored, name) == value(wanted, name) || (name == "sweeps" && is_shorter))
            continue
        if (name ~ /^#/ ? !(name in stored) : !is_automatic(name) && !is_unsaid(name))
            return "stale"
        # What is automatic depends on the sweeps.
        differs += !(is_shorter && is_automatic(name))
    }
    if (differs && !is_of_other_release())
        return "stale"
    return is_shorter ? "shorter" : differs ? "kept" : "current"
}

{
    read_spec($1 ".run", stored)
    if ($2 != wanted_path)
        read_spec(wanted_path = $2, wanted)
    print standing(), ("sweeps" in stored ? stored["sweeps"] : 0), $0
}
