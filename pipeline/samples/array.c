#include "pipeline/samples/array.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/rows.h"

/* Rows, columns, and perhaps the two parts of a complex number. */
typedef struct {
    size_t count;
    size_t lengths[ARRAY_MAX_RANK];
    size_t strides[ARRAY_MAX_RANK]; /* in doubles */
} Axes;

/* Axes of length 1 are dropped while there are more than two. */
static Axes find_axes(const Array *array)
{
    Axes axes = {.lengths = {1, 1}};
    size_t spare = array->rank > 2 ? array->rank - 2 : 0;
    for (size_t axis = 0; axis < array->rank; axis++) {
        if (array->shape[axis] == 1 && spare > 0) {
            spare--;
            continue;
        }
        size_t stride = 1U + array->is_complex;
        for (size_t other = 0; other < array->rank; other++)
            if (array->is_fortran ? other < axis : other > axis)
                stride *= array->shape[other];
        axes.lengths[axes.count] = array->shape[axis];
        axes.strides[axes.count++] = stride;
    }
    return axes;
}

const char *array_fault(const Array *array)
{
    /* Small integers take as much memory as any number, once they are read. */
    double bytes = fmax((double)array->item_bytes, 4);
    for (size_t axis = 0; axis < array->rank; axis++) {
        if (array->shape[axis] == 0)
            return "is empty";
        bytes *= (double)array->shape[axis];
    }
    if (bytes > SAMPLES_MAX_BYTES)
        return "is too large for a table; the limit is 1024 MiB";
    const Axes axes = find_axes(array);
    if (axes.count > 3 || (axes.count == 3 && (array->is_complex || axes.lengths[2] != 2)))
        return "has more axes than samples and time slices; save one correlator of it";
    return axes.lengths[1] > SAMPLES_MAX_COLUMNS ? "has too many columns; the limit is 131072"
                                                 : NULL;
}

Outcome array_check(const Array *array, const char *name)
{
    const char *fault = array_fault(array);
    return fault == NULL ? DONE
                         : bad_input("%s: an array of %s numbers %s", name,
                                     array_shape_text(array).text, fault);
}

size_t array_length(const Array *array)
{
    size_t length = 1U + array->is_complex;
    for (size_t axis = 0; axis < array->rank; axis++)
        length *= array->shape[axis];
    return length;
}

ShapeText array_shape_text(const Array *array)
{
    ShapeText shape = {"1"};
    for (size_t axis = 0, used = 0; axis < array->rank; axis++, used = strlen(shape.text))
        snprintf(shape.text + used, sizeof shape.text - used, "%s%" PRIu64, axis > 0 ? " x " : "",
                 array->shape[axis]);
    return shape;
}

/* Arrays are often made for more samples than a job lived to measure. */
static Outcome check_written(const Samples *samples)
{
    const double *last = samples->values + (samples->rows - 1) * samples->columns;
    bool is_blank = samples->columns >= 4;
    for (size_t i = 0; i < samples->columns; i++)
        is_blank &= last[i] == 0 && samples->values[i] != floor(samples->values[i]);
    if (!is_blank)
        return DONE;
    while (memcmp(last - samples->columns, last, samples->columns * sizeof *last) == 0)
        last -= samples->columns;
    return bad_input("%s: the samples from %zu on are all zeros, as if they were never written",
                     samples->name, (size_t)(last - samples->values) / samples->columns + 1);
}

Outcome array_to_samples(const Array *array, const SampleFormat *format, Samples *samples)
{
    if (format->tag != NULL || format->point != 0)
        return bad_input("%s: an array, but --tag and --decimal are for text", samples->name);
    const Axes axes = find_axes(array);
    Selection chosen = {.first = 1};
    TRY(rows_select_columns(format, axes.lengths[1], samples->name, &chosen));
    const size_t rows = axes.lengths[0], bytes = chosen.count * sizeof(double);
    const size_t imaginary = axes.count == 3 ? axes.strides[2] : array->is_complex;
    if (!memory_try_resize(&samples->values, rows, bytes) ||
        !memory_try_resize(&samples->places, rows, sizeof *samples->places) ||
        (imaginary > 0 && !memory_try_resize(&samples->imaginary, rows, bytes)))
        return failure("%s: the table does not fit in memory", samples->name);
    samples->rows = rows;
    samples->columns = chosen.count;
    samples->origin = chosen.first;
    samples->place_kind = PLACE_SAMPLE;
    for (size_t row = 0, at = 0; row < rows; row++) {
        samples->places[row] = (uint32_t)row + 1;
        for (size_t i = 0; i < chosen.count; i++, at++) {
            const double *number = array->values + row * axes.strides[0] +
                                   (chosen.first - 1 + i * chosen.step) * axes.strides[1];
            samples->values[at] = *number;
            if (imaginary > 0)
                samples->imaginary[at] = number[imaginary];
        }
    }
    return format->transpose ? DONE : check_written(samples);
}
