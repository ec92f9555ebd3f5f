/* The reader of numpy's .npy files. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

#include "pipeline/import/readers/readers.h"

enum { VERSION_AT = sizeof NPY_SIGNATURE - 1, LENGTH_AT = VERSION_AT + 2 };

/* The text after a key and its colon in the .npy header, a Python dictionary; "" if absent. */
static const char *find_value(const char *header, const char *key)
{
    const char *found = strstr(header, key);
    if (found == NULL)
        return "";
    found += strlen(key);
    found += strspn(found, "'\" ");
    return *found == ':' ? found + 1 + strspn(found + 1, " ") : "";
}

/* Turns a numpy type such as '<f8' into the HDF5 type of one real number, so that HDF5 can convert
 * the data. numpy's longest float is the machine's long double. */
static hid_t parse_type(const char *text, Array *array)
{
    char *end = NULL;
    if ((*text != '\'' && *text != '"') || strspn(text + 1, "<>=|") != 1 ||
        strspn(text + 2, "fciu") != 1 || !isdigit((uint8_t)text[3]))
        return H5I_INVALID_HID;
    array->is_complex = text[2] == 'c';
    const size_t stated = strtoul(text + 3, &end, 10), bytes = stated >> array->is_complex;
    const bool is_whole = text[2] == 'i' || text[2] == 'u';
    if (*end != *text || __builtin_popcountll(stated) != 1 || bytes < 2U - is_whole ||
        bytes > (is_whole ? 8 : sizeof(long double)))
        return H5I_INVALID_HID;
    const hid_t type = H5Tcopy(is_whole    ? (text[2] == 'i' ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64)
                               : bytes > 8 ? H5T_NATIVE_LDOUBLE
                               : bytes == 8 ? H5T_NATIVE_DOUBLE
                                            : H5T_NATIVE_FLOAT);
    /* Half precision has a sign, 5 bits of exponent and 10 of fraction. */
    if (!is_whole && bytes == 2 && H5Tset_fields(type, 15, 10, 5, 0, 10) >= 0)
        H5Tset_ebias(type, 15);
    H5Tset_size(type, bytes);
    if (text[1] == '<' || text[1] == '>')
        H5Tset_order(type, text[1] == '<' ? H5T_ORDER_LE : H5T_ORDER_BE);
    return type;
}

/* Reads a shape such as (20, 32) or (20,). Python 2 wrote 20L for 20. */
static bool parse_shape(const char *text, Array *array)
{
    if (*text++ != '(')
        return false;
    for (text += strspn(text, " "); isdigit((uint8_t)*text) && array->rank < SAMPLES_MAX_RANK;) {
        char *end = NULL;
        array->shape[array->rank++] = strtoull(text, &end, 10);
        text = end + strspn(end, "L ");
        if (*text != ',')
            break;
        text += 1 + strspn(text + 1, " ");
    }
    return *text == ')';
}

static Outcome read_header(Stream *stream, const SampleFormat *format, hid_t *type, Array *array)
{
    const uint8_t *bytes = stream->buffer;
    const size_t waiting = stream_fill(stream, STREAM_BYTES);
    const uint8_t version = waiting > VERSION_AT ? bytes[VERSION_AT] : 1;
    if (version < 1 || version > 3)
        return bad_input("%s: a .npy file of the unknown version %d", stream->name, version);
    const size_t start = LENGTH_AT + (version == 1 ? 2 : 4);
    size_t length = 0;
    for (size_t i = start; i > LENGTH_AT && start <= waiting;)
        length = length << 8 | bytes[--i];
    if (start + length > waiting)
        return bad_input("%s: a damaged .npy file: its header is cut short, or far too long",
                         stream->name);
    OWNED char *header = memory_require(strndup((const char *)bytes + start, length));
    stream->start = start + length;
    const char *name = find_value(header, "descr"), *order = find_value(header, "fortran_order");
    const bool is_fortran = strncmp(order, "True", 4) == 0;
    if (*name == '\0' || !(is_fortran || strncmp(order, "False", 5) == 0) ||
        !parse_shape(find_value(header, "shape"), array))
        return bad_input("%s: a damaged .npy file: its header lacks the type, order or shape",
                         stream->name);
    *type = parse_type(name, array);
    if (*type < 0)
        return bad_input("%s: a .npy file of the type %.*s; save plain numbers, as float64 or "
                         "complex128",
                         stream->name, (int)strcspn(name, ",}"), name);
    return array_lay_out(array, format, H5Tget_size(*type) << array->is_complex, is_fortran);
}

static void close_type(const hid_t *type)
{
    if (*type >= 0)
        H5Tclose(*type);
}

/* Reads a .npy file in pieces, so that a false header cannot claim much memory. The HDF5 library's
 * H5Tconvert() turns each piece from the file's number type into doubles, in place, so each number
 * needs room for the widest type, a long double. */
Outcome npy_read(Stream *stream, const SampleFormat *format, Array *array)
{
    SCOPED(close_type) hid_t type = H5I_INVALID_HID;
    TRY(read_header(stream, format, &type, array));
    const size_t length = array_length(array), bytes = H5Tget_size(type);
    size_t count = 0;
    while (count < length && stream_fill(stream, bytes) >= bytes) {
        const size_t waiting = (stream->end - stream->start) / bytes,
                     step = waiting < length - count ? waiting : length - count;
        if (!memory_try_resize(&array->values, count + 2 * step, sizeof(double)) ||
            H5Tconvert(type, H5T_NATIVE_DOUBLE, step,
                       memcpy(array->values + count, stream->buffer + stream->start, step * bytes),
                       NULL, H5P_DEFAULT) < 0)
            return failure("%s: the table does not fit in memory", stream->name);
        stream->start += step * bytes;
        count += step;
    }
    const bool has_more = stream_fill(stream, 1) > 0;
    TRY(stream_check(stream));
    OWNED char *shape = array_shape_text(array);
    if (count < length || has_more)
        return bad_input("%s: a damaged .npy file: it holds %s than the %s numbers of its header",
                         stream->name, count < length ? "fewer" : "more", shape);
    return DONE;
}
