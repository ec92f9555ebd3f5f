#include "fit/mass/shape_checks.h"

#include "fit/mass/fit.h"
#include "fit/mass/symmetry.h"
#include "pipeline/base/memory.h"

/* The model `exp` may neglect a backward exponential of up to this fraction of a slice's error. It
 * is small because slices fluctuate together, so a mass is known far better than any slice. */
static const double NEGLIGIBLE = 0.02;

/* If a cosh fits with a p-value above this, no oscillation is looked for. A judgement that saves
 * the slow damped fit on nine in ten healthy correlators. */
static const double GOOD_P = 0.1;

enum { MOST_BINS = 256, LONG_BINS = 10, LAST_TMIN_TO_OSCILLATE = 4 };

typedef struct {
    const CheckedData *data;
    const Observable *observable;
    const Correlator *correlator;
    Shape shape;
    bool has_second_state;
    Span span;
    bool is_table;      /* the input is a text table, so nt and the source slice may be wrong */
    bool may_oscillate; /* the model has a complex field, in which correlators can oscillate */
} ShapeCase;

static char *suggest(const ShapeCase *known, size_t extent)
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

static char *other_model(const ShapeCase *known)
{
    char *advice = suggest(known, known->correlator->extent);
    return advice != NULL
               ? advice
               : memory_printf("if it is only the first part of its extent, give that as "
                               "--nt, and if it has no backward part, try --model exp");
}

static Finding found(char *advice)
{
    return (Finding){true, .advice = advice};
}

static Finding peaks_elsewhere(CheckInput in)
{
    const ShapeCase *known = in.subject;
    const size_t origin = known->is_table ? symmetry_origin(&known->span) : 0;
    return origin == 0
               ? (Finding){0}
               : found(memory_printf("if its source is at slice %zu, say --origin %zu, and for a "
                                     "baryon --antiperiodic too",
                                     origin, origin));
}

static Finding breaks_mirror(CheckInput in)
{
    const ShapeCase *known = in.subject;
    const Correlator *correlator = known->correlator;
    return symmetry_test(&known->span, correlator->extent, correlator->mirror) == SYMMETRY_BROKEN
               ? found(other_model(known))
               : (Finding){0};
}

static Finding feels_image(CheckInput in)
{
    const ShapeCase *known = in.subject;
    const Correlator *correlator = known->correlator;
    const Suggestion image = symmetry_find(&known->span);
    for (size_t t = correlator->first; image.is_found && t <= correlator->last; t++) {
        const Quantity slice = correlator->slices.items[t];
        const double share = exp(-image.mass * ((double)image.extent - 2 * (double)t));
        if (correlator->is_usable[t] && !(share * fabs(slice.value) < NEGLIGIBLE * slice.error))
            return found(other_model(known));
    }
    return (Finding){0};
}

/* Finds a correlator that oscillates. Late slices show only part of a period and may fit a cosh, so
 * early fit ranges are tested, whichever the user chose. */
static Finding oscillates(CheckInput in)
{
    const ShapeCase *known = in.subject;
    const size_t extent = known->correlator->extent;
    if (!(known->is_table || known->may_oscillate) || known->shape == SHAPE_DAMPED_CONST ||
        symmetry_test(&known->span, extent, MIRROR_EVEN) == SYMMETRY_BROKEN)
        return (Finding){0};
    SCOPED(correlator_free) Correlator even = correlator_create(&known->span, extent, MIRROR_EVEN);
    const FitMethod cosh = {.ansatz.shape = SHAPE_COSH_CONST},
                    damped = {.ansatz.shape = SHAPE_DAMPED_CONST};
    const size_t first = even.first > 0 ? even.first : 1;
    for (size_t later = 1; later <= LAST_TMIN_TO_OSCILLATE; later *= 2) {
        const Window window = {extent, first + later - 1, even.last};
        if (window.tmin > window.tmax || !(fit_preview(&even, &cosh, &window).p < GOOD_P))
            break;
        const Fit preview = fit_preview(&even, &damped, &window);
        if (!(preview.p >= FIT_LEAST_P) || isnan(preview.wavenumber.value))
            continue;
        SCOPED(fit_free) Fit fit = fit_window(&even, &damped, &window, NULL);
        if (fit.status == STATUS_OK)
            return found(NULL);
    }
    return (Finding){0};
}

/* Finds a fit that may hide two states of nearly equal mass, which an imaginary source mixes. With
 * complex masses, or amplitudes of opposite sign, they mimic one heavier state. So the fit must
 * have two states, and the data must resolve two real masses. */
static Finding hides_pair(CheckInput in)
{
    const ShapeCase *known = in.subject;
    if (!known->may_oscillate || known->shape == SHAPE_DAMPED_CONST)
        return (Finding){0};
    if (!known->has_second_state)
        return found(NULL);
    const size_t extent = known->correlator->extent;
    SCOPED(correlator_free) Correlator even = correlator_create(&known->span, extent, MIRROR_EVEN);
    const FitMethod real = {.ansatz = {SHAPE_COSH_CONST, .has_second_state = true}};
    for (size_t tmin = 1; tmin <= LAST_TMIN_TO_OSCILLATE && tmin <= even.last; tmin *= 2) {
        SCOPED(fit_free)
        Fit fit = fit_window(&even, &real, &(Window){extent, tmin, even.last}, NULL);
        if (fit.status == STATUS_OK && fit.second_mass.value - fit.mass.value >
                                           3 * hypot(fit.mass.error, fit.second_mass.error))
            return (Finding){0};
    }
    return found(NULL);
}

static Finding is_thermal(CheckInput in)
{
    const ShapeCase *known = in.subject;
    return (Finding){.is_found =
                         !known->is_table && channel_is_thermal(known->data, known->observable)};
}

/* Bits that select checks, by how the fit model relates C(t) and C(nt - t). */
enum { IS_EVEN = 1, IS_ODD = 2, NOT_ODD = 4, IS_ONE_SIDED = 8 };

/* clang-format off */
static const Check shape_checks[] = {
    {STATUS_WRONG_MODEL, peaks_elsewhere, .fault = "the correlator does not peak at t = 0"},
    {STATUS_WRONG_MODEL, breaks_mirror, .needs = IS_ODD,
     .fault = "the correlator is not opposite at t and nt - t, as sinh needs"},
    {STATUS_WRONG_MODEL, oscillates, 0, "the correlator oscillates as it decays",
     "say --model damped+const", NOT_ODD},
    {STATUS_WRONG_MODEL, hides_pair, .fault =
     "the correlator may oscillate in this complex field, and the fit does not show two real masses",
     "take more data, and try --model damped+const or --states 2"},
    {STATUS_WRONG_MODEL, feels_image, .needs = IS_ONE_SIDED,
     .fault = "the correlator has a backward part, which exp leaves out unless --tmax is small"},
    {STATUS_UNEVEN, breaks_mirror, .needs = IS_EVEN,
     .fault = "the correlator differs between t and nt - t, which the cosh models average"},
    {STATUS_THERMAL, is_thermal, .fault =
     "nt is too short for the lightest particle, whose thermal gas shifts the masses",
     "run with a longer nt"},
};
/* clang-format on */

/* Prepares the slices for the shape checks. Underestimated errors would fake an asymmetry, so
 * autocorrelated data are rebinned into LONG_BINS bins. Other data get about MOST_BINS, which is
 * enough and fast. If the data are rebinned, `longer` owns the slices. */
static ShapeCase case_of(const CheckedData *data, const Observable *observable, Shape shape,
                         Quantities *longer)
{
    const bool is_sound = status_severity(data_status_of(data, observable)) < SEVERITY_ERROR;
    const size_t bin = data->dataset.rows / (is_sound ? MOST_BINS : LONG_BINS);
    if (bin > data->bin)
        *longer = data_rebin(data, bin);
    return (ShapeCase){data,
                       observable,
                       .shape = shape,
                       .span = channel_span(bin > data->bin ? longer : &data->values, observable),
                       .is_table = ensemble_plan(data->dataset.ensemble) == NULL,
                       .may_oscillate = observable->may_oscillate};
}

void shape_check(const CheckedData *data, const Observable *observable, const Ansatz *ansatz,
                 Correlator *correlator)
{
    static const uint32_t traits[] = {[MIRROR_EVEN] = IS_EVEN | NOT_ODD,
                                      [MIRROR_ODD] = IS_ODD,
                                      [MIRROR_NONE] = IS_ONE_SIDED | NOT_ODD,
                                      [MIRROR_FREE] = NOT_ODD};
    /* Skip data already flagged for wrong values or misplaced sources, which explain any shape. */
    if (status_severity(correlator->status) >= SEVERITY_VALUE ||
        correlator->status == STATUS_WRONG_MODEL)
        return;
    SCOPED(quantities_free) Quantities longer = {0};
    ShapeCase known = case_of(data, observable, ansatz->shape, &longer);
    known.correlator = correlator;
    known.has_second_state = ansatz->has_second_state;
    correlator_mark(correlator,
                    checks_run_and_warn((Checklist)CHECKLIST(shape_checks),
                                        (Subject){&known, .traits = traits[correlator->mirror]},
                                        data->dataset.ensemble->name));
}

char *shape_suggest(const CheckedData *data, const Observable *observable, Shape shape,
                    size_t extent)
{
    SCOPED(quantities_free) Quantities longer = {0};
    const ShapeCase known = case_of(data, observable, shape, &longer);
    return known.is_table && shape_mirror(shape) != MIRROR_FREE ? suggest(&known, extent) : NULL;
}
