# Compares a page with its replay, word by word. A number may be off by one in its last digit, or
# by a part in a million, since libm and BLAS round differently from machine to machine.

function is_number(word) { return word ~ /^-?[0-9]+(\.[0-9]+)?(e[-+][0-9]+)?$/ }

function last_digit(word,    parts, digits) {
    split(word, parts, "e")
    split(parts[1], digits, ".")
    return word ~ /[.e]/ ? 10 ^ (parts[2] - length(digits[2])) : 0
}

function is_same(old, new,    slack) {
    if (!is_number(old) || !is_number(new))
        return old "" == new ""
    # A trailing zero is not printed, so the longer of the two tells the precision.
    slack = last_digit(old) < last_digit(new) ? last_digit(old) : last_digit(new)
    return (old - new) ^ 2 <= (1.01 * slack) ^ 2 + (1e-6 * old) ^ 2
}

function differs(line,    words, i) {
    if (split(line, words, " ") != NF)
        return 1
    for (i = 1; i <= NF; i++)
        if (!is_same(words[i], $i))
            return 1
}

NR == FNR { shown[lines = FNR] = $0; next }

# These state the version, or a time.
/^# worm-[a-z]+, wormcorr |CPU seconds/ && index(shown[FNR], $1 " " $2) == 1 { next }

differs(shown[FNR]) {
    print ARGV[1] ":" FNR ": the page has\n" shown[FNR] "\nbut the command prints\n" $0
    failed = 1
    exit
}

END { exit failed || FNR != lines }
