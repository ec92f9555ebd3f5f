# Prints samples of a correlator with known masses, from the noise of ar1.awk on its input,
# of which a row takes nt + 16 values:
#
#     scale * (a * state(mass) + a2 * state(mass2) + constant) * (1 + noise * x)
#
# A state is e^(-m t) + e^(-m (nt - t)). With `uneven`, the first has only the forward term and the
# second only the backward one. With `k`, each term of the first has the factor cos(k distance + phase).

function wave(m, k, phase, distance) {
    return exp(-m * distance) * cos(k * distance + phase)
}

function state(m, k, phase, forward, backward) {
    return forward * wave(m, k, phase, t) + backward * wave(m, k, phase, nt - t)
}

{
    t = (NR - 1) % (nt + 16)
    if (t >= nt)
        next
    value = a * state(mass, k, phase, 1, !uneven) + a2 * state(mass2, 0, 0, !uneven, 1) + constant
    printf "%.17g%s", scale * value * (1 + noise * $1), (t < nt - 1 ? " " : "\n")
}
