#include "pipeline/import/roles.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/import/readers/text_table.h"

/* What an option can say that a column holds, in the order in which results list these options. */
static const DataRole column_roles[] = {AS_TIME, AS_VALUE, AS_CONFIG, AS_ORIGIN};
enum { COLUMN_ROLES = sizeof column_roles / sizeof *column_roles };

/* Reports a fault in the choice of a column, and lists the table's columns. */
static Outcome refuse_column(const Array *array, const char *fault)
{
    OWNED char *names = NULL;
    for (size_t column = 0; column < array->shape[1] && column < 16; column++)
        if (array_name(array, column) != NULL)
            memory_append(&names, "%s%.40s", names != NULL ? ", " : ", named ",
                          array_name(array, column));
    return bad_input("%s:%zu: %s; the rows have %zu columns%s", array->name, array_line(array, 0),
                     fault, (size_t)array->shape[1], names != NULL ? names : ", and no header");
}

/* Finds the column that an option gives by its number or its name. */
static Outcome find_given(const Array *array, const char *given, DataRole role, size_t *found)
{
    size_t count = 0;
    for (size_t column = 0; column < array->shape[1]; column++) {
        const char *name = array_name(array, column);
        if (name_is_count(given) ? strtoul(given, NULL, 10) == column + 1
                                 : name != NULL && strcmp(name, given) == 0) {
            *found = column;
            count++;
        }
    }
    return count == 1
               ? DONE
               : refuse_column(array, dictionary_printf(
                                          array->words, "--%s %.40s is %s", role_names[role], given,
                                          count > 1 ? "the name of several columns" : "no column"));
}

/* Refuses rows that start with different words (tags), since they are different quantities. If no
 * tag repeats and --columns says where the data are, the tags are mere labels and are ignored. */
static Outcome check_tags(const Array *array, const SampleFormat *format, size_t start)
{
    bool repeats = false, changes = false;
    for (size_t row = start; row < array->shape[0]; row++) {
        const double first = array_cell(array, start, array->tag_column - 1),
                     own = array_cell(array, row, array->tag_column - 1);
        const bool same = label_equals(own, first);
        repeats |= same && row > start;
        changes |= !same;
        if (repeats && !changes)
            continue;
        const char *tag = label_text(array->words, own);
        const size_t line = array->lines[row];
        if (cell_is_numeric(tag))
            return bad_input("%s:%zu: this row starts with \"%.40s\", but the others with a tag",
                             array->name, line, tag);
        if (!changes || (!repeats && format->first_column > 0))
            continue;
        if (same)
            return bad_input(
                "%s:%zu: the tag \"%.40s\" returns after others; choose one with --tag",
                array->name, line, tag);
        return bad_input(
            "%s:%zu: the tag changes from \"%.40s\" to \"%.40s\"; choose one with --tag%s",
            array->name, line, label_text(array->words, first), tag,
            !repeats ? ", or give --columns '2:' if they only label rows"
                     : ", or give --config 1 if they name configurations");
    }
    return DONE;
}

/* Finds the columns of time, value, configuration and source, from the options or by guessing. */
static Outcome choose_columns(const Array *array, const SampleFormat *format, bool is_only_file,
                              LabelColumns *columns)
{
    size_t *of = columns->of;
    for (DataRole role = 0; role < AS_COUNT; role++)
        if (format->columns[role] != NULL)
            TRY(find_given(array, format->columns[role], role, &of[role]));
    guess_columns(array, format, is_only_file, columns);
    const bool is_long = of[AS_TIME] != ABSENT || format_is_long(format);
    if (array->tag_column > 0 && format->tag == NULL && array->tag_column - 1 != of[AS_CONFIG] &&
        name_meaning(array_name(array, array->tag_column - 1)) != MEANS_SOURCE)
        TRY(check_tags(array, format, is_long || format->transpose ? 0 : format->skip));
    for (const DataRole *role = column_roles; role < column_roles + COLUMN_ROLES; role++)
        for (const DataRole *other = column_roles; other < role; other++)
            if (of[*role] != ABSENT && of[*role] == of[*other])
                return bad_input("%s: --%s and --%s are the same column", array->name,
                                 role_names[*other], role_names[*role]);
    if (!is_long)
        return DONE;
    if (of[AS_TIME] != ABSENT && of[AS_VALUE] != ABSENT)
        return guess_sources(array, format, is_only_file, columns);
    return refuse_column(array, of[AS_TIME] == ABSENT
                                    ? "with one number to a row, --time must say which column it is"
                                    : "with one number to a row, --value must say which column it "
                                      "is, or else --columns those of a sample");
}

/* Narrows an axis to the range of --columns, or without that option to the columns from `first`
 * on. */
static Outcome select_columns(const Array *array, const SampleFormat *format, size_t first,
                              Axis *axis)
{
    const size_t width = axis->count, last = format->last_column > 0 ? format->last_column : width;
    axis->first = format->first_column > 0 ? format->first_column - 1 : first;
    if (axis->first >= width || last > width)
        return bad_input("%s:%zu: there is no column %zu: the rows have %zu", array->name,
                         array_line(array, 0), axis->first >= last ? axis->first + 1 : last, width);
    axis->step = format->column_step > 0 ? format->column_step : 1;
    axis->count = (last - 1 - axis->first) / axis->step + 1;
    return DONE;
}

/* Sets what each axis of the array stands for from --axes, which may leave out axes of length 1. */
static Outcome take_axes(const Array *array, const SampleFormat *format, Axis *axes)
{
    OWNED char *shape = array_shape_text(array);
    size_t named = 0, axis = 0;
    for (; axis < array->rank; axis++) {
        if (axes[axis].count == 1 && array->rank - axis > format->rank - named)
            continue;
        if (named == format->rank)
            break;
        const Axis *given = &format->axes[named++];
        axes[axis].role = given->role;
        if (given->role == AS_PART && (axes[axis].count != 2 || array->is_complex))
            return bad_input("%s: --axes calls axis %zu of %s the part, but that needs two real "
                             "numbers",
                             array->name, axis + 1, shape);
        if (given->role == AS_VALUE && given->first >= axes[axis].count)
            return bad_input("%s: --axes picks the index %zu, but axis %zu of %s ends at %zu",
                             array->name, given->first, axis + 1, shape, axes[axis].count - 1);
        if (given->role == AS_VALUE)
            axes[axis] = (Axis){AS_VALUE, axes[axis].first + given->first * axes[axis].step, 1, 1};
    }
    return axis == array->rank && named == format->rank
               ? DONE
               : bad_input("%s: --axes gives %zu roles, but the array is %s", array->name,
                           format->rank, shape);
}

/* Without --axes, the axes are samples and slices, and a third may be real and imaginary part. */
static Outcome assume_axes(const Array *array, const SampleFormat *format, const Fields *fields,
                           Roles *roles)
{
    Axis *axes = roles->axes;
    const size_t rows = axes[0].count, width = axes[1].count;
    if (array->rank > 3 || (array->rank == 3 && (array->is_complex || axes[2].count != 2))) {
        OWNED char *shape = array_shape_text(array);
        return bad_input("%s: an array of %s numbers has more axes than samples and time slices; "
                         "give each its role, or an index from 0, as in --axes %saverage,%stime",
                         array->name, shape, fields->config != NULL ? "" : "config,",
                         array->rank + (fields->config != NULL) > 3 ? "0," : "");
    }
    if (format->stack && rows > 1 && width > 1)
        return bad_input("%s: %zu rows of %zu columns, but --stack needs one row or one column in "
                         "each file; --columns chooses one",
                         array->name, rows, width);
    /* Whether the name of the file or dataset shows that it holds just one configuration or
     * source. */
    const bool is_named = fields->config != NULL || fields->origin != NULL ||
                          (fields->rest != NULL && pattern_has_fields(format->dataset));
    const DataRole sample = fields->config != NULL ? AS_AVERAGE : AS_CONFIG;
    const bool is_column = is_named && rows > 2 && width <= 2 && array->rank == 2;
    const bool is_transposed = format->transpose || (format->stack && rows > 1) || is_column;
    axes[0].role = is_transposed ? AS_TIME : sample;
    axes[1].role = is_transposed ? sample : AS_TIME;
    axes[2].role = array->rank == 3 ? AS_PART : AS_VALUE;
    if (roles->columns.of[AS_VALUE] != ABSENT) {
        axes[0].role = format->average ? AS_AVERAGE : sample;
        axes[1] = (Axis){AS_VALUE, roles->columns.of[AS_VALUE], 1, 1};
        return DONE;
    }
    if (is_column && !format->transpose && width == 2 && !array->is_complex)
        axes[1].role = AS_PART;
    roles->is_assumed = format->first_column == 0 && !format->transpose && !format->stack;
    return DONE;
}

/* The shortest options that would make an array be read this way, for the result's # lines. */
static const char *describe(const Array *array, const SampleFormat *format, const Roles *roles)
{
    const Axis *axes = roles->axes;
    const LabelColumns *columns = &roles->columns;
    OWNED char *reading = memory_printf("%s", format->transpose ? " --transpose"
                                              : format->stack   ? " --stack"
                                                                : "");
    const bool is_said = *reading != '\0' || columns->of[AS_VALUE] != ABSENT ||
                         (format->rank == 0 && array->rank == 2 && axes->role == AS_CONFIG);
    for (size_t axis = 0; axis < array->rank && !is_said; axis++)
        if (array->shape[axis] > 1 || axes[axis].role == AS_TIME)
            memory_append(&reading, "%s%s", *reading != '\0' ? "," : " --axes ",
                          axes[axis].role == AS_VALUE
                              ? label_text(array->words, (double)axes[axis].first)
                              : role_names[axes[axis].role]);
    for (const DataRole *role = column_roles; role < column_roles + COLUMN_ROLES; role++)
        if (columns->of[*role] != ABSENT)
            memory_append(&reading, " --%s %zu", role_names[*role], columns->of[*role] + 1);
    if (columns->index != ABSENT && format->first_column == 0)
        memory_append(&reading, " --columns %zu:", columns->first + 1);
    return dictionary_keep(array->words, reading);
}

Outcome roles_assign(Array *array, const SampleFormat *format, const Fields *fields,
                     bool is_only_file, Roles *roles)
{
    Axis *axes = roles->axes;
    LabelColumns *columns = &roles->columns;
    size_t *of = columns->of;
    for (DataRole role = 0; role < AS_COUNT; role++)
        of[role] = columns->index = ABSENT;
    if (format->rank == 0)
        array_flatten(array);
    for (size_t axis = 0; axis <= array->rank; axis++)
        axes[axis] = (Axis){AS_VALUE, 0, 1, axis < array->rank ? array->shape[axis] : 1};
    if (format->rank == 0 || array->lines != NULL)
        TRY(choose_columns(array, format, is_only_file, columns));
    const bool has_columns = format->rank == 0 || array->rank == 2;
    TRY(has_columns ? select_columns(array, format, columns->first, &axes[1]) : DONE);
    TRY(format->rank > 0 ? take_axes(array, format, axes)
                         : assume_axes(array, format, fields, roles));
    roles->reading = describe(array, format, roles);

    roles->imaginary = of[AS_PART] != ABSENT
                           ? (ptrdiff_t)((of[AS_PART] - of[AS_VALUE]) * array->strides[1])
                           : array->is_complex;
    roles->time = of[AS_TIME] != ABSENT ? 0 : array->rank;
    for (size_t axis = 0; axis < array->rank; axis++) {
        roles->time = axes[axis].role == AS_TIME ? axis : roles->time;
        if (axes[axis].role == AS_PART) {
            roles->imaginary = (ptrdiff_t)(axes[axis].step * array->strides[axis]);
            axes[axis].count = 1;
        }
    }
    /* A column that counts the rows gives their slices or configurations. Resampled rows are not
     * sorted by it, since their mean must stay first. */
    if (of[axes->role] == ABSENT &&
        (axes->role == AS_TIME || (axes->role == AS_CONFIG && format->resampled == 0)))
        of[axes->role] = columns->index;
    return has_columns ? DONE : select_columns(array, format, 0, &axes[roles->time]);
}
