# Turns worm-spec's table of points into the arguments of a tool's --each: --keys with the columns that
# start each row, and then the run files whose nt is at least the variable `shortest`.

sub(/^# scanned:/, "--keys=d ns nt kappa lambda mu source algorithm sweeps") {
    sub(/ seed/, "")
    gsub(/ /, ",")
    print
}

is_row && cell("nt") >= shortest + 0 { print run_name() ".h5" }
