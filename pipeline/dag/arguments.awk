# From worm-spec's table, the arguments for a tool's --each: the keys that start a row, and the run
# files whose nt is at least `shortest`.

sub(/^# scanned:/, "--keys=d ns nt kappa lambda mu source algorithm sweeps") {
    sub(/ seed/, "")
    gsub(/ /, ",")
    print
}

is_row && cell("nt") >= shortest + 0 { print run_name() ".h5" }
