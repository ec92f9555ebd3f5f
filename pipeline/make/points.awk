# Lists the points in worm-spec's tables SPECS/NAME.tsv. Each line has the run's name, its spec and
# fingerprint within SPECS, and the milliseconds that it should take, with its share of the analysis.

# Rough nanoseconds for a step, which serve only the forecast.
function step_time() {
    return cell("algorithm") == "metropolis" ? 22 : cell("chains") >= 16 ? 4.5 : 12
}

is_row {
    printf "%s\t%s/%s.run\t%s.fingerprint\t%.0f\n", run_name(), file_stem(), cell("point"),
        cell("algorithm"), 200 + cell("steps") * step_time() / 1e6
}
