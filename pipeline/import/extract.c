/* Takes the correlators out of an array with known axes, and shifts each source to t = 0. */
#include <stdlib.h>
#include <string.h>

#include "pipeline/import/gather.h"

/* A position in an array, which moves from one correlator to the next. */
typedef struct {
    Array *array;
    const Roles *roles;
    const Fields *fields;
    Gather *gather;
    Groups times;    /* the rows or columns that hold each correlator's time slices */
    double *numbers; /* room for one shifted correlator */

    size_t offset, row;       /* where the current correlator starts in the array, and its row */
    const uint32_t *slices;   /* the current correlator's indices on the time axis */
    size_t indices[AS_COUNT]; /* the current replica, configuration, source and so on */
} Cursor;

static void free_cursor(Cursor *cursor)
{
    free(cursor->times.rows);
    free(cursor->numbers);
}

static int compare_columns(const void *first, const void *second, void *names)
{
    const char *const *all = names;
    return name_compare(all[*(const uint32_t *)first], all[*(const uint32_t *)second]);
}

/* Sorts columns by the numbers in their names, if they are named as slices or were sorted as text,
 * as in c0, c1, c10, c2. Any other order may be meant, and stays. Returns whether any has moved. */
static bool order_by_names(const Array *array, uint32_t *columns, size_t count)
{
    const char *first = array->names[*columns];
    OWNED char *stem = memory_printf("%.*s", (int)strcspn(first, "0123456789_= "), first);
    const bool are_slices = name_meaning(stem) == MEANS_TIME;
    bool is_in_order = true;
    for (size_t i = 1; i < count; i++) {
        const char *before = array->names[columns[i - 1]], *name = array->names[columns[i]];
        if (!names_share_stem(before, name) || (!are_slices && strcmp(before, name) >= 0))
            return false;
        is_in_order &= name_compare(before, name) <= 0;
    }
    qsort_r(columns, count, sizeof *columns, compare_columns, array->names);
    return !is_in_order;
}

/* Finds which indices of the time axis make up a correlator, and the names of those columns. */
static Outcome find_times(const Array *array, const SampleFormat *format, const Roles *roles,
                          Groups *times, Samples *shape)
{
    const Axis axis = roles->axes[roles->time];
    shape->first_column = axis.first + 1;
    shape->is_timed = roles->columns.of[AS_TIME] != ABSENT;
    if (shape->is_timed)
        return groups_find(array, format, &roles->columns, times);
    if (axis.count > SAMPLES_MAX_COLUMNS)
        return bad_input("%s: too many slices; the limit is %d", array->name, SAMPLES_MAX_COLUMNS);
    *times = (Groups){1, 0, axis.count, memory_allocate(axis.count, sizeof *times->rows)};
    for (size_t t = 0; t < axis.count; t++)
        times->rows[t] = (uint32_t)(axis.first + t * axis.step);
    if (roles->time != 1 || !array->has_header || array->names[axis.first] == NULL)
        return DONE;
    shape->is_reordered = order_by_names(array, times->rows, axis.count);
    OWNED const char **names = memory_allocate(axis.count, sizeof *names);
    for (size_t t = 0; t < axis.count; t++)
        names[t] = array->names[times->rows[t]];
    const uint32_t kept = dictionary_number(array->words, names, axis.count * sizeof *names);
    shape->names = format->shifts ? NULL : (const void *)dictionary_key(array->words, kept);
    return DONE;
}

/* Moves to the n-th correlator. Axes to be averaged run fastest, so a sample's sources adjoin. */
static void move(Cursor *cursor, size_t n)
{
    cursor->offset = 0;
    for (DataRole role = AS_COUNT; role-- > 0;)
        for (size_t i = 0; i <= cursor->array->rank; i++) {
            const Axis *axis = &cursor->roles->axes[i];
            if (axis->role != role)
                continue;
            const size_t step = cursor->indices[role] = n % axis->count,
                         index = axis->first + step * axis->step;
            n /= axis->count;
            if (i == cursor->roles->time)
                cursor->slices = cursor->times.rows + step * cursor->times.slices;
            else
                cursor->offset += index * cursor->array->strides[i];
            if (i == 0)
                cursor->row = cursor->roles->time == 0 ? *cursor->slices : index;
        }
}

/* The current correlator's configuration or source slice, whichever `role` asks for. It comes from
 * the text `named` in a file's name, or else from a column, or else from the index on an axis. */
static double coordinate(const Cursor *cursor, DataRole role, const char *named)
{
    const size_t column = cursor->roles->columns.of[role];
    return named != NULL      ? strtod(named, NULL)
           : column != ABSENT ? array_cell(cursor->array, cursor->row, column)
                              : (double)cursor->indices[role];
}

/* Sets a correlator's replica and configuration. Only a table with one slice to a row, or a column
 * of tags, may name a configuration by a word. Any other such row is refused, unless --skip drops
 * it. */
static Outcome label_row(const Cursor *cursor, Row *row)
{
    const Array *array = cursor->array;
    const char *replica = cursor->fields->replica;
    if (cursor->indices[AS_REPLICA] != ABSENT)
        row->replica = dictionary_printf(array->words, "%s%s%zu", replica != NULL ? replica : "",
                                         replica != NULL ? "/" : "", cursor->indices[AS_REPLICA]);
    else if (replica != NULL)
        row->replica = dictionary_keep(array->words, replica);
    row->config = coordinate(cursor, AS_CONFIG, cursor->fields->config);
    const size_t column = cursor->roles->columns.of[AS_CONFIG];
    if (isfinite(row->config) || cursor->roles->time == 0 || column + 1 == array->tag_column)
        return DONE;
    row->config = -INFINITY;
    return cursor->row < cursor->gather->format->skip
               ? DONE
               : array_refuse(array, cursor->row * array->strides[0] + column * array->strides[1],
                              "");
}

/* Finds the source's distance from the first slice. A shift wraps around, so it needs a whole
 * period, whose slices start at 0 or 1. */
static Outcome find_shift(const Cursor *cursor, size_t *shift)
{
    const size_t first = cursor->times.first_slice, last = first + cursor->times.slices - 1;
    const double origin = coordinate(cursor, AS_ORIGIN, cursor->fields->origin);
    if (origin != floor(origin) || origin < (double)first ||
        origin > (double)(first > 1 ? first : last))
        return bad_input("%s: the source is at slice %.15g, but the slices run from %zu to %zu%s",
                         cursor->array->name, origin, first, last,
                         first > 1 ? ", and only a whole period can be shifted around" : "");
    *shift = (size_t)origin - first;
    return DONE;
}

/* Gives each slice the status and systematic error that the # lines state for its column. */
static void take_notes(const Cursor *cursor, size_t shift)
{
    const Axis *across = &cursor->roles->axes[1];
    const size_t slices = cursor->times.slices;
    Gather *gather = cursor->gather;
    gather->notes =
        gather->notes != NULL ? gather->notes : memory_allocate(slices, sizeof(ColumnNote));
    for (size_t t = 0; t < slices; t++) {
        const size_t column = cursor->roles->time == 1   ? cursor->slices[(t + shift) % slices]
                              : across->role == AS_VALUE ? across->first
                                                         : ABSENT;
        const ColumnNote note = samples_head_note(
            &cursor->array->head, column != ABSENT ? array_name(cursor->array, column) : NULL);
        gather->notes[t] = note_worse(gather->notes[t], note);
    }
}

static Outcome take_correlator(const Cursor *cursor, Row row, bool is_first)
{
    const Array *array = cursor->array;
    Gather *gather = cursor->gather;
    const SampleFormat *format = gather->format;
    const size_t slices = cursor->times.slices, parts = 1U + gather->is_complex;
    size_t shift = 0, faulty = ABSENT;
    TRY(label_row(cursor, &row));
    TRY(format->shifts ? find_shift(cursor, &shift) : DONE);
    if (format->resampled != 0 && array->head.names.count > 0 && (is_first || format->shifts))
        take_notes(cursor, shift);
    for (size_t t = 0; t < slices; t++) {
        const bool wraps = t + shift >= slices;
        const double sign = wraps && format->antiperiodic ? -1 : 1;
        const double *real =
            array->values + cursor->offset +
            cursor->slices[t + shift - (wraps ? slices : 0)] * array->strides[cursor->roles->time];
        const double *other = format->part == PART_REAL ? real : real + cursor->roles->imaginary;
        cursor->numbers[parts * t + parts - 1] = other != real ? sign * *other : 0;
        cursor->numbers[parts * t] = sign * (format->part == PART_IMAGINARY ? *other : *real);
        if (faulty == ABSENT && !(isfinite(*real) && isfinite(*other)))
            faulty = (size_t)((isfinite(*real) ? other : real) - array->values);
    }
    const Column correlator = {cursor->numbers, parts, slices};
    if (gather->averages)
        shifts_count(&gather->shifts, correlator, shift);
    row.is_unwritten = array->lines == NULL && gather_seems_unwritten(gather, array, correlator);
    /* Refuse a number that is not finite, unless --skip may drop its row after sorting. */
    if (faulty != ABSENT && cursor->indices[AS_CONFIG] >= format->skip && !row.is_unwritten)
        return array_refuse(array, faulty,
                            cursor->row == format->skip && slices > 1 && cursor->roles->time == 1
                                ? "; --columns can leave out a column of text"
                                : "");
    return gather_add(gather, row, cursor->numbers);
}

Outcome extract_correlators(Array *array, Roles *roles, const Fields *fields, ArrayInfo info,
                            Gather *gather)
{
    const SampleFormat *format = gather->format;
    SCOPED(free_cursor)
    Cursor cursor = {array, roles, fields, gather,
                     .indices = {[AS_REPLICA] = ABSENT, [AS_ORIGIN] = format->origin}};
    if (format->part == PART_IMAGINARY && roles->imaginary == 0)
        return bad_input("%s: --part imaginary, but the numbers are real", array->name);
    TRY(find_times(array, format, roles, &cursor.times, &info.shape));
    if (info.shape.is_reordered && gather->array_count == 0)
        report("note: ", "%s: the columns have been put in the order of the numbers in their names",
               array->name);
    const bool has_lines =
        (array->lines != NULL || info.shape.is_timed) && roles->axes[1].role != AS_CONFIG;
    info.shape.place_kind = has_lines ? PLACE_LINE : PLACE_SAMPLE;
    info.shape.columns = cursor.times.slices;
    info.shape.first_slice = format->shifts ? 0 : cursor.times.first_slice;
    info.shape.is_unconverted = array->head.is_jackknife && format->resampled == 0;
    TRY(gather_begin(gather, &info, roles->imaginary != 0 && format->part == 0));
    gather->is_numbered |= fields->config != NULL || roles->columns.of[AS_CONFIG] != ABSENT;
    gather->assumes_parts |=
        roles->imaginary != 0 && !array->is_complex && !info.shape.is_timed && format->rank == 0;

    cursor.numbers = memory_allocate(cursor.times.slices, 2 * sizeof(double));
    roles->axes[roles->time].count = cursor.times.count;
    size_t count = 1;
    for (size_t axis = 0; axis < array->rank; axis++)
        count *= roles->axes[axis].count;
    for (size_t n = 0; n < count; n++) {
        move(&cursor, n);
        const size_t place =
            has_lines ? array_line(array, cursor.row) : cursor.indices[AS_CONFIG] + 1;
        TRY(take_correlator(&cursor, (Row){.place = (uint32_t)place}, n == 0));
    }
    return DONE;
}
