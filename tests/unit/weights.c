#include "kernel/phi4/weights.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_sf_erf.h>

#include "tests/unit/helpers/check.h"

static Weights reaching(double lambda, int n)
{
    Weights weights = {.lambda = lambda, .half_components = 1};
    CHECK(weights_extend(&weights, n) == NO_FAULT && weights.count > n);
    return weights;
}

static void free_field_and_xy(void)
{
    Weights gaussian = reaching(0, 3000), rigid = reaching(INFINITY, 3000);
    for (int n = 0; n <= 3000; n++) {
        CHECK_CLOSE(gaussian.ratio[n] / (n + 1), 1, 1e-12);
        CHECK(rigid.ratio[n] == 1);
    }
    weights_free(&gaussian);
    weights_free(&rigid);
}

/* Integrating by parts gives R_n (1 + 2 lambda (R_(n+1) - 1)) = n + 1. */
static void recurrence(double lambda)
{
    Weights weights = reaching(lambda, 400);
    for (int n = 0; n < 400; n++)
        CHECK_CLOSE(weights.ratio[n + 1] - 1, ((n + 1) / weights.ratio[n] - 1) / (2 * lambda),
                    1e-12 * (weights.ratio[n + 1] + (n + 1) / lambda));
    weights_free(&weights);
}

/* R_0 is the mean of a Gaussian in u that is cut off at 0. */
static void first_ratio(double lambda)
{
    Weights weights = reaching(lambda, 0);
    const double centre = 1 - 1 / (2 * lambda), width = 1 / sqrt(2 * lambda);
    CHECK_CLOSE(weights.ratio[0], centre + width * gsl_sf_hazard(-centre / width), 1e-11);
    weights_free(&weights);
}

int main(void)
{
    gsl_set_error_handler_off();
    free_field_and_xy();
    for (int power = -12; power <= 36; power += 2)
        recurrence(pow(10, power));
    const double lambdas[] = {0.01, 0.5, 1, 7.5, 1e4};
    for (int i = 0; i < 5; i++)
        first_ratio(lambdas[i]);
    return 0;
}
