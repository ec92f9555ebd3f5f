#include "pipeline/import/extract.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/import/groups.h"

/* One correlator after another. */
typedef struct {
    Array *array;
    const Roles *roles;
    const Fields *fields;
    Gather *gather;
    Groups times; /* the indices on the time axis: of each group of rows, or of all correlators */
    double *numbers;
    ColumnNote *notes;  /* of the piece, or NULL */
    size_t noted_shift; /* the shift for which the notes were last taken */

    size_t offset, row;
    const uint32_t *slices;   /* its own among those indices */
    size_t indices[AS_COUNT]; /* on the axis with each role */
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

/* Sorting columns by name gives t0, t1, t10, t11, t2, ... Other orders may be meant, unless the
 * names say that they are slices. */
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

static Outcome find_times(const Array *array, const SampleFormat *format, const Roles *roles,
                          Groups *times, Samples *about)
{
    const Axis axis = roles->axes[roles->time];
    about->first_column = axis.first + 1;
    about->is_timed = roles->columns.of[AS_TIME] != ABSENT;
    if (about->is_timed)
        return groups_find(array, format, &roles->columns, times);
    if (axis.count > SAMPLES_MAX_COLUMNS)
        return bad_input("%s: too many slices; the limit is %d", array->name, SAMPLES_MAX_COLUMNS);
    *times = (Groups){1, 0, axis.count, memory_allocate(axis.count, sizeof *times->rows)};
    for (size_t t = 0; t < axis.count; t++)
        times->rows[t] = (uint32_t)(axis.first + t * axis.step);
    if (roles->time != 1 || !array->has_header || array->names[axis.first] == NULL)
        return DONE;
    about->is_reordered = order_by_names(array, times->rows, axis.count);
    OWNED const char **names = memory_allocate(axis.count, sizeof *names);
    for (size_t t = 0; t < axis.count; t++)
        names[t] = array->names[times->rows[t]];
    const uint32_t kept = dictionary_number(array->words, names, axis.count * sizeof *names);
    about->names = format->shifts ? NULL : (const void *)dictionary_key(array->words, kept);
    return DONE;
}

/* Moves to the n-th correlator. What is averaged runs fastest, so that it is summed as it comes. */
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

/* A coordinate comes from a name, a column, or else the index on an axis. */
static double coordinate(const Cursor *cursor, DataRole role, const char *named)
{
    const size_t column = cursor->roles->columns.of[role];
    return named != NULL      ? strtod(named, NULL)
           : column != ABSENT ? array_cell(cursor->array, cursor->row, column)
                              : (double)cursor->indices[role];
}

/* Words can name configurations in a column of tags, or beside one number. */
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
    if (isfinite(row->config) || cursor->roles->time == 0 || column + 1 == array->tags)
        return DONE;
    row->config = -INFINITY;
    return cursor->row < cursor->gather->format->skip
               ? DONE
               : array_refuse(array, cursor->row * array->strides[0] + column * array->strides[1],
                              "");
}

/* By how many slices the source is after the first. Only a whole period can be wrapped around, and
 * that starts at 0 or 1. */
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

/* Adds what the file's head says about the column from which each slice comes. */
static void take_notes(Cursor *cursor, size_t shift)
{
    const Axis *across = &cursor->roles->axes[1];
    const size_t slices = cursor->times.slices;
    for (size_t t = 0; t < slices; t++) {
        const size_t column = cursor->roles->time == 1   ? cursor->slices[(t + shift) % slices]
                              : across->role == AS_VALUE ? across->first
                                                         : ABSENT;
        const ColumnNote note = samples_head_note(
            &cursor->array->head, column != ABSENT ? array_name(cursor->array, column) : NULL);
        cursor->notes[t].status = status_worse(cursor->notes[t].status, note.status);
        cursor->notes[t].systematic = fmax(cursor->notes[t].systematic, note.systematic);
    }
    cursor->noted_shift = shift;
}

static Outcome take_correlator(Cursor *cursor, Row row)
{
    const Array *array = cursor->array;
    Gather *gather = cursor->gather;
    const SampleFormat *format = gather->format;
    const size_t slices = cursor->times.slices, parts = 1U + gather->is_complex;
    size_t shift = 0, faulty = ABSENT;
    TRY(label_row(cursor, &row));
    TRY(format->shifts ? find_shift(cursor, &shift) : DONE);
    if (cursor->notes != NULL && shift != cursor->noted_shift)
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
    row.is_blank =
        tally_count(&gather->tally, array, (Column){cursor->numbers, parts, slices}, shift);
    /* What --skip may leave out is checked once the samples are in order. */
    if (faulty != ABSENT && cursor->indices[AS_CONFIG] >= format->skip && !row.is_blank)
        return array_refuse(array, faulty,
                            cursor->row == format->skip && slices > 1 && cursor->roles->time == 1
                                ? "; --columns can leave out a column of text"
                                : "");
    return gather_add(gather, row, cursor->numbers);
}

Outcome extract_correlators(Array *array, Roles *roles, const Fields *fields, Piece piece,
                            Gather *gather)
{
    const SampleFormat *format = gather->format;
    SCOPED(free_cursor)
    Cursor cursor = {array,
                     roles,
                     fields,
                     gather,
                     .indices = {[AS_REPLICA] = ABSENT, [AS_ORIGIN] = format->origin},
                     .noted_shift = ABSENT};
    if (format->part == PART_IMAGINARY && roles->imaginary == 0)
        return bad_input("%s: --part imaginary, but the numbers are real", array->name);
    TRY(find_times(array, format, roles, &cursor.times, &piece.about));
    if (piece.about.is_reordered && gather->piece_count == 0)
        report("note: ", "%s: the columns have been put in the order of the numbers in their names",
               array->name);
    const bool has_lines =
        (array->lines != NULL || piece.about.is_timed) && roles->axes[1].role != AS_CONFIG;
    piece.about.place_kind = has_lines ? PLACE_LINE : PLACE_SAMPLE;
    piece.about.columns = cursor.times.slices;
    piece.about.first_slice = format->shifts ? 0 : cursor.times.first_slice;
    piece.about.is_unconverted = array->head.is_jackknife && format->resampled == 0;
    if (array->head.names.count > 0 && format->resampled != 0)
        piece.notes = cursor.notes = memory_allocate(cursor.times.slices, sizeof *piece.notes);
    TRY(gather_begin(gather, &piece, roles->imaginary != 0 && format->part == 0));
    gather->is_numbered |= fields->config != NULL || roles->columns.of[AS_CONFIG] != ABSENT;
    gather->has_pairs |=
        roles->imaginary != 0 && !array->is_complex && !piece.about.is_timed && format->rank == 0;

    cursor.numbers = memory_allocate(cursor.times.slices, 2 * sizeof(double));
    roles->axes[roles->time].count = cursor.times.count;
    size_t count = 1;
    for (size_t axis = 0; axis < array->rank; axis++)
        count *= roles->axes[axis].count;
    for (size_t n = 0; n < count; n++) {
        move(&cursor, n);
        const size_t place =
            has_lines ? array_line(array, cursor.row) : cursor.indices[AS_CONFIG] + 1;
        TRY(take_correlator(&cursor, (Row){.place = (uint32_t)place}));
    }
    return DONE;
}
