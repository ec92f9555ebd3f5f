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
#include "pipeline/samples/rows.h"

static const TextLimits LIMITS = {"table", .line_bytes = 1 << 22, .file_bytes = 1 << 30};

/* The preview stops growing here, so that long lines cost no more than short ones. */
enum { PREVIEW_BYTES = 1 << 20, FEWEST_LINES = 4 };

/* Whether a name may be that of an index, or is that of a place in a Markov chain. */
typedef enum { INDEX_NONE, INDEX_PERHAPS, INDEX_SURELY } IndexName;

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
    size_t indent;     /* of the line last read */
    size_t first_cell; /* of the data */
    size_t step;
    IndexName index; /* what the header calls the first column after any tag */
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
        const char *start = *line;
        *line = cells_content(*line);
        for (reader->indent = 0; start < *line; start++)
            reader->indent += *start != ' ';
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
        preview->indents[preview->count] = reader->indent;
        preview->lines[preview->count++] = memory_printf("%s", line);
    }
    if (reader->format->tag != NULL && !reader->tag_found)
        return bad_input("%s: no row starts with the tag \"%s\"", preview->name,
                         reader->format->tag);
    if (preview->count == 0)
        return bad_input("%s: no rows of numbers: the table is empty", preview->name);
    return DONE;
}

/* pandas and R give the index no name. */
static IndexName find_index_name(const Layout *layout)
{
    static const char *const perhaps[] = {"index", "idx", "i", "n", "row", "id", "sample", NULL};
    static const char *const surely[] = {"cfg",        "conf",  "config", "configuration", "traj",
                                         "trajectory", "sweep", "step",   "iteration",     NULL};
    if (layout->header.count < layout->width || layout->width < 2U + layout->tagged)
        return layout->header.count > 0 && !layout->tagged ? INDEX_PERHAPS : INDEX_NONE;
    for (IndexName kind = INDEX_PERHAPS; kind <= INDEX_SURELY; kind++)
        for (const char *const *name = kind == INDEX_SURELY ? surely : perhaps; *name != NULL;
             name++)
            if (strcasecmp(layout->header.items[layout->empty + layout->tagged], *name) == 0)
                return kind;
    return INDEX_NONE;
}

static Outcome choose_columns(Reader *reader)
{
    const SampleFormat *format = reader->format;
    const Layout *layout = &reader->layout;
    const char *name = reader->preview.name;
    const size_t line = reader->preview.line_numbers[layout->first_row],
                 width = layout->empty + layout->width;
    reader->index = find_index_name(layout);
    const size_t usual = 1U + layout->tagged + (reader->index == INDEX_SURELY);
    const size_t first = format->first_column > 0 ? format->first_column
                         : layout->empty > 0      ? 1
                                                  : usual;
    const size_t last = format->last_column > 0 ? format->last_column : width;
    if (layout->width > CELLS_MAX)
        return bad_input("%s:%zu: too many columns; the limit is %d", name, line, CELLS_MAX);
    if (first > width || last > width)
        return bad_input("%s:%zu: there is no column %zu: the rows have %zu", name, line,
                         first > last ? first : last, width);
    if (first <= layout->empty)
        return bad_input("%s:%zu: column %zu, \"%.40s\", is empty; --columns %zu: leaves it out",
                         name, line, first, layout->header.items[first - 1], layout->empty + 1);
    reader->first_cell = first - 1 - layout->empty;
    reader->step = format->column_step > 0 ? format->column_step : 1;
    reader->samples.columns = (last - first) / reader->step + 1;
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
    else if (reader->samples.rows == 1 + reader->format->skip && reader->samples.columns > 1 &&
             !cell_is_numeric(cell))
        cause = "is not a number; --columns can leave out a column of text";
    return bad_input("%s:%zu: \"%.40s\" in column %zu %s", reader->preview.name, line, cell,
                     column + 1, cause);
}

static bool resize(void *address, size_t count, size_t size)
{
    void *larger = reallocarray(*(void **)address, count, size);
    if (larger != NULL)
        *(void **)address = larger;
    return larger != NULL;
}

static bool is_labelled(const Reader *reader)
{
    return reader->index == INDEX_SURELY && reader->first_cell > reader->layout.tagged;
}

static Outcome grow(Reader *reader, size_t line)
{
    Samples *samples = &reader->samples;
    reader->capacity += reader->capacity / 2 + 1;
    if (!resize(&samples->values, reader->capacity, samples->columns * sizeof(double)) ||
        !resize(&samples->lines, reader->capacity, sizeof *samples->lines) ||
        (is_labelled(reader) && !resize(&samples->labels, reader->capacity, sizeof(double))))
        return failure("%s:%zu: the table does not fit in memory", reader->preview.name, line);
    return DONE;
}

/* A row that is to be skipped may hold anything. */
static Outcome store_row(Reader *reader, size_t line, bool is_early)
{
    Samples *samples = &reader->samples;
    TRY(samples->rows == reader->capacity ? grow(reader, line) : DONE);
    const size_t index = samples->rows++;
    samples->lines[index] = (uint32_t)line;
    for (size_t i = 0; i < samples->columns + is_labelled(reader); i++) {
        const bool is_label = i == samples->columns;
        const size_t column =
            is_label ? reader->layout.tagged : reader->first_cell + i * reader->step;
        double *value =
            is_label ? &samples->labels[index] : &samples->values[index * samples->columns + i];
        const NumberForm form =
            column < reader->cells.count
                ? number_real(reader->cells.items[column], reader->layout.point, value)
                : NUMBER_MALFORMED;
        if (form != NUMBER_OK && !is_early)
            return refuse_cell(reader, line, column, form);
        if (form != NUMBER_OK)
            *value = is_label ? -INFINITY : NAN;
    }
    return DONE;
}

static Outcome add_row(Reader *reader, const char *content, size_t line)
{
    const Layout *layout = &reader->layout;
    Cells *cells = &reader->cells;
    cells_split(cells, content, layout->separator);
    /* Which rows are the first is known only once they are in order. */
    if (reader->samples.rows < reader->format->skip)
        return store_row(reader, line, true);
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
    return store_row(reader, line, false);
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
    if (outcome == DONE && reader->samples.rows <= reader->format->skip)
        return bad_input("%s: --skip %zu leaves nothing of its %zu rows", preview->name,
                         reader->format->skip, reader->samples.rows);
    return outcome;
}

static Outcome settle_index(Reader *reader)
{
    Samples *samples = &reader->samples;
    const size_t column = reader->first_cell + 1;
    if (reader->format->first_column > 0 || samples->labels != NULL)
        return DONE;
    const Counting counting = rows_counting(samples, reader->format->skip);
    if (counting == COUNTS_NOT)
        return DONE;
    if (reader->index == INDEX_NONE && (counting == COUNTS_UP || reader->layout.header.count == 0))
        return bad_input(
            "%s:%zu: column %zu %s, as an index does: give --columns %zu: to leave it out, or "
            "--columns %zu: if it is data",
            reader->preview.name, reader->preview.line_numbers[reader->layout.first_row], column,
            counting == COUNTS_UP ? "counts upwards" : "numbers the rows, though out of order",
            column + 1, column);
    if (reader->index != INDEX_NONE) {
        reader->first_cell++;
        rows_take_labels(samples);
    }
    return DONE;
}

static void copy_names(Reader *reader)
{
    const Cells *header = &reader->layout.header;
    const size_t first = reader->first_cell + header->count;
    Samples *samples = &reader->samples;
    if (first < reader->layout.width)
        return;
    samples->names = memory_allocate(samples->columns, sizeof *samples->names);
    for (size_t i = 0; i < samples->columns; i++)
        samples->names[i] =
            memory_printf("%s", header->items[first - reader->layout.width + i * reader->step]);
}

static Outcome read_table(Reader *reader)
{
    TRY(read_preview(reader));
    TRY(layout_find(&reader->preview, reader->format, &reader->layout));
    TRY(choose_columns(reader));
    TRY(read_rows(reader));
    TRY(settle_index(reader));
    copy_names(reader);
    return rows_arrange(&reader->samples, reader->preview.name, reader->format);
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
    free(samples->labels);
    free(samples->lines);
    *samples = (Samples){0};
}
