#include "pipeline/samples/long.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/entries.h"
#include "pipeline/samples/names.h"

static const char *const option_names[FIELD_COUNT] = {"--time", "--value", "--config"};

static const size_t ABSENT = SIZE_MAX;

/* The cells of a row that count, or ABSENT. */
typedef struct {
    size_t fields[FIELD_COUNT];
    size_t imaginary;
} Columns;

/* The one cell whose name has that meaning. */
static size_t find_meaning(const Sheet *sheet, Meaning meaning)
{
    size_t found = ABSENT, count = 0;
    for (size_t cell = 0; cell < sheet->layout.width; cell++)
        if (name_meaning(sheet_name(sheet, cell)) == meaning && count++ == 0)
            found = cell;
    return count == 1 ? found : ABSENT;
}

/* A column that has no name, as pandas' index, is none of configurations. */
static size_t find_config(const Sheet *sheet)
{
    const size_t sure = find_meaning(sheet, MEANS_CONFIG);
    return sure != ABSENT ? sure : find_meaning(sheet, MEANS_INDEX);
}

/* numpy writes a header as a comment. It counts only here, where its names must make sense. */
static void adopt_comment(Sheet *sheet)
{
    Layout *layout = &sheet->layout;
    const char separators[] = {layout->separator, ' '};
    for (size_t i = 0; i < sizeof separators && layout->header.count == 0; i++) {
        cells_split(&layout->header, sheet->preview.comment != NULL ? sheet->preview.comment : "",
                    separators[i]);
        if (layout->header.count != layout->width)
            layout->header.count = 0;
    }
}

/* A log of a Markov chain may have a time and a configuration too, but then each row has its own.
 */
static bool shows_slices(Sheet *sheet, size_t time, size_t config)
{
    double slices[PREVIEW_LINES];
    size_t count = 0;
    bool recurs = config == ABSENT;
    for (size_t line = sheet->layout.first_row; line < sheet->preview.count; line++) {
        cells_split(&sheet->cells, sheet->preview.lines[line], sheet->layout.separator);
        if (sheet_number(sheet, time, &slices[count], NULL) != NUMBER_OK)
            continue;
        for (size_t i = 0; i < count; i++)
            recurs |= slices[i] == slices[count];
        count += slices[count] == floor(slices[count]);
    }
    const size_t rows = sheet->preview.count - sheet->layout.first_row;
    const bool has_value =
        find_meaning(sheet, MEANS_VALUE) != ABSENT || find_meaning(sheet, MEANS_REAL) != ABSENT;
    return 2 * count > rows && (config == ABSENT ? has_value : recurs || has_value);
}

bool long_recognize(Sheet *sheet, bool is_alone)
{
    const SampleFormat *format = sheet->format;
    if (format->first_column > 0 || format->transpose || format->stack)
        return false;
    const size_t named = sheet->layout.header.count;
    adopt_comment(sheet);
    const size_t time = find_meaning(sheet, MEANS_TIME), config = find_config(sheet);
    if (format_is_long(format) ||
        (time != ABSENT && (config != ABSENT || !is_alone) && shows_slices(sheet, time, config)))
        return true;
    sheet->layout.header.count = named;
    return false;
}

static bool is_count(const char *text)
{
    return text[strspn(text, "0123456789")] == '\0';
}

static char *list_names(const Sheet *sheet)
{
    char *names = NULL;
    for (size_t cell = 0; cell < sheet->layout.width && cell < 16; cell++)
        if (sheet_name(sheet, cell) != NULL)
            memory_append(&names, "%s%.40s", names != NULL ? ", " : "the header has ",
                          sheet_name(sheet, cell));
    return names != NULL ? names : memory_printf("there is no header, so give a number");
}

static Outcome find_given(const Sheet *sheet, Field field, size_t *found)
{
    const char *given = sheet->format->fields[field];
    const Layout *layout = &sheet->layout;
    size_t count = 0;
    for (size_t cell = 0; cell < layout->width; cell++) {
        const char *name = sheet_name(sheet, cell);
        if (is_count(given) ? strtoul(given, NULL, 10) == layout->empty + cell + 1
                            : name != NULL && strcmp(name, given) == 0) {
            *found = cell;
            count++;
        }
    }
    if (count == 1)
        return DONE;
    OWNED char *known = is_count(given)
                            ? memory_printf("the rows have %zu", layout->empty + layout->width)
                            : list_names(sheet);
    return bad_input("%s:%zu: %s %.40s is %s; %s", sheet->preview.name, sheet->line,
                     option_names[field], given,
                     count > 1 ? "the name of several columns" : "no column with data", known);
}

/* The value is what is named so, or else all that is left beside a tag and an unnamed index. */
static void find_value(const Sheet *sheet, Columns *columns)
{
    const size_t real = find_meaning(sheet, MEANS_REAL), value = find_meaning(sheet, MEANS_VALUE);
    columns->imaginary = real != ABSENT ? find_meaning(sheet, MEANS_IMAGINARY) : ABSENT;
    if ((real != ABSENT) != (value != ABSENT)) {
        columns->fields[FIELD_VALUE] = real != ABSENT ? real : value;
        return;
    }
    for (size_t cell = sheet->layout.tagged, count = 0; cell < sheet->layout.width; cell++)
        if (cell != columns->fields[FIELD_TIME] && cell != columns->fields[FIELD_CONFIG] &&
            sheet_name(sheet, cell) != NULL)
            columns->fields[FIELD_VALUE] = count++ == 0 ? cell : ABSENT;
}

static Outcome check_distinct(const char *name, const size_t fields[FIELD_COUNT])
{
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (fields[field] != ABSENT && fields[field] == fields[(field + 1) % FIELD_COUNT])
            return bad_input("%s: %s and %s are the same column", name, option_names[field],
                             option_names[(field + 1) % FIELD_COUNT]);
    return DONE;
}

/* The header fills in what the options leave open. */
static Outcome choose_columns(const Sheet *sheet, Columns *columns)
{
    const char *const *given = sheet->format->fields;
    const bool is_complete = given[FIELD_TIME] != NULL && given[FIELD_VALUE] != NULL;
    *columns = (Columns){
        {find_meaning(sheet, MEANS_TIME), ABSENT, is_complete ? ABSENT : find_config(sheet)},
        ABSENT};
    for (Field field = 0; field < FIELD_COUNT; field++)
        TRY(given[field] != NULL ? find_given(sheet, field, &columns->fields[field]) : DONE);
    if (given[FIELD_VALUE] == NULL)
        find_value(sheet, columns);
    for (Field field = FIELD_TIME; field <= FIELD_VALUE; field++) {
        if (columns->fields[field] != ABSENT)
            continue;
        OWNED char *known = list_names(sheet);
        return bad_input(
            "%s:%zu: with one number to a row, %s must say which column it is; %s%s",
            sheet->preview.name, sheet->line, option_names[field], known,
            format_is_long(sheet->format) ? "" : ". If each row is a sample, give --columns");
    }
    return check_distinct(sheet->preview.name, columns->fields);
}

static Outcome read_number(const Sheet *sheet, size_t cell, double *real, double *imaginary)
{
    const NumberForm form = sheet_number(sheet, cell, real, imaginary);
    return form == NUMBER_OK ? DONE : sheet_refuse(sheet, cell, form, "");
}

static Outcome read_entry(Sheet *sheet, const Columns *columns, Entries *entries)
{
    const size_t config = columns->fields[FIELD_CONFIG];
    const bool is_spelt = entries->is_complex && columns->imaginary == ABSENT;
    Entry entry = {.place = sheet->line};
    TRY(sheet_check_row(sheet, config != 0));
    TRY(read_number(sheet, columns->fields[FIELD_TIME], &entry.slice, NULL));
    TRY(read_number(sheet, columns->fields[FIELD_VALUE], &entry.real,
                    is_spelt ? &entry.imaginary : NULL));
    if (columns->imaginary != ABSENT)
        TRY(read_number(sheet, columns->imaginary, &entry.imaginary, NULL));
    const NumberForm form =
        config != ABSENT ? sheet_number(sheet, config, &entry.label.number, NULL) : NUMBER_OK;
    if (form == NUMBER_MALFORMED && *sheet->cells.items[config] != '\0')
        entry.label = (Label){sheet->cells.items[config], 0};
    else if (form != NUMBER_OK)
        return sheet_refuse(sheet, config, form, "");
    return entries_add(entries, &entry);
}

static void describe(const size_t fields[FIELD_COUNT], size_t origin, Samples *samples)
{
    for (Field field = 0; field < FIELD_COUNT; field++)
        if (fields[field] != ABSENT)
            memory_append(&samples->reading, " %s %zu", option_names[field],
                          origin + fields[field]);
}

Outcome long_read(Sheet *sheet, Samples *samples)
{
    Columns columns;
    TRY(choose_columns(sheet, &columns));
    const size_t value = columns.fields[FIELD_VALUE];
    SCOPED(entries_free)
    Entries entries = {samples->name, columns.fields[FIELD_CONFIG] != ABSENT,
                       .is_complex =
                           columns.imaginary != ABSENT || sheet_is_complex(sheet, value, value, 1)};
    TRY(sheet_next(sheet));
    while (sheet->content != NULL) {
        TRY(read_entry(sheet, &columns, &entries));
        TRY(sheet_next(sheet));
    }
    describe(columns.fields, sheet->layout.empty + 1, samples);
    return entries_gather(&entries, samples);
}

Outcome long_regroup(const SampleFormat *format, Samples *samples)
{
    size_t fields[FIELD_COUNT];
    for (Field field = 0; field < FIELD_COUNT; field++) {
        const char *given = format->fields[field];
        fields[field] = given != NULL && is_count(given) ? strtoul(given, NULL, 10) - 1 : ABSENT;
        if (fields[field] >= samples->columns && (given != NULL || field != FIELD_CONFIG))
            return bad_input("%s: %s needs the number of one of the array's %zu columns",
                             samples->name, option_names[field], samples->columns);
    }
    TRY(check_distinct(samples->name, fields));
    SCOPED(entries_free)
    Entries entries = {samples->name, fields[FIELD_CONFIG] != ABSENT,
                       .is_complex = samples->imaginary != NULL};
    OWNED double *values = samples->values, *imaginary = samples->imaginary;
    free(samples->places);
    samples->values = samples->imaginary = NULL;
    samples->places = NULL;
    for (size_t row = 0, at = 0; row < samples->rows; row++, at += samples->columns) {
        const Entry entry = {{NULL, entries.has_labels ? values[at + fields[FIELD_CONFIG]] : 0},
                             values[at + fields[FIELD_TIME]],
                             values[at + fields[FIELD_VALUE]],
                             imaginary != NULL ? imaginary[at + fields[FIELD_VALUE]] : 0,
                             row + 1};
        TRY(entries_add(&entries, &entry));
    }
    samples->place_kind = PLACE_LINE;
    describe(fields, 1, samples);
    return entries_gather(&entries, samples);
}
