#include "pipeline/errors/export.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

/* Readers take bins to be equal. So a sample's distance from the samples' mean is scaled to that
 * which gives our error by their formula; with equal bins it stays as it is. */
void export_add(Export *export, const char *name, const Jackknife *jackknife, size_t column,
                Status status)
{
    const size_t count = export->samples = jackknife->count;
    const Estimate estimate = jackknife_estimate(jackknife, column);
    if (isnan(estimate.error)) {
        memory_append(&export->missing, " %s", name);
        return;
    }
    if (status != STATUS_OK)
        memory_append(&export->doubted, " %s (%s)", name, status_name(status));
    memory_append(&export->names, " %s", name);
    for (char *own = strchr(export->names, '\0') - strlen(name); *own != '\0'; own++)
        *own = isspace((unsigned char)*own) ? '_' : *own;
    export->columns = memory_resize(export->columns, ++export->count, (1 + count) * sizeof(double));
    double *own = export->columns + (export->count - 1) * (1 + count);
    own[0] = estimate.value;
    jackknife_deviations(jackknife, column, own + 1);
    const double middle = jackknife->values[column] - own[1] / sqrt(jackknife->kept[0]);
    for (size_t i = 1; i <= count; i++)
        own[i] = middle + own[i] * sqrt((double)count / (double)(count - 1));
}

Outcome export_print(const Export *export, const char *input, Table *table)
{
    if (table->columns > 0)
        return bad_input("%s: --show samples is for one ensemble, and this is a second", input);
    if (export->count == 0)
        return failure("%s: no number exists in every jackknife sample", input);
    table->lead = (Lead){0};
    table_note(table, "samples: row 0 is from all the data; read with --resampled jackknife");
    if (export->missing != NULL)
        table_note(table, "left out, as some sample has no value:%s", export->missing);
    if (export->doubted != NULL) {
        table_note(table, "not ok:%s", export->doubted);
        warning("%s: some columns are not ok, and the table's head names them", input);
    }
    OWNED char *names = memory_printf("sample%s", export->names);
    table_begin(table, names);
    for (size_t row = 0; row <= export->samples; row++) {
        table_integer(table, (int64_t)row);
        for (size_t i = 0; i < export->count; i++)
            table_real(table, export->columns[i * (1 + export->samples) + row]);
    }
    return DONE;
}

void export_free(Export *export)
{
    free(export->names);
    free(export->columns);
    free(export->doubted);
    free(export->missing);
}
