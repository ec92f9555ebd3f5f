/* Fits to many synthetic ensembles: are their errors, p-values and verdicts honest? */
#include "fit/condensate/condensate.h"
#include "fit/lsq/solver.h"
#include "fit/mass/windows.h"
#include "pipeline/errors/significance.h"
#include "tests/unit/helpers/planted.h"

static Windows fit_all(const Correlator *correlator, const FitMethod *method, size_t last)
{
    return windows_fit(correlator, method, &(WindowRange){1, last, .tmax = correlator->extent / 2});
}

static void test_coverage(gsl_rng *random)
{
    enum { ENSEMBLES = 200 };
    const Planted planted = {32, 160, {0.3}, {1}, 0.02, .relative = 0.05, .rho = 0.8};
    int covered[2] = {0};
    for (int i = 0; i < ENSEMBLES; i++) {
        Correlator correlator = planted_correlator(random, &planted);
        for (int correlated = 0; correlated < 2; correlated++) {
            const FitMethod method = {.is_correlated = correlated};
            SCOPED(fit_free) Fit fit = fit_window(&correlator, &method, &(Window){32, 4, 16}, NULL);
            CHECK(fit.mass.error < 0.002);
            covered[correlated] += fabs(fit.mass.value - 0.3) < fit.mass.error;
        }
        correlator_free(&correlator);
    }
    for (int correlated = 0; correlated < 2; correlated++) {
        printf("correlated %d: %d of %d covered\n", correlated, covered[correlated], ENSEMBLES);
        CHECK(covered[correlated] >= 0.60 * ENSEMBLES && covered[correlated] <= 0.76 * ENSEMBLES);
    }
}

/* Fixed weights would give errors that are several times too small here. */
static void test_shrinkage(gsl_rng *random)
{
    enum { ENSEMBLES = 200 };
    static const double shrinkages[] = {1e-6, 0.01, 0.3};
    for (int k = 0; k < 6; k++) {
        const Planted planted = {64, k < 3 ? 16 : 40, {0.2}, {1}, .relative = 0.05, .rho = 0.8};
        const FitMethod method = {.is_correlated = true, .shrinkage = shrinkages[k % 3]};
        double misses = 0, errors = 0;
        for (int i = 0; i < ENSEMBLES; i++) {
            Correlator correlator = planted_correlator(random, &planted);
            SCOPED(fit_free) Fit fit = fit_window(&correlator, &method, &(Window){64, 1, 32}, NULL);
            misses += pow(fit.mass.value - 0.2, 2);
            errors += pow(fit.mass.error, 2);
            correlator_free(&correlator);
        }
        printf("%zu rows, shrinkage %g: scatter / error %.2f\n", planted.rows, method.shrinkage,
               sqrt(misses / errors));
        CHECK_CLOSE(sqrt(misses / errors), 1, 0.25);
    }
}

static void check_uniform_p(gsl_rng *random, const Planted *planted, const FitMethod *method)
{
    enum { ENSEMBLES = 400 };
    int below_half = 0, below_tenth = 0, poor = 0;
    for (int i = 0; i < ENSEMBLES; i++) {
        Correlator correlator = planted_correlator(random, planted);
        const Window window = {planted->extent, 1, planted->extent / 2};
        const double p = fit_preview(&correlator, method, &window).p;
        below_half += p < 0.5;
        below_tenth += p < 0.1;
        poor += p < FIT_LEAST_P;
        correlator_free(&correlator);
    }
    printf("of %d: %d below 0.5, %d below 0.1, %d poor\n", ENSEMBLES, below_half, below_tenth,
           poor);
    CHECK_CLOSE(below_half, 200.0, 45);
    CHECK_CLOSE(below_tenth, 40.0, 27);
    CHECK(poor <= 5);
}

static void test_p_values(gsl_rng *random)
{
    /* Common noise dominates. There are twice as many points as samples, and then half as many. */
    Planted planted = {128, 32, {0.1}, {1}, 5, .relative = 1e-3, .rho = 0.8, .common = 0.03};
    check_uniform_p(random, &planted, &(FitMethod){0});
    planted.extent = 32;
    check_uniform_p(random, &planted, &(FitMethod){.is_correlated = true});
    check_uniform_p(random, &planted, &(FitMethod){.is_correlated = true, .shrinkage = 0.01});
}

/* An excited state biases early windows by many errors, while their uncorrelated chi2 is tiny. */
static void test_average(gsl_rng *random)
{
    enum { ENSEMBLES = 100 };
    const Planted planted = {48,         64,           {0.2, 0.9}, {1, 0.5}, 20, .absolute = 0.005,
                             .rho = 0.7, .common = 0.1};
    double pulls = 0, errors = 0;
    for (int i = 0; i < ENSEMBLES; i++) {
        Correlator correlator = planted_correlator(random, &planted);
        Windows windows = fit_all(&correlator, &(FitMethod){0}, 16);
        CHECK(windows.fits->chi2 < 1 &&
              windows.fits->mass.value > 0.2 + 10 * windows.fits->mass.error);
        CHECK(windows.fits->status == STATUS_POOR_FIT &&
              windows.fits[windows.best].status == STATUS_OK);
        const Quantity mass = windows.average.mass;
        pulls += pow((mass.value - 0.2) / mass.error, 2) / ENSEMBLES;
        errors += mass.error / ENSEMBLES;
        windows_free(&windows);
        correlator_free(&correlator);
    }
    printf("rms pull %.3f, mean error %.2g\n", sqrt(pulls), errors);
    CHECK(sqrt(pulls) > 0.6 && sqrt(pulls) < 1.3 && errors < 0.01);
}

/* Of several sizes and noises, half of them with an excited state that the windows must outrun. */
static void test_clean(gsl_rng *random)
{
    enum { ENSEMBLES = 1200 };
    int trusted[2] = {0}, covered[2] = {0};
    for (int i = 0; i < ENSEMBLES; i++) {
        const int is_excited = i % 2;
        const size_t extent = 24 + 8 * (size_t)(i / 2 % 4);
        const double mass = gsl_ran_flat(random, 0.15, 0.4);
        const Planted planted = {extent,
                                 100,
                                 {mass, mass + gsl_ran_flat(random, 0.7, 1.5)},
                                 {1, is_excited},
                                 .relative = i / 8 % 2 ? 0.02 : 0.1,
                                 .rho = 0.7,
                                 .common = 0.02};
        const FitMethod method = {.ansatz.shape = i / 16 % 2 ? SHAPE_COSH : SHAPE_COSH_CONST};
        Correlator correlator = planted_correlator(random, &planted);
        Windows windows =
            fit_all(&correlator, &method, extent / 2 - ansatz_parameters(&method.ansatz));
        const Quantity average = windows.average.mass;
        trusted[is_excited] += windows.status == STATUS_OK;
        covered[is_excited] +=
            windows.status == STATUS_OK && fabs(average.value - mass) < average.error;
        windows_free(&windows);
        correlator_free(&correlator);
    }
    for (int k = 0; k < 2; k++) {
        printf("excited %d: %d of %d ok, %d covered\n", k, trusted[k], ENSEMBLES / 2, covered[k]);
        CHECK(trusted[k] >= 0.95 * ENSEMBLES / 2);
    }
    const double coverage = (covered[0] + covered[1]) / (double)(trusted[0] + trusted[1]);
    CHECK(coverage >= 0.60 && coverage <= 0.76);
}

/* The windows that worm-mass fits by default, if `tmax` is the last slice. */
static WindowRange whole_range(const FitMethod *method, size_t tmax)
{
    const size_t parameters = ansatz_parameters(&method->ansatz);
    return shape_mirror(method->ansatz.shape) == MIRROR_FREE
               ? (WindowRange){1, (tmax + 1 - parameters) / 2, .tmax = 0}
               : (WindowRange){1, tmax - parameters, .tmax = tmax};
}

typedef struct {
    int ok, wrong; /* averages that are ok, and those of them that are four errors off */
    int cured;     /* averages that are ok and right once the suggested option is taken */
    int miscured;  /* the same, but four errors off */
} Verdicts;

/* Adds the verdict on one draw, whose true mass is the first. A good p must never be poor_fit. */
static void judge_draw(gsl_rng *random, const Planted *planted, Shape shape, Verdicts *verdicts)
{
    FitMethod method = {.ansatz.shape = shape};
    SCOPED(correlator_free) Correlator correlator = planted_correlator(random, planted);
    WindowRange range = whole_range(&method, correlator_end(&correlator));
    SCOPED(windows_free) Windows windows = windows_fit(&correlator, &method, &range);
    for (const Fit *fit = windows.fits; fit < windows.fits + windows.count; fit++)
        CHECK(fit->status != STATUS_POOR_FIT || fit->p < FIT_LEAST_P);
    Quantity mass = windows.average.mass;
    if (mass.status == STATUS_OK) {
        verdicts->ok++;
        verdicts->wrong += fabs(mass.value - planted->masses[0]) > 4 * mass.error;
        return;
    }
    OWNED char *advice = plateau_suggest(&(Scan){&correlator, &method, &range, &windows});
    if (advice == NULL)
        return;
    const char *tmax = strstr(advice, "--tmax ");
    method.ansatz.shape = strstr(advice, "--model cosh+const") != NULL ? SHAPE_COSH_CONST : shape;
    range = whole_range(&method, tmax != NULL ? strtoul(strchr(tmax, ' '), NULL, 10) : range.tmax);
    SCOPED(windows_free) Windows cured = windows_fit(&correlator, &method, &range);
    mass = cured.average.mass;
    CHECK(mass.status == STATUS_OK);
    const bool is_wrong = fabs(mass.value - planted->masses[0]) > 4 * mass.error;
    verdicts->cured += !is_wrong;
    verdicts->miscured += is_wrong;
}

static void print_verdicts(const char *kind, Verdicts verdicts, int draws)
{
    printf("%s: of %d, %d ok, %d of them wrong; advice gives %d right and %d wrong\n", kind, draws,
           verdicts.ok, verdicts.wrong, verdicts.cured, verdicts.miscured);
}

/* Late windows fit each of these well, with a mass that is many errors off. One of two or three
 * particles may go the other way round in time, which adds a constant or a light cosh. */
static void check_misleading(gsl_rng *random, int draws, size_t rows)
{
    const double noise = 0.06 * sqrt((double)rows / 160);
    /* clang-format off */
    const struct {
        const char *name;
        Shape shape;
        double curable; /* the least share of draws that the advice must cure */
        Planted planted;
    } kinds[] = {
        {"two particles", SHAPE_COSH, 0.9, {48, rows, {0.29571, 0.9}, {1, 0.5}, 0.0019,
         .relative = noise, .rho = 0.87, .common = noise / 2}},
        {"three particles", SHAPE_COSH_CONST, 0, {48, rows, {0.45343, 1, 0.15}, {1, 0.5, 0.00266},
         .relative = noise, .rho = 0.87, .common = noise / 2}},
        {"far wall", SHAPE_EXP, 0.9, {32, rows, {0.2, 0.8}, {1, 0.5}, .mirror = MIRROR_NONE,
         .walk = 1.3 * noise, .wall = 0.4}},
    };
    /* clang-format on */
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        Verdicts verdicts = {0};
        for (int i = 0; i < draws; i++)
            judge_draw(random, &kinds[k].planted, kinds[k].shape, &verdicts);
        print_verdicts(kinds[k].name, verdicts, draws);
        CHECK(verdicts.wrong + verdicts.miscured <= 0.02 * draws);
        CHECK(verdicts.cured >= kinds[k].curable * draws);
    }
}

/* Each model on its own data, in several sizes and noises. Half of the draws have an excited state,
 * which dies out before the last windows. */
static void check_healthy(gsl_rng *random, int draws, size_t rows)
{
    static const Shape shapes[] = {SHAPE_COSH,        SHAPE_COSH_CONST, SHAPE_EXP,
                                   SHAPE_SINH,        SHAPE_EXP2_CONST, SHAPE_TIED_CONST,
                                   SHAPE_DAMPED_CONST};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
        const Mirror mirror = shape_mirror(shapes[k]);
        Verdicts verdicts = {0};
        for (int i = 0; i < draws; i++) {
            const double mass = gsl_ran_flat(random, 0.15, 0.4);
            const double noise = exp(gsl_ran_flat(random, -6.5, -4.5)) * sqrt((double)rows);
            const double gap = gsl_ran_flat(random, 0.5, 1.5), excited = i % 2 * 0.7;
            Planted planted = {32 + 16 * (size_t)(i / 2 % 3),
                               rows,
                               {mass, mass + gap},
                               {1, excited},
                               0.01 * shape_has_constant(shapes[k]),
                               .relative = noise,
                               .rho = gsl_ran_flat(random, 0.5, 0.9),
                               .common = 0.02,
                               .mirror = mirror};
            if (shapes[k] == SHAPE_DAMPED_CONST) {
                planted.wavenumber = gsl_ran_flat(random, 0.5, 2);
                planted.absolute = noise / 10;
                planted.relative = 0;
            }
            if (mirror == MIRROR_FREE) {
                planted.is_uneven = true;
                planted.masses[1] = 1.5 * mass;
                planted.masses[2] = mass + gap;
                planted.amplitudes[1] = 1;
                planted.amplitudes[2] = excited;
            }
            judge_draw(random, &planted, shapes[k], &verdicts);
        }
        print_verdicts(shape_names[shapes[k]], verdicts, draws);
        CHECK(verdicts.ok - verdicts.wrong >= floor(0.97 * draws));
    }
}

static void test_plateaus(gsl_rng *random)
{
    check_misleading(random, 50, 40);
    check_healthy(random, 24, 40);
}

static void test_many_plateaus(gsl_rng *random)
{
    check_misleading(random, 200, 160);
    check_healthy(random, 400, 100);
}

static void test_flat(gsl_rng *random)
{
    for (int i = 0; i < 120; i++) {
        const Planted planted = {24, 30, .constant = 1, .absolute = 0.01, .rho = i % 2 * 0.9};
        Correlator correlator = planted_correlator(random, &planted);
        Windows windows =
            fit_all(&correlator, &(FitMethod){.ansatz.shape = (Shape)(i % SHAPE_EXP)}, 7);
        for (size_t k = 0; k < windows.count; k++)
            CHECK(status_severity(windows.fits[k].status) > SEVERITY_MISFIT &&
                  !(windows.fits[k].mass.error == 0));
        windows_free(&windows);
        correlator_free(&correlator);
    }
}

/* Returns how many descents from a grid of starting values ended in a worse minimum. */
static int check_global(const Correlator *correlator, const Ansatz *ansatz, const Window *window)
{
    FitWeights weights = fit_weights_create(correlator, window);
    CHECK(fit_weights_correlate(&weights, 0));
    Solver solver = solver_create(ansatz, &weights);
    CHECK(solver_search(&solver));
    const double least = solver.projection.chi2;
    int trapped = 0;
    for (int i = 0; i < 9; i++)
        for (int j = 0; j < 9; j++) {
            const Parameters start = {.rates = {0.002 * exp(i), 0.003 * exp(j)}};
            solver_descend(&solver, correlator->slices.binning.samples, 1, &start);
            CHECK(solver.projection.chi2 > least * (1 - 1e-6));
            trapped += solver.projection.chi2 > least + 1;
        }
    solver_free(&solver);
    fit_weights_free(&weights);
    return trapped;
}

static void test_global(gsl_rng *random)
{
    int trapped = 0;
    for (int i = 0; i < 24; i++) {
        const double mass = gsl_ran_flat(random, 0.1, 0.6), gap = gsl_ran_flat(random, 0.3, 1.5);
        const bool is_uneven = i % 3 == 2;
        const Planted planted = {32,  80,        {mass, mass + gap}, {1, i % 2 ? 2 : -0.5},
                                 0.1, is_uneven, .absolute = 1e-3,   .rho = 0.9};
        const Ansatz ansatz = {is_uneven ? SHAPE_EXP2_CONST : SHAPE_COSH_CONST, i % 3 == 1};
        Correlator correlator = planted_correlator(random, &planted);
        trapped += check_global(&correlator, &ansatz, &(Window){32, 1, is_uneven ? 31 : 16});
        correlator_free(&correlator);
    }
    printf("%d descents were trapped\n", trapped);
    CHECK(trapped > 0);
}

static void test_constant(gsl_rng *random)
{
    for (int i = 0; i < 8; i++) {
        /* The minimum lies far above the constant, which is half of 0.6 squared. */
        const bool is_uneven = i % 2, has_source = i / 2 % 2;
        const size_t extent = i < 4 ? 48 : 1024;
        const double mass = 6 / (double)extent;
        const Planted planted = {
            extent,        64,        {mass, 1.5 * mass}, {0.4, 0.3 * is_uneven},
            0.18,          is_uneven, .absolute = 2e-4,   .rho = 0.8,
            .common = 2e-3};
        Correlator correlator = planted_correlator(random, &planted);
        const AutoWindow search = {is_uneven ? SHAPE_EXP2_CONST : SHAPE_COSH_CONST, 1,
                                   has_source ? extent : LAST_TMIN_WITHOUT_SOURCE};
        Window window;
        SCOPED(quantities_free)
        Quantities fit = background_from_fit(&correlator, search, &window),
                   minimum = background_at_minimum(&correlator, &window);
        background_take_root(&fit, 0.5);
        background_take_root(&minimum, 0.5);
        CHECK(fit.items->status == STATUS_OK && fit.items->error < 1e-3);
        CHECK_CLOSE(fit.items->value, 0.6, 4.5 * fit.items->error);
        CHECK(minimum.items->value > 0.61);
        correlator_free(&correlator);
    }
}

/* On a long plateau the lowest slice is more than two errors too low. */
static void test_minimum(gsl_rng *random)
{
    enum { ENSEMBLES = 200 };
    const Planted planted = {96, 41, {1, 2}, {1, 1}, 0.5, true, .absolute = 0.05};
    double mean = 0, square = 0;
    for (int i = 0; i < ENSEMBLES; i++) {
        Correlator correlator = planted_correlator(random, &planted);
        SCOPED(quantities_free)
        Quantities minimum = background_at_minimum(&correlator, &(Window){0});
        const double pull = (minimum.items->value - 0.5) / minimum.items->error;
        mean += pull / ENSEMBLES;
        square += pull * pull / ENSEMBLES;
        correlator_free(&correlator);
    }
    printf("mean pull %.3f, rms %.3f\n", mean, sqrt(square));
    CHECK_CLOSE(mean, 0, 4.5 / sqrt(ENSEMBLES));
    CHECK_CLOSE(sqrt(square), 1, 0.25);
}

static const FitMethod DAMPED = {.ansatz.shape = SHAPE_DAMPED_CONST};

/* Light and heavy, slow and fast, on backgrounds of either sign. */
static void test_damped(gsl_rng *random)
{
    enum { ENSEMBLES = 120 };
    int trusted = 0;
    double pulls[2] = {0};
    for (int i = 0; i < ENSEMBLES; i++) {
        const size_t extent = i % 4 == 0 ? 96 : 24;
        const double mass = exp(gsl_ran_flat(random, log(2.0 / (double)extent), 0));
        const double wavenumber = gsl_ran_flat(random, fmax(mass, 0.3), 2.8);
        const Planted planted = {extent,
                                 40,
                                 {mass},
                                 {1},
                                 i % 3 - 1,
                                 .absolute = 0.003,
                                 .rho = 0.6,
                                 .wavenumber = wavenumber,
                                 .phase = gsl_ran_flat(random, -M_PI, M_PI)};
        Correlator correlator = planted_correlator(random, &planted);
        SCOPED(fit_free)
        Fit fit = fit_window(&correlator, &DAMPED, &(Window){extent, 1, extent / 2}, NULL);
        trusted += fit.status == STATUS_OK;
        if (fit.status == STATUS_OK) {
            pulls[0] += pow((fit.mass.value - mass) / fit.mass.error, 2);
            pulls[1] += pow((fit.wavenumber.value - wavenumber) / fit.wavenumber.error, 2);
            CHECK_CLOSE(fit.amplitude.value, 1, 5 * fit.amplitude.error);
        }
        correlator_free(&correlator);
    }
    printf("%d of %d ok, rms pulls %.2f and %.2f\n", trusted, ENSEMBLES, sqrt(pulls[0] / trusted),
           sqrt(pulls[1] / trusted));
    CHECK(trusted >= 0.95 * ENSEMBLES);
    CHECK_CLOSE(sqrt(pulls[0] / trusted), 1, 0.3);
    CHECK_CLOSE(sqrt(pulls[1] / trusted), 1, 0.3);
}

/* None to three real states, with amplitudes of either sign, from noisy to very precise. */
static void test_undamped(gsl_rng *random)
{
    for (int i = 0; i < 160; i++) {
        Planted planted = {i % 5 ? 16 : 32, 32, .constant = i % 3 - 1,
                           .absolute = exp(gsl_ran_flat(random, -11, -2)), .rho = 0.6};
        for (int k = 0; k < i % 4; k++) {
            planted.masses[k] = (k > 0 ? planted.masses[k - 1] : 0) + gsl_ran_flat(random, 0.1, 1);
            planted.amplitudes[k] = gsl_ran_flat(random, -1, 2);
        }
        Correlator correlator = planted_correlator(random, &planted);
        Windows windows = fit_all(&correlator, &DAMPED, 3);
        for (const Fit *fit = windows.fits; fit < windows.fits + windows.count; fit++)
            CHECK(fit->status != STATUS_OK);
        windows_free(&windows);
        correlator_free(&correlator);
    }
}

/* Each length is another search for GSL, which fails at some of them. */
static void test_long(gsl_rng *random)
{
    (void)random;
    for (int dof = 1; dof < 100000; dof += 1 + dof / 100)
        for (int i = 0; i <= 10; i++) {
            const double p = FIT_LEAST_P * pow(1.99, i);
            CHECK_CLOSE(gsl_cdf_chisq_Q(chi2_with_p(p, dof), dof) / p, 1, 0.002);
        }
}

int main(int argc, char **argv)
{
    static const NamedTest tests[] = {{"coverage", test_coverage},
                                      {"shrinkage", test_shrinkage},
                                      {"p-values", test_p_values},
                                      {"average", test_average},
                                      {"clean", test_clean},
                                      {"plateaus", test_plateaus},
                                      {"many-plateaus", test_many_plateaus},
                                      {"flat", test_flat},
                                      {"global", test_global},
                                      {"constant", test_constant},
                                      {"minimum", test_minimum},
                                      {"damped", test_damped},
                                      {"undamped", test_undamped},
                                      {"long", test_long},
                                      {NULL, NULL}};
    return planted_main(tests, argc, argv);
}
