#include "pipeline/import/groups.h"

#include <math.h>
#include <string.h>

#include "kernel/run/rng.h"

typedef struct {
    const Array *array;
    const Columns *columns;
    bool may_repeat;  /* rows with the same labels and slice are different sources */
    bool may_restart; /* or, with no labels, belong to the next sample */
    Groups *groups;
    uint32_t *group_of; /* [rows] */
} Sorting;

static size_t slice_of(const Sorting *sorting, size_t row)
{
    return (size_t)array_cell(sorting->array, row, sorting->columns->of[AS_TIME]) -
           sorting->groups->first_slice;
}

static Outcome find_slices(const Array *array, const size_t *of, Groups *groups)
{
    double low = INFINITY, high = 0;
    for (size_t row = 0; row < array->shape[0]; row++) {
        const double t = array_cell(array, row, of[AS_TIME]);
        const size_t faulty = !isfinite(t) ? of[AS_TIME] : of[AS_CONFIG];
        if (!isfinite(t) || (faulty != ABSENT && !array_has_label(array, row, faulty)))
            return array_refuse(array, row * array->strides[0] + faulty * array->strides[1], "");
        if (t != floor(t) || t < 0 || t >= SAMPLES_MAX_COLUMNS)
            return bad_input(
                "%s:%zu: the time slice is %.15g, but must be a whole number from 0 to %d",
                array->name, array_line(array, row), t, SAMPLES_MAX_COLUMNS - 1);
        low = t < low ? t : low;
        high = t > high ? t : high;
    }
    *groups = (Groups){.first_slice = (size_t)low, .slices = (size_t)(high - low) + 1};
    return DONE;
}

static bool is_label(const Sorting *sorting, size_t column)
{
    const Columns *columns = sorting->columns;
    return column == columns->of[AS_CONFIG] || (column < 64 && columns->sources >> column & 1) ||
           (column == columns->of[AS_ORIGIN] && sorting->may_repeat);
}

/* Rows with the same labels make a group. If they may repeat, the k-th with a slice belongs to the
 * k-th group. */
static void assign_rows(const Sorting *sorting)
{
    const Array *array = sorting->array;
    SCOPED(dictionary_free) Dictionary groups = {0}, entries = {0};
    OWNED uint32_t *seen = memory_allocate(sorting->may_repeat ? array->shape[0] : 0, sizeof *seen);
    OWNED size_t *last_blocks = memory_allocate(sorting->groups->slices, sizeof *last_blocks);
    for (size_t row = 0, block = 0; row < array->shape[0]; row++) {
        const size_t t = slice_of(sorting, row);
        uint64_t key[2] = {0, t};
        for (size_t column = 0; column < array->shape[1]; column++)
            if (is_label(sorting, column))
                key[0] = rng_mix_real(key[0], array_cell(array, row, column));
        block += sorting->may_restart && (last_blocks[t] == block || t == slice_of(sorting, 0));
        last_blocks[t] = block;
        key[1] = sorting->may_repeat && sorting->columns->sources == 0
                     ? seen[dictionary_number(&entries, key, sizeof key)]++
                     : block;
        sorting->group_of[row] = dictionary_number(&groups, key, sizeof key);
    }
    sorting->groups->count = groups.count;
}

static char *name_group(const Sorting *sorting, size_t row)
{
    const Array *array = sorting->array;
    char *name = NULL;
    for (size_t column = 0; column < array->shape[1]; column++) {
        if (!is_label(sorting, column))
            continue;
        const char *label = label_text(array->words, array_cell(array, row, column));
        memory_append(&name, "%s%s %.40s", name != NULL ? ", " : "",
                      column == sorting->columns->of[AS_CONFIG] ? "configuration" : "source",
                      label);
    }
    return name != NULL                 ? name
           : sorting->groups->count > 1 ? memory_printf("the correlator that starts here")
                                        : memory_printf("this file");
}

/* Of a group that is known to have a slice twice, or to lack one. */
static Outcome refuse_group(const Sorting *sorting, size_t group)
{
    const Array *array = sorting->array;
    const size_t first = sorting->groups->first_slice, slices = sorting->groups->slices;
    size_t start = 0, missing = 0;
    while (sorting->group_of[start] != group)
        start++;
    OWNED char *name = name_group(sorting, start);
    OWNED size_t *lines = memory_allocate(slices, sizeof *lines);
    for (size_t row = start; row < array->shape[0]; row++) {
        const size_t t = slice_of(sorting, row);
        if (sorting->group_of[row] == group && lines[t] > 0)
            return bad_input(
                "%s:%zu: %s has slice %zu twice, here and in line %zu%s", array->name,
                array_line(array, row), name, first + t, lines[t],
                sorting->may_repeat ? "" : "; if these are different sources, give --average");
        if (sorting->group_of[row] == group)
            lines[t] = array_line(array, row);
    }
    while (lines[missing] > 0)
        missing++;
    return bad_input("%s:%zu: %s%s lacks slice %zu; the slices run from %zu to %zu", array->name,
                     array_line(array, start),
                     sorting->may_repeat && sorting->columns->sources == 0 ? "a source of " : "",
                     name, first + missing, first, first + slices - 1);
}

Outcome groups_find(const Array *array, const SampleFormat *format, const Columns *columns,
                    Groups *groups)
{
    const size_t rows = array->shape[0];
    const bool is_long = columns->of[AS_VALUE] != ABSENT;
    const bool has_labels = columns->of[AS_CONFIG] != ABSENT || columns->sources != 0;
    const bool may_repeat = is_long && (has_labels ? format_averages(format) : format->average);
    OWNED uint32_t *group_of = memory_allocate(rows, sizeof *group_of);
    const Sorting sorting = {array,  columns, may_repeat, is_long && !has_labels && !may_repeat,
                             groups, group_of};
    TRY(find_slices(array, columns->of, groups));
    assign_rows(&sorting);
    OWNED size_t *sizes = memory_allocate(groups->count, sizeof *sizes);
    for (size_t row = 0; row < rows; row++)
        sizes[group_of[row]]++;
    for (size_t group = 0; group < groups->count; group++)
        if (sizes[group] != groups->slices)
            return refuse_group(&sorting, group);
    groups->rows = memset(memory_allocate(rows, sizeof(uint32_t)), 0xFF, rows * sizeof(uint32_t));
    for (uint32_t row = 0; row < rows; row++) {
        uint32_t *entry = &groups->rows[group_of[row] * groups->slices + slice_of(&sorting, row)];
        if (*entry != UINT32_MAX)
            return refuse_group(&sorting, group_of[row]);
        *entry = row;
    }
    return DONE;
}
