#include "pipeline/samples/samples.h"

#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/files.h"
#include "pipeline/samples/formats.h"
#include "pipeline/samples/guess.h"
#include "pipeline/samples/parts.h"
#include "pipeline/samples/rows.h"

static Outcome read_file(const char *path, const SampleFormat *format, bool is_alone,
                         Samples *samples)
{
    TRY(formats_read(path, format, is_alone, samples));
    if (format->stack && samples->rows > 1 && samples->columns > 1)
        return bad_input("%s: %zu rows of %zu columns, but --stack needs one row or one column in "
                         "each file; --columns chooses one",
                         samples->name, samples->rows, samples->columns);
    if (format->transpose || (format->stack && samples->rows > 1))
        return rows_transpose(samples);
    return format->first_column > 0 || samples->is_timed ? DONE : guess_check_table(samples);
}

Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set)
{
    SCOPED(files_free) Files files = {0};
    *set = (SampleSet){0};
    TRY(files_list(paths, count, &files));
    set->items = memory_allocate(files.count, sizeof *set->items);
    bool is_one_each = files.count > 1;
    for (size_t i = 0; i < files.count; i++) {
        TRY(read_file(files.paths[i], format, files.count == 1, &set->items[set->count++]));
        is_one_each &= set->items[i].rows == 1;
    }
    /* Resampled ones stay as they were given, with the mean first. */
    if (is_one_each)
        TRY(files_stack(set, format->resampled == 0));
    else if (format->first_column == 0 && format->skip == 0)
        TRY(guess_check_files(set));
    for (size_t i = 0; i < set->count; i++)
        TRY(rows_arrange(&set->items[i], format));
    return parts_choose(set, format->part);
}

void sample_set_free(SampleSet *set)
{
    for (size_t i = 0; i < set->count; i++)
        samples_free(&set->items[i]);
    free(set->items);
    *set = (SampleSet){0};
}

void samples_free(Samples *samples)
{
    for (size_t i = 0; samples->names != NULL && i < samples->columns; i++)
        free(samples->names[i]);
    for (size_t i = 0; samples->files != NULL && samples->files[i] != NULL; i++)
        free(samples->files[i]);
    free(samples->name);
    free(samples->reading);
    free(samples->values);
    free(samples->imaginary);
    free(samples->names);
    free(samples->labels);
    free(samples->places);
    free(samples->files);
    *samples = (Samples){0};
}

char *samples_place(const Samples *samples, size_t row)
{
    const uint32_t place = samples->places[row];
    if (samples->place_kind == PLACE_FILE)
        return memory_printf("%s", samples->files[place]);
    return memory_printf("%s%s%u", samples->name,
                         samples->place_kind == PLACE_LINE ? ":" : ", sample ", place);
}
