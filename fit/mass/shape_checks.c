#include "fit/mass/shape_checks.h"

#include <math.h>

#include "fit/mass/fit.h"
#include "fit/mass/symmetry.h"
#include "pipeline/base/memory.h"

/* The backward part may be this share of a slice's error. Slices fluctuate together, so that a mass
 * is known far better than any of them. */
static const double NEGLIGIBLE = 0.02;

/* A cosh with a larger p-value leaves no room for an oscillation. */
static const double GOOD_P = 0.1;

enum { MOST_BINS = 256, LONG_BINS = 10, LAST_TMIN_TO_OSCILLATE = 4 };

typedef struct {
    const Correlator *correlator;
    Shape shape;
    Span span;
    bool is_table;      /* so that its extent and its origin are only what the user says */
    bool may_oscillate; /* theory says so */
} Case;

static char *suggest(const Case *known, size_t extent)
{
    const Span *span = &known->span;
    Suggestion other = {.is_found = true, .shape = SHAPE_EXP2_CONST};
    if (known->is_table)
        other = symmetry_suggest(span, extent, shape_has_constant(known->shape));
    else if (symmetry_test(span, extent, MIRROR_EVEN) != SYMMETRY_BROKEN)
        other.shape = SHAPE_COSH_CONST;
    const bool has_mirror = shape_mirror(other.shape) == shape_mirror(known->shape);
    const bool has_extent = other.extent == 0 || other.extent == extent;
    if (!other.is_found || (has_mirror && has_extent))
        return NULL;
    if (other.shape == SHAPE_EXP2_CONST)
        return memory_printf("--model exp2+const keeps them apart");
    char *text = memory_printf(
        "it %s %s: say", other.is_mirrored ? "is" : "fits as",
        other.shape == SHAPE_EXP ? "one with no backward part"
        : other.shape == SHAPE_SINH
            ? (other.is_mirrored ? "antiperiodic" : "the first part of an antiperiodic one")
        : other.is_mirrored || has_extent ? "periodic"
                                          : "the first part of a periodic one");
    if (!has_mirror)
        memory_append(&text, " --model %s", shape_names[other.shape]);
    if (!has_extent)
        memory_append(&text, " --nt %zu", other.extent);
    if (!has_extent && !other.is_mirrored && other.extent == 2 * span_last(span))
        memory_append(&text, " (or %zu) if the table is folded already", other.extent + 1);
    else if (!has_extent && !other.is_mirrored)
        memory_append(&text, ", or whatever its extent is");
    return text;
}

static char *other_model(const Case *known)
{
    char *advice = suggest(known, known->correlator->extent);
    return advice != NULL
               ? advice
               : memory_printf("if it is only the first part of its extent, give that as "
                               "--nt, and if it has no backward part, try --model exp");
}

static char *peaks_elsewhere(const Case *known)
{
    const size_t origin = known->is_table ? symmetry_origin(&known->span) : 0;
    return origin == 0 ? NULL
                       : memory_printf("if its source is at slice %zu, say --origin %zu, and for a "
                                       "baryon --antiperiodic too",
                                       origin, origin);
}

static char *breaks_mirror(const Case *known)
{
    const Correlator *correlator = known->correlator;
    return symmetry_test(&known->span, correlator->extent, correlator->mirror) == SYMMETRY_BROKEN
               ? other_model(known)
               : NULL;
}

static char *feels_image(const Case *known)
{
    const Correlator *correlator = known->correlator;
    const Suggestion image = symmetry_find(&known->span);
    for (size_t t = correlator->first; image.is_found && t <= correlator->last; t++) {
        const Estimate slice = correlator->estimates[t];
        const double share = exp(-image.mass * ((double)image.extent - 2 * (double)t));
        if (correlator->is_usable[t] && !(share * fabs(slice.value) < NEGLIGIBLE * slice.error))
            return other_model(known);
    }
    return NULL;
}

/* A late window sees only a piece of one swing, and may well fit a cosh. So the early ones are
 * asked, whichever the user has chosen. */
static char *oscillates(const Case *known)
{
    const size_t extent = known->correlator->extent;
    if (!(known->is_table || known->may_oscillate) || known->shape == SHAPE_DAMPED_CONST ||
        symmetry_test(&known->span, extent, MIRROR_EVEN) == SYMMETRY_BROKEN)
        return NULL;
    SCOPED(correlator_free) Correlator even = correlator_create(&known->span, extent, MIRROR_EVEN);
    const FitMethod cosh = {.ansatz.shape = SHAPE_COSH_CONST},
                    damped = {.ansatz.shape = SHAPE_DAMPED_CONST};
    const size_t first = even.first > 0 ? even.first : 1;
    for (size_t later = 1; later <= LAST_TMIN_TO_OSCILLATE; later *= 2) {
        const Window window = {extent, first + later - 1, even.last};
        if (window.tmin > window.tmax || !(fit_preview(&even, &cosh, &window).p < GOOD_P))
            break;
        const Fit preview = fit_preview(&even, &damped, &window);
        if (preview.p >= FIT_LEAST_P && !isnan(preview.wavenumber.value) &&
            fit_window(&even, &damped, &window, NULL).status == STATUS_OK)
            return memory_printf("say --model damped+const");
    }
    return NULL;
}

/* Where theory allows a complex pair, there are two states of about one mass and strength. A slow
 * swing passes for a single one that is far too heavy, unless the data show both to be real. */
static char *hides_pair(const Case *known)
{
    if (!known->may_oscillate || known->shape == SHAPE_DAMPED_CONST)
        return NULL;
    const size_t extent = known->correlator->extent;
    SCOPED(correlator_free) Correlator even = correlator_create(&known->span, extent, MIRROR_EVEN);
    const FitMethod real = {.ansatz = {SHAPE_COSH_CONST, .has_second_state = true}};
    for (size_t tmin = 1; tmin <= LAST_TMIN_TO_OSCILLATE && tmin <= even.last; tmin *= 2) {
        const Fit fit = fit_window(&even, &real, &(Window){extent, tmin, even.last}, NULL);
        if (fit.status == STATUS_OK && fit.second_mass.value - fit.mass.value >
                                           3 * hypot(fit.mass.error, fit.second_mass.error))
            return NULL;
    }
    return memory_printf("take more data, and try --model damped+const");
}

#define FOR(mirror) (1U << MIRROR_##mirror)

/* clang-format off */
static const struct {
    Status status;
    uint32_t mirrors; /* of the models that it is for */
    char *(*test)(const Case *known); /* gives the advice, or NULL if all is well */
    const char *fault;
} diagnoses[] = {
    {STATUS_WRONG_MODEL, ~0U, peaks_elsewhere, "does not peak at t = 0"},
    {STATUS_UNEVEN, FOR(EVEN), breaks_mirror,
     "differs between t and nt - t, which the cosh models average"},
    {STATUS_WRONG_MODEL, FOR(ODD), breaks_mirror, "is not opposite at t and nt - t, as sinh needs"},
    {STATUS_WRONG_MODEL, ~FOR(ODD), oscillates, "oscillates as it decays"},
    {STATUS_WRONG_MODEL, ~0U, hides_pair,
     "may oscillate in this complex field, and does not show two real masses"},
    {STATUS_WRONG_MODEL, FOR(NONE), feels_image,
     "has a backward part, which exp leaves out unless --tmax is small"},
};
/* clang-format on */

/* Errors that are too small would break any symmetry, so correlated rows get long bins. Otherwise
 * a few hundred tell the models apart, in little time. Bins other than the data's go to `longer`.
 */
static Case case_of(const Health *data, const Observable *observable, Shape shape,
                    Jackknife *longer)
{
    const bool is_sound = status_gravity(health_of(data, observable)) < GRAVITY_ERROR;
    const size_t bin = data->dataset->rows / (is_sound ? MOST_BINS : LONG_BINS);
    if (bin > data->bin)
        *longer = dataset_jackknife(data->dataset, bin);
    return (Case){.shape = shape,
                  .span = channel_span(bin > data->bin ? longer : &data->all, observable),
                  .is_table = ensemble_plan(data->dataset->ensemble) == NULL,
                  .may_oscillate = observable->may_oscillate};
}

void diagnosis_check(const Health *data, const Observable *observable, Shape shape,
                     Correlator *correlator)
{
    /* Sources that are shifted wrongly have had their warning, and it explains any shape. */
    if (status_gravity(correlator->status) >= GRAVITY_VALUE ||
        correlator->status == STATUS_WRONG_MODEL)
        return;
    SCOPED(jackknife_free) Jackknife bins = {0};
    Case known = case_of(data, observable, shape, &bins);
    known.correlator = correlator;
    for (size_t i = 0; i < sizeof diagnoses / sizeof *diagnoses; i++) {
        OWNED char *advice =
            diagnoses[i].mirrors >> correlator->mirror & 1 ? diagnoses[i].test(&known) : NULL;
        if (advice == NULL)
            continue;
        warning("%s: the correlator %s; %s", data->dataset->ensemble->name, diagnoses[i].fault,
                advice);
        correlator->status = status_worse(correlator->status, diagnoses[i].status);
        return;
    }
}

char *diagnosis_suggest(const Health *data, const Observable *observable, Shape shape,
                        size_t extent)
{
    SCOPED(jackknife_free) Jackknife bins = {0};
    const Case known = case_of(data, observable, shape, &bins);
    return known.is_table && shape_mirror(shape) != MIRROR_FREE ? suggest(&known, extent) : NULL;
}
