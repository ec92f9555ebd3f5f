/* An HDF5 call fails if it is handed the identifier from a failed call. So checking the last call
 * of a sequence also checks the calls that made its arguments. */
#include "pipeline/runfile/hdf.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

enum { GROWTH_BYTES = 1 << 20, CHUNK_ELEMENTS = 1 << 16, COMPACT_ATTRIBUTES = 64 };

bool hdf_ok(const Hdf *hdf)
{
    return hdf->fault[0] == '\0';
}

void hdf_fault(Hdf *hdf, const char *format, ...)
{
    if (!hdf_ok(hdf))
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(hdf->fault, sizeof hdf->fault, format, arguments);
    va_end(arguments);
}

static void require(Hdf *hdf, bool done, const char *name)
{
    if (!done)
        hdf_fault(hdf, hdf->writing ? "HDF5 could not store %s" : "%s is missing or malformed",
                  name);
}

static void release(Hdf *hdf, hid_t id, const char *name)
{
    require(hdf, id >= 0 && H5Idec_ref(id) >= 0, name);
}

static hid_t memory_type(HdfType type)
{
    const hid_t types[] = {H5T_NATIVE_INT32, H5T_NATIVE_INT64, H5T_NATIVE_UINT32, H5T_NATIVE_UINT64,
                           H5T_NATIVE_DOUBLE};
    return types[type];
}

static hid_t file_type(HdfType type)
{
    const hid_t types[] = {H5T_STD_I32LE, H5T_STD_I64LE, H5T_STD_U32LE, H5T_STD_U64LE,
                           H5T_IEEE_F64LE};
    return types[type];
}

static hid_t checked(hid_t id, bool set_up)
{
    if (set_up)
        return id;
    H5Idec_ref(id);
    return H5I_INVALID_HID;
}

static hid_t text_type(void)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    return checked(type,
                   H5Tset_size(type, H5T_VARIABLE) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0);
}

static hid_t timeless_list(hid_t kind)
{
    const hid_t list = H5Pcreate(kind);
    return checked(list, H5Pset_obj_track_times(list, false) >= 0);
}

static void start(Hdf *hdf, bool writing)
{
    *hdf = (Hdf){.file = H5I_INVALID_HID, .writing = writing};
    /* Turn off HDF5's file locking: some cluster file systems lack it, and no file is changed in
     * place. The environment variable overrides property lists, and is all that older HDF5 has. */
    if (setenv("HDF5_USE_FILE_LOCKING", "FALSE", true) != 0 ||
        H5Eset_auto2(H5E_DEFAULT, NULL, NULL) < 0)
        hdf_fault(hdf, "HDF5 could not start");
}

/* HDF5's callbacks for a file in memory, by which we keep its bytes when it is closed.
 * H5Fget_file_image() would copy them, and in HDF5 1.10 with a wrong checksum in the superblock. */
static void *image_resize(void *image, size_t size, H5FD_file_image_op_t moment, void *hdf)
{
    (void)moment, (void)hdf;
    return realloc(image, size);
}

static herr_t image_keep(void *image, H5FD_file_image_op_t moment, void *hdf)
{
    (void)moment;
    ((Hdf *)hdf)->image = image;
    return 0;
}

static void *owner_share(void *hdf)
{
    return hdf;
}

static herr_t owner_leave(void *hdf)
{
    (void)hdf;
    return 0;
}

void hdf_create(Hdf *hdf)
{
    start(hdf, true);
    H5FD_file_image_callbacks_t callbacks = {
        .image_realloc = image_resize,
        .image_free = image_keep,
        .udata_copy = owner_share,
        .udata_free = owner_leave,
        .udata = hdf,
    };
    const hid_t creation = timeless_list(H5P_FILE_CREATE), access = H5Pcreate(H5P_FILE_ACCESS);
    /* HDF5 looks for the name on disk even for a file in memory; no file can be called "image/". */
    if (H5Pset_attr_phase_change(creation, COMPACT_ATTRIBUTES, COMPACT_ATTRIBUTES) >= 0 &&
        H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18) >= 0 &&
        H5Pset_fapl_core(access, GROWTH_BYTES, false) >= 0 &&
        H5Pset_file_image_callbacks(access, &callbacks) >= 0)
        hdf->file = H5Fcreate("image/", H5F_ACC_TRUNC, creation, access);
    require(hdf, hdf->file >= 0, "the file");
    release(hdf, creation, "the file");
    release(hdf, access, "the file");
}

char *hdf_finish(Hdf *hdf, size_t margin, size_t *size)
{
    const bool flushed = hdf_ok(hdf) && H5Fflush(hdf->file, H5F_SCOPE_GLOBAL) >= 0;
    const ssize_t length = flushed ? H5Fget_file_image(hdf->file, NULL, 0) : -1;
    hdf_close(hdf);
    require(hdf, length > 0 && hdf->image != NULL, "the file");
    *size = margin + (size_t)length;
    char *bytes = hdf_ok(hdf) ? realloc(hdf->image, *size) : NULL;
    if (bytes == NULL) {
        hdf_fault(hdf, "out of memory");
        free(hdf->image);
        return NULL;
    }
    memmove(bytes + margin, bytes, (size_t)length);
    return bytes;
}

void hdf_open(Hdf *hdf, const char *path)
{
    start(hdf, false);
    hdf->file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (hdf->file < 0)
        hdf_fault(hdf, "HDF5 cannot open it");
}

void hdf_close(Hdf *hdf)
{
    release(hdf, hdf->file, "the file");
    hdf->file = H5I_INVALID_HID;
}

static void write_attribute(Hdf *hdf, hid_t owner, const char *name, hid_t stored, hid_t type,
                            const void *value)
{
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(owner, name, stored, space, H5P_DEFAULT, H5P_DEFAULT);
    require(hdf, H5Awrite(attribute, type, value) >= 0, name);
    release(hdf, attribute, name);
    release(hdf, space, name);
}

static void read_attribute(Hdf *hdf, const char *name, hid_t type, void *value)
{
    const hid_t attribute = H5Aopen(hdf->file, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(attribute);
    require(hdf, H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0,
            name);
    release(hdf, space, name);
    release(hdf, attribute, name);
}

static void write_text(Hdf *hdf, hid_t owner, const char *name, const char *text)
{
    const hid_t type = text_type();
    write_attribute(hdf, owner, name, type, type, &text);
    release(hdf, type, name);
}

bool hdf_lacks(Hdf *hdf, const char *name)
{
    if (hdf->writing || !hdf_ok(hdf))
        return false;
    const htri_t found =
        *name == '/' ? H5Lexists(hdf->file, name, H5P_DEFAULT) : H5Aexists(hdf->file, name);
    require(hdf, found >= 0, name);
    return found == 0;
}

bool hdf_attribute_name(Hdf *hdf, size_t index, char *name, size_t size)
{
    return !hdf->writing && hdf_ok(hdf) &&
           H5Aget_name_by_idx(hdf->file, ".", H5_INDEX_NAME, H5_ITER_INC, index, name, size,
                              H5P_DEFAULT) > 0;
}

void hdf_number(Hdf *hdf, const char *name, HdfType type, void *value)
{
    if (!hdf_ok(hdf))
        return;
    if (hdf->writing)
        write_attribute(hdf, hdf->file, name, file_type(type), memory_type(type), value);
    else
        read_attribute(hdf, name, memory_type(type), value);
}

void hdf_note(Hdf *hdf, const char *name, const char *text)
{
    if (hdf_ok(hdf) && hdf->writing)
        write_text(hdf, hdf->file, name, text);
}

size_t hdf_choice(Hdf *hdf, const char *name, const char *const *names, size_t count, size_t value)
{
    hdf_note(hdf, name, names[value]);
    if (!hdf_ok(hdf) || hdf->writing)
        return value;
    char *text = NULL;
    const hid_t type = text_type();
    read_attribute(hdf, name, type, &text);
    release(hdf, type, name);
    size_t found = 0;
    while (found < count && (text == NULL || strcmp(text, names[found]) != 0))
        found++;
    H5free_memory(text);
    require(hdf, found < count, name);
    return found < count ? found : value;
}

/* Creates the missing groups of a path. HDF5 could do so by itself, but would give them time
 * stamps. */
static void create_groups(Hdf *hdf, const char *path)
{
    const hid_t list = timeless_list(H5P_GROUP_CREATE);
    for (const char *end = strchr(path + 1, '/'); end != NULL; end = strchr(end + 1, '/')) {
        char group[256];
        snprintf(group, sizeof group, "%.*s", (int)(end - path), path);
        if (H5Lexists(hdf->file, group, H5P_DEFAULT) <= 0)
            release(hdf, H5Gcreate2(hdf->file, group, H5P_DEFAULT, list, H5P_DEFAULT), path);
    }
    release(hdf, list, path);
}

static hid_t create_dataset(Hdf *hdf, const HdfArray *array, hid_t shape)
{
    create_groups(hdf, array->path);
    const hid_t list = timeless_list(H5P_DATASET_CREATE);
    const hsize_t chunk = array->rows < CHUNK_ELEMENTS ? array->rows : CHUNK_ELEMENTS;
    if (array->compress && chunk > 0)
        require(hdf,
                H5Pset_chunk(list, 1, &chunk) >= 0 && H5Pset_shuffle(list) >= 0 &&
                    H5Pset_deflate(list, 1) >= 0,
                array->path);
    const hid_t dataset = H5Dcreate2(hdf->file, array->path, file_type(array->type), shape,
                                     H5P_DEFAULT, list, H5P_DEFAULT);
    write_text(hdf, dataset, "meaning", array->meaning);
    release(hdf, list, array->path);
    return dataset;
}

static hid_t open_dataset(Hdf *hdf, const HdfArray *array, hid_t shape)
{
    const hid_t dataset = H5Dopen2(hdf->file, array->path, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    require(hdf, H5Sextent_equal(space, shape) > 0, array->path);
    release(hdf, space, array->path);
    return dataset;
}

/* The dataspace that selects the array's elements in memory, where its rows are `pitch` apart. */
static hid_t memory_space(const HdfArray *array)
{
    const hsize_t used[2] = {array->rows, array->columns > 0 ? array->columns : 1};
    const hsize_t whole[2] = {array->rows, array->pitch}, origin[2] = {0, 0};
    const hid_t space = H5Screate_simple(2, whole, NULL);
    return checked(space,
                   H5Sselect_hyperslab(space, H5S_SELECT_SET, origin, NULL, used, NULL) >= 0);
}

void hdf_array(Hdf *hdf, const HdfArray *array, void *data)
{
    if (!hdf_ok(hdf))
        return;
    const hsize_t extents[2] = {array->rows, array->columns};
    const hid_t shape = H5Screate_simple(array->columns > 0 ? 2 : 1, extents, NULL);
    const hid_t dataset = (hdf->writing ? create_dataset : open_dataset)(hdf, array, shape);
    if (hdf_ok(hdf) && array->rows > 0) {
        const hid_t type = memory_type(array->type);
        const hid_t space = array->pitch > 0 ? memory_space(array) : H5Scopy(shape);
        const herr_t result = hdf->writing
                                  ? H5Dwrite(dataset, type, space, H5S_ALL, H5P_DEFAULT, data)
                                  : H5Dread(dataset, type, space, H5S_ALL, H5P_DEFAULT, data);
        require(hdf, result >= 0, array->path);
        release(hdf, space, array->path);
    }
    release(hdf, dataset, array->path);
    release(hdf, shape, array->path);
}

size_t hdf_length(Hdf *hdf, const char *path)
{
    const hid_t dataset = H5Dopen2(hdf->file, path, H5P_DEFAULT);
    const hid_t space = H5Dget_space(dataset);
    const hssize_t length = H5Sget_simple_extent_npoints(space);
    require(hdf, length >= 0, path);
    release(hdf, space, path);
    release(hdf, dataset, path);
    return hdf_ok(hdf) ? (size_t)length : 0;
}
