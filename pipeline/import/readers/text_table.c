#include "pipeline/import/readers/text_table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/base/text.h"
#include "pipeline/import/readers/readers.h"

/* The layout is guessed from about PREVIEW_BYTES of a table's start, but FEWEST_LINES at least. */
enum { PREVIEW_BYTES = 1 << 20, FEWEST_LINES = 4 };

typedef struct {
    Text *text;
    const SampleFormat *format;
    Preview preview;
    TextDialect dialect;
    Cells cells;
    SamplesHead *head;
    Margins margins; /* the empty cells at both ends of the line that was read last */
    bool tag_found;  /* a row with the tag of --tag has been seen */
    size_t capacity; /* number of rows that the array has room for */
} TextTable;

static bool has_number(const char *line)
{
    for (; *line != '\0'; line += strspn(line, " \t,;\"'")) {
        if (isdigit((unsigned char)line[strspn(line, "+-.")]))
            return true;
        line += strcspn(line, " \t,;\"'");
    }
    return false;
}

/* Reads a comment line for column names or statuses. A spreadsheet may have quoted and padded
 * it. */
static Outcome read_comment(TextTable *table, const char *line)
{
    line += strspn(line, " \t,;\"");
    if (*line != '#' && !text_is_foreign_comment(line))
        return DONE;
    OWNED char *copy = memory_printf("%s", line + strspn(line, "#%!/ \t"));
    const char *words = text_trim(copy, " \t,;");
    if (table->preview.count == 0 && words[strspn(words, "-=_ \t")] != '\0') {
        free(table->preview.comment);
        table->preview.comment = memory_printf("%s", words);
    }
    return samples_head_add(table->head, text_trim(copy, " \t,;\""), text_name(table->text),
                            text_line_number(table->text));
}

static Margins find_margins(const char *line)
{
    Margins margins = {0};
    for (; *line != '\0' && strchr(" \t,;", *line) != NULL; line++)
        margins.start += *line != ' ';
    for (const char *end = strchr(line, '\0'); end > line && strchr(" \t,;", *--end) != NULL;)
        margins.end += *end != ' ';
    return margins;
}

/* Reads the next line, passing over blank lines, comments, and rows that --tag does not choose. */
static Outcome next_line(TextTable *table, char **line)
{
    const char *tag = table->format->tag;
    Outcome outcome = DONE;
    while ((outcome = text_next(table->text, line)) == DONE && *line != NULL) {
        TRY(read_comment(table, *line));
        table->margins = find_margins(*line);
        *line = cells_content(*line);
        const bool wanted = tag == NULL || cells_start_with(*line, tag);
        table->tag_found |= wanted;
        if (**line != '\0' && (wanted || (!table->tag_found && !has_number(*line))))
            break;
    }
    return outcome;
}

static Outcome read_preview(TextTable *table)
{
    Preview *preview = &table->preview;
    preview->name = text_name(table->text);
    size_t bytes = 0;
    while (preview->count < FEWEST_LINES ||
           (preview->count < PREVIEW_LINES && bytes < PREVIEW_BYTES)) {
        char *line = NULL;
        TRY(next_line(table, &line));
        if (line == NULL)
            break;
        bytes += strlen(line);
        preview->line_numbers[preview->count] = text_line_number(table->text);
        preview->margins[preview->count] = table->margins;
        preview->lines[preview->count++] = memory_printf("%s", line);
    }
    if (table->format->tag != NULL && !table->tag_found)
        return bad_input("%s: no row starts with the tag \"%s\"", preview->name,
                         table->format->tag);
    if (preview->count == 0)
        return bad_input("%s: no rows of numbers: the table is empty", preview->name);
    return DONE;
}

static void close_table(TextTable *table)
{
    for (size_t i = 0; i < table->preview.count; i++)
        free(table->preview.lines[i]);
    free(table->preview.comment);
    cells_free(&table->cells);
    cells_free(&table->dialect.header);
    text_close(table->text);
}

static Outcome refuse_ragged(const TextTable *table, const char *content, size_t line,
                             const Array *array)
{
    const Cells *cells = &table->cells;
    if (!has_number(content))
        return bad_input("%s:%zu: \"%.40s\" is not a row of numbers; # starts a comment",
                         array->name, line, content);
    const bool has_tag = array->tag_column > 0 && array->shape[0] > 0 && cells->count > 0;
    const char *tag =
        has_tag ? label_text(array->words, array_cell(array, 0, array->tag_column - 1)) : NULL;
    if (has_tag && !cell_is_numeric(cells->items[0]) && strcmp(tag, cells->items[0]) != 0)
        return bad_input(
            "%s:%zu: the tag changes from \"%.40s\" to \"%.40s\"; choose one with --tag",
            array->name, line, tag, cells->items[0]);
    return bad_input("%s:%zu: this row has %zu column%s, but the others have %zu", array->name,
                     line, cells->count, cells->count == 1 ? "" : "s", table->dialect.width);
}

/* Stores a cell as a number or a word. The table's first complex number makes the array complex. */
static void store_cell(const TextTable *table, const char *cell, size_t index, Array *array)
{
    double real = 0, imaginary = 0;
    const bool is_real = number_real(cell, array->point, &real) == NUMBER_OK;
    const bool is_complex =
        !is_real && cell_is_complex(cell) && number_complex(cell, &real, &imaginary) == NUMBER_OK;
    if (is_complex && !array->is_complex) {
        numbers_widen(&array->values, index, table->capacity * array->shape[1]);
        array->is_complex = true;
        array->strides[0] *= array->strides[1] = 2;
    }
    array->values[index << array->is_complex] =
        is_real || is_complex ? real : label_of_word(array->words, cell);
    if (array->is_complex)
        array->values[2 * index + 1] = imaginary;
}

/* Appends a row to the array. A row of the wrong length is kept if --skip may drop it, which is
 * known only after sorting. Its last cell is then stored as empty, so that any use of it is
 * refused. */
static Outcome store_row(TextTable *table, const char *content, size_t line, Array *array)
{
    const Cells *cells = &table->cells;
    const size_t row = array->shape[0], width = array->shape[1],
                 empty = table->dialect.empty_columns;
    cells_split(&table->cells, content, table->dialect.separator);
    const bool is_ragged = cells->count != table->dialect.width;
    if (is_ragged && (row >= table->format->skip || table->format->transpose))
        return refuse_ragged(table, content, line, array);
    if (row == table->capacity) {
        table->capacity += table->capacity / 2 + 1;
        if (!memory_try_resize(&array->values, table->capacity,
                               array->strides[0] * sizeof(double)) ||
            !memory_try_resize(&array->lines, table->capacity, sizeof *array->lines))
            return failure("%s:%zu: the table does not fit in memory", array->name, line);
    }
    for (size_t i = 0; i < width; i++) {
        const bool is_there =
            i >= empty && i - empty < cells->count && !(is_ragged && i + 1 == width);
        store_cell(table, is_there ? cells->items[i - empty] : "", row * width + i, array);
    }
    array->lines[array->shape[0]++] = (uint32_t)line;
    return DONE;
}

/* Sets the array's width, column names and tag column from the layout found in the first lines. */
static Outcome apply_dialect(const TextTable *table, Array *array)
{
    const TextDialect *dialect = &table->dialect;
    const size_t width = dialect->empty_columns + dialect->width, named = dialect->header.count;
    if (width > SAMPLES_MAX_COLUMNS && !table->format->transpose && table->format->rank == 0)
        return bad_input("%s:%zu: too many columns; the limit is %d", array->name,
                         table->preview.line_numbers[dialect->first_row], SAMPLES_MAX_COLUMNS);
    array->rank = 2;
    array->shape[1] = array->strides[0] = width;
    array->strides[1] = 1;
    array->point = dialect->point;
    array->tag_column = dialect->tagged ? dialect->empty_columns + 1 : 0;
    array->has_header = named > 0 && !dialect->is_comment;
    array->names = named > 0 ? memory_allocate(width, sizeof *array->names) : NULL;
    for (size_t i = 0; i < named; i++)
        array->names[width - named + i] = dictionary_keep(array->words, dialect->header.items[i]);
    return DONE;
}

Outcome text_table_read(Stream **stream, const SampleFormat *format, Array *array)
{
    SCOPED(close_table)
    TextTable table = {text_create(*stream), .format = format, .head = &array->head};
    *stream = NULL;
    const Preview *preview = &table.preview;
    TRY(read_preview(&table));
    TRY(text_dialect_find(preview, format, &table.dialect));
    TRY(apply_dialect(&table, array));
    for (size_t i = table.dialect.first_row; i < preview->count; i++)
        TRY(store_row(&table, preview->lines[i], preview->line_numbers[i], array));
    for (char *line = NULL;;) {
        TRY(next_line(&table, &line));
        if (line == NULL)
            return DONE;
        TRY(store_row(&table, line, text_line_number(table.text), array));
    }
}
