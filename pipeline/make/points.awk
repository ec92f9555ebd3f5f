# Lists the points in worm-spec's tables SPECS/NAME.tsv. Each line has the run's name, its spec and
# fingerprint within SPECS, and the milliseconds that it should take, with its share of the
# analysis.

# Rough nanoseconds for a step, which serve only the forecast. A large lattice misses the cache.
function step_time(    volume) {
    volume = cell("ns") ^ (cell("d") - 1) * cell("nt")
    if (cell("algorithm") == "metropolis")
        return 24
    return (cell("chains") < 16 ? 12 : volume > 32768 ? 5 : 3) + 0.14 * cell("measurements")
}

is_row {
    printf "%s\t%s/%s.run\t%s.fingerprint\t%.0f\n", run_name(), file_stem(), cell("point"),
        cell("algorithm"), 300 + cell("steps") * step_time() / 1e6
}
