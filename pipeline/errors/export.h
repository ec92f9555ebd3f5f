/* --show samples: numbers with their jackknife samples, as a table that --resampled jackknife reads
 * back. With it users can carry the correlations into formulas of their own. */
#pragma once

#include "pipeline/errors/quantity.h"

/* The columns of a table of jackknife samples. Initialise it to all zeros. */
typedef struct {
    size_t count;
    struct ExportColumn *columns;
} Export;

/* Copies a quantity as a column. All columns must come from the same bins of one ensemble. */
void export_add(Export *export, const char *name, const Quantity *quantity);

/* Prints the added columns: the values from all the data in row 0, and then a row for each
 * jackknife sample. Fails if no column has samples, or if the table has rows already, as in a
 * scan. */
Outcome export_print(const Export *export, const char *input, Table *table);
void export_free(Export *export);
