# Lists the points in worm-spec's table. Each line has the point's name, its run's, and the
# milliseconds that the run should take.

# Rough nanoseconds for a step, which serve only the forecast. A large lattice misses the cache.
function step_time(    volume) {
    volume = cell("ns") ^ (cell("d") - 1) * cell("nt")
    if (cell("algorithm") == "metropolis")
        return 24
    return (cell("chains") < 16 ? 12 : volume > 32768 ? 5 : 3) + 0.14 * cell("measurements")
}

is_row { printf "%s %s %.0f\n", cell("point"), run_name(), 100 + cell("steps") * step_time() / 1e6 }
