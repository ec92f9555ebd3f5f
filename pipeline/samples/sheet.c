#include "pipeline/samples/sheet.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

/* The preview stops growing here, so that long lines cost no more than short ones. */
enum { PREVIEW_BYTES = 1 << 20, FEWEST_LINES = 4 };

static bool has_number(const char *line)
{
    for (; *line != '\0'; line += strspn(line, " \t,;\"'")) {
        if (isdigit((unsigned char)line[strspn(line, "+-.")]))
            return true;
        line += strcspn(line, " \t,;\"'");
    }
    return false;
}

static void keep_comment(Preview *preview, const char *line)
{
    line += strspn(line, " \t");
    const char *words = line + strspn(line, "#%!/ \t");
    if ((*line != '#' && !text_is_foreign_comment(line)) || words[strspn(words, "-=_ \t")] == '\0')
        return;
    free(preview->comment);
    preview->comment = memory_printf("%s", words);
}

/* The next line that is not blank, a comment, or a row with another tag than the one asked for. */
static Outcome next_line(Sheet *sheet, char **line)
{
    const char *tag = sheet->format->tag;
    Outcome outcome = DONE;
    while ((outcome = text_next(sheet->text, line)) == DONE && *line != NULL) {
        const char *start = *line;
        if (sheet->preview.count == 0)
            keep_comment(&sheet->preview, start);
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

Outcome sheet_open(Sheet *sheet, Stream *stream, const SampleFormat *format)
{
    *sheet = (Sheet){.text = text_create(stream), .format = format};
    TRY(read_preview(sheet));
    TRY(layout_find(&sheet->preview, format, &sheet->layout));
    sheet->served = sheet->layout.first_row;
    sheet->line = sheet->preview.line_numbers[sheet->served];
    if (sheet->layout.width > CELLS_MAX)
        return bad_input("%s:%zu: too many columns; the limit is %d", sheet->preview.name,
                         sheet->line, CELLS_MAX);
    return DONE;
}

void sheet_close(Sheet *sheet)
{
    for (size_t i = 0; i < sheet->preview.count; i++)
        free(sheet->preview.lines[i]);
    free(sheet->preview.comment);
    free(sheet->first_tag);
    cells_free(&sheet->cells);
    cells_free(&sheet->layout.header);
    text_close(sheet->text);
}

Outcome sheet_next(Sheet *sheet)
{
    char *line = NULL;
    if (sheet->served < sheet->preview.count) {
        sheet->line = sheet->preview.line_numbers[sheet->served];
        line = sheet->preview.lines[sheet->served++];
    } else {
        TRY(next_line(sheet, &line));
        sheet->line = text_line_number(sheet->text);
    }
    sheet->content = line;
    if (line != NULL)
        cells_split(&sheet->cells, line, sheet->layout.separator);
    return DONE;
}

/* Rows with different tags are different quantities, unless each has its own and the user has
 * said where the data are: then the tags are labels. */
static Outcome check_tag(Sheet *sheet, const char *tag, size_t line)
{
    if (sheet->first_tag == NULL) {
        sheet->first_tag = memory_printf("%s", tag);
        return DONE;
    }
    const bool same = strcmp(tag, sheet->first_tag) == 0;
    sheet->tag_repeats |= same;
    sheet->tag_changes |= !same;
    if (!sheet->tag_changes || (!sheet->tag_repeats && sheet->format->first_column > 0))
        return DONE;
    if (same)
        return bad_input("%s:%zu: the tag \"%.40s\" returns after others; choose one with --tag",
                         sheet->preview.name, line, tag);
    return bad_input(
        "%s:%zu: the tag changes from \"%.40s\" to \"%.40s\"; choose one with --tag%s",
        sheet->preview.name, line, sheet->first_tag, tag,
        !sheet->tag_repeats ? ", or give --columns 2: if they only label rows"
        : sheet->layout.width <= 8
            ? ", or give --config 1 with --time and --value if they name configurations"
            : "");
}

Outcome sheet_check_row(Sheet *sheet, bool has_one_tag)
{
    const Cells *cells = &sheet->cells;
    const char *name = sheet->preview.name;
    const size_t line = sheet->line, width = sheet->layout.width;
    has_one_tag &= sheet->layout.tagged && sheet->format->tag == NULL;
    if (has_one_tag && cells->count > 1 && !cell_is_numeric(cells->items[0]))
        TRY(check_tag(sheet, cells->items[0], line));
    if (cells->count != width && !has_number(sheet->content))
        return bad_input("%s:%zu: \"%.40s\" is not a row of numbers; # starts a comment", name,
                         line, sheet->content);
    if (cells->count != width)
        return bad_input("%s:%zu: this row has %zu column%s, but the others have %zu", name, line,
                         cells->count, cells->count == 1 ? "" : "s", width);
    if (has_one_tag && cell_is_numeric(cells->items[0]))
        return bad_input("%s:%zu: this row starts with \"%.40s\", but the others with a tag", name,
                         line, cells->items[0]);
    return DONE;
}

const char *sheet_name(const Sheet *sheet, size_t cell)
{
    const Layout *layout = &sheet->layout;
    const size_t shifted = cell + layout->header.count;
    return shifted < layout->width ? NULL : layout->header.items[shifted - layout->width];
}

bool sheet_is_complex(Sheet *sheet, size_t first, size_t last, size_t step)
{
    for (size_t line = sheet->layout.first_row; line < sheet->preview.count; line++) {
        if (strpbrk(sheet->preview.lines[line], "(ij") == NULL)
            continue;
        cells_split(&sheet->cells, sheet->preview.lines[line], sheet->layout.separator);
        for (size_t cell = first; cell <= last && cell < sheet->cells.count; cell += step)
            if (cell_is_complex(sheet->cells.items[cell]))
                return true;
    }
    return false;
}

NumberForm sheet_number(const Sheet *sheet, size_t cell, double *real, double *imaginary)
{
    if (cell >= sheet->cells.count)
        return NUMBER_MALFORMED;
    const char *text = sheet->cells.items[cell];
    return imaginary != NULL ? number_complex(text, real, imaginary)
                             : number_real(text, sheet->layout.point, real);
}

Outcome sheet_refuse(const Sheet *sheet, size_t cell, NumberForm form, const char *advice)
{
    const char *text = sheet->cells.items[cell], *cause = "is not a number";
    const size_t column = sheet->layout.empty + cell + 1;
    const bool comma = sheet->layout.point == ',';
    double value = 0;
    if (*text == '\0')
        return bad_input("%s:%zu: column %zu is empty", sheet->preview.name, sheet->line, column);
    if (form == NUMBER_NOT_FINITE)
        cause = "is not a finite number";
    else if (form == NUMBER_OUT_OF_RANGE)
        cause = "is beyond double precision";
    else if (cell_is_complex(text))
        cause = "is complex, but the first rows are real";
    else if (number_real(text, comma ? '.' : ',', &value) == NUMBER_OK)
        cause = comma ? "has a point, but the decimal mark is a comma (see --decimal)"
                      : "has a comma, but the decimal mark is a point (see --decimal)";
    else if (number_is_spaced(text) ||
             (*text != '(' && strchr(text, '.') != NULL && strchr(text, ',') != NULL))
        cause = "is not a number; save the table without thousands separators";
    return bad_input("%s:%zu: \"%.40s\" in column %zu %s%s", sheet->preview.name, sheet->line, text,
                     column, cause, cell_is_numeric(text) ? "" : advice);
}
