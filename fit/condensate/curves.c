#include "fit/condensate/curves.h"

#include <inttypes.h>
#include <math.h>

#include "fit/condensate/condensate.h"
#include "pipeline/base/memory.h"
#include "pipeline/reweight/spectrum.h"

static const Estimate UNKNOWN = {NAN, NAN};

static void print_estimate(Table *table, Estimate estimate)
{
    table_real(table, estimate.value);
    table_real(table, estimate.error);
}

static Background measured(const MuPoint *at_mu, size_t column)
{
    if (at_mu->seen == NULL)
        return (Background){UNKNOWN, at_mu->status, {0}};
    const Estimate estimate = jackknife_estimate(&at_mu->values, column);
    const Status status = status_worse(at_mu->status, at_mu->seen[column]);
    return (Background){
        estimate, status_worse(status, isnan(estimate.error) ? STATUS_UNSTABLE : STATUS_OK), {0}};
}

/* Without a source, `radial` is `charged` made even. */
static Correlator channel(const MuPoint *at_mu, size_t nt, bool fold)
{
    const Span span = {&at_mu->values, .length = nt};
    Correlator correlator = correlator_create(&span, nt, fold ? MIRROR_EVEN : MIRROR_FREE);
    correlator.status = at_mu->status;
    correlator_keep_seen(&correlator, &span, at_mu->seen);
    return correlator;
}

/* The window is the same at every mu, since a change of it would be a jump in the curve. */
static size_t fit_start(const Curves *curves, size_t nt)
{
    return curves->tmin > 0
               ? curves->tmin
               : (size_t)fmax(1, fmin(LAST_TMIN_WITHOUT_SOURCE, floor((double)nt / 8)));
}

static void print_condensates(const MuPoint *at_mu, const Model *model, const Curves *curves,
                              Table *table)
{
    const size_t nt = (size_t)model->nt, tmin = fit_start(curves, nt);
    Background methods[METHOD_COUNT];
    for (Method method = 0; method < METHOD_COUNT; method++)
        methods[method] = (Background){UNKNOWN, at_mu->status, {0}};
    if (at_mu->seen != NULL && curves->kind == CURVES_CONDENSATE) {
        SCOPED(correlator_free) Correlator charged = channel(at_mu, nt, false);
        SCOPED(correlator_free) Correlator radial = channel(at_mu, nt, true);
        condensate_backgrounds(model, &charged, &radial, (Survey){curves->shape, tmin, tmin},
                               methods);
    }
    const Background columns[] = {measured(at_mu, nt), methods[METHOD_MINIMUM_RADIAL],
                                  methods[METHOD_FIT_RADIAL], methods[METHOD_FIT_CHARGED]};
    const size_t count = curves->kind == CURVES_DENSITY ? 1 : sizeof columns / sizeof *columns;
    table_real(table, model->mu);
    for (size_t i = 0; i < count; i++)
        print_estimate(table, columns[i].estimate);
    table_text(table, status_name(at_mu->status));
    for (size_t i = 0; i < count; i++)
        table_text(table, status_name(columns[i].status));
}

static void print_correlator(const MuPoint *at_mu, const Model *model, Table *table)
{
    for (size_t t = 0; t < (size_t)model->nt; t++) {
        const Background slice = measured(at_mu, t);
        table_real(table, model->mu);
        table_integer(table, (int64_t)t);
        print_estimate(table, slice.estimate);
        table_text(table, status_name(slice.status));
    }
}

static void print_curves(const Ensemble *ensemble, const Spectrum *spectrum, const Curves *curves,
                         Table *table)
{
    static const char *const columns[CURVES_COUNT] = {
        ("mu density density_error minimum_radial minimum_radial_error fit_radial fit_radial_error "
         "fit_charged fit_charged_error status density_status minimum_radial_status "
         "fit_radial_status fit_charged_status"),
        "mu density density_error status density_status", "mu t charged charged_error status"};
    Model model = spectrum->model;
    ensemble_describe(ensemble, table);
    if (curves->margin > 0)
        table_note(table, "straightened: but for %" PRId64 " slices at either end of a sector",
                   curves->margin);
    if (curves->kind == CURVES_CONDENSATE)
        table_note(table, "fits: cosh+const and %s, from t = %zu", shape_names[curves->shape],
                   fit_start(curves, (size_t)model.nt));
    table_begin(table, columns[curves->kind]);
    size_t unreached = 0;
    for (size_t point = 0; point < curves->mus.points; point++) {
        model.mu = grid_point(&curves->mus, point);
        SCOPED(mu_point_free) MuPoint at_mu = mu_point_create(spectrum, model.mu);
        unreached += at_mu.seen == NULL;
        if (curves->kind == CURVES_CORRELATOR)
            print_correlator(&at_mu, &model, table);
        else
            print_condensates(&at_mu, &model, curves, table);
    }
    if (unreached > 0)
        warning("%s: the runs do not cover %zu of the %zu values of mu; see the status column",
                ensemble->name, unreached, curves->mus.points);
}

Outcome curves_print(const Ensemble *ensemble, const void *request, Table *table)
{
    const Curves *curves = request;
    SCOPED(spectrum_free) Spectrum spectrum = {0};
    TRY(spectrum_create(ensemble, &spectrum));
    const Model model = spectrum.model;
    if (3 * (int64_t)curves->tmin > model.nt || 3 * curves->margin > model.nt)
        return bad_input("%s: --tmin and --straighten must be at most a third of nt, which is %d",
                         ensemble->name, model.nt);
    if (curves->levels != NULL) {
        curves->levels->lead = table->lead;
        TRY(levels_print(ensemble, &spectrum, false, curves->levels));
    }
    if (curves->plain != NULL) {
        curves->plain->lead = table->lead;
        print_curves(
            ensemble, &spectrum,
            &(Curves){curves->plain_mus, curves->kind, curves->shape, .tmin = curves->tmin},
            curves->plain);
    }
    if (curves->margin > 0 && !straighten(&spectrum, curves->margin))
        warning("%s: excited states reach beyond --straighten %" PRId64
                "; raise it, or leave it out",
                ensemble->name, curves->margin);
    print_curves(ensemble, &spectrum, curves, table);
    return DONE;
}
