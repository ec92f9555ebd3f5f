#include "fit/tables.h"

#include <math.h>

#include "fit/effective.h"
#include "pipeline/base/memory.h"

#define FIT_COLUMNS                                                                            \
    "tmin tmax mass error constant constant_error chi2 dof status p weight mass2 mass2_error " \
    "amplitude amplitude_error"

static void print_estimate(Table *table, Estimate estimate)
{
    table_real(table, estimate.value);
    table_real(table, estimate.error);
}

static void print_fit(Table *table, const Fit *fit, double weight)
{
    table_integer(table, (int64_t)fit->window.tmin);
    table_integer(table, (int64_t)fit->window.tmax);
    print_estimate(table, fit->mass);
    print_estimate(table, fit->constant);
    table_real(table, fit->chi2);
    table_integer(table, (int64_t)fit->dof);
    table_text(table, status_name(fit->status));
    table_real(table, fit->p);
    table_real(table, weight);
    print_estimate(table, fit->second_mass);
    print_estimate(table, fit->amplitude);
}

void tables_print_windows(Table *table, const Windows *windows)
{
    table_begin(table, FIT_COLUMNS);
    for (size_t i = 0; i < windows->count; i++)
        print_fit(table, &windows->fits[i], windows->weights[i]);
}

void tables_print_average(Table *table, const Windows *windows)
{
    const Average mass = windows_average(windows, QUANTITY_MASS);
    Fit fit = windows->fits[windows->best];
    fit.mass = mass.estimate;
    if (fit.mass.error > FIT_NOISY * fit.mass.value)
        fit.status = status_worse(fit.status, STATUS_NOISY);
    fit.second_mass = windows_average(windows, QUANTITY_SECOND_MASS).estimate;
    fit.amplitude = windows_average(windows, QUANTITY_AMPLITUDE).estimate;
    fit.constant = windows_average(windows, QUANTITY_CONSTANT).estimate;
    table_begin(table, FIT_COLUMNS " statistical_error window_error");
    print_fit(table, &fit, windows->weights[windows->best]);
    table_real(table, mass.statistical_error);
    table_real(table, mass.window_error);
}

void tables_print_effective(Table *table, const Correlator *correlator, Shape shape)
{
    table_begin(table, "t mass error mass2 mass2_error status");
    for (size_t t = correlator->first; t < effective_end(correlator, shape); t++) {
        table_integer(table, (int64_t)t);
        const Estimate mass = effective_mass(correlator, shape, DIRECTION_FORWARD, t);
        print_estimate(table, mass);
        print_estimate(table, correlator->mirror != MIRROR_FREE
                                  ? (Estimate){NAN, NAN}
                                  : effective_mass(correlator, shape, DIRECTION_BACKWARD, t));
        table_text(table, status_name(isnan(mass.value) ? STATUS_UNSTABLE : correlator->status));
    }
}

void tables_print_curve(Table *table, const Correlator *correlator, const FitMethod *method,
                        const Fit *best)
{
    OWNED Estimate *curve = memory_allocate(correlator->slices.width, sizeof(Estimate));
    const Window *window = &best->window;
    fit_window(correlator, method, window, curve);
    table_note(table, "window: tmin=%zu tmax=%zu status=%s", window->tmin, window->tmax,
               status_name(best->status));
    table_begin(table, "t value error fit fit_error residual in_window status");
    /* A folded correlator is shown whole, unless it ends before the middle. */
    const bool unfolds = correlator->is_folded && correlator->last == correlator->extent / 2;
    const size_t last = unfolds
                            ? correlator->extent - (correlator->first > 0 ? correlator->first : 1)
                            : correlator->last;
    for (size_t t = correlator->first; t <= last; t++) {
        const size_t column = t <= correlator->last ? t : correlator->extent - t;
        const double sign = column == t ? 1 : mirror_sign(correlator->mirror);
        const Estimate data = {sign * correlator->estimates[column].value,
                               correlator->estimates[column].error};
        const Estimate fit = {sign * curve[column].value, curve[column].error};
        table_integer(table, (int64_t)t);
        print_estimate(table, data);
        print_estimate(table, fit);
        table_real(table, (data.value - fit.value) / data.error);
        table_integer(table, column >= window->tmin && column <= window->tmax &&
                                 correlator->is_usable[column]);
        table_text(table, status_name(best->status));
    }
}
