#include "pipeline/import/readers/array.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/import/readers/text_table.h"

Outcome array_lay_out(Array *array, const SampleFormat *format, size_t item_bytes, bool is_fortran)
{
    /* The array's size, for the limit. Small integers count as 4 bytes, since they become
     * doubles. */
    double bytes = fmax((double)item_bytes, 4);
    size_t stride = 1U + array->is_complex;
    for (size_t i = 0; i < array->rank; i++) {
        const size_t axis = is_fortran ? i : array->rank - 1 - i;
        array->strides[axis] = stride;
        stride *= array->shape[axis];
        bytes *= (double)array->shape[axis];
    }
    const bool is_plain = array->rank == 2 && format->rank == 0 && !format->transpose;
    const char *fault = !(bytes > 0)                ? "is empty"
                        : bytes > SAMPLES_MAX_BYTES ? "is too large; the limit is 1024 MiB"
                        : is_plain && array->shape[1] > SAMPLES_MAX_COLUMNS
                            ? "has too many columns, unless with --transpose; the limit is 131072"
                            : NULL;
    if (fault == NULL)
        return DONE;
    OWNED char *shape = array_shape_text(array);
    return bad_input("%s: an array of %s numbers %s", array->name, shape, fault);
}

size_t array_length(const Array *array)
{
    size_t length = 1U + array->is_complex;
    for (size_t axis = 0; axis < array->rank; axis++)
        length *= array->shape[axis];
    return length;
}

void array_flatten(Array *array)
{
    size_t kept = 0;
    for (size_t axis = 0; axis < array->rank; axis++)
        if (array->shape[axis] > 1 || kept + array->rank - axis <= 2) {
            array->shape[kept] = array->shape[axis];
            array->strides[kept++] = array->strides[axis];
        }
    for (; kept < 2; kept++)
        array->shape[kept] = array->strides[kept] = 1;
    array->rank = kept;
}

char *array_shape_text(const Array *array)
{
    char *text = memory_printf("%" PRIu64, array->rank > 0 ? array->shape[0] : 1);
    for (size_t axis = 1; axis < array->rank; axis++)
        memory_append(&text, " x %" PRIu64, array->shape[axis]);
    return text;
}

void array_free(Array *array)
{
    free(array->values);
    free(array->lines);
    free(array->names);
    dictionary_free(&array->head.names);
    free(array->head.notes);
}

bool array_has_label(const Array *array, size_t row, size_t column)
{
    const double label = array_cell(array, row, column);
    const char *word = isnan(label) && array->lines != NULL ? label_text(array->words, label) : "";
    return isfinite(label) || (*word != '\0' && !cell_is_numeric(word));
}

/* Why a cell is no finite number, in words that complete a message. */
static const char *find_cause(const char *cell, char point)
{
    double value = 0;
    const NumberForm form = cell_is_complex(cell) ? number_complex(cell, &value, &value)
                                                  : number_real(cell, point, &value);
    if (form != NUMBER_MALFORMED)
        return form == NUMBER_NOT_FINITE ? "is not a finite number" : "is beyond double precision";
    if (number_real(cell, point == ',' ? '.' : ',', &value) == NUMBER_OK)
        return point == ',' ? "has a point, but the decimal mark is a comma (see --decimal)"
                            : "has a comma, but the decimal mark is a point (see --decimal)";
    if (number_is_spaced(cell) || (*cell != '(' && strchr(cell, '.') && strchr(cell, ',')))
        return "is not a number; save the table without thousands separators";
    return "is not a number";
}

Outcome array_refuse(const Array *array, size_t offset, const char *advice)
{
    size_t index[SAMPLES_MAX_RANK] = {0};
    OWNED char *indices = NULL;
    for (size_t axis = 0; axis < array->rank; axis++) {
        index[axis] = offset / array->strides[axis] % array->shape[axis];
        memory_append(&indices, "%s%zu", axis > 0 ? ", " : "", index[axis]);
    }
    const size_t line = array_line(array, index[0]), column = index[1] + 1;
    if (array->lines == NULL)
        return array->rank == 2
                   ? bad_input("%s, sample %zu: column %zu is not a finite number", array->name,
                               line, column)
                   : bad_input("%s: the number at [%s] is not finite", array->name, indices);
    const char *cell = label_text(array->words, array_cell(array, index[0], index[1]));
    if (*cell != '\0')
        return bad_input("%s:%zu: \"%.40s\" in column %zu %s%s", array->name, line, cell, column,
                         find_cause(cell, array->point), cell_is_numeric(cell) ? "" : advice);
    if (index[0] == 0 && column == 1 && array_name(array, 0) != NULL)
        return bad_input("%s:%zu: column 1, \"%.40s\", is empty; --columns '2:' leaves it out",
                         array->name, line, array_name(array, 0));
    return bad_input("%s:%zu: column %zu is empty", array->name, line, column);
}

void numbers_widen(double **values, size_t count, size_t capacity)
{
    double *pairs = *values = memory_resize(*values, capacity, 2 * sizeof(double));
    while (count-- > 0) {
        pairs[2 * count] = pairs[count];
        pairs[2 * count + 1] = 0;
    }
}

typedef union {
    double label;
    uint64_t bits;
} Label;

double label_of_word(Dictionary *words, const char *word)
{
    const uint64_t quiet_nan = UINT64_C(0x7FF8) << 48;
    return (Label){.bits = quiet_nan | dictionary_index(words, word)}.label;
}

const char *label_text(Dictionary *words, double label)
{
    if (isnan(label))
        return dictionary_key(words, (uint32_t)(Label){label}.bits);
    return dictionary_printf(words, "%.15g", label);
}

int label_compare(Dictionary *words, double first, double second)
{
    if (isnan(first) && isnan(second))
        return name_compare(label_text(words, first), label_text(words, second));
    return isnan(first) ? -1 : isnan(second) ? 1 : (first > second) - (first < second);
}

bool label_equals(double first, double second)
{
    return first == second || (Label){first}.bits == (Label){second}.bits;
}
