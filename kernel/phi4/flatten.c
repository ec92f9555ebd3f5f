/* Flattening: a weight rho(t) on the head's distance in time from the tail (Wolff,
 * arXiv:0808.3934), learned so that the worm visits every distance equally often. Any rho gives the
 * right correlator, because each measurement is divided by it; a good rho gives the same relative
 * error at every t. rho(0) stays 1, so worms open and close as they do without flattening. */
#include "kernel/phi4/tuning.h"

#include <math.h>
#include <stdlib.h>

/* Bounds on the log of a flattening weight rho(t), which keep the ratio of any two finite. */
static const double LOWEST = -50, HIGHEST = 600;

/* The most by which one update lowers the log of a flattening weight, since a stuck worm does not
 * show how far that is off. The value is a judgement; tests/kernel/methods.bats checks that steep
 * correlators flatten. */
static const double LARGEST_STEP = 4;

static int32_t span_of(const Model *model)
{
    return model->nt * (model->source > 0 ? 2 : 1);
}

int32_t flatten_count(const Plan *plan)
{
    return plan->flatten ? span_of(&plan->model) * (plan->model.components > 2 ? 2 : 1) : 0;
}

bool flatten_create(Flatten *flatten, const Plan *plan)
{
    *flatten = (Flatten){0};
    const int32_t count = flatten_count(plan);
    if (count == 0)
        return true;
    double *numbers = calloc(2 * (size_t)count, sizeof *numbers);
    if (numbers == NULL)
        return false;
    *flatten = (Flatten){count, span_of(&plan->model), numbers, numbers + count};
    for (int32_t i = 0; i < count; i++)
        flatten->rho[i] = 1;
    return true;
}

void flatten_free(Flatten *flatten)
{
    free(flatten->exponent);
}

/* The head's visits to distance `i`: the measured correlator times the flattening weight. */
static double visits_at(const Flatten *flatten, const Plan *plan, const double *sums, int32_t i)
{
    const Sum channel = i < plan->model.nt  ? SUM_CHARGED
                        : i < flatten->span ? SUM_ANOMALOUS
                                            : SUM_NEUTRAL;
    const double *correlator = sums + sums_column(plan, channel, 0);
    return correlator[i % plan->model.nt] * flatten->rho[i];
}

/* ln rho(t) += gain * (visits(0) - visits(t)) / mean visits, for the weights from `first` on. */
static void learn_span(Flatten *flatten, const Plan *plan, const double *sums, int32_t first,
                       double gain)
{
    double mean = 0;
    for (int32_t i = first; i < first + flatten->span; i++)
        mean += visits_at(flatten, plan, sums, i) / flatten->span;
    if (!(mean > 0))
        return;
    const double anchor = fmin(visits_at(flatten, plan, sums, first) / mean, LARGEST_STEP);
    for (int32_t i = first + 1; i < first + flatten->span; i++) {
        const double visits = fmin(visits_at(flatten, plan, sums, i) / mean, LARGEST_STEP);
        const double exponent = flatten->exponent[i] + gain * (anchor - visits);
        flatten->exponent[i] = fmax(LOWEST, fmin(exponent, HIGHEST));
        flatten->rho[i] = exp(flatten->exponent[i]);
    }
}

/* Updates the flattening weights as Wang and Landau do: visited distances become less likely. The
 * first half of the updates have full size, to reach all distances; then they shrink as 1/time. */
void flatten_learn(Flatten *flatten, const Plan *plan, const double *sums, double from, double to)
{
    for (int32_t first = 0; first < flatten->count; first += flatten->span)
        learn_span(flatten, plan, sums, first,
                   (to - from) / fmax(1, (from - FLATTEN_ROUNDS / 2.0) / 4));
}

void flatten_serialise(Flatten *flatten, Archive *archive)
{
    for (int32_t i = 1; i < flatten->count; i++) {
        archive_real(archive, &flatten->exponent[i]);
        archive_require(archive, flatten->exponent[i] >= LOWEST && flatten->exponent[i] <= HIGHEST);
        flatten->rho[i] = exp(flatten->exponent[i]);
    }
}
