#include "pipeline/import/gather.h"

#include <stdlib.h>
#include <string.h>

/* The most rows that a message lists. */
enum { MOST_LISTED = 10 };

/* A correlator of zeros with fewer slices than this may well be data, and not an unwritten row. */
enum { FEWEST_UNWRITTEN = 4 };

static Outcome compare_slices(const Samples *first, const Samples *other)
{
    if (first->first_slice != other->first_slice ||
        (first->is_timed && first->columns != other->columns))
        return bad_input("%s: this file has the slices %zu to %zu, but %s has %zu to %zu",
                         other->name, other->first_slice, other->first_slice + other->columns - 1,
                         first->name, first->first_slice, first->first_slice + first->columns - 1);
    if (first->columns != other->columns)
        return bad_input("%s: not a replica of %s: the number of columns is %zu here and %zu there",
                         other->name, first->name, other->columns, first->columns);
    for (size_t i = 0; first->names != NULL && other->names != NULL && i < first->columns; i++)
        if (first->names[i] != other->names[i])
            return bad_input("%s: not a replica of %s: column %zu is \"%s\" here and \"%s\" there",
                             other->name, first->name, i + 1, other->names[i], first->names[i]);
    return DONE;
}

Outcome gather_begin(Gather *gather, const ArrayInfo *info, bool is_complex)
{
    const size_t count = gather->array_count++, slices = info->shape.columns;
    gather->arrays = list_grow(gather->arrays, count, sizeof *info);
    gather->arrays[count] = *info;
    TRY(compare_slices(&gather->arrays[gather->reference].shape, &info->shape));
    if (gather->arrays[gather->reference].shape.names == NULL && info->shape.names != NULL)
        gather->reference = count;
    if (is_complex && !gather->is_complex)
        numbers_widen(&gather->sums, gather->count * slices, gather->capacity * slices);
    gather->is_complex |= is_complex;
    return DONE;
}

bool gather_seems_unwritten(Gather *gather, const Array *array, Column correlator)
{
    const size_t slices = correlator.count;
    size_t fills = 0, fractions = 0;
    for (size_t t = 0; t < slices; t++) {
        fills += label_equals(fabs(column_at(correlator, t)), fabs(array->fill));
        fractions += column_at(correlator, t) != floor(column_at(correlator, t));
    }
    gather->has_holes |= array->has_holes;
    if (array->has_holes ? fills > 0
                         : fills == slices && (slices >= FEWEST_UNWRITTEN || array->fill != 0))
        return true;
    gather->written += slices;
    gather->fractions += fractions;
    gather->fills += fills;
    return false;
}

/* The number of doubles in one correlator. */
static size_t width_of(const Gather *gather)
{
    return gather->arrays->shape.columns << gather->is_complex;
}

static const char *file_of(const Gather *gather, const Row *row)
{
    return gather->arrays[row->array].file;
}

/* Adds the correlator `row` to `sum` if both are sources of one sample. Returns whether it did. */
static bool merge(const Gather *gather, Row *sum, const Row *row)
{
    if (!gather->averages || sum->replica != row->replica ||
        !label_equals(sum->config, row->config))
        return false;
    const size_t width = width_of(gather);
    for (size_t i = 0; i < width; i++)
        gather->sums[sum->number * width + i] += gather->sums[row->number * width + i];
    sum->sources += row->sources;
    sum->is_unwritten |= row->is_unwritten;
    return true;
}

Outcome gather_add(Gather *gather, Row row, const double *numbers)
{
    const size_t bytes = width_of(gather) * sizeof(double);
    row.array = (uint32_t)gather->array_count - 1;
    row.number = (uint32_t)gather->count;
    row.sources = 1;
    if (gather->count == gather->capacity) {
        gather->capacity += gather->capacity / 2 + 1;
        if (!memory_try_resize(&gather->rows, gather->capacity, sizeof row) ||
            !memory_try_resize(&gather->sums, gather->capacity, bytes))
            return failure("%s: the table does not fit in memory", file_of(gather, &row));
    }
    memcpy((char *)gather->sums + row.number * bytes, numbers, bytes);
    if (gather->count > 0) {
        Row *last = &gather->rows[gather->count - 1];
        if (last->array == row.array && merge(gather, last, &row))
            return DONE;
        gather->has_several |= file_of(gather, last) == file_of(gather, &row) &&
                               !(gather->averages && label_equals(last->config, row.config));
    }
    gather->rows[gather->count++] = row;
    return DONE;
}

static int compare_arrivals(const void *first, const void *second)
{
    const uint32_t a = ((const Row *)first)->number, b = ((const Row *)second)->number;
    return (a > b) - (a < b);
}

static int compare_rows(const void *first, const void *second, void *words)
{
    const Row *a = first, *b = second;
    const int order = a->replica != b->replica ? name_compare(a->replica, b->replica)
                                               : label_compare(words, a->config, b->config);
    return order != 0 ? order : compare_arrivals(a, b);
}

/* Sorts rows by replica and configuration. If a configuration comes twice and is not to be
 * averaged, the file may hold several chains one after another, and then its own order is kept. */
static void sort_rows(const Gather *gather, Row *rows, size_t count)
{
    size_t i = 1;
    while (i < count && compare_rows(&rows[i - 1], &rows[i], gather->words) < 0)
        i++;
    if (i == count)
        return;
    const Row misplaced = rows[i];
    qsort_r(rows, count, sizeof *rows, compare_rows, gather->words);
    if (gather->averages || gather->arrays->shape.is_timed || !gather->has_several)
        return;
    for (i = 1; i < count && !label_equals(rows[i - 1].config, rows[i].config);)
        i++;
    if (i < count)
        qsort(rows, count, sizeof *rows, compare_arrivals);
    else
        report("note: ", "%s:%u: the configurations are out of order, and have been sorted",
               gather->arrays[misplaced.array].shape.name, misplaced.place);
}

/* Refuses rows of a binary file that were never written, as when a job died. Rows of zeros pass if
 * the other rows look like counts: mostly whole numbers, or over 1/8 zeros. */
static Outcome check_written(const Gather *gather, const Row *rows, size_t count)
{
    if (!gather->has_holes &&
        (2 * gather->fractions <= gather->written || 8 * gather->fills > gather->written))
        return DONE;
    OWNED char *places = NULL;
    const ArrayInfo *info = NULL;
    size_t listed = 0;
    for (const Row *row = rows; row < rows + count; row++) {
        info = info == NULL && row->is_unwritten ? &gather->arrays[row->array] : info;
        if (row->is_unwritten && info == &gather->arrays[row->array] && listed++ < MOST_LISTED)
            memory_append(&places, "%s%u", listed > 1 ? ", " : "", row->place);
    }
    if (listed > MOST_LISTED)
        memory_append(&places, " and %zu more", listed - MOST_LISTED);
    return info == NULL ? DONE
                        : bad_input("%s: the rows %s, counted from 1, have only zeros or the fill "
                                    "value for a correlator: not all of them were written",
                                    info->shape.name, places);
}

/* A Markov chain for the correlators `first` to `last`, with its name and columns but no
 * samples. */
static Samples start_chain(const Gather *gather, const Row *first, const Row *last)
{
    Samples samples = gather->arrays[first->array].shape;
    samples.name = file_of(gather, first);
    if (samples.name != file_of(gather, last))
        samples.name = dictionary_printf(gather->words, "%s to %s", samples.name,
                                         basename(file_of(gather, last)));
    else if (first->replica != NULL)
        samples.name =
            dictionary_printf(gather->words, "%s, replica %s", samples.name, first->replica);
    samples.place_kind = first->array == last->array ? samples.place_kind : PLACE_FILE;
    samples.shift_fault = shifts_fault(&gather->shifts, gather->format);
    if (gather->notes == NULL)
        return samples;
    samples.statuses = memory_allocate(samples.columns, sizeof(Status));
    samples.systematics = memory_allocate(samples.columns, sizeof(double));
    for (size_t t = 0; t < samples.columns; t++) {
        samples.statuses[t] = gather->notes[t].status;
        samples.systematics[t] = gather->notes[t].systematic;
    }
    return samples;
}

/* Makes the chain of one replica. Each sample is the mean of one configuration's sources. */
static Outcome make_chain(const Gather *gather, Row *rows, const Row *end, Samples *samples)
{
    *samples = start_chain(gather, rows, end - 1);
    const bool is_one_file = file_of(gather, rows) == file_of(gather, end - 1);
    const size_t width = width_of(gather), skip = gather->format->skip;
    size_t count = 1, fewest = SIZE_MAX, most = 0;
    for (const Row *row = rows + 1; row < end; row++)
        if (!merge(gather, &rows[count - 1], row))
            rows[count++] = *row;
    if (count <= skip)
        return bad_input("%s: --skip %zu leaves nothing of its %zu rows", samples->name, skip,
                         count);
    samples->rows = count -= skip;
    TRY(check_written(gather, rows + skip, count));
    samples->values = memory_allocate(count, width * sizeof(double));
    samples->places = memory_allocate(count, sizeof *samples->places);
    samples->labels = gather->is_numbered ? memory_allocate(count, sizeof(double)) : NULL;
    for (size_t k = 0; k < count; k++) {
        const Row *row = &rows[skip + k];
        const ArrayInfo *info = &gather->arrays[row->array];
        samples->places[k] =
            samples->place_kind != PLACE_FILE
                ? row->place
                : dictionary_index(gather->words, is_one_file ? info->shape.name : info->file);
        if (samples->labels != NULL)
            samples->labels[k] = row->config;
        for (size_t i = 0; i < width; i++)
            samples->values[k * width + i] = gather->sums[row->number * width + i] / row->sources;
        fewest = row->sources < fewest ? row->sources : fewest;
        most = row->sources > most ? row->sources : most;
    }
    if (fewest < most) {
        samples->averaged = dictionary_printf(
            gather->words,
            "%zu to %zu sources on each configuration, and all configurations count equally",
            fewest, most);
        report("note: ", "%s: %s", samples->name, samples->averaged);
    } else if (most > 1) {
        samples->averaged =
            dictionary_printf(gather->words, "%zu sources on each configuration", most);
    }
    return DONE;
}

/* Labels files of one sample each by their names, so that they are sorted in the natural order.
 * Resampled files are numbered as they were given instead, so that their mean stays first. */
static Outcome order_by_files(Gather *gather)
{
    if (gather->format->pattern != NULL)
        return bad_input("%s: nothing says which configuration this is; --pattern needs {config}",
                         gather->arrays->file);
    for (Row *row = gather->rows; row < gather->rows + gather->count; row++)
        row->config = gather->format->resampled != 0
                          ? dictionary_index(gather->words, file_of(gather, row))
                          : label_of_word(gather->words, file_of(gather, row));
    gather->is_numbered = false;
    return DONE;
}

/* Makes the Markov chains. Each file is a replica, unless each holds only one configuration or
 * --pattern says how they belong together. */
Outcome gather_finish(Gather *gather, SampleSet *set)
{
    Row *const end = gather->rows + gather->count;
    const bool is_one_each =
        !gather->has_several && gather->arrays->file != file_of(gather, end - 1);
    const bool joins = is_one_each || gather->format->pattern != NULL;
    if (is_one_each && !(gather->averages && gather->is_numbered))
        TRY(order_by_files(gather));
    for (Row *row = gather->rows, *sorted = row, *next = NULL; row < end; row = next) {
        if (row == sorted) {
            while (sorted < end && (joins || file_of(gather, sorted) == file_of(gather, row)))
                sorted++;
            sort_rows(gather, row, (size_t)(sorted - row));
        }
        for (next = row; next < sorted && next->replica == row->replica;)
            next++;
        set->items = list_grow(set->items, set->count, sizeof *set->items);
        TRY(make_chain(gather, row, next, &set->items[set->count++]));
    }
    return DONE;
}

void gather_free(Gather *gather)
{
    free(gather->notes);
    free(gather->arrays);
    free(gather->rows);
    free(gather->sums);
}
