# Merges the outputs of one tool into one table, for tabulate.sh. The first line names the leading
# columns. Before each output a line "@CELLS" gives their cells, and after it "!" marks its
# warnings.

NR == 1 { leading = $0; next }
/^@/ { cells = substr($0, 2); has_header = 0; next }
/^!/ { if (!warned[$0]++) warnings = warnings "# " substr($0, 2) "\n"; next }
/^#/ { if (title == "") title = $0; next }
!has_header++ { header = $0; next }
{ rows[++count] = cells "\t" $0 }

END {
    printf "%s\n%s%s\t%s\n", title, warnings, leading, header
    for (i = 1; i <= count; i++)
        print rows[i]
}
