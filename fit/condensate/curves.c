#include "fit/condensate/curves.h"

#include <inttypes.h>

#include "fit/condensate/condensate.h"
#include "pipeline/base/memory.h"
#include "pipeline/reweight/spectrum.h"

/* Without a source, the radial correlator is the charged one averaged over t and nt - t. */
static Correlator channel(const MuPoint *at_mu, size_t nt, Mirror mirror)
{
    const Span span = {at_mu->values.items, .length = nt};
    Correlator correlator = correlator_create(&span, nt, mirror);
    correlator_mark(&correlator, at_mu->status);
    correlator_keep_seen(&correlator, &span, at_mu->events);
    return correlator;
}

/* The fits' tmin. It is the same at every mu, since a change would make a jump in the curve. */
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
    Condensates all = condensates_create(&at_mu->values.binning, at_mu->status);
    if (at_mu->events != NULL && curves->kind == CURVES_CONDENSATE) {
        SCOPED(correlator_free) Correlator charged = channel(at_mu, nt, MIRROR_FREE);
        SCOPED(correlator_free) Correlator radial = channel(at_mu, nt, MIRROR_EVEN);
        condensates_read(&all, model, &charged, &radial, (AutoWindow){curves->shape, tmin, tmin});
    }
    const Quantity *methods = all.values.items;
    const Quantity columns[] = {at_mu->values.items[nt], methods[METHOD_MINIMUM_RADIAL],
                                methods[METHOD_FIT_RADIAL], methods[METHOD_FIT_CHARGED]};
    const size_t count = curves->kind == CURVES_DENSITY ? 1 : sizeof columns / sizeof *columns;
    table_real(table, model->mu);
    for (size_t i = 0; i < count; i++)
        table_quantity(table, &columns[i]);
    table_status(table, at_mu->status);
    for (size_t i = 0; i < count; i++)
        table_status(table, columns[i].status);
    quantities_free(&all.values);
}

static void print_correlator(const MuPoint *at_mu, const Model *model, Table *table)
{
    for (int32_t t = 0; t < model->nt; t++) {
        table_real(table, model->mu);
        table_integer(table, t);
        table_quantity(table, &at_mu->values.items[t]);
        table_status(table, at_mu->values.items[t].status);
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
        unreached += at_mu.events == NULL;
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
