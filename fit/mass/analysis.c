#include "fit/mass/analysis.h"

#include <math.h>
#include <string.h>

#include "fit/mass/tables.h"
#include "pipeline/base/memory.h"
#include "pipeline/checks/agreement.h"
#include "pipeline/data/input.h"
#include "pipeline/errors/export.h"

const char *const show_names[SHOW_COUNT] = {"scan", "average", "effective", "curve", "samples"};

/* The tables that --save writes. */
static Printer *const printers[SHOW_SAMPLES] = {tables_print_windows, tables_print_average,
                                                tables_print_effective, tables_print_curve};

/* What the fits on all ensembles share. */
typedef struct {
    const Requests *all;
    bool with_wavenumber;
    Table *saved; /* the four tables that --save writes, or NULL */
    Agreement *agreement;
} Work;

static const char *const result_names[RESULT_COUNT] = {"mass", "mass2", "wavenumber", "amplitude",
                                                       "constant"};

/* Adds a fit's averages to the samples. With several fits, names end as in mass_radial. */
static void add_samples(const Fitted *fitted, const Lead *lead, Export *export)
{
    const Quantity *results = fitted->windows->average.results;
    for (FitResult result = 0; result < RESULT_COUNT; result++) {
        OWNED char *name = memory_printf("%s\t%s", result_names[result], lead->cells);
        name[strlen(name) - 1] = '\0';
        if (result == RESULT_MASS || !isnan(results[result].value))
            export_add(export, name, &results[result]);
    }
}

/* Adds a fit's masses and wavenumber to the agreement. Where a model does not fit, its mass depends
 * on the weights of the slices, and so may rightly differ between estimators. */
static void add_rates(Agreement *agreement, const Request *request, const Fit *fit,
                      const char *where)
{
    const Severity severity = status_severity(fit->status);
    for (FitResult result = 0; result <= RESULT_WAVENUMBER; result++) {
        OWNED char *name = memory_printf("%s_%s", result_names[result], request->correlator),
                   *place =
                       memory_printf("for %s %s", shape_names[request->method.ansatz.shape], where);
        agreement_add(
            agreement, name, place,
            &(Estimate){estimator_names[request->observable->estimator], fit->results[result],
                        .only_if_ok = severity == SEVERITY_MISFIT || severity == SEVERITY_MODEL},
            1);
    }
}

/* Adds to the agreement the numbers of one table. */
static void add_estimates(Agreement *agreement, const Request *request, const Fitted *fitted,
                          Show show)
{
    const Correlator *correlator = fitted->correlator;
    const Shape shape = request->method.ansatz.shape;
    if (show == SHOW_AVERAGE || show == SHOW_SAMPLES)
        add_rates(agreement, request, &fitted->windows->average, "on average");
    for (size_t i = 0; show == SHOW_SCAN && i < fitted->windows->count; i++) {
        const Fit *fit = &fitted->windows->fits[i];
        OWNED char *where =
            memory_printf("from t = %zu to %zu", fit->window.tmin, fit->window.tmax);
        add_rates(agreement, request, fit, where);
    }
    for (size_t t = correlator->first;
         show == SHOW_EFFECTIVE && t < effective_end(correlator, shape); t++) {
        SCOPED(fit_free) Fit fit = effective_fit(correlator, shape, t);
        OWNED char *where = memory_printf("at t = %zu", t);
        add_rates(agreement, request, &fit, where);
    }
    for (size_t t = correlator->first; show == SHOW_CURVE && t <= correlator->last; t++) {
        Estimate slice = {estimator_names[request->observable->estimator],
                          .quantity = correlator->slices.items[t]};
        quantity_mark(&slice.quantity, correlator->is_usable[t] ? STATUS_OK : STATUS_RARE);
        OWNED char *where =
            memory_printf("at t = %zu%s", t, correlator->is_folded ? ", folded" : "");
        agreement_add(agreement, request->correlator, where, &slice, 1);
    }
}

static Outcome fit_one(const Work *work, const Request *request, const CheckedData *data,
                       Table *table, Export *export)
{
    const Requests *all = work->all;
    SCOPED(correlator_free) Correlator correlator = request_correlator(request, data);
    SCOPED(windows_free) Windows windows = {0};
    Outcome outcome = DONE;
    if (all->show != SHOW_EFFECTIVE || work->saved != NULL) {
        WindowRange range;
        TRY(request_range(request, &data->dataset, &correlator, &range));
        windows = windows_fit(&correlator, &request->method, &range);
        outcome =
            request_review(request, data, &(Scan){&correlator, &request->method, &range, &windows});
    }
    const Fitted fitted = {&correlator, &request->method, &windows, work->with_wavenumber};
    request_describe(request, table);
    for (Show show = 0; work->saved != NULL && show < SHOW_SAMPLES; show++) {
        table_copy_head(&work->saved[show], table);
        printers[show](&work->saved[show], &fitted);
    }
    for (Show show = 0; request->correlator != NULL && show < SHOW_COUNT; show++)
        if (show == all->show || (work->saved != NULL && show < SHOW_SAMPLES))
            add_estimates(work->agreement, request, &fitted, show);
    if (all->show == SHOW_SAMPLES)
        add_samples(&fitted, &table->lead, export);
    else
        printers[all->show](table, &fitted);
    return outcome;
}

static Outcome analyse(const Ensemble *ensemble, const void *address, Table *table)
{
    const Work *work = address;
    const Requests *all = work->all;
    SCOPED(data_free) CheckedData data;
    TRY(data_check(ensemble, all->bin, &data));
    OWNED Request *resolved = memory_allocate(all->count, sizeof *resolved);
    for (size_t i = 0; i < all->count; i++) {
        resolved[i] = all->items[i];
        TRY(request_resolve(&resolved[i], &data.dataset));
    }
    data_warn(&data);
    if (ensemble_plan(ensemble) != NULL)
        agreement_begin(work->agreement, &data.dataset);
    dataset_describe(&data.dataset, data.bin, table);
    const Lead point = table->lead;
    SCOPED(export_free) Export export = {0};
    Outcome worst = DONE;
    for (size_t i = 0; i < all->count; i++) {
        table->lead = point;
        for (size_t key = 0; key < resolved[i].label_count; key++)
            table_lead(table, resolved[i].labels[key].name, resolved[i].labels[key].cell);
        worst = outcome_worse(worst, fit_one(work, &resolved[i], &data, table, &export));
    }
    return all->show == SHOW_SAMPLES && worst == DONE ? export_print(&export, ensemble->name, table)
                                                      : worst;
}

Outcome masses_analyse(const Arguments *arguments, const Requests *all)
{
    SCOPED(agreement_end) Agreement agreement = {0};
    Table saved[SHOW_SAMPLES];
    Work work = {all, .saved = all->stem != NULL ? saved : NULL, &agreement};
    for (size_t i = 0; i < all->count; i++)
        work.with_wavenumber |= all->items[i].method.ansatz.shape == SHAPE_DAMPED_CONST;
    for (Show show = 0; work.saved != NULL && show < SHOW_SAMPLES; show++) {
        OWNED char *path = memory_printf("%s-%s.tsv", all->stem, show_names[show]);
        saved[show] = table_create_file(arguments->program->name, path);
    }
    Outcome outcome = input_analyse(arguments, ACCEPT_ANY_INPUT, analyse, &work);
    for (Show show = 0; work.saved != NULL && show < SHOW_SAMPLES; show++)
        outcome = outcome_worse(outcome, table_end(&saved[show]));
    return outcome;
}
