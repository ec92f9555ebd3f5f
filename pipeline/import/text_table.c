#include "pipeline/import/text_table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/base/text.h"
#include "pipeline/import/text_dialect.h"

/* The preview stops growing here, so that long lines cost no more than short ones. */
enum { PREVIEW_BYTES = 1 << 20, FEWEST_LINES = 4 };

typedef struct {
    Text *text;
    const SampleFormat *format;
    Preview preview;
    Layout layout;
    Cells cells;
    SamplesHead *head;
    size_t indent;   /* of the last line */
    bool tag_found;  /* the one that the format asks for */
    size_t capacity; /* of the array, in rows */
} Sheet;

static bool has_number(const char *line)
{
    for (; *line != '\0'; line += strspn(line, " \t,;\"'")) {
        if (isdigit((unsigned char)line[strspn(line, "+-.")]))
            return true;
        line += strcspn(line, " \t,;\"'");
    }
    return false;
}

/* Takes note of a line that is a comment. A spreadsheet may have quoted and padded such a line. */
static Outcome read_comment(Sheet *sheet, const char *line)
{
    line += strspn(line, " \t,;\"");
    if (*line != '#' && !text_is_foreign_comment(line))
        return DONE;
    OWNED char *copy = memory_printf("%s", line + strspn(line, "#%!/ \t"));
    const char *words = text_trim(copy, " \t,;");
    if (sheet->preview.count == 0 && words[strspn(words, "-=_ \t")] != '\0') {
        free(sheet->preview.comment);
        sheet->preview.comment = memory_printf("%s", words);
    }
    return samples_head_add(sheet->head, text_trim(copy, " \t,;\""), text_name(sheet->text),
                            text_line_number(sheet->text));
}

/* The next line that is not blank, a comment, or a row with another tag than the one asked for. */
static Outcome next_line(Sheet *sheet, char **line)
{
    const char *tag = sheet->format->tag;
    Outcome outcome = DONE;
    while ((outcome = text_next(sheet->text, line)) == DONE && *line != NULL) {
        const char *start = *line;
        TRY(read_comment(sheet, start));
        *line = cells_content(*line);
        for (sheet->indent = 0; start < *line; start++)
            sheet->indent += *start != ' ';
        const bool wanted = tag == NULL || cells_start_with(*line, tag);
        sheet->tag_found |= wanted;
        if (**line != '\0' && (wanted || (!sheet->tag_found && !has_number(*line))))
            break;
    }
    return outcome;
}

static Outcome read_preview(Sheet *sheet)
{
    Preview *preview = &sheet->preview;
    preview->name = text_name(sheet->text);
    size_t bytes = 0;
    while (preview->count < FEWEST_LINES ||
           (preview->count < PREVIEW_LINES && bytes < PREVIEW_BYTES)) {
        char *line = NULL;
        TRY(next_line(sheet, &line));
        if (line == NULL)
            break;
        bytes += strlen(line);
        preview->line_numbers[preview->count] = text_line_number(sheet->text);
        preview->indents[preview->count] = sheet->indent;
        preview->lines[preview->count++] = memory_printf("%s", line);
    }
    if (sheet->format->tag != NULL && !sheet->tag_found)
        return bad_input("%s: no row starts with the tag \"%s\"", preview->name,
                         sheet->format->tag);
    if (preview->count == 0)
        return bad_input("%s: no rows of numbers: the table is empty", preview->name);
    return DONE;
}

static void close_sheet(Sheet *sheet)
{
    for (size_t i = 0; i < sheet->preview.count; i++)
        free(sheet->preview.lines[i]);
    free(sheet->preview.comment);
    cells_free(&sheet->cells);
    cells_free(&sheet->layout.header);
    text_close(sheet->text);
}

static Outcome refuse_ragged(const Sheet *sheet, const char *content, size_t line,
                             const Array *array)
{
    const Cells *cells = &sheet->cells;
    if (!has_number(content))
        return bad_input("%s:%zu: \"%.40s\" is not a row of numbers; # starts a comment",
                         array->name, line, content);
    const bool has_tag = array->tags > 0 && array->shape[0] > 0 && cells->count > 0;
    const char *tag =
        has_tag ? label_text(array->words, array_cell(array, 0, array->tags - 1)) : NULL;
    if (has_tag && !cell_is_numeric(cells->items[0]) && strcmp(tag, cells->items[0]) != 0)
        return bad_input(
            "%s:%zu: the tag changes from \"%.40s\" to \"%.40s\"; choose one with --tag",
            array->name, line, tag, cells->items[0]);
    return bad_input("%s:%zu: this row has %zu column%s, but the others have %zu", array->name,
                     line, cells->count, cells->count == 1 ? "" : "s", sheet->layout.width);
}

/* The first complex number makes all of them so. */
static void store_cell(const Sheet *sheet, const char *cell, size_t index, Array *array)
{
    double real = 0, imaginary = 0;
    const bool is_real = number_real(cell, array->point, &real) == NUMBER_OK;
    const bool is_complex =
        !is_real && cell_is_complex(cell) && number_complex(cell, &real, &imaginary) == NUMBER_OK;
    if (is_complex && !array->is_complex) {
        numbers_widen(&array->values, index, sheet->capacity * array->shape[1]);
        array->is_complex = true;
        array->strides[0] *= array->strides[1] = 2;
    }
    array->values[index << array->is_complex] =
        is_real || is_complex ? real : label_of_word(array->words, cell);
    if (array->is_complex)
        array->values[2 * index + 1] = imaginary;
}

/* A row that --skip may leave out can hold anything. If it is ragged, its last cell is no number,
 * since which rows are the first is known only once they are in order. */
static Outcome store_row(Sheet *sheet, const char *content, size_t line, Array *array)
{
    const Cells *cells = &sheet->cells;
    const size_t row = array->shape[0], width = array->shape[1], empty = sheet->layout.empty;
    cells_split(&sheet->cells, content, sheet->layout.separator);
    const bool is_ragged = cells->count != sheet->layout.width;
    if (is_ragged && (row >= sheet->format->skip || sheet->format->transpose))
        return refuse_ragged(sheet, content, line, array);
    if (row == sheet->capacity) {
        sheet->capacity += sheet->capacity / 2 + 1;
        if (!memory_try_resize(&array->values, sheet->capacity,
                               array->strides[0] * sizeof(double)) ||
            !memory_try_resize(&array->lines, sheet->capacity, sizeof *array->lines))
            return failure("%s:%zu: the table does not fit in memory", array->name, line);
    }
    for (size_t i = 0; i < width; i++) {
        const bool is_there =
            i >= empty && i - empty < cells->count && !(is_ragged && i + 1 == width);
        store_cell(sheet, is_there ? cells->items[i - empty] : "", row * width + i, array);
    }
    array->lines[array->shape[0]++] = (uint32_t)line;
    return DONE;
}

static Outcome take_layout(const Sheet *sheet, Array *array)
{
    const Layout *layout = &sheet->layout;
    const size_t width = layout->empty + layout->width, named = layout->header.count;
    if (width > SAMPLES_MAX_COLUMNS && !sheet->format->transpose && sheet->format->rank == 0)
        return bad_input("%s:%zu: too many columns; the limit is %d", array->name,
                         sheet->preview.line_numbers[layout->first_row], SAMPLES_MAX_COLUMNS);
    array->rank = 2;
    array->shape[1] = array->strides[0] = width;
    array->strides[1] = 1;
    array->point = layout->point;
    array->tags = layout->tagged ? layout->empty + 1 : 0;
    array->has_header = named > 0 && !layout->is_comment;
    array->names = named > 0 ? memory_allocate(width, sizeof *array->names) : NULL;
    for (size_t i = 0; i < named; i++)
        array->names[width - named + i] = dictionary_keep(array->words, layout->header.items[i]);
    return DONE;
}

Outcome sheet_read(Stream *stream, const SampleFormat *format, Array *array)
{
    SCOPED(close_sheet) Sheet sheet = {text_create(stream), .format = format, .head = &array->head};
    const Preview *preview = &sheet.preview;
    TRY(read_preview(&sheet));
    TRY(layout_find(preview, format, &sheet.layout));
    TRY(take_layout(&sheet, array));
    for (size_t i = sheet.layout.first_row; i < preview->count; i++)
        TRY(store_row(&sheet, preview->lines[i], preview->line_numbers[i], array));
    for (char *line = NULL;;) {
        TRY(next_line(&sheet, &line));
        if (line == NULL)
            return DONE;
        TRY(store_row(&sheet, line, text_line_number(sheet.text), array));
    }
}
