#include "pipeline/errors/quantity.h"

#include <stdlib.h>

#include <gsl/gsl_blas.h>

#include "pipeline/base/memory.h"

/* Sets a quantity's errors from its samples. `deviations` is room to work in. */
static void find_error(Quantity *quantity, double *deviations)
{
    double error = NAN;
    if (isfinite(quantity->value)) {
        quantity_deviations(quantity, deviations);
        error = cblas_dnrm2((int)quantity->binning.samples, deviations, 1);
    }
    quantity->error = quantity->statistical = isfinite(error) ? error : NAN;
}

static void fill_row(const Quantities *set, SampleFunction *function, void *context, Sample sample)
{
    double *values = set->rows + sample.row * set->count;
    for (size_t i = 0; i < set->count; i++)
        values[i] = NAN;
    if (function != NULL)
        function(context, sample, values);
}

Quantities quantities_sample(const Binning *binning, size_t count, SampleFunction *function,
                             void *context)
{
    const size_t samples = binning->ensembles > 0 ? binning->samples : 0;
    Quantities set = {count, memory_resize(NULL, count, sizeof(Quantity)),
                      .rows = memory_resize(NULL, (samples + 1) * count, sizeof(double))};
    binning_join(&set.binning, binning);
    fill_row(&set, function, context, (Sample){.row = samples});
    for (size_t ensemble = 0, row = 0; ensemble < binning->ensembles; ensemble++) {
        const Jackknife *jackknife = binning->jackknives[ensemble];
        for (size_t bin = 0; bin < jackknife->count; bin++)
            fill_row(&set, function, context, (Sample){jackknife, ensemble, bin, row++});
    }
    OWNED double *deviations = memory_allocate(samples, sizeof *deviations);
    for (size_t i = 0; i < count; i++) {
        set.items[i] = (Quantity){quantities_row(&set, samples)[i], .binning = set.binning,
                                  .samples = set.rows + i, .stride = count};
        find_error(&set.items[i], deviations);
    }
    return set;
}

void quantities_free(Quantities *set)
{
    binning_free(&set->binning);
    free(set->items);
    free(set->rows);
    *set = (Quantities){0};
}

typedef struct {
    Formula *formula;
    const void *context;
    const Quantity *in;
    size_t count;
    double *arguments; /* room for the formula's `count` inputs */
} Mapping;

static void apply_formula(void *context, Sample sample, double *values)
{
    const Mapping *map = context;
    for (size_t i = 0; i < map->count; i++)
        map->arguments[i] = quantity_at(&map->in[i], sample);
    map->formula(map->context, map->arguments, values);
}

/* Adds to each result's systematic error how far it moves when one input is shifted. */
static void add_shift(const Mapping *map, size_t input, double shift, Quantities *out)
{
    OWNED double *shifted = memory_allocate(out->count, sizeof *shifted);
    for (size_t i = 0; i < map->count; i++)
        map->arguments[i] = map->in[i].value + (i == input ? shift : 0);
    map->formula(map->context, map->arguments, shifted);
    for (Quantity *one = out->items; one < out->items + out->count; one++) {
        one->systematic = hypot(one->systematic, shifted[one - out->items] - one->value);
        one->error = hypot(one->statistical, one->systematic);
    }
}

Quantities quantities_map(Formula *formula, const void *context, const Quantity *in,
                          size_t in_count, size_t out_count)
{
    SCOPED(binning_free) Binning binning = {0};
    Status status = STATUS_OK;
    for (const Quantity *one = in; one < in + in_count; one++) {
        binning_join(&binning, &one->binning);
        status = status_worse(status, one->status);
    }
    OWNED double *arguments = memory_allocate(in_count, sizeof *arguments);
    Mapping map = {formula, context, in, in_count, arguments};
    Quantities out = quantities_sample(&binning, out_count, apply_formula, &map);
    for (size_t i = 0; i < in_count; i++) {
        const double shift = in[i].samples != NULL ? in[i].systematic : in[i].error;
        if (shift > 0)
            add_shift(&map, i, shift, &out);
    }
    for (size_t i = 0; i < out_count; i++)
        out.items[i].status = status;
    return out;
}

typedef struct {
    const double *factors;
    size_t count;
} Factors;

static void add_up(const void *context, const double *in, double *out)
{
    const Factors *terms = context;
    *out = 0;
    for (size_t i = 0; i < terms->count; i++)
        *out += terms->factors[i] * in[i];
}

Quantities quantities_sum(const Quantity *in, const double *factors, size_t count)
{
    return quantities_map(add_up, &(Factors){factors, count}, in, count, 1);
}

Quantity quantity_difference(const Quantity *first, const Quantity *second, double factor)
{
    SCOPED(quantities_free)
    Quantities difference =
        quantities_sum((Quantity[]){*first, *second}, (double[]){1, -factor}, 2);
    return quantity_detach(difference.items[0]);
}

void quantities_put(Quantities *set, size_t index, const Quantity *quantity)
{
    double *cell = set->rows + index;
    for (size_t ensemble = 0; ensemble < set->binning.ensembles; ensemble++)
        for (Sample sample = {.jackknife = set->binning.jackknives[ensemble]};
             sample.bin < sample.jackknife->count; sample.bin++, cell += set->count)
            *cell = quantity_at(quantity, sample);
    *cell = quantity->value;
    Quantity *item = &set->items[index];
    *item = *quantity;
    item->binning = set->binning;
    item->samples = set->rows + index;
    item->stride = set->count;
}

Quantities quantities_copy(const Quantity *quantity)
{
    Quantities set = quantities_sample(&quantity->binning, 1, NULL, NULL);
    quantities_put(&set, 0, quantity);
    return set;
}

void quantities_rescale(Quantities *set, size_t index, double value, double statistical,
                        double systematic)
{
    Quantity *item = &set->items[index];
    for (size_t row = 0; row <= set->binning.samples; row++) {
        double *cell = set->rows + row * set->count + index;
        const double pull = item->statistical > 0 ? (*cell - item->value) / item->statistical : 0;
        *cell = row < set->binning.samples ? value + pull * statistical : value;
    }
    item->value = value;
    item->error = hypot(statistical, systematic);
    item->statistical = statistical;
    item->systematic = systematic;
}

void quantity_deviations(const Quantity *quantity, double *deviations)
{
    binning_deviations(&quantity->binning, quantity->samples, quantity->stride, deviations);
}

Status quantity_status(const Quantity *quantity)
{
    if (!isnan(quantity->error) || status_severity(quantity->status) == SEVERITY_NO_NUMBER)
        return quantity->status;
    return isnan(quantity->value) ? STATUS_UNDEFINED : STATUS_UNSTABLE;
}

void table_quantity(Table *table, const Quantity *quantity)
{
    table_real(table, quantity->value);
    table_real(table, quantity->error);
}

void table_status(Table *table, Status status)
{
    table_text(table, status_name(status));
}
