/* --show samples: numbers with their jackknife samples, as a table that --resampled jackknife reads
 * back. So anyone can carry their correlations into a formula. */
#pragma once

#include "pipeline/base/table.h"
#include "pipeline/errors/jackknife.h"
#include "pipeline/errors/status.h"

/* Starts as all zeros. */
typedef struct {
    size_t count, samples;
    char *names;
    double *columns; /* [count][1 + samples] */
    char *doubted;   /* the names whose status is not ok, */
    char *missing;   /* and those that were left out */
} Export;

/* Adds a quantity of a jackknife, unless some sample lacks it. All must come from the same bins. */
void export_add(Export *export, const char *name, const Jackknife *jackknife, size_t column,
                Status status);

/* Prints the column `sample` and those that were added: the values from all the data in row 0, and
 * then each sample. It fails if there are none, or if the table has rows already, as in a scan. */
Outcome export_print(const Export *export, const char *input, Table *table);
void export_free(Export *export);
