# Lists the points in worm-spec's table. Each line has the point's name, its run's, the milliseconds
# that the run should take on a nominal machine, and whether its time goes as that of a vector's step.

# Nanoseconds, where progress.sh's two short runs take 5 and 30.
function step_time(    n, words, time) {
    if (cell("algorithm") == "metropolis")
        return 30 + 0.6 * cell("measurements")
    n = cell("components")
    words = cell("ns") ^ (cell("d") - 1) * cell("nt") * (n == 2 ? 1 + cell("dense") : n == 1 ? 2 : n)
    time = in_lanes() ? 5 * (n == 1 ? 1.25 : n > 2 ? 1.75 : 1) * (cell("dense") ? 1.7 : 1) : 18
    time *= (cell("pull") > 0 ? 1.1 : 1) * (cell("flatten") == "yes" ? 1.3 : 1)
    time += words > 200000 ? 6 : words > 100000 ? 3.5 : words > 30000 ? 1.2 : 0
    return time + (cell("d") - 1) * (1.2 * (cell("spatial") == "yes") + 9 * cell("momenta")) + \
        (1.8 + 4 * (cell("amplitude") == "yes")) * cell("measurements") / (2 * cell("d") + 2)
}

function in_lanes() { return cell("algorithm") == "lifted" && cell("chains") >= 16 }

is_row {
    printf "%s %s %.0f %s\n", cell("point"), run_name(), 50 + cell("steps") * step_time() / 1e6,
        in_lanes() ? "lifted" : "metropolis"
}
