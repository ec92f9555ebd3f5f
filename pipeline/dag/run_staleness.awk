# Decides whether stored runs must be redone. Each line of input is `DATA/RUN POINT.run`. DATA/RUN.run is
# the spec with which the run was made, and POINT.run the spec that is wanted today. The line is printed
# after the run's staleness and its number of sweeps. The staleness is one of:
#
#     current   a fresh run would be the same
#     kept      a fresh run would differ, but another release made this one
#     shorter   current or kept, except that more sweeps are wanted
#     stale     a key differs, a needed measurement is missing, or the kernel has been edited
#
# The variable `needs` lists the measurements that the tables need. The line `# needs:` of POINT.run lists
# those whose absence shows that a release with a known fault at that point began the run.

# Reads lines `KEY = VALUE`, `# PART HASH` and `# NOTE: TEXT` into spec["KEY"], ["#PART"] and ["#NOTE:"].
function read_spec(path, spec,    line, words) {
    split("", spec)
    while ((getline line <path) > 0) {
        sub(/^# fingerprint 01/, "# sums ", line) # release 1.0.0's name for the hash of the sums
        split(line, words, " ")
        sub(/^[^ ]+ [^ ]+ ?/, "", line)
        spec[words[1] == "#" ? "#" words[2] : words[1]] = line ""
    }
    close(path)
}

function value(spec, name) { return name in spec ? spec[name] : "" }
function lists(words, word) { return index(" " words " ", " " word " ") }

# Whether the key is `auto` in both specs. A spec stored before 1.2.0 does not say, and counts as auto.
function is_automatic(key) {
    if (key == "blocks") # blocks is rounded up to a multiple of the chains
        return is_automatic("chains") && stored["chains"] != wanted["chains"]
    return lists(wanted["#automatic:"], key) && (!("#automatic:" in stored) || lists(stored["#automatic:"], key))
}

# Whether the key affects only the speed, and one of the two specs omits it because it has its default.
# Such a key never makes a run stale, although the default may differ between releases.
function is_default_speed(key) { return lists(wanted["#speed:"], key) && !(key in stored && key in wanted) }

# Whether another release made the run. If our own version or a -dev version made it, different hashes
# mean that the kernel was edited.
function is_of_other_release(    version) {
    version = value(stored, "#version:")
    return version != wanted["#version:"] && version !~ /-dev$/
}

function staleness(    name, names, differs, is_shorter) {
    is_shorter = value(stored, "sweeps") + 0 < wanted["sweeps"] + 0
    for (name in stored)
        names[name]
    for (name in wanted)
        if (name !~ /^#/ || lists(needs " " wanted["#needs:"], substr(name, 2)))
            names[name]
    for (name in names) {
        if (name ~ /:$/ || value(stored, name) == value(wanted, name) || (name == "sweeps" && is_shorter))
            continue
        if (name ~ /^#/ ? !(name in stored) : !is_automatic(name) && !is_default_speed(name))
            return "stale"
        # An automatic key may differ in a shorter run, since its value depends on the sweeps.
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
    print staleness(), ("sweeps" in stored ? stored["sweeps"] : 0), $0
}
