/* Finds a text table's separator, decimal mark, titles and header from its first lines. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/import/readers/text_table.h"

static const char SEPARATORS[] = " \t;,";

/* How many cells of a line are numbers and words. `tagged` means that the first is a word. */
typedef struct {
    size_t numbers, words;
    bool tagged;
} CellKinds;

static CellKinds count_kinds(const Cells *cells)
{
    CellKinds kinds = {.tagged = cells->count > 1 && !cell_is_numeric(cells->items[0])};
    for (size_t i = 0; i < cells->count; i++)
        kinds.numbers += cell_is_numeric(cells->items[i]);
    kinds.words = cells->count - kinds.numbers;
    return kinds;
}

static bool is_number(const char *cell, char point)
{
    double value = 0;
    const bool ends_in_comma = *cell != '\0' && strchr(cell, '\0')[-1] == ',';
    return !ends_in_comma && (number_real(cell, point, &value) != NUMBER_MALFORMED ||
                              (point == '.' && cell_is_complex(cell)));
}

/* The number of digits in those cells that are numbers. A cell such as "12 500" counts too, so that
 * it is later refused, and not split into two numbers. */
static size_t count_digits_in_numbers(const Cells *cells, char point)
{
    size_t digits = 0;
    for (size_t i = 0; i < cells->count; i++) {
        const char *cell = cells->items[i];
        if (is_number(cell, '.') || (point != '.' && is_number(cell, ',')) ||
            (cells->count > 1 && number_is_spaced(cell)))
            for (; *cell != '\0'; cell++)
                digits += isdigit((unsigned char)*cell) != 0;
    }
    return digits;
}

/* Chooses the separator that puts the most digits into numbers, and in a tie makes the fewest
 * cells. Only the later half of the lines in `preview` counts, since the first may be titles. */
static char find_separator(const Preview *preview, char point, Cells *cells)
{
    char best = ' ';
    size_t most_digits = 0, fewest_cells = SIZE_MAX;
    for (const char *separator = SEPARATORS; *separator != '\0'; separator++) {
        size_t digits = 0, count = 0;
        for (size_t line = preview->count / 2; line < preview->count; line++) {
            cells_split(cells, preview->lines[line], *separator);
            digits += count_digits_in_numbers(cells, point);
            count += cells->count;
        }
        if (digits > most_digits || (digits > 0 && digits == most_digits && count < fewest_cells)) {
            best = *separator;
            most_digits = digits;
            fewest_cells = count;
        }
    }
    return best;
}

/* Finds the number of cells in a row, and whether rows start with a word. The lines vote, so that
 * an error can name the odd one out; those that look most like rows of numbers count most. */
static void find_shape(const Preview *preview, TextDialect *dialect, Cells *cells)
{
    size_t widths[PREVIEW_LINES], weights[PREVIEW_LINES], most_votes = 0;
    bool tagged[PREVIEW_LINES];
    for (size_t line = 0; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], dialect->separator);
        const CellKinds kinds = count_kinds(cells);
        widths[line] = cells->count;
        tagged[line] = kinds.tagged;
        weights[line] = kinds.numbers == 0 ? 0 : kinds.words <= kinds.tagged ? 3 : 1;
        weights[line] += kinds.words == 0;
    }
    for (size_t line = 0; line < preview->count; line++) {
        size_t votes = 0;
        for (size_t other = 0; other < preview->count; other++)
            if (widths[other] == widths[line] && tagged[other] == tagged[line])
                votes += weights[other];
        if (votes > most_votes) {
            most_votes = votes;
            dialect->width = widths[line];
            dialect->tagged = tagged[line];
        }
    }
}

/* Whether a line is a title or header, and not a faulty row. `row` is a typical row of data. */
static bool is_title(const Cells *cells, const Cells *row, size_t width)
{
    const CellKinds kinds = count_kinds(cells), typical = count_kinds(row);
    if (kinds.numbers == 0)
        return true;
    if (typical.tagged && typical.numbers > 0 && strcmp(cells->items[0], row->items[0]) == 0)
        return false;
    if (cells->count == width)
        return kinds.words > kinds.numbers && kinds.words > typical.words;
    return kinds.words >= kinds.numbers;
}

/* Whether the cells number the columns, as 0 1 2 ... or sorted as text, 0 1 10 11 2 ... A word may
 * come first. */
static bool counts_columns(const Cells *cells)
{
    const size_t start = cells->count > 0 && !cell_is_numeric(cells->items[0]);
    if (cells->count < start + 2)
        return false;
    const size_t least = strcmp(cells->items[start], "1") == 0 && cells->count > start + 2;
    bool in_order = true, as_text = true;
    for (size_t i = start; i < cells->count; i++) {
        const char *cell = cells->items[i];
        const size_t number = strtoul(cell, NULL, 10) - least;
        if (!name_is_count(cell) || (*cell == '0' && cell[1]) || number >= cells->count - start)
            return false;
        in_order &= number == i - start;
        as_text &= i == start || strcmp(cells->items[i - 1], cell) < 0;
    }
    return in_order || as_text;
}

static bool has_fractions(const Preview *preview, size_t first, char separator)
{
    for (size_t line = first; line < preview->count; line++)
        if (strpbrk(preview->lines[line], separator == ',' ? "." : ".,") != NULL)
            return true;
    return false;
}

/* Whether a line is a header of up to 4 names, one of them like "t". A line "0 1" below it is then
 * data, and not a numbering of the columns. */
static bool names_time(const char *line, char separator)
{
    SCOPED(cells_free) Cells names = {0};
    cells_split(&names, line != NULL ? line : "", separator);
    size_t i = 0;
    while (i < names.count && name_meaning(names.items[i]) != MEANS_TIME)
        i++;
    return i < names.count && names.count <= 4;
}

/* Finds the first row of data, below any titles and any header that numbers the columns. */
static void find_first_row(const Preview *preview, bool is_long, TextDialect *dialect, Cells *cells)
{
    SCOPED(cells_free) Cells last = {0};
    cells_split(&last, preview->lines[preview->count - 1], dialect->separator);
    size_t line = 0;
    for (; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], dialect->separator);
        if (!is_title(cells, &last, dialect->width))
            break;
    }
    if (line < preview->count && counts_columns(cells) && !is_long &&
        !(cells->count <= 4 &&
          names_time(line > 0 ? preview->lines[line - 1] : preview->comment, dialect->separator)) &&
        has_fractions(preview, line + 1, dialect->separator)) {
        if (cells->count == dialect->width && count_kinds(cells).tagged == dialect->tagged)
            warning("%s:%zu: this line counts the columns, so it is taken as their names",
                    preview->name, preview->line_numbers[line]);
        line++;
    }
    dialect->first_row = line;
}

/* Splits a line, and returns whether it names `width` columns. One name more is allowed and
 * dropped, if it is for a last column of values or imaginary parts that is empty in every row. */
static bool split_names(const char *line, char separator, size_t width, Cells *names)
{
    cells_split(names, line, separator);
    if (names->count == width + 1 && width >= 2 &&
        name_meaning(names->items[width]) >= MEANS_VALUE &&
        name_meaning(names->items[width - 1]) != MEANS_NONE)
        names->count--;
    return names->count == width;
}

/* Whether a line is a header that also names empty cells at the ends of the first row. Empty
 * columns at the start keep their place, so that no other moves; those at the end are left out. */
static bool names_empty_columns(const Preview *preview, size_t line, char separator,
                                TextDialect *dialect)
{
    const Margins row = preview->margins[dialect->first_row], own = preview->margins[line];
    const bool has_gap = strstr(preview->lines[dialect->first_row], "\t\t") != NULL;
    const size_t before = row.start > own.start ? row.start - own.start : 0,
                 after = row.end > own.end && !has_gap ? row.end - own.end : 0,
                 width = before + dialect->width;
    Cells *header = &dialect->header;
    cells_split(header, preview->lines[line], separator);
    if (header->count == dialect->width || header->count < width || header->count > width + after)
        return false;
    if (header->count > width && name_meaning(header->items[width]) < MEANS_VALUE)
        report("note: ", "%s: the column \"%.40s\" is empty, and is left out", preview->name,
               header->items[width]);
    header->count = width;
    dialect->empty_columns = before;
    return true;
}

/* The header is the last line before the rows, if it has as many cells as they do, or one fewer.
 * Otherwise the last comment is tried, since numpy writes a header as a comment. */
static void find_header(const Preview *preview, TextDialect *dialect)
{
    Cells *header = &dialect->header;
    const size_t row = dialect->first_row, width = dialect->width;
    /* Names may hold spaces where tabs separate them. */
    const char separators[] = {(char)(dialect->separator == ' ' ? '\t' : dialect->separator),
                               dialect->separator};
    size_t line = row;
    while (line > 0 &&
           preview->lines[line - 1][strspn(preview->lines[line - 1], " \t,;-=_")] == '\0')
        line--;
    if (line > 0 && names_empty_columns(preview, line - 1, separators[0], dialect))
        return;
    for (size_t missing = 0; line > 0 && missing < 2; missing++)
        for (size_t i = 0; i < sizeof separators; i++)
            if (split_names(preview->lines[line - 1], separators[i], width - missing, header))
                return;
    const char *comment = preview->comment != NULL ? preview->comment : "";
    dialect->is_comment = true;
    if (!split_names(comment, dialect->separator, width, header) &&
        !split_names(comment, ' ', width, header))
        header->count = 0;
}

/* Refuses two tabs in a row if the header shows an empty cell there. Otherwise they count as
 * one. */
static Outcome check_tabs(const Preview *preview, const TextDialect *dialect, Cells *cells)
{
    const size_t row = dialect->first_row;
    const char *gap = strstr(preview->lines[row], "\t\t");
    if (gap == NULL || row == 0 || !dialect->is_comment)
        return DONE;
    size_t fields = 1, column = 2;
    for (const char *tab = preview->lines[row]; (tab = strchr(tab, '\t')) != NULL; tab++, fields++)
        column += tab < gap;
    cells_split(cells, preview->lines[row - 1], '\t');
    return cells->count != fields ? DONE
                                  : bad_input("%s:%zu: column %zu is empty", preview->name,
                                              preview->line_numbers[row], column);
}

/* Whether all rows are like 1,5, which may be one number with a decimal comma or two numbers. */
static bool commas_may_separate(const Preview *preview, const TextDialect *dialect, Cells *cells)
{
    for (size_t line = dialect->first_row; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], ',');
        if (cells->count != 2 || !is_number(preview->lines[line], ','))
            return false;
    }
    return true;
}

/* Chooses point or comma as the decimal mark, whichever is commoner. Refuses if the commas might
 * instead separate cells or thousands. */
static Outcome find_point(const Preview *preview, TextDialect *dialect, Cells *cells)
{
    if (commas_may_separate(preview, dialect, cells))
        return bad_input("%s:%zu: \"%.40s\" is ambiguous: give --decimal comma if it is one "
                         "number, or --decimal point if it is two",
                         preview->name, preview->line_numbers[dialect->first_row],
                         preview->lines[dialect->first_row]);
    size_t points = 0, commas = 0, grouped = 0, grouped_line = 0;
    for (size_t line = dialect->first_row; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], dialect->separator);
        for (size_t i = 0; i < cells->count; i++) {
            const char *cell = cells->items[i];
            points += strchr(cell, '.') != NULL && is_number(cell, '.');
            commas += strchr(cell, ',') != NULL && is_number(cell, ',');
            if (is_number(cell, ',') && number_is_grouped(cell, ',') && grouped++ == 0)
                grouped_line = preview->line_numbers[line];
        }
    }
    if (grouped > 0 && grouped == commas && points == 0)
        return bad_input("%s:%zu: a comma before three digits is ambiguous: give --decimal comma "
                         "if it is the decimal mark, or save the table without thousands "
                         "separators",
                         preview->name, grouped_line);
    dialect->point = commas - grouped > points ? ',' : '.';
    return DONE;
}

Outcome text_dialect_find(const Preview *preview, const SampleFormat *format, TextDialect *dialect)
{
    SCOPED(cells_free) Cells cells = {0};
    *dialect = (TextDialect){.point = format->point};
    dialect->separator = find_separator(preview, format->point, &cells);
    find_shape(preview, dialect, &cells);
    find_first_row(preview, format_is_long(format), dialect, &cells);
    dialect->tagged |= format->tag != NULL;
    if (dialect->first_row == preview->count)
        return bad_input("%s:%zu: no rows of numbers, only text such as \"%.40s\"", preview->name,
                         preview->line_numbers[preview->count - 1],
                         preview->lines[preview->count - 1]);
    find_header(preview, dialect);
    TRY(check_tabs(preview, dialect, &cells));
    return dialect->point == 0 ? find_point(preview, dialect, &cells) : DONE;
}
