# Lists the points in worm-spec's tables SPECS/NAME.tsv for the scripts around it. Each line has the
# run's name, the point's spec and the fingerprint within SPECS, and the milliseconds that it should take.

# Rough nanoseconds for a step, which serve only the forecast.
function step_time() {
    return cell("algorithm") == "metropolis" ? 22 : cell("chains") >= 16 ? 3 : 10
}

is_row {
    printf "%s\t%s/%s.run\t%s.fingerprint\t%.0f\n", run_name(), file_stem(), cell("point"),
        cell("algorithm"), 50 + cell("steps") * step_time() / 1e6
}
