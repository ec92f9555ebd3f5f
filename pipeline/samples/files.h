/* Inputs of many files. */
#pragma once

#include "pipeline/samples/samples.h"

typedef struct {
    size_t count;
    char **paths;
} Files;

/* Puts the files of a folder in its place, in their natural order and without the hidden ones. The
 * caller frees the list, after a failure too. */
Outcome files_list(const char *const *paths, size_t count, Files *files);
void files_free(Files *files);

/* Makes one table of tables with one row each. With `sort` they come in the natural order of their
 * names, in which c9 is before c10. */
Outcome files_stack(SampleSet *set, bool sort);

/* Refuses a table whose slices or names are not those of the first. */
Outcome files_compare(const Samples *first, const Samples *other);
