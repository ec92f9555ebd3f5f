#include "pipeline/base/show.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/number.h"

/* Significant digits to print: 2 for an error or a probability, 6 for other numbers, and up to 12
 * to tell neighbouring rows apart, since grid_point() rounds to 12. */
enum { ERROR_DIGITS = 2, VALUE_DIGITS = 6, DISTINCT_DIGITS = 12 };
enum { ROUNDED_BYTES = 32 };

/* How one column is printed. */
typedef struct {
    size_t column;
    size_t error; /* the column that holds this column's errors, or 0 if there is none */
    int digits;   /* the fewest significant digits to print */
    size_t width;
} Style;

TableCells show_split(char *text)
{
    TableCells table = {0};
    size_t count = 0;
    for (const char *at = text; *at != '\0'; at++) {
        count += *at == '\t' || *at == '\n';
        if (*at == '\n' && table.rows++ == 0)
            table.columns = count;
    }
    table.cells = memory_allocate(count, sizeof *table.cells);
    for (size_t i = 0; i < count; i++)
        table.cells[i] = strsep(&text, "\t\n");
    return table;
}

static const char *cell_at(const TableCells *table, size_t row, size_t column)
{
    return table->cells[row * table->columns + column];
}

/* The finite number in a cell, or NAN if the cell holds other text. */
static double number_at(const TableCells *table, size_t row, size_t column)
{
    const double value = number_or_nan(cell_at(table, row, column));
    return isfinite(value) ? value : NAN;
}

/* How many significant digits of `value` reach down to the first digit of `step`. */
static int digits_down_to(double value, double step)
{
    return value == 0 ? 1 : (int)(floor(log10(fabs(value))) - floor(log10(fabs(step)))) + 1;
}

static bool names_error(const char *name)
{
    const size_t length = strlen(name), ending = strlen("error");
    return length >= ending && strcmp(name + length - ending, "error") == 0;
}

/* For each column X, the column of its errors, or 0. That is X_error, or else the next column if it
 * is called `error` or shares the start of its name, as `tau_error` does after `tau_int`. */
static size_t *find_errors(const TableCells *table)
{
    size_t *errors = memory_allocate(table->columns, sizeof *errors);
    SCOPED(dictionary_free) Dictionary names = {0};
    OWNED size_t *column_of = memory_allocate(2 * table->columns, sizeof *column_of);
    for (size_t i = 0; i < table->columns; i++)
        column_of[dictionary_index(&names, table->cells[i])] = i;
    for (size_t i = 0; i < table->columns; i++) {
        OWNED char *name = memory_printf("%s_error", table->cells[i]);
        errors[i] = column_of[dictionary_index(&names, name)];
        const char *next = i + 1 < table->columns ? table->cells[i + 1] : "";
        if (errors[i] == 0 && names_error(next) &&
            strncmp(next, table->cells[i], strlen(next) - strlen("error")) == 0)
            errors[i] = i + 1;
    }
    return errors;
}

/* The fewest significant digits for a column. A column without errors, such as a scan's key, gets
 * enough to tell neighbouring rows apart. */
static int least_digits(const TableCells *table, size_t column, bool has_error)
{
    const char *name = table->cells[column];
    if (names_error(name) || strcmp(name, "p") == 0 || strcmp(name, "weight") == 0)
        return ERROR_DIGITS;
    int digits = VALUE_DIGITS;
    for (size_t row = 2; row < table->rows && !has_error; row++) {
        const double value = number_at(table, row, column),
                     gap = value - number_at(table, row - 1, column);
        /* The factor 1.001 keeps a gap such as 0.3 - 0.2 = 0.0999... from adding a digit. */
        const int needed = isnormal(gap) ? digits_down_to(value, 1.001 * gap) : 0;
        if (needed > digits && needed <= DISTINCT_DIGITS)
            digits = needed;
    }
    return digits;
}

/* A cell as it is printed, perhaps in `buffer`. A number with an error reaches down to the second
 * digit of the error. Words, whole numbers and numbers with an error of 0 stay as they are. */
static const char *rounded(const TableCells *table, size_t row, const Style *style,
                           char buffer[ROUNDED_BYTES])
{
    const char *text = cell_at(table, row, style->column);
    const double value = number_at(table, row, style->column),
                 error = style->error > 0 ? number_at(table, row, style->error) : NAN;
    if (row == 0 || isnan(value) || error == 0 || text[strspn(text, "+-0123456789")] == '\0')
        return text;
    const int needed = isnan(error) ? 0 : digits_down_to(value, error) + ERROR_DIGITS - 1;
    const int digits = needed > style->digits ? needed : style->digits;
    if (digits >= 17) /* a double has no more digits */
        return text;
    const bool keeps_zeros = !isnan(error) || digits == ERROR_DIGITS;
    const int length =
        snprintf(buffer, ROUNDED_BYTES, keeps_zeros ? "%#.*g" : "%.*g", digits, value);
    if (buffer[length - 1] == '.')
        buffer[length - 1] = '\0';
    return buffer;
}

/* The number of characters in UTF-8 text, where a byte 10xxxxxx continues a character. */
static size_t width_of(const char *text)
{
    size_t width = 0;
    for (; *text != '\0'; text++)
        width += (*text & 0xC0) != 0x80;
    return width;
}

void show_aligned(const TableCells *table, const size_t *picked, size_t count)
{
    OWNED size_t *errors = find_errors(table);
    OWNED Style *styles = memory_allocate(count, sizeof *styles);
    char buffer[ROUNDED_BYTES];
    for (size_t i = 0; i < count; i++) {
        const size_t column = picked != NULL ? picked[i] : i;
        styles[i] =
            (Style){column, errors[column], least_digits(table, column, errors[column] > 0), 0};
        for (size_t row = 0; row < table->rows; row++) {
            const size_t width = width_of(rounded(table, row, &styles[i], buffer));
            styles[i].width = width > styles[i].width ? width : styles[i].width;
        }
    }
    for (size_t row = 0; row < table->rows; row++)
        for (size_t i = 0; i < count; i++) {
            const char *text = rounded(table, row, &styles[i], buffer);
            if (i + 1 < count)
                printf("%s%*s", text, (int)(styles[i].width - width_of(text)) + 2, "");
            else
                puts(text);
        }
}
