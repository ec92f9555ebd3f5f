# The free field (lambda = 0) in closed form, as rows like those of exact.tsv.
#
#     awk -v d=3 -v ns=4 -v nt=8 -v kappa=0.25 -v mu=0.3 -v source=0.1 [-v spatial=1] -f free.awk

function row(observable, t, value) {
    printf "free\t%d\t%d\t%d\t%s\t0\t%s\t%s\t%s\t%s\t%.12g\n", d, ns, nt, kappa, mu, source, observable, t, value
}

# Sets re + i im to the propagator at temporal momentum p, where the spatial cosines sum to `space`.
function propagator(p, space,    a, b) {
    a = 2 - 2 * kappa * (space + cosh2mu * cos(p))
    b = 2 * kappa * sinh2mu * sin(p)
    re = a / (a * a + b * b)
    im = -b / (a * a + b * b)
}

function correlators(suffix, extent, charged,    t, even) {
    for (t = 0; t < extent; t++) {
        even = (charged[t] + charged[(extent - t) % extent]) / 2
        row("charged" suffix, t, charged[t] + condensate ^ 2 / 2)
        row("radial" suffix, t, even + condensate ^ 2)
        row("angular" suffix, t, even)
    }
}

BEGIN {
    turn = 8 * atan2(1, 1)
    cosh2mu = (exp(2 * mu) + exp(-2 * mu)) / 2
    sinh2mu = (exp(2 * mu) - exp(-2 * mu)) / 2
    volume = ns ^ (d - 1) * nt
    condensate = source / (2 - 2 * kappa * (d - 1 + cosh2mu))
    r2 = condensate ^ 2
    energy = r2 * (d - 1 + cosh2mu)
    density = r2 * kappa * sinh2mu

    for (mode = 0; mode < volume; mode++) {
        p = turn * (mode % nt) / nt
        across = int(mode / nt)
        space = 0
        for (axis = 0; axis < d - 1; axis++) space += cos(turn * (int(across / ns ^ axis) % ns) / ns)
        propagator(p, space)
        r2 += 2 * re / volume
        energy += 2 * (re * (space + cosh2mu * cos(p)) + im * sinh2mu * sin(p)) / volume
        density += 2 * kappa * (re * sinh2mu * cos(p) + im * cosh2mu * sin(p)) / volume
        for (t = 0; across == 0 && t < nt; t++) in_time[t] += (re * cos(p * t) - im * sin(p * t)) / volume
        for (x = 0; p == 0 && across < ns && x < ns; x++) in_space[x] += re * cos(turn * across * x / ns) / volume
    }

    row("energy", "NA", energy)
    row("density", "NA", density)
    row("r2", "NA", r2)
    if (source > 0) row("condensate", "NA", condensate)
    if (source > 0) row("susceptibility", "NA", condensate)
    correlators("", nt, in_time)
    if (spatial) correlators("_space", ns, in_space)
}
