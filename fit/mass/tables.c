#include "fit/mass/tables.h"

#include <math.h>

#include "fit/mass/effective.h"
#include "pipeline/base/memory.h"

#define FIT_COLUMNS                                                                            \
    "tmin tmax mass error constant constant_error chi2 dof status p weight mass2 mass2_error " \
    "amplitude amplitude_error"

static void print_estimate(Table *table, Estimate estimate)
{
    table_real(table, estimate.value);
    table_real(table, estimate.error);
}

/* The wavenumber's columns come last, and only in the tables that can have one. */
static void begin(Table *table, const Fitted *fitted, const char *columns)
{
    OWNED char *names = memory_printf(
        "%s%s", columns, fitted->with_wavenumber ? " wavenumber wavenumber_error" : "");
    table_begin(table, names);
}

static void end_row(Table *table, const Fitted *fitted, Estimate wavenumber)
{
    if (fitted->with_wavenumber)
        print_estimate(table, wavenumber);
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

void tables_print_windows(Table *table, const Fitted *fitted)
{
    const Windows *windows = fitted->windows;
    begin(table, fitted, FIT_COLUMNS);
    for (size_t i = 0; i < windows->count; i++) {
        print_fit(table, &windows->fits[i], windows->weights[i]);
        end_row(table, fitted, windows->fits[i].wavenumber);
    }
}

void tables_print_average(Table *table, const Fitted *fitted)
{
    const Windows *windows = fitted->windows;
    const Average mass = windows_average(windows, QUANTITY_MASS);
    const Fit fit = windows_summary(windows);
    begin(table, fitted, FIT_COLUMNS " statistical_error window_error");
    print_fit(table, &fit, windows->weights[windows->best]);
    table_real(table, mass.statistical_error);
    table_real(table, mass.window_error);
    end_row(table, fitted, fit.wavenumber);
}

void tables_print_effective(Table *table, const Fitted *fitted)
{
    const Correlator *correlator = fitted->correlator;
    const Shape shape = fitted->method->ansatz.shape;
    begin(table, fitted, "t mass error mass2 mass2_error status");
    for (size_t t = correlator->first; t < effective_end(correlator, shape); t++) {
        const Fit fit = effective_fit(correlator, shape, t);
        table_integer(table, (int64_t)t);
        print_estimate(table, fit.mass);
        print_estimate(table, fit.second_mass);
        table_text(table, status_name(fit.status));
        end_row(table, fitted, fit.wavenumber);
    }
}

void tables_print_curve(Table *table, const Fitted *fitted)
{
    const Correlator *correlator = fitted->correlator;
    const Fit *best = &fitted->windows->fits[fitted->windows->best];
    const Window *window = &best->window;
    SCOPED(jackknife_free) Jackknife samples = {0};
    fit_window(correlator, fitted->method, window, &samples);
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
        Estimate fit = jackknife_estimate(&samples, COLUMN_CURVE + column);
        fit.value *= sign;
        table_integer(table, (int64_t)t);
        print_estimate(table, data);
        print_estimate(table, fit);
        table_real(table, (data.value - fit.value) / data.error);
        table_integer(table, column >= window->tmin && column <= window->tmax &&
                                 correlator->is_usable[column]);
        table_text(table, status_name(best->status));
    }
}
