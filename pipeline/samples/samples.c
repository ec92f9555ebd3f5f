#include "pipeline/samples/samples.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/base/text.h"
#include "pipeline/samples/layout.h"

static const TextLimits LIMITS = {"table", .line_bytes = 1 << 22, .file_bytes = 1 << 30};

/* The preview stops growing here, so that long lines cost no more than short ones. */
enum { PREVIEW_BYTES = 1 << 20, FEWEST_LINES = 4 };

typedef struct {
    Text *text;
    const SampleFormat *format;
    Preview preview;
    Layout layout;
    Cells cells;
    bool tag_found;   /* the one that the format asks for */
    char *first_tag;  /* where it asks for none */
    bool tag_repeats; /* the first tag */
    bool tag_changes;
    size_t first_cell; /* of the data */
    size_t rows_seen;
    size_t capacity; /* in rows */
    Samples samples;
} Reader;

static bool has_number(const char *line)
{
    for (; *line != '\0'; line += strspn(line, " \t,;\"'")) {
        if (isdigit((unsigned char)line[strspn(line, "+-.")]))
            return true;
        line += strcspn(line, " \t,;\"'");
    }
    return false;
}

/* The next line that is not blank, a comment, or a row with another tag than the one asked for. */
static Outcome next_line(Reader *reader, char **line)
{
    const char *tag = reader->format->tag;
    Outcome outcome = DONE;
    while ((outcome = text_next(reader->text, line)) == DONE && *line != NULL) {
        *line = cells_content(*line);
        const bool wanted = tag == NULL || cells_start_with(*line, tag);
        reader->tag_found |= wanted;
        if (**line != '\0' && (wanted || (!reader->tag_found && !has_number(*line))))
            break;
    }
    return outcome;
}

static Outcome read_preview(Reader *reader)
{
    Preview *preview = &reader->preview;
    preview->name = text_name(reader->text);
    size_t bytes = 0;
    while (preview->count < FEWEST_LINES ||
           (preview->count < PREVIEW_LINES && bytes < PREVIEW_BYTES)) {
        char *line = NULL;
        TRY(next_line(reader, &line));
        if (line == NULL)
            break;
        bytes += strlen(line);
        preview->line_numbers[preview->count] = text_line_number(reader->text);
        preview->lines[preview->count++] = memory_printf("%s", line);
    }
    if (reader->format->tag != NULL && !reader->tag_found)
        return bad_input("%s: no row starts with the tag \"%s\"", preview->name,
                         reader->format->tag);
    if (preview->count == 0)
        return bad_input("%s: no rows of numbers: the table is empty", preview->name);
    return DONE;
}

static Outcome choose_columns(Reader *reader)
{
    const SampleFormat *format = reader->format;
    const Layout *layout = &reader->layout;
    const char *name = reader->preview.name;
    const size_t line = reader->preview.line_numbers[layout->first_row];
    const size_t first = format->first_column > 0 ? format->first_column : 1U + layout->tagged;
    const size_t last = format->last_column > 0 ? format->last_column : layout->width;
    if (layout->width > CELLS_MAX)
        return bad_input("%s:%zu: too many columns; the limit is %d", name, line, CELLS_MAX);
    if (first > layout->width || last > layout->width)
        return bad_input("%s:%zu: there is no column %zu: the rows have %zu", name, line,
                         first > last ? first : last, layout->width);
    reader->first_cell = first - 1;
    reader->samples.columns = last - first + 1;
    return DONE;
}

/* Rows with different tags are different quantities, unless each has its own and the user has
 * said where the data are: then the tags are labels. */
static Outcome check_tag(Reader *reader, const char *tag, size_t line)
{
    if (reader->first_tag == NULL) {
        reader->first_tag = memory_printf("%s", tag);
        return DONE;
    }
    const bool same = strcmp(tag, reader->first_tag) == 0;
    reader->tag_repeats |= same;
    reader->tag_changes |= !same;
    if (!reader->tag_changes || (!reader->tag_repeats && reader->format->first_column > 0))
        return DONE;
    if (same)
        return bad_input("%s:%zu: the tag \"%.40s\" returns after others; choose one with --tag",
                         reader->preview.name, line, tag);
    return bad_input("%s:%zu: the tag changes from \"%.40s\" to \"%.40s\"; choose one with --tag%s",
                     reader->preview.name, line, reader->first_tag, tag,
                     reader->tag_repeats ? "" : ", or give --columns 2: if they only label rows");
}

static Outcome refuse_cell(const Reader *reader, size_t line, size_t column, NumberForm form)
{
    const char *cell = reader->cells.items[column], *cause = "is not a number";
    const bool comma = reader->layout.point == ',';
    double value = 0;
    if (*cell == '\0')
        return bad_input("%s:%zu: column %zu is empty", reader->preview.name, line, column + 1);
    if (form == NUMBER_NOT_FINITE)
        cause = "is not a finite number";
    else if (form == NUMBER_OUT_OF_RANGE)
        cause = "is beyond double precision";
    else if (number_real(cell, comma ? '.' : ',', &value) == NUMBER_OK)
        cause = comma ? "has a point, but the decimal mark is a comma (see --decimal)"
                      : "has a comma, but the decimal mark is a point (see --decimal)";
    else if (number_is_spaced(cell) || (strchr(cell, '.') != NULL && strchr(cell, ',') != NULL))
        cause = "is not a number; save the table without thousands separators";
    else if (reader->samples.rows == 1 && reader->samples.columns > 1 && !cell_is_numeric(cell))
        cause = "is not a number; --columns can leave out a column of text";
    return bad_input("%s:%zu: \"%.40s\" in column %zu %s", reader->preview.name, line, cell,
                     column + 1, cause);
}

static Outcome grow(Reader *reader, size_t line)
{
    Samples *samples = &reader->samples;
    reader->capacity += reader->capacity / 2 + 1;
    double *values =
        reallocarray(samples->values, reader->capacity, samples->columns * sizeof *values);
    if (values == NULL)
        return failure("%s:%zu: the table does not fit in memory", reader->preview.name, line);
    samples->values = values;
    return DONE;
}

static Outcome store_row(Reader *reader, size_t line)
{
    Samples *samples = &reader->samples;
    if (samples->rows == reader->capacity && grow(reader, line) != DONE)
        return FAILED;
    double *row = samples->values + samples->rows++ * samples->columns;
    for (size_t i = 0; i < samples->columns; i++) {
        const size_t column = reader->first_cell + i;
        const NumberForm form =
            number_real(reader->cells.items[column], reader->layout.point, &row[i]);
        if (form != NUMBER_OK)
            return refuse_cell(reader, line, column, form);
    }
    return DONE;
}

static Outcome add_row(Reader *reader, const char *content, size_t line)
{
    const Layout *layout = &reader->layout;
    Cells *cells = &reader->cells;
    if (reader->rows_seen++ < reader->format->skip)
        return DONE;
    cells_split(cells, content, layout->separator);
    if (layout->tagged && reader->format->tag == NULL && cells->count > 1 &&
        !cell_is_numeric(cells->items[0]) && check_tag(reader, cells->items[0], line) != DONE)
        return BAD_INPUT;
    if (cells->count != layout->width && !has_number(content))
        return bad_input("%s:%zu: \"%.40s\" is not a row of numbers; # starts a comment",
                         reader->preview.name, line, content);
    if (cells->count != layout->width)
        return bad_input("%s:%zu: this row has %zu column%s, but the others have %zu",
                         reader->preview.name, line, cells->count, cells->count == 1 ? "" : "s",
                         layout->width);
    if (layout->tagged && reader->format->tag == NULL && cell_is_numeric(cells->items[0]))
        return bad_input("%s:%zu: this row starts with \"%.40s\", but the others with a tag",
                         reader->preview.name, line, cells->items[0]);
    return store_row(reader, line);
}

static Outcome read_rows(Reader *reader)
{
    const Preview *preview = &reader->preview;
    Outcome outcome = DONE;
    for (size_t i = reader->layout.first_row; i < preview->count && outcome == DONE; i++)
        outcome = add_row(reader, preview->lines[i], preview->line_numbers[i]);
    char *line = NULL;
    while (outcome == DONE && (outcome = next_line(reader, &line)) == DONE && line != NULL)
        outcome = add_row(reader, line, text_line_number(reader->text));
    if (outcome == DONE && reader->samples.rows == 0)
        return bad_input("%s: --skip %zu leaves nothing of its %zu rows", preview->name,
                         reader->format->skip, reader->rows_seen);
    return outcome;
}

/* Whole numbers that nearly always rise, or any numbers that rise in even steps. */
static bool first_column_counts(const Samples *samples)
{
    if (samples->rows < 3 || samples->columns < 2)
        return false;
    const double first_step = samples->values[samples->columns] - samples->values[0];
    bool whole = true, even = first_step > 0;
    size_t rises = 0;
    for (size_t row = 1; row < samples->rows; row++) {
        const double *value = samples->values + row * samples->columns;
        const double step = *value - *(value - samples->columns);
        whole &= *value == floor(*value) && fabs(*value) < 1e12;
        even &= fabs(step - first_step) < 1e-9 * first_step;
        rises += step > 0;
    }
    return even || (whole && 5 * rises >= 4 * (samples->rows - 1));
}

/* pandas and R give the index no name. */
static bool header_shows_index(const Reader *reader)
{
    static const char *const names[] = {
        "index",  "idx",           "i",      "n",    "row",        "id",    "cfg",  "conf",
        "config", "configuration", "sample", "traj", "trajectory", "sweep", "step", "iteration"};
    const Layout *layout = &reader->layout;
    if (layout->header.count != layout->width)
        return layout->header.count > 0 && !layout->tagged;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        if (strcasecmp(layout->header.items[reader->first_cell], names[i]) == 0)
            return true;
    return false;
}

static Outcome settle_index(Reader *reader)
{
    Samples *samples = &reader->samples;
    if (reader->format->first_column > 0 || !first_column_counts(samples))
        return DONE;
    const size_t column = reader->first_cell + 1;
    if (!header_shows_index(reader))
        return bad_input("%s:%zu: column %zu counts upwards, as an index does: give --columns %zu: "
                         "to leave it out, or --columns %zu: if it is data",
                         reader->preview.name,
                         reader->preview.line_numbers[reader->layout.first_row], column, column + 1,
                         column);
    reader->first_cell++;
    const size_t columns = --samples->columns;
    for (size_t row = 0; row < samples->rows; row++)
        memmove(samples->values + row * columns, samples->values + row * (columns + 1) + 1,
                columns * sizeof(double));
    return DONE;
}

static void copy_names(Reader *reader)
{
    const Cells *header = &reader->layout.header;
    const size_t unnamed = reader->layout.width - header->count;
    Samples *samples = &reader->samples;
    if (reader->first_cell < unnamed)
        return;
    samples->names = memory_allocate(samples->columns, sizeof *samples->names);
    for (size_t i = 0; i < samples->columns; i++)
        samples->names[i] = memory_printf("%s", header->items[reader->first_cell + i - unnamed]);
}

static Outcome read_table(Reader *reader)
{
    TRY(read_preview(reader));
    TRY(layout_find(&reader->preview, reader->format, &reader->layout));
    TRY(choose_columns(reader));
    TRY(read_rows(reader));
    TRY(settle_index(reader));
    copy_names(reader);
    return DONE;
}

Outcome samples_read(const char *path, const SampleFormat *format, Samples *samples)
{
    Reader reader = {.format = format};
    Outcome outcome = text_open(&reader.text, path, &LIMITS);
    if (outcome == DONE)
        outcome = read_table(&reader);
    if (outcome != DONE)
        samples_free(&reader.samples);
    *samples = reader.samples;
    for (size_t i = 0; i < reader.preview.count; i++)
        free(reader.preview.lines[i]);
    free(reader.first_tag);
    cells_free(&reader.cells);
    cells_free(&reader.layout.header);
    text_close(reader.text);
    return outcome;
}

void samples_free(Samples *samples)
{
    for (size_t i = 0; samples->names != NULL && i < samples->columns; i++)
        free(samples->names[i]);
    free(samples->names);
    free(samples->values);
    *samples = (Samples){0};
}
