#include "pipeline/errors/export.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

typedef struct ExportColumn {
    char *name;
    Quantity quantity; /* value, errors and status, without samples */
    double *cells;     /* the value and then the samples; NULL if some sample has no value */
} ExportColumn;

/* Returns the value and then its samples, stretched so that the jackknife formula for equal bins
 * gives the total error, systematic part included. Readers of the table know no other formula. */
static double *stretch_samples(const Quantity *quantity)
{
    const Jackknife *bins = quantity->binning.jackknives[0];
    const size_t count = bins->count;
    const double stretch = quantity->statistical > 0 ? quantity->error / quantity->statistical : 1;
    double *cells = memory_allocate(1 + count, sizeof *cells);
    cells[0] = quantity->value;
    quantity_deviations(quantity, cells + 1);
    double middle = quantity->samples[0] - cells[1] / sqrt(bins->inflation * bins->kept[0]);
    middle += (stretch - 1) * (middle - quantity->value);
    for (size_t i = 1; i <= count; i++)
        cells[i] = middle + stretch * cells[i] * sqrt((double)count / (double)(count - 1));
    return cells;
}

void export_add(Export *export, const char *name, const Quantity *quantity)
{
    export->columns = memory_resize(export->columns, ++export->count, sizeof *export->columns);
    ExportColumn *column = &export->columns[export->count - 1];
    *column = (ExportColumn){memory_printf("%s", name), quantity_detach(*quantity),
                             isnan(quantity->error) ? NULL : stretch_samples(quantity)};
    for (char *letter = column->name; *letter != '\0'; letter++)
        *letter = isspace((unsigned char)*letter) ? '_' : *letter;
}

typedef enum { LIST_PRINTED, LIST_LEFT_OUT, LIST_NOT_OK } ColumnList;

/* The names of the columns of the kind `list`, each after a space. The caller frees the text. */
static char *list_names(const Export *export, ColumnList list)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = memory_require(open_memstream(&text, &size));
    for (const ExportColumn *one = export->columns; one < export->columns + export->count; one++)
        if (list == LIST_NOT_OK && one->cells != NULL && one->quantity.status != STATUS_OK)
            fprintf(file, " %s (%s)", one->name, status_name(one->quantity.status));
        else if (list == (one->cells != NULL ? LIST_PRINTED : LIST_LEFT_OUT))
            fprintf(file, " %s", one->name);
    const bool has_failed = ferror(file);
    return memory_require(fclose(file) == 0 && !has_failed ? text : NULL);
}

Outcome export_print(const Export *export, const char *input, Table *table)
{
    const ExportColumn *end = export->columns + export->count;
    OWNED char *present = list_names(export, LIST_PRINTED),
               *left_out = list_names(export, LIST_LEFT_OUT),
               *not_ok = list_names(export, LIST_NOT_OK);
    if (table->columns > 0)
        return bad_input("%s: --show samples is for one ensemble, and this is a second", input);
    if (*present == '\0')
        return failure("%s: no number exists in every jackknife sample", input);
    table->lead = (Lead){0};
    table_note(table, "samples: row 0 is from all the data; read with --resampled jackknife");
    if (*left_out != '\0')
        table_note(table, "left out, as some sample has no value:%s", left_out);
    if (*not_ok != '\0') {
        table_note(table, "not ok:%s", not_ok);
        warning("%s: some columns are not ok, and the table's head names them", input);
    }
    size_t samples = 0;
    for (const ExportColumn *one = export->columns; one < end; one++)
        if (one->cells != NULL) {
            table_note(table, "column: %s status=%s systematic=%s", one->name,
                       status_name(one->quantity.status), real_text(one->quantity.systematic).text);
            samples = one->quantity.binning.samples;
        }
    OWNED char *names = memory_printf("sample%s", present);
    table_begin(table, names);
    for (size_t row = 0; row <= samples; row++) {
        table_integer(table, (int64_t)row);
        for (const ExportColumn *one = export->columns; one < end; one++)
            if (one->cells != NULL)
                table_real(table, one->cells[row]);
    }
    return DONE;
}

void export_free(Export *export)
{
    for (size_t i = 0; i < export->count; i++) {
        free(export->columns[i].name);
        free(export->columns[i].cells);
    }
    free(export->columns);
}
