/* The scaling fit on made-up curves, whose corrections are as large as the Ising model's or larger.
 */
#include "fit/scaling/sizes.h"

#include <string.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_randist.h>

#include "tests/unit/helpers/check.h"

enum { COUPLINGS = 5, MOST_SIZES = 6, SEEDS = 20 };

static const double TRUTH[CRITICAL_RESULTS] = {0.25, 0.63, 0.64};

typedef struct {
    double sizes[MOST_SIZES]; /* 0 ends them */
    double from, to;          /* the couplings, relative to the critical one */
    double amplitude, omega;  /* of the correction */
    double given_omega;
} Recipe;

/* The exponent of the made-up curves, the lattice's dimensions, and which of them grow. */
typedef struct {
    double nu;
    int32_t d;
    bool ns_grows, nt_grows;
} Growth;

static Critical fit_growing(Recipe recipe, Growth growth, unsigned long seed)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    gsl_rng_set(random, seed);
    SizePoint points[MOST_SIZES * COUPLINGS];
    SizeScan scan = {"binder",
                     "binder",
                     &plan_keys[growth.ns_grows ? KEY_ns : KEY_nt],
                     .model.d = growth.d,
                     .nt_grows = growth.nt_grows,
                     .points = points};
    for (const double *size = recipe.sizes; *size > 0; size++)
        for (int i = 0; i < COUPLINGS; i++) {
            const double t = recipe.from + (recipe.to - recipe.from) * i / (COUPLINGS - 1);
            const double x = t * pow(*size, 1 / growth.nu), error = 1e-4 * *size;
            const double value =
                TRUTH[CRITICAL_VALUE] + 0.5 * tanh(0.5 * x) + 0.03 * x * x / (1 + fabs(x)) +
                recipe.amplitude * pow(*size, -recipe.omega) * (1 + 0.5 * tanh(x)) +
                0.3 / *size / *size;
            points[scan.count++] =
                (SizePoint){*size, TRUTH[CRITICAL_COUPLING] * (1 + t),
                            .measured = quantity_plain(value + gsl_ran_gaussian(random, error),
                                                       error, STATUS_OK)};
        }
    gsl_rng_free(random);
    bool is_fitted[MOST_SIZES * COUPLINGS];
    return critical_fit(&scan, recipe.given_omega, is_fitted);
}

static Critical fit_made_up(Recipe recipe, unsigned long seed)
{
    return fit_growing(recipe, (Growth){TRUTH[CRITICAL_NU], 3, true, true}, seed);
}

static void check_honest(Recipe recipe)
{
    double squares[CRITICAL_RESULTS] = {0}, nu_error = 0;
    int trusted = 0;
    for (unsigned long seed = 1; seed <= SEEDS; seed++) {
        const Critical fit = fit_made_up(recipe, seed);
        if (fit.status != STATUS_OK)
            continue;
        trusted++;
        nu_error += fit.results[CRITICAL_NU].error;
        for (int i = 0; i < CRITICAL_RESULTS; i++)
            squares[i] += pow((fit.results[i].value - TRUTH[i]) / fit.results[i].error, 2);
    }
    printf("%d ok, error of nu %.3f, rms deviations %.2f %.2f %.2f\n", trusted, nu_error / trusted,
           sqrt(squares[0] / trusted), sqrt(squares[1] / trusted), sqrt(squares[2] / trusted));
    CHECK(trusted >= SEEDS - 2 && nu_error / trusted < 0.05);
    for (int i = 0; i < CRITICAL_RESULTS; i++)
        CHECK(sqrt(squares[i] / trusted) < 1.6);
}

static void test_honest(void)
{
    check_honest((Recipe){{6, 8, 12, 16, 24}, -0.01, 0.008, -0.2, 0.8, 0});
    check_honest((Recipe){{6, 8, 12, 16, 24}, -0.01, 0.008, 0.15, 0.5, 0});
    check_honest((Recipe){{6, 8, 12, 16, 24}, -0.01, 0.008, 0.5, 1.75, 1.75});
}

static void test_doubts(void)
{
    CHECK(fit_made_up((Recipe){{12, 24}, -0.01, 0.01, 0, 1, 0}, 1).status == STATUS_FEW_POINTS);
    CHECK(fit_made_up((Recipe){{8, 12, 24}, -0.01, 0.01, 0, 1, 0}, 1).status == STATUS_NO_PLATEAU);
    CHECK(fit_made_up((Recipe){{12, 14, 16, 18}, -0.01, 0.01, 0, 1, 0}, 1).status ==
          STATUS_NO_PLATEAU);
    CHECK(fit_made_up((Recipe){{6, 8, 12, 16, 24}, -0.01, 0.01, 1.5, 0.8, 0}, 1).status !=
          STATUS_OK);
    const Critical missed = fit_made_up((Recipe){{6, 8, 12, 16, 24}, -0.02, -0.004, 0, 1, 0}, 1);
    CHECK(missed.status == STATUS_NO_SIGNAL && isnan(missed.results[CRITICAL_COUPLING].value));
}

/* The couplings span the same range of x whatever nu is. */
static Status status_of(Growth growth)
{
    const double reach = 1.5 / pow(24, 1 / growth.nu);
    return fit_growing((Recipe){{6, 8, 12, 16, 24}, -reach, reach, -0.2, 0.8, 0}, growth, 1).status;
}

static void test_first_order(void)
{
    CHECK(status_of((Growth){1.0 / 3, 3, true, true}) == STATUS_NO_PLATEAU);
    CHECK(status_of((Growth){0.47, 3, true, true}) == STATUS_NO_PLATEAU);
    CHECK(status_of((Growth){0.505, 2, true, true}) == STATUS_NO_PLATEAU);
    CHECK(status_of((Growth){0.47, 4, true, false}) == STATUS_NO_PLATEAU);
    CHECK(status_of((Growth){0.63, 4, true, false}) == STATUS_OK);
    CHECK(status_of((Growth){5.0 / 6, 2, true, true}) == STATUS_OK);
    CHECK(status_of((Growth){0.47, 2, true, false}) == STATUS_OK);
    CHECK(status_of((Growth){0.47, 4, false, true}) == STATUS_OK);
}

/* Two sizes whose curves cross at 0.5. The second point has a graver status than the last. */
static void print_crossing(void)
{
    SizePoint points[8];
    for (int i = 0; i < 8; i++) {
        const Status status = i == 1 ? STATUS_NOT_THERMALISED : i == 7 ? STATUS_RARE : STATUS_OK;
        const double size = i < 4 ? 8 : 16, coupling = 0.35 + 0.1 * (i % 4);
        points[i] = (SizePoint){size, coupling,
                                .measured = quantity_plain(size * (coupling - 0.5), 0.01, status)};
    }
    Table table = table_create("critical");
    crossings_print(&(SizeScan){"xi", "xi", &plan_keys[KEY_ns], &plan_keys[KEY_kappa], .count = 8,
                                .points = points},
                    NULL, &table);
    CHECK(table_end(&table) == DONE);
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    CHECK(argc == 2);
    (strcmp(argv[1], "honest") == 0   ? test_honest
     : strcmp(argv[1], "doubts") == 0 ? test_doubts
     : strcmp(argv[1], "order") == 0  ? test_first_order
                                      : print_crossing)();
    return 0;
}
