#include "fit/mass/tables.h"

#include "pipeline/base/memory.h"

#define FIT_COLUMNS                                                                            \
    "tmin tmax mass error constant constant_error chi2 dof status p weight mass2 mass2_error " \
    "amplitude amplitude_error"

/* The wavenumber's columns come last, and only in the tables that can have one. */
static void begin(Table *table, const Fitted *fitted, const char *columns)
{
    OWNED char *names = memory_printf(
        "%s%s", columns, fitted->with_wavenumber ? " wavenumber wavenumber_error" : "");
    table_begin(table, names);
}

static void end_row(Table *table, const Fitted *fitted, Quantity wavenumber)
{
    if (fitted->with_wavenumber)
        table_quantity(table, &wavenumber);
}

static void print_fit(Table *table, const Fit *fit, double weight)
{
    table_integer(table, (int64_t)fit->window.tmin);
    table_integer(table, (int64_t)fit->window.tmax);
    table_quantity(table, &fit->mass);
    table_quantity(table, &fit->constant);
    table_real(table, fit->chi2);
    table_integer(table, (int64_t)fit->dof);
    table_status(table, fit->status);
    table_real(table, fit->p);
    table_real(table, weight);
    table_quantity(table, &fit->second_mass);
    table_quantity(table, &fit->amplitude);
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
    const Fit *fit = &windows->average;
    begin(table, fitted, FIT_COLUMNS " statistical_error window_error");
    print_fit(table, fit, windows->weights[windows->best]);
    table_real(table, fit->mass.statistical);
    table_real(table, fit->mass.systematic);
    end_row(table, fitted, fit->wavenumber);
}

void tables_print_effective(Table *table, const Fitted *fitted)
{
    const Correlator *correlator = fitted->correlator;
    const Shape shape = fitted->method->ansatz.shape;
    begin(table, fitted, "t mass error mass2 mass2_error status");
    for (size_t t = correlator->first; t < effective_end(correlator, shape); t++) {
        SCOPED(fit_free) Fit fit = effective_fit(correlator, shape, t);
        table_integer(table, (int64_t)t);
        table_quantity(table, &fit.mass);
        table_quantity(table, &fit.second_mass);
        table_status(table, fit.status);
        end_row(table, fitted, fit.wavenumber);
    }
}

static void draw_curve(const void *context, const Parameters *parameters, double *curve)
{
    const Fitted *fitted = context;
    const Window *window = &fitted->windows->fits[fitted->windows->best].window;
    for (size_t t = 0; t <= fitted->correlator->last; t++)
        curve[t] = ansatz_value(&fitted->method->ansatz, window, parameters, t);
}

void tables_print_curve(Table *table, const Fitted *fitted)
{
    const Correlator *correlator = fitted->correlator;
    const Fit *best = &fitted->windows->fits[fitted->windows->best];
    const Window *window = &best->window;
    SCOPED(quantities_free)
    Quantities curve = fit_derive(best, draw_curve, fitted, correlator->last + 1);
    table_note(table, "window: tmin=%zu tmax=%zu status=%s", window->tmin, window->tmax,
               status_name(best->status));
    table_begin(table, "t value error fit fit_error residual in_window status");
    /* A correlator averaged over t and nt - t is printed for both halves if it reaches nt / 2. */
    const bool unfolds = correlator->is_folded && correlator->last == correlator->extent / 2;
    const size_t last = unfolds
                            ? correlator->extent - (correlator->first > 0 ? correlator->first : 1)
                            : correlator->last;
    for (size_t t = correlator->first; t <= last; t++) {
        const size_t column = t <= correlator->last ? t : correlator->extent - t;
        const double sign = column == t ? 1 : mirror_sign(correlator->mirror);
        Quantity data = correlator->slices.items[column], fit = curve.items[column];
        data.value *= sign;
        fit.value *= sign;
        table_integer(table, (int64_t)t);
        table_quantity(table, &data);
        table_quantity(table, &fit);
        table_real(table, (data.value - fit.value) / data.error);
        table_integer(table, column >= window->tmin && column <= window->tmax &&
                                 correlator->is_usable[column]);
        table_status(table, best->status);
    }
}
