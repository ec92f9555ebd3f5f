/* Groups the rows of a table with a column of time slices into whole correlators. */
#include <string.h>

#include "pipeline/import/roles.h"

/* The state of grouping the rows of one table. */
typedef struct {
    const Array *array;
    const LabelColumns *columns;
    bool may_repeat;  /* rows with the same labels and slice are different sources */
    bool may_restart; /* the rows have no labels, so a repeated slice starts the next sample */
    Groups *groups;
    uint32_t *group_of; /* the index of the correlator that each row belongs to */
} Grouping;

static size_t slice_of(const Grouping *grouping, size_t row)
{
    return (size_t)array_cell(grouping->array, row, grouping->columns->of[AS_TIME]) -
           grouping->groups->first_slice;
}

/* Finds the range of the time slices, and refuses a row with a faulty slice or configuration. */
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

static bool is_label(const Grouping *grouping, size_t column)
{
    const LabelColumns *columns = grouping->columns;
    return column == columns->of[AS_CONFIG] || (column < 64 && columns->sources >> column & 1) ||
           (column == columns->of[AS_ORIGIN] && grouping->may_repeat);
}

/* Assigns rows with the same configuration and source labels to one correlator. If a slice may
 * repeat under the same labels, its k-th row goes to the k-th such correlator. */
static void assign_rows(const Grouping *grouping)
{
    const Array *array = grouping->array;
    SCOPED(dictionary_free) Dictionary groups = {0}, entries = {0};
    OWNED uint32_t *seen =
        memory_allocate(grouping->may_repeat ? array->shape[0] : 0, sizeof *seen);
    OWNED size_t *last_blocks = memory_allocate(grouping->groups->slices, sizeof *last_blocks);
    for (size_t row = 0, block = 0; row < array->shape[0]; row++) {
        const size_t t = slice_of(grouping, row);
        /* A correlator's hash key: its labels, then a count of repeats. Adding 0.0 turns -0 into
         * +0. */
        double key[64 + 3];
        size_t count = 0;
        for (size_t column = 0; column < array->shape[1]; column++)
            if (is_label(grouping, column))
                key[count++] = array_cell(array, row, column) + 0.0;
        block += grouping->may_restart && (last_blocks[t] == block || t == slice_of(grouping, 0));
        last_blocks[t] = block;
        const size_t size = count * sizeof *key;
        const bool counts = grouping->may_repeat && grouping->columns->sources == 0;
        key[count] = (double)t;
        key[count] =
            (double)(counts ? seen[dictionary_number(&entries, key, size + sizeof *key)]++ : block);
        grouping->group_of[row] = dictionary_number(&groups, key, size + sizeof *key);
    }
    grouping->groups->count = groups.count;
}

/* What messages call a row's correlator, such as "configuration 12". The caller frees the text. */
static char *name_group(const Grouping *grouping, size_t row)
{
    const Array *array = grouping->array;
    char *name = NULL;
    for (size_t column = 0; column < array->shape[1]; column++) {
        if (!is_label(grouping, column))
            continue;
        const char *label = label_text(array->words, array_cell(array, row, column));
        memory_append(&name, "%s%s %.40s", name != NULL ? ", " : "",
                      column == grouping->columns->of[AS_CONFIG] ? "configuration" : "source",
                      label);
    }
    return name != NULL                  ? name
           : grouping->groups->count > 1 ? memory_printf("the correlator that starts here")
                                         : memory_printf("this file");
}

/* Reports which slice the faulty correlator number `group` has twice, or lacks. */
static Outcome refuse_group(const Grouping *grouping, size_t group)
{
    const Array *array = grouping->array;
    const size_t first = grouping->groups->first_slice, slices = grouping->groups->slices;
    size_t start = 0, missing = 0;
    while (grouping->group_of[start] != group)
        start++;
    OWNED char *name = name_group(grouping, start);
    OWNED size_t *lines = memory_allocate(slices, sizeof *lines);
    for (size_t row = start; row < array->shape[0]; row++) {
        const size_t t = slice_of(grouping, row);
        if (grouping->group_of[row] == group && lines[t] > 0)
            return bad_input(
                "%s:%zu: %s has slice %zu twice, here and in line %zu%s", array->name,
                array_line(array, row), name, first + t, lines[t],
                grouping->may_repeat ? "" : "; if these are different sources, give --average");
        if (grouping->group_of[row] == group)
            lines[t] = array_line(array, row);
    }
    while (lines[missing] > 0)
        missing++;
    return bad_input("%s:%zu: %s%s lacks slice %zu; the slices run from %zu to %zu", array->name,
                     array_line(array, start),
                     grouping->may_repeat && grouping->columns->sources == 0 ? "a source of " : "",
                     name, first + missing, first, first + slices - 1);
}

Outcome groups_find(const Array *array, const SampleFormat *format, const LabelColumns *columns,
                    Groups *groups)
{
    const size_t rows = array->shape[0];
    const bool is_long = columns->of[AS_VALUE] != ABSENT;
    const bool has_labels = columns->of[AS_CONFIG] != ABSENT || columns->sources != 0;
    const bool may_repeat = is_long && (has_labels ? format_averages(format) : format->average);
    OWNED uint32_t *group_of = memory_allocate(rows, sizeof *group_of);
    const Grouping grouping = {array,  columns, may_repeat, is_long && !has_labels && !may_repeat,
                               groups, group_of};
    TRY(find_slices(array, columns->of, groups));
    assign_rows(&grouping);
    OWNED size_t *sizes = memory_allocate(groups->count, sizeof *sizes);
    for (size_t row = 0; row < rows; row++)
        sizes[group_of[row]]++;
    for (size_t group = 0; group < groups->count; group++)
        if (sizes[group] != groups->slices)
            return refuse_group(&grouping, group);
    groups->rows = memset(memory_allocate(rows, sizeof(uint32_t)), 0xFF, rows * sizeof(uint32_t));
    for (uint32_t row = 0; row < rows; row++) {
        uint32_t *entry = &groups->rows[group_of[row] * groups->slices + slice_of(&grouping, row)];
        if (*entry != UINT32_MAX)
            return refuse_group(&grouping, group_of[row]);
        *entry = row;
    }
    return DONE;
}
