/* The estimators of the Potts model. One more spin P^k on a site with the monomer s changes the
 * weight by M_(s-k) / M_s, so in a field every site serves as a tail for the head. */
#include <math.h>

#include "kernel/measure/vectors.h"
#include "kernel/potts/state.h"

/* One over the number of pairs of sites that are a given time apart. */
static double per_pair(const Potts *potts)
{
    return potts->nt / ((double)potts->volume * potts->volume);
}

/* The time that the head c is open gives <P^c>. So each head adds its part of Re P = (P + P*) / 2,
 * of charged = <P P*> / 2, and of anomalous = (<P P> + <P* P*>) / 4. */
void potts_measure_visit(const Potts *potts, double weight)
{
    double *sums = potts->chain->sums;
    const uint32_t charge = potts->head.charge, opposite = potts_minus(charge);
    weight *= potts->reweighting;
    if (charge == 0) {
        sums[SUM_CLOSED] += weight;
        return;
    }
    weight *= potts->weights.open_weight;
    sums[SUM_CONDENSATE] += weight / (2 * potts->volume);
    sums[SUM_IMAGINARY_CONDENSATE] += (charge == 1 ? weight : -weight) / (2 * potts->volume);
    const int32_t slice = potts->head.coordinates[potts->d - 1];
    add_scaled(potts->charged, potts->spins[opposite] + slice, potts->nt,
               weight * per_pair(potts) / 2 * potts->weights.charged_share[charge]);
    add_scaled(potts->anomalous, potts->spins[charge] + slice, potts->nt,
               weight * per_pair(potts) / 4);
    add_scaled(potts->tails, potts->monomers[opposite] + slice, potts->nt, 1);
}

/* Measures the naive condensates and correlators. Two spins on one site multiply to one spin or to
 * 1, so the last loop replaces the product of their estimators at t = 0. */
static void measure_spins(const Potts *potts, double weight, double values[SUM_COUNT])
{
    Chain *chain = potts->chain;
    double *charged = chain->sums + sums_column(chain->plan, SUM_NAIVE_CHARGED, 0);
    double *anomalous = chain->sums + sums_column(chain->plan, SUM_NAIVE_ANOMALOUS, 0);
    double *pairs = chain->sums + sums_column(chain->plan, SUM_NAIVE_TAILS, 0);
    const double *p = potts->spins[1], *star = potts->spins[2], unit = weight * per_pair(potts) / 4;
    const uint32_t nt = potts->nt;
    for (uint32_t t = 0; 2 * t <= nt; t++) {
        const double mixed = unit * (dot(p, star + t, nt) + dot(star, p + t, nt));
        const double like = unit * (dot(p, p + t, nt) + dot(star, star + t, nt));
        pairs[t] += dot(potts->monomers[1], potts->monomers[2] + t, nt) +
                    dot(potts->monomers[2], potts->monomers[1] + t, nt);
        charged[t] += mixed;
        anomalous[t] += like;
        if (t > 0 && 2 * t < nt) {
            pairs[nt - t] = pairs[t];
            charged[nt - t] += mixed;
            anomalous[nt - t] += like;
        }
    }
    for (uint32_t t = 0; t < nt; t++) {
        values[SUM_NAIVE_CONDENSATE] += (p[t] + star[t]) / (2 * potts->volume);
        values[SUM_NAIVE_IMAGINARY_CONDENSATE] += (p[t] - star[t]) / (2 * potts->volume);
        *pairs += potts->monomers[1][t] + potts->monomers[2][t];
        for (uint32_t s = 0; s < STATES; s++) {
            const double one = potts->weights.spin[1][s], two = potts->weights.spin[2][s];
            *charged += unit * potts->monomers[s][t] * 2 * (1 - one * two);
            *anomalous += unit * potts->monomers[s][t] * (one + two - one * one - two * two);
        }
    }
}

/* With S = sum of Re P P* over the links, <S> = d ln Z / d kappa, and <S^2> = Z'' / Z. So S has the
 * estimator sum L'/L, and S^2 the square of that plus sum (L''/L - (L'/L)^2). */
void potts_measure_closed(const Potts *potts)
{
    uint32_t ends = 0;
    for (uint32_t site = 0; site < potts->volume; site++)
        ends += (uint32_t)__builtin_popcount(potts_used(potts->sites[site], potts->d));
    const double used = ends / 2.0;
    const double links[2] = {(double)potts->d * potts->volume - used, used};
    const double *slope = potts->weights.slope, *curvature = potts->weights.curvature;
    double energy = 0, same_link = 0;
    for (uint32_t i = 0; i < 2; i++) {
        energy += links[i] * slope[i] / potts->volume;
        same_link +=
            links[i] * (curvature[i] - slope[i] * slope[i]) / potts->volume / potts->volume;
    }
    double values[SUM_COUNT] = {[SUM_ENERGY] = energy, [SUM_ENERGY2] = energy * energy + same_link};
    const double weight = chain_measuring_weight(potts->chain, potts->reweighting);
    if (model_has_source(&potts->chain->plan->model))
        measure_spins(potts, weight, values);
    chain_measure(potts->chain, weight, values);
}

/* At small kappa a link seldom carries flux, and then adds about 1 / kappa to the energy. So the
 * energy rests on single links, and its square, with `power` 2, on pairs of links. Both also rest
 * on the shortest closed loop, which counts by the probability that a run of this length meets one.
 */
static double rare_links(const Model *model, const PottsWeights *weights, double power,
                         double sweeps)
{
    const double volume = model_volume(model);
    const double link = (weights->slope[1] - weights->slope[0]) / volume;
    const double loop = model->d == 1 ? model->nt : fmin(4, fmin(model->ns, model->nt));
    const double loops_met = sweeps * 2 * model->d * volume / loop *
                             pow((double)weights->leave[0][1][0] / (double)POTTS_CERTAIN, loop);
    return fmax(pow(power * link, power), fmin(1, loops_met) * pow(loop * link, power));
}

/* The improved correlator rests on lines of flux from the head to a monomer, and the naive
 * estimators on lines between two opposite monomers. */
double potts_rare_term(const Plan *plan, Sum sum, size_t t, double sweeps)
{
    const Model *model = &plan->model;
    const PottsWeights weights = potts_weights(model);
    const double pair = 1 / ((double)model_volume(model) * model_slice_volume(model));
    if (model->kappa == 0 || (t == 0 && sum == SUM_NAIVE_CHARGED && model_slice_volume(model) == 1))
        return 0;
    if (sum == SUM_ENERGY || sum == SUM_ENERGY2)
        return rare_links(model, &weights, sum == SUM_ENERGY ? 1 : 2, sweeps);
    double removal[STATES] = {0}; /* the reweighted estimator of P^k at the monomer k */
    for (uint32_t k = 1; k < STATES; k++)
        removal[k] = model_has_source(model) ? weights.spin[k][k] * weights.reweighting[k] : 1;
    /* In blocks from release 1.2.0, which lack flips, pairs were as rare as a weak field makes
     * them. */
    const double *factors = weights.reweighting;
    const double excess = sums_held(plan, SUM_FLIPS) ? 1 : pow(fmax(factors[1], factors[2]), -2);
    const double orders = 2 * t % (size_t)model->nt == 0 ? 2 : 1; /* in which a pair is t apart */
    if (sum == SUM_NAIVE_CHARGED)
        return excess * orders * pair / 4 * removal[1] * removal[2];
    if (sum == SUM_NAIVE_CONDENSATE)
        return excess * (removal[1] * factors[2] + removal[2] * factors[1]) / 2 /
               model_volume(model);
    /* A head stays for about 2d + 1 Metropolis steps, which the lifted worm takes as one. */
    const double stay = 2 * model->d + 1, period = potts_period(model);
    const double steps = plan->algorithm == ALGORITHM_LIFTED ? stay * period : fmax(stay, period);
    return steps * weights.open_weight * pair / 2 *
           fmax(weights.charged_share[1] * removal[2], weights.charged_share[2] * removal[1]);
}
