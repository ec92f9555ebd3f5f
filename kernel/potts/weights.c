#include "kernel/potts/weights.h"

#include <math.h>

#include "kernel/model/plan.h"

/* M_1 and M_2 are differences of terms as large as the field, and so have a rounding error of about
 * this share of the field: some 50 times the precision of a double. */
static const double RESOLUTION = 1e-14;

/* An ordered lattice is made to hold about this many monomers of each kind, and up to one more in a
 * strong field, where the naive estimators need them. More would show the rare kinds more often,
 * but make the reweighting noisier. tests/long/potts.bats holds the errors to exact values. */
static const double FEWEST_MONOMERS = 0.3;

/* M_s / e^h, in a form that keeps its digits in a weak field. */
static double monomer_weight(const Model *model, uint32_t s)
{
    const double rest = exp(-1.5 * model->source), angle = sqrt(3) / 2 * model->imaginary_source;
    if (s == 0)
        return 1 + 2 * rest * cos(angle);
    return -expm1(-1.5 * model->source) +
           rest * (2 * pow(sin(angle / 2), 2) + (s == 1 ? 1 : -1) * sqrt(3) * sin(angle));
}

static double rounding_error(const Model *model)
{
    return RESOLUTION * fmin(model->source, 1);
}

bool potts_check(const Model *model, Refusal *refusal)
{
    if (model->source == PLAN_AUTOMATIC)
        return refuse(refusal, "source", "source = auto is for the Binder ratio of action = phi4");
    if (!model_check_coupling(model->kappa, "kappa", refusal) ||
        !model_check_coupling(model->source, "source", refusal))
        return false;
    if (!isfinite(model->imaginary_source))
        return refuse(refusal, "imaginary_source", "imaginary_source must be finite");
    bool is_positive = model->source > 0 || model->imaginary_source == 0;
    for (uint32_t s = 0; s < STATES; s++)
        is_positive &= monomer_weight(model, s) >= -rounding_error(model);
    if (is_positive)
        return true;
    const double angle = acos(-exp(1.5 * model->source) / 2) - 2 * M_PI / 3;
    const double most = fmax(model->source, floor(2 / sqrt(3) * angle * 1e4) / 1e4);
    return refuse(refusal, "imaginary_source",
                  "imaginary_source makes a monomer's weight negative, which is a sign problem; "
                  "with this source it may be from %.6g to %.6g",
                  0 - most, most);
}

static uint64_t probability(double ratio)
{
    return (uint64_t)(fmin(1, ratio) * (double)POTTS_CERTAIN);
}

static void weigh_links(PottsWeights *weights, double kappa)
{
    const double rest = exp(-1.5 * kappa), link[2] = {1 + 2 * rest, -expm1(-1.5 * kappa)};
    for (uint32_t c = 1; c < STATES; c++)
        for (uint32_t b = 0; b < STATES; b++)
            weights->leave[0][c][b] = b == 0 ? probability(link[1] / link[0]) : POTTS_CERTAIN;
    for (uint32_t used = 0; used < 2 && link[used] > 0; used++) {
        weights->slope[used] = (1 + (used ? rest / 2 : -rest)) / link[used];
        weights->curvature[used] = (1 + (used ? -rest / 4 : rest / 2)) / link[used];
    }
}

/* Sets the moves that change a monomer, for the sampled weights of the three kinds. Open states are
 * sampled with the extra weight 1 / scale, where scale is about <P> on a lone site, so that worms
 * open readily however weak the field. Both heads share it, as both are alike in the ordered phase.
 *
 * Closing is a Metropolis move. A flip takes the flow that closing leaves over at both of its ends,
 * so the two moves share one leg, and flips cost nothing where the worm closes easily. */
static void weigh_monomer_moves(PottsWeights *weights, const Model *model,
                                const double sampled[STATES])
{
    const double scale = fmin(1, fmax(sampled[1], sampled[2]) / sampled[0]);
    weights->open_weight = scale * 2 * model_volume(model) / (2 * model->d + 1);
    for (uint32_t c = 1; c < STATES; c++)
        for (uint32_t s = 0; s < STATES; s++) {
            const uint32_t less = potts_add(s, potts_minus(c)), more = potts_add(s, c);
            const double closing = scale * sampled[more];
            const double flipping = fmax(0, fmin(sampled[s], sampled[less]) - closing);
            weights->open[c][s] = probability(sampled[less] / (scale * sampled[s]));
            weights->close[c][s] =
                model_has_source(model) || more == 0 ? probability(closing / sampled[s]) : 0;
            weights->leave[1][c][s] = weights->close[c][s] + probability(flipping / sampled[s]);
        }
}

/* Either head gives <P P*>, mostly by removing the monomer -c. In a weak field the heads count by
 * how common those monomers are, or the rarer head would add large terms that are seldom seen. In a
 * strong field they count equally, as noise then cancels in `angular`. The factor 4 sets where one
 * rule gives way to the other; with it, the example of docs/potts.md is as precise as with equal
 * shares. */
static void share_heads(PottsWeights *weights, const double sampled[STATES])
{
    const double commoner = fmax(sampled[1], sampled[2]);
    const double equal_part = 4 * commoner * pow(commoner / sampled[0], 2);
    for (uint32_t c = 1; c < STATES; c++)
        weights->charged_share[c] =
            (sampled[potts_minus(c)] + equal_part) / (sampled[1] + sampled[2] + 2 * equal_part);
}

/* Where a monomer is rare, the estimator that removes it is large and is seldom seen. So the chain
 * makes rare monomers commoner, and each measurement is reweighted.
 *
 * Without a field the worm's tail is the only monomer. It is sampled with the weight of an empty
 * site, and the worm closes nowhere else. */
PottsWeights potts_weights(const Model *model)
{
    PottsWeights weights = {.reweighting = {1, 1, 1}};
    double exact[STATES], sampled[STATES] = {1, 1, 1};
    for (uint32_t s = 0; s < STATES; s++)
        exact[s] = fmax(monomer_weight(model, s), rounding_error(model));
    const double largest = fmax(exact[0], fmax(exact[1], exact[2]));
    const double fewest = FEWEST_MONOMERS + fmax(exact[1], exact[2]) / largest;
    for (uint32_t s = 0; model_has_source(model) && s < STATES; s++) {
        sampled[s] = fmax(exact[s], largest * fmin(1, fewest / model_volume(model)));
        weights.reweighting[s] = exact[s] / sampled[s];
        for (uint32_t k = 1; k < STATES; k++)
            weights.spin[k][s] = exact[potts_add(s, potts_minus(k))] / exact[s];
    }
    share_heads(&weights, sampled);
    weigh_links(&weights, model->kappa);
    weigh_monomer_moves(&weights, model, sampled);
    return weights;
}
