/* Cuts one line of a text table into cells, and tells numbers from words. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/base/number.h"
#include "pipeline/base/text.h"
#include "pipeline/import/readers/text_table.h"

static const char SEPARATORS[] = " \t,;";

/* Whether the text starts with a spreadsheet's error value, whose # does not start a comment. */
static bool starts_with_error(const char *text)
{
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#NAME?", "#NUM!", "#REF!", "#VALUE!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (strncmp(text, errors[i], strlen(errors[i])) == 0)
            return true;
    return false;
}

/* Where a comment starts: at a # that opens the line or a cell. NULL if the line has none. */
static char *find_comment(char *line)
{
    for (char *mark = strchr(line, '#'); mark != NULL; mark = strchr(mark + 1, '#')) {
        const bool opens_quote = mark == line + 1 && *line == '"';
        if (!starts_with_error(mark) && (mark == line || opens_quote))
            return line;
        if (!starts_with_error(mark) && strchr(SEPARATORS, mark[-1]) != NULL)
            return mark;
    }
    return NULL;
}

char *cells_content(char *line)
{
    line += strspn(line, SEPARATORS);
    char *comment = text_is_foreign_comment(line) ? line : find_comment(line);
    if (comment != NULL)
        *comment = '\0';
    if (line[strspn(line, " \t,;\"")] == '\0')
        *line = '\0';
    return text_trim(line, SEPARATORS);
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool ends_cell(char c, char separator)
{
    return c == '\0' || c == separator || (separator == ' ' && c == '\t');
}

/* Copies the text between a pair of quotes, in which a doubled quote stands for one. A quote that
 * is never closed is an ordinary character. */
static const char *copy_quoted(const char *from, char **to)
{
    const char quote = *from;
    if ((quote != '"' && quote != '\'') || strchr(from + 1, quote) == NULL)
        return from;
    for (from++; is_blank(*from);)
        from++;
    for (; *from != '\0'; from++) {
        if (*from == quote && *++from != quote)
            break;
        *(*to)++ = *from;
    }
    return from;
}

/* Copies a complex number such as (1, 2), whose comma and blanks separate no cells. */
static const char *copy_bracketed(const char *from, char **to)
{
    const size_t inside = *from == '(' ? strspn(from + 1, "0123456789.+-eEdDj ,naif") : 0;
    if (inside == 0 || from[1 + inside] != ')')
        return from;
    *to = mempcpy(*to, from, inside + 2);
    return from + inside + 2;
}

void cells_split(Cells *cells, const char *line, char separator)
{
    const size_t size = strlen(line) + 1;
    if (size > cells->text_capacity) {
        cells->text_capacity = 2 * size;
        cells->text = memory_resize(cells->text, cells->text_capacity, 1);
    }
    cells->count = 0;
    char *end = cells->text;
    while (*line != '\0') {
        while (is_blank(*line))
            line++;
        char *cell = end;
        for (line = copy_bracketed(copy_quoted(line, &end), &end); !ends_cell(*line, separator);)
            *end++ = *line++;
        while (end > cell && is_blank(end[-1]))
            end--;
        *end++ = '\0';
        line += *line != '\0';
        if (cells->count == cells->capacity) {
            cells->capacity = 2 * cells->capacity + 16;
            cells->items = memory_resize(cells->items, cells->capacity, sizeof *cells->items);
        }
        if (*cell != '\0' || cells->count > 0)
            cells->items[cells->count++] = cell;
    }
    while (cells->count > 0 && *cells->items[cells->count - 1] == '\0')
        cells->count--;
}

void cells_free(Cells *cells)
{
    free(cells->items);
    free(cells->text);
}

bool cells_start_with(const char *line, const char *text)
{
    const bool quoted = *line == '"' || *line == '\'';
    const size_t length = strlen(text);
    if (strncmp(line + quoted, text, length) != 0)
        return false;
    return quoted ? line[1 + length] == *line : strchr(SEPARATORS, line[length]) != NULL;
}

bool cell_is_complex(const char *cell)
{
    double real = 0, imaginary = 0;
    return strpbrk(cell, "(ij") != NULL && number_real(cell, '.', &real) == NUMBER_MALFORMED &&
           number_complex(cell, &real, &imaginary) != NUMBER_MALFORMED;
}

bool cell_is_numeric(const char *cell)
{
    double real = 0, imaginary = 0;
    if (number_complex(cell, &real, &imaginary) != NUMBER_MALFORMED || starts_with_error(cell) ||
        strcasecmp(cell, "NA") == 0 || strcasecmp(cell, "N/A") == 0 ||
        strncmp(cell, "***", 3) == 0 || number_is_spaced(cell))
        return true;
    cell += strspn(cell, "+-([{<~*");
    cell += strspn(cell, "0123456789");
    return (*cell == '.' || *cell == ',') && isdigit((unsigned char)cell[1]);
}
