# `make help`: lists the makefiles' lines `target: ## text`, and then those like `## VARIABLE: text`.

function entry(name, text) {
    return sprintf("  %-15s %s\n", name, text)
}

/^[a-z][a-z0-9-]*:.* ## / {
    targets = targets entry(substr($0, 1, index($0, ":") - 1), substr($0, index($0, " ## ") + 4))
}

/^## [A-Z_, ]+: / {
    variables = variables entry(substr($0, 4, index($0, ":") - 4), substr($0, index($0, ":") + 2))
}

END {
    printf "Usage: make [-j N] TARGET... [VARIABLE=value...]\n\nTargets:\n%s\nVariables:\n%s",
        targets, variables
}
