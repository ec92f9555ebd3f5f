/* Reweighting on made-up runs of a perfectly ordered field, whose P(M) goes as (z/2)^(2M) / M!^2
 * with z = source * V. Its condensate and susceptibility are those of bessel.h. */
#include "pipeline/reweight/source.h"

#include <string.h>

#include <gsl/gsl_errno.h>
#include <gsl/gsl_rng.h>

#include "pipeline/reweight/bessel.h"
#include "tests/unit/helpers/check.h"

enum { VOLUME = 16384, BLOCKS = 64, MAX_RUNS = 4, POINTS = 41, SEEDS = 40 };

typedef struct {
    double z;
    int steps;    /* in a block */
    double scale; /* of the weights */
} Recipe;

typedef Recipe Recipes[MAX_RUNS]; /* z = 0 marks those not in use */

/* A birth-and-death chain in M. Like the lifted worm, it has weights, and hurries through M = 0. */
static Counts make_run(gsl_rng *random, Recipe recipe)
{
    Distribution blocks[BLOCKS][DISTRIBUTIONS] = {0};
    const Results results = {
        .plan = {.model = {.d = 1, .ns = 1, .nt = VOLUME, .source = recipe.z / VOLUME},
                 .blocks = BLOCKS},
        .distributions = blocks};
    const double birth = recipe.z * recipe.z / 4;
    int32_t pairs = (int32_t)(recipe.z / 2);
    for (int step = -10000; step < BLOCKS * recipe.steps; step++) {
        const double death = (double)pairs * pairs, rate = birth + death + recipe.z;
        if (step >= 0)
            CHECK(distribution_add(blocks[step / recipe.steps], pairs, &recipe.scale, 1, 1 / rate));
        const double choice = gsl_rng_uniform(random) * rate;
        pairs += (choice < birth) - (choice > rate - death);
    }
    Counts run;
    CHECK(counts_prepare("run", &results, BY_PAIRS, 1, &run) == DONE);
    for (int block = 0; block < BLOCKS; block++)
        free(blocks[block]->weights);
    return run;
}

typedef struct {
    double source, value[REWEIGHT_QUANTITIES], error[REWEIGHT_QUANTITIES];
    Status status;
} ReweightPoint;

static void reweight_and_free(Counts *runs, size_t count, ReweightPoint *points, size_t point_count)
{
    double sources[POINTS];
    for (size_t i = 0; i < point_count; i++)
        sources[i] = points[i].source;
    Quantities values = reweight(runs, count, sources, point_count);
    for (size_t i = 0; i < values.count; i++) {
        ReweightPoint *point = &points[i / REWEIGHT_QUANTITIES];
        point->value[i % REWEIGHT_QUANTITIES] = values.items[i].value;
        point->error[i % REWEIGHT_QUANTITIES] = values.items[i].error;
        point->status = values.items[i].status;
    }
    quantities_free(&values);
    for (size_t run = 0; run < count; run++)
        counts_free(&runs[run]);
}

static void reweight_recipes(unsigned long seed, const Recipes recipes, ReweightPoint *points,
                             size_t point_count)
{
    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    gsl_rng_set(random, seed);
    Counts runs[MAX_RUNS];
    size_t count = 0;
    for (; count < MAX_RUNS && recipes[count].z > 0; count++)
        runs[count] = make_run(random, recipes[count]);
    reweight_and_free(runs, count, points, point_count);
    gsl_rng_free(random);
}

static ReweightPoint at(double z)
{
    return (ReweightPoint){.source = z / VOLUME};
}

static double pull(const ReweightPoint *point, ReweightQuantity quantity)
{
    const double z = point->source * VOLUME;
    const double exact = quantity == REWEIGHT_CONDENSATE ? bessel_ratio(z) : bessel_slope(z);
    return (point->value[quantity] - exact) / point->error[quantity];
}

/* Every point that is called ok counts, out to the last one, far beyond the runs. */
static void check_honest(const Recipes recipes, double from, double to, int fewest_covered)
{
    double squares[REWEIGHT_QUANTITIES] = {0};
    int covered = 0;
    for (unsigned long seed = 1; seed <= SEEDS; seed++) {
        ReweightPoint points[POINTS];
        for (int i = 0; i < POINTS; i++)
            points[i] = at(from * pow(to / from, i / (POINTS - 1.0)));
        reweight_recipes(seed, recipes, points, POINTS);
        CHECK(points[POINTS - 1].status == STATUS_NO_OVERLAP);
        for (int i = 0; i < POINTS; i++) {
            covered += points[i].status == STATUS_OK;
            for (int k = 0; k < REWEIGHT_SLOPE && points[i].status == STATUS_OK; k++) {
                CHECK(fabs(pull(&points[i], k)) < 5);
                squares[k] += pow(pull(&points[i], k), 2);
            }
        }
    }
    printf("%.1f points covered, rms pulls %.3f and %.3f\n", (double)covered / SEEDS,
           sqrt(squares[0] / covered), sqrt(squares[1] / covered));
    CHECK(covered >= fewest_covered * SEEDS);
    for (int k = 0; k < REWEIGHT_SLOPE; k++)
        CHECK(sqrt(squares[k] / covered) > 0.8 && sqrt(squares[k] / covered) < 1.25);
}

static void test_honest(void)
{
    check_honest((Recipes){{0.15, 300, 1}, {1.5, 300, 1}, {5, 300, 1}, {15, 300, 1}}, 0.1, 100, 28);
    check_honest((Recipes){{50, 1500, 1}, {80, 1500, 1}}, 30, 150, 12);
}

/* The middle point has 28 monomers, so its slope runs to the two ends. */
static void test_slope(void)
{
    const double exact = bessel_ratio(28 * exp(0.5)) - bessel_ratio(28 * exp(-0.5));
    double squares = 0, gain = 0;
    for (unsigned long seed = 1; seed <= 4UL * SEEDS; seed++) {
        ReweightPoint points[] = {at(28 * exp(-0.5)), at(28), at(28 * exp(0.5))};
        reweight_recipes(seed, (Recipes){{16, 600, 1}, {28, 600, 1}, {48, 600, 1}}, points, 3);
        const double error = points[1].error[REWEIGHT_SLOPE];
        CHECK(isnan(points[0].value[REWEIGHT_SLOPE]) && isnan(points[2].error[REWEIGHT_SLOPE]));
        squares += pow((points[1].value[REWEIGHT_SLOPE] - exact) / error, 2) / (4 * SEEDS);
        gain += points[1].error[REWEIGHT_SUSCEPTIBILITY] / error / (4 * SEEDS);
    }
    printf("rms pull %.3f, gain %.2f\n", sqrt(squares), gain);
    CHECK(fabs(sqrt(squares) - 1) < 0.25 && gain > 2);
}

static void test_gap(void)
{
    const Recipes low = {{1, 500, 1}, {3, 500, 1}};
    const Recipes both = {{1, 500, 1}, {3, 500, 1}, {1500, 20000, 1}, {1620, 20000, 1}};
    ReweightPoint alone = at(2), points[] = {at(2), at(100), at(1570), at(1e-9), at(1e9)};
    reweight_recipes(1, low, &alone, 1);
    reweight_recipes(1, both, points, 5);
    CHECK(points[0].status == STATUS_OK && points[0].value[0] == alone.value[0]);
    CHECK(points[0].error[0] == alone.error[0]);
    CHECK(points[1].status == STATUS_NO_OVERLAP && isnan(points[1].value[0]));
    CHECK(points[2].status == STATUS_OK && fabs(pull(&points[2], 0)) < 4.5);
    CHECK(points[2].error[0] < 0.003);
    /* M = 0 and M = 1 settle every smaller source. */
    CHECK(points[3].status == STATUS_OK && fabs(pull(&points[3], 0)) < 4.5);
    CHECK(points[4].status == STATUS_NO_OVERLAP);
}

/* A short run with huge weights must not drown a long one. */
static void test_power(void)
{
    ReweightPoint alone = at(5), plain = at(5), scaled = at(5);
    reweight_recipes(1, (Recipes){{5, 5000, 1}}, &alone, 1);
    reweight_recipes(1, (Recipes){{5, 5000, 1}, {6, 20, 1}}, &plain, 1);
    reweight_recipes(1, (Recipes){{5, 5000, 1e-25}, {6, 20, 1e25}}, &scaled, 1);
    CHECK_CLOSE(scaled.value[0], plain.value[0], 1e-9);
    CHECK_CLOSE(scaled.error[0], alone.error[0], 0.05 * alone.error[0]);
}

/* All the weight is at M = 0 and M = 1, which say nothing about a source that needs M = 2. */
static void test_tiny(void)
{
    ReweightPoint points[] = {at(1e-4), at(1)};
    reweight_recipes(1, (Recipes){{0.01, 500, 1}}, points, 2);
    CHECK(points[0].status == STATUS_OK && fabs(pull(&points[0], 0)) < 4.5);
    CHECK(points[0].error[0] < 0.2 * points[0].value[0]);
    CHECK(points[1].status == STATUS_NO_OVERLAP);
}

static void test_untrusted(void)
{
    ReweightPoint stuck = at(1500);
    reweight_recipes(1, (Recipes){{1500, 5, 1}}, &stuck, 1);
    CHECK(stuck.status != STATUS_OK);

    gsl_rng *random = gsl_rng_alloc(gsl_rng_taus2);
    Counts runs[] = {make_run(random, (Recipe){5, 500, 1}), make_run(random, (Recipe){6, 500, 1})};
    runs[1].plan.model.source *= 1.2;
    runs[1].tilt += 2 * log(1.2);
    ReweightPoint between = at(6);
    reweight_and_free(runs, 2, &between, 1);
    CHECK(between.status == STATUS_RUNS_DISAGREE);
    gsl_rng_free(random);
}

int main(int argc, char **argv)
{
    gsl_set_error_handler_off();
    const struct {
        const char *name;
        void (*run)(void);
    } tests[] = {{"honest", test_honest}, {"slope", test_slope}, {"gap", test_gap},
                 {"power", test_power},   {"tiny", test_tiny},   {"untrusted", test_untrusted}};
    CHECK(argc == 2);
    for (size_t i = 0; i < sizeof tests / sizeof *tests; i++) {
        if (strcmp(argv[1], tests[i].name) == 0) {
            tests[i].run();
            return 0;
        }
    }
    return 1;
}
