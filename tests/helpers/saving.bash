# The ways of saving text that specs and tables have in common.

# each_encoding FILE CHECK: saves the file in each way, and calls CHECK with the copy's name.
each_encoding() {
    sed 's/$/\r/' "$1" >crlf
    tr '\n' '\r' <"$1" >lone-cr
    printf '%s' "$(<"$1")" >no-final-newline
    printf '\xef\xbb\xbf' | cat - "$1" >bom
    iconv -f UTF-8 -t UTF-16LE bom >utf16-little
    iconv -f UTF-8 -t UTF-16BE bom >utf16-big
    iconv -f UTF-8 -t UTF-16LE crlf >utf16-unmarked
    printf '\xef\xbb\xbf# \xce\xbc \xf0\x9f\x90\x9b\n' | cat - "$1" | iconv -f UTF-8 -t UTF-16LE >utf16-pairs
    printf '# caf\xe9\n' | cat - "$1" >latin1
    printf '\x1a' | cat crlf - >dos
    sed 's/ /\xc2\xa0/g; s/-/\xe2\x88\x92/g' "$1" >typographic
    local copy
    for copy in crlf lone-cr no-final-newline bom utf16-* latin1 dos typographic; do
        echo "as $copy"
        "$2" "$copy"
    done
}

# in_german COMMAND...: runs it in a locale with a decimal comma, or skips the test.
in_german() {
    localedef -i de_DE -f ISO-8859-1 ./de_DE &>/dev/null || skip 'no source for the locale de_DE'
    [ "$(env LOCPATH="$PWD" LC_ALL=de_DE locale decimal_point)" = , ]
    # glibc leaks its copy of LOCPATH.
    env LOCPATH="$PWD" LC_ALL=de_DE LSAN_OPTIONS=detect_leaks=0 "$@"
}
