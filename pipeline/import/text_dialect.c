#include "pipeline/import/text_dialect.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/import/names.h"

static const char SEPARATORS[] = " \t;,";

/* What a line's cells are. */
typedef struct {
    size_t numbers;
    size_t words;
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

/* Spaced thousands count where a separator sets them off, so that they are refused, not split. */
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

/* The best separator puts the most digits into numbers, and with the fewest cells. Only the later
 * lines vote, since the first may be titles. */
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

/* The commonest shape among the lines that hold numbers, so that the odd row gets the blame. */
static void find_shape(const Preview *preview, Layout *layout, Cells *cells)
{
    size_t widths[PREVIEW_LINES], most_votes = 0;
    bool tagged[PREVIEW_LINES];
    size_t weights[PREVIEW_LINES];
    for (size_t line = 0; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], layout->separator);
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
            layout->width = widths[line];
            layout->tagged = tagged[line];
        }
    }
}

/* A row with a fault in it must not pass for a title. */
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

/* Columns named by their time slices, 0 1 2 ... or sorted as text, 0 1 10 11 2 ..., perhaps after a
 * word for the first. */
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

/* Under the names "t value", a line "0 1" is a row. */
static bool names_time(const char *line, char separator)
{
    SCOPED(cells_free) Cells names = {0};
    cells_split(&names, line != NULL ? line : "", separator);
    size_t i = 0;
    while (i < names.count && name_meaning(names.items[i]) != MEANS_TIME)
        i++;
    return i < names.count && names.count <= 4;
}

static void find_first_row(const Preview *preview, bool is_long, Layout *layout, Cells *cells)
{
    SCOPED(cells_free) Cells last = {0};
    cells_split(&last, preview->lines[preview->count - 1], layout->separator);
    size_t line = 0;
    for (; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], layout->separator);
        if (!is_title(cells, &last, layout->width))
            break;
    }
    if (line < preview->count && counts_columns(cells) && !is_long &&
        !(cells->count <= 4 &&
          names_time(line > 0 ? preview->lines[line - 1] : preview->comment, layout->separator)) &&
        has_fractions(preview, line + 1, layout->separator)) {
        if (cells->count == layout->width && count_kinds(cells).tagged == layout->tagged)
            warning("%s:%zu: this line counts the columns, so it is taken as their names",
                    preview->name, preview->line_numbers[line]);
        line++;
    }
    layout->first_row = line;
}

/* Whether the line has a name for each of `width` cells. With one number to a row, a last column of
 * numbers or of their imaginary parts may have been left empty. */
static bool split_names(const char *line, char separator, size_t width, Cells *names)
{
    cells_split(names, line, separator);
    if (names->count == width + 1 && width >= 2 &&
        name_meaning(names->items[width]) >= MEANS_VALUE &&
        name_meaning(names->items[width - 1]) != MEANS_NONE)
        names->count--;
    return names->count == width;
}

/* The last line before the rows that has as many cells as they do, or one fewer. Failing that, the
 * last comment, which is how numpy writes a header. */
static void find_header(const Preview *preview, Layout *layout)
{
    Cells *header = &layout->header;
    const size_t row = layout->first_row, width = layout->width;
    /* Names may hold spaces where tabs separate them. */
    const char separators[] = {(char)(layout->separator == ' ' ? '\t' : layout->separator),
                               layout->separator};
    size_t line = row;
    while (line > 0 &&
           preview->lines[line - 1][strspn(preview->lines[line - 1], " \t,;-=_")] == '\0')
        line--;
    /* Dropping a header that is too wide would shift the columns in silence. */
    if (line > 0 && preview->indents[row] > preview->indents[line - 1]) {
        layout->empty = preview->indents[row] - preview->indents[line - 1];
        cells_split(header, preview->lines[line - 1], separators[0]);
        if (header->count == width + layout->empty)
            return;
        layout->empty = 0;
    }
    for (size_t missing = 0; line > 0 && missing < 2; missing++)
        for (size_t i = 0; i < sizeof separators; i++)
            if (split_names(preview->lines[line - 1], separators[i], width - missing, header))
                return;
    const char *comment = preview->comment != NULL ? preview->comment : "";
    layout->is_comment = true;
    if (!split_names(comment, layout->separator, width, header) &&
        !split_names(comment, ' ', width, header))
        header->count = 0;
}

/* Several tabs are one separator, unless the header shows that an empty cell lies between them. */
static Outcome check_tabs(const Preview *preview, const Layout *layout, Cells *cells)
{
    const size_t row = layout->first_row;
    const char *gap = strstr(preview->lines[row], "\t\t");
    if (gap == NULL || row == 0 || !layout->is_comment)
        return DONE;
    size_t fields = 1, column = 2;
    for (const char *tab = preview->lines[row]; (tab = strchr(tab, '\t')) != NULL; tab++, fields++)
        column += tab < gap;
    cells_split(cells, preview->lines[row - 1], '\t');
    return cells->count != fields ? DONE
                                  : bad_input("%s:%zu: column %zu is empty", preview->name,
                                              preview->line_numbers[row], column);
}

/* Rows such as 1,5 are one number or two. */
static bool commas_may_separate(const Preview *preview, const Layout *layout, Cells *cells)
{
    for (size_t line = layout->first_row; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], ',');
        if (cells->count != 2 || !is_number(preview->lines[line], ','))
            return false;
    }
    return true;
}

static Outcome find_point(const Preview *preview, Layout *layout, Cells *cells)
{
    if (commas_may_separate(preview, layout, cells))
        return bad_input("%s:%zu: \"%.40s\" is ambiguous: give --decimal comma if it is one "
                         "number, or --decimal point if it is two",
                         preview->name, preview->line_numbers[layout->first_row],
                         preview->lines[layout->first_row]);
    size_t points = 0, commas = 0, grouped = 0, grouped_line = 0;
    for (size_t line = layout->first_row; line < preview->count; line++) {
        cells_split(cells, preview->lines[line], layout->separator);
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
    layout->point = commas - grouped > points ? ',' : '.';
    return DONE;
}

Outcome layout_find(const Preview *preview, const SampleFormat *format, Layout *layout)
{
    SCOPED(cells_free) Cells cells = {0};
    *layout = (Layout){.point = format->point};
    layout->separator = find_separator(preview, format->point, &cells);
    find_shape(preview, layout, &cells);
    find_first_row(preview, format_is_long(format), layout, &cells);
    layout->tagged |= format->tag != NULL;
    if (layout->first_row == preview->count)
        return bad_input("%s:%zu: no rows of numbers, only text such as \"%.40s\"", preview->name,
                         preview->line_numbers[preview->count - 1],
                         preview->lines[preview->count - 1]);
    find_header(preview, layout);
    TRY(check_tabs(preview, layout, &cells));
    return layout->point == 0 ? find_point(preview, layout, &cells) : DONE;
}
