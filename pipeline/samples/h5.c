/* A call that is handed the identifier of a failed one fails in turn. */
#include "pipeline/samples/h5.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <hdf5.h>

#include "pipeline/samples/names.h"

#define REFUSE(answer, ...) \
    (snprintf((answer)->fault, sizeof(answer)->fault, __VA_ARGS__), (Outcome)BAD_INPUT)

#define DAMAGED "a damaged HDF5 file, or one for a newer library: "

typedef struct {
    H5Answer *answer;
    size_t count, listed;
    char text[3000];
} Listing;

/* Why the numbers are not in this file, or NULL. Even asking for their shape may open another. */
static const char *find_elsewhere(hid_t creation)
{
    return H5Pget_layout(creation) == H5D_VIRTUAL ? "is a virtual dataset"
           : H5Pget_external_count(creation) > 0  ? "has external storage"
                                                  : NULL;
}

static bool find_shape(hid_t dataset, Array *array)
{
    hsize_t shape[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    const bool is_null = H5Sget_simple_extent_type(space) == H5S_NULL;
    array->rank = is_null ? 1 : rank > 0 ? (size_t)rank : 0;
    for (size_t axis = 0; axis < array->rank; axis++)
        array->shape[axis] = is_null ? 0 : shape[axis];
    return H5Sclose(space) >= 0 && rank >= 0;
}

static herr_t list_link(hid_t group, const char *name, const H5L_info_t *link, void *context)
{
    Listing *listing = context;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    const hid_t object = H5Oopen(group, name, H5P_DEFAULT);
    if (H5Iget_type(object) != H5I_DATASET)
        return H5Oclose(object);
    if (listing->count++ == 0)
        snprintf(listing->answer->dataset, sizeof listing->answer->dataset, "/%s", name);
    const size_t used = strlen(listing->text);
    if (used + strlen(name) + 2 * sizeof(ShapeText) < sizeof listing->text) {
        Array array = {0};
        const bool has_shape =
            find_elsewhere(H5Dget_create_plist(object)) == NULL && find_shape(object, &array);
        snprintf(listing->text + used, sizeof listing->text - used, "%s/%s (%s)",
                 listing->listed++ > 0 ? ", " : "", name,
                 has_shape ? array_shape_text(&array).text : "elsewhere");
    }
    return H5Oclose(object);
}

/* Finds the only dataset, unless another was wanted. */
static Outcome list_datasets(hid_t file, const char *wanted, H5Answer *answer)
{
    Listing listing = {.answer = answer};
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_link, &listing) < 0)
        return REFUSE(answer, DAMAGED "its contents cannot be listed");
    if (listing.count == 0)
        return REFUSE(
            answer,
            "not a run file, but HDF5 with no dataset; links to other files are not followed");
    const char *more = listing.listed < listing.count ? ", and more that h5ls -r shows" : "";
    if (wanted != NULL)
        return REFUSE(answer, "no dataset \"%.200s\"; --dataset can be %s%s", wanted, listing.text,
                      more);
    return listing.count == 1
               ? DONE
               : REFUSE(answer, "not a run file, but HDF5 with %zu datasets; --dataset can be %s%s",
                        listing.count, listing.text, more);
}

/* NOLINTBEGIN(readability-non-const-parameter): HDF5 sets the signature. */
static herr_t forbid_link(const char *file, const char *group, const char *target,
                          const char *object, unsigned *flags, hid_t access, void *is_met)
{
    (void)file, (void)group, (void)target, (void)object, (void)flags, (void)access;
    *(bool *)is_met = true;
    return -1;
}
/* NOLINTEND(readability-non-const-parameter) */

static bool is_real(H5T_class_t kind)
{
    return kind == H5T_FLOAT || kind == H5T_INTEGER;
}

/* A pair of members, as h5py's r and i. */
static hid_t pair_type(hid_t stored)
{
    hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    for (unsigned member = 0; member < 2; member++) {
        const char *name = H5Tget_member_name(stored, member);
        if (name == NULL || !is_real(H5Tget_member_class(stored, member)))
            return H5I_INVALID_HID;
        const bool is_first = strcmp(name, "r") == 0 || name_meaning(name) == MEANS_REAL;
        const bool is_second = strcmp(name, "i") == 0 || name_meaning(name) == MEANS_IMAGINARY;
        if (is_first == is_second ||
            H5Tinsert(type, name, is_second * sizeof(double), H5T_NATIVE_DOUBLE) < 0)
            return H5I_INVALID_HID;
    }
    return type;
}

/* The type in memory, which is invalid unless the dataset holds real or complex numbers. */
static hid_t choose_type(hid_t stored, Array *array)
{
    const H5T_class_t kind = H5Tget_class(stored);
    array->item_bytes = H5Tget_size(stored);
    array->is_complex = !is_real(kind);
#if H5_VERSION_GE(2, 0, 0) && defined(H5_HAVE_COMPLEX_NUMBERS)
    if (kind == H5T_COMPLEX)
        return H5T_NATIVE_DOUBLE_COMPLEX;
#endif
    if (kind == H5T_COMPOUND && H5Tget_nmembers(stored) == 2)
        return pair_type(stored);
    /* HDF5 converts any layout of bits, also one that is merely damaged. */
    const hid_t usual[] = {H5T_IEEE_F32LE, H5T_IEEE_F32BE, H5T_IEEE_F64LE, H5T_IEEE_F64BE};
    bool is_usual = kind != H5T_FLOAT || (array->item_bytes != 4 && array->item_bytes != 8);
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        is_usual |= H5Tequal(stored, usual[i]) > 0;
    return is_real(kind) && is_usual ? H5T_NATIVE_DOUBLE : H5I_INVALID_HID;
}

/* An older library tells only whether there are any. */
static bool count_chunks(hid_t dataset, hsize_t *count)
{
#if H5_VERSION_GE(1, 10, 5)
    return H5Dget_num_chunks(dataset, H5Dget_space(dataset), count) >= 0;
#else
    *count = H5Dget_storage_size(dataset) > 0 ? UINT64_MAX : 0;
    return true;
#endif
}

/* HDF5 would make up whatever was never written. */
static Outcome check_storage(hid_t dataset, hid_t creation, H5Answer *answer)
{
    const Array *array = &answer->array;
    hsize_t chunk[H5S_MAX_RANK], needed = 1, stored = H5Dget_storage_size(dataset);
    double chunk_bytes = (double)array->item_bytes;
    if (H5Pget_layout(creation) != H5D_CHUNKED) {
        needed = (array_length(array) >> array->is_complex) * array->item_bytes;
        if (stored > needed)
            return REFUSE(answer, DAMAGED "%s has more numbers than its shape", answer->dataset);
    } else if (H5Pget_chunk(creation, H5S_MAX_RANK, chunk) == (int)array->rank &&
               count_chunks(dataset, &stored)) {
        for (size_t axis = 0; axis < array->rank; axis++) {
            needed *= chunk[axis] > 0 ? (array->shape[axis] - 1) / chunk[axis] + 1 : 1;
            chunk_bytes *= (double)chunk[axis];
        }
    } else {
        return REFUSE(answer, DAMAGED "the chunks of %s cannot be counted", answer->dataset);
    }
    if (chunk_bytes > SAMPLES_MAX_BYTES)
        return REFUSE(answer, "a chunk of %s is too large; the limit is 1024 MiB", answer->dataset);
    return stored >= needed
               ? DONE
               : REFUSE(answer, "%s claims %s numbers, but not all of them were written",
                        answer->dataset, array_shape_text(array).text);
}

static Outcome refuse_unread(hid_t creation, H5Answer *answer)
{
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char name[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof name, name, NULL);
        if (filter >= 0 && H5Zfilter_avail(filter) <= 0)
            return REFUSE(answer,
                          "%s needs the filter %d, \"%s\", which this HDF5 lacks; save it with "
                          "gzip compression or none",
                          answer->dataset, filter, name);
    }
    return REFUSE(answer, DAMAGED "the numbers of %s cannot be read", answer->dataset);
}

static Outcome load_dataset(hid_t dataset, H5Answer *answer)
{
    Array *array = &answer->array;
    const hid_t creation = H5Dget_create_plist(dataset);
    if (find_elsewhere(creation) != NULL)
        return REFUSE(answer, "%s %s, and other files are not followed", answer->dataset,
                      find_elsewhere(creation));
    if (creation < 0 || !find_shape(dataset, array))
        return REFUSE(answer, DAMAGED "%s has no shape", answer->dataset);
    const hid_t type = choose_type(H5Dget_type(dataset), array);
    if (type < 0)
        return REFUSE(answer, "%s holds neither real nor complex numbers", answer->dataset);
    if (array_fault(array) != NULL)
        return DONE;
    TRY(check_storage(dataset, creation, answer));
    array->values = calloc(array_length(array), sizeof(double));
    if (array->values == NULL) {
        snprintf(answer->fault, sizeof answer->fault, "the table does not fit in memory");
        return FAILED;
    }
    return H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array->values) >= 0
               ? DONE
               : refuse_unread(creation, answer);
}

static Outcome load(const char *path, const char *wanted, H5Answer *answer)
{
    bool meets_link = false;
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    const hid_t access = H5Pcreate(H5P_DATASET_ACCESS);
    if (file < 0 || H5Pset_elink_cb(access, forbid_link, &meets_link) < 0)
        return REFUSE(answer, DAMAGED "it cannot be opened, and may be cut short or still in use");
    if (wanted == NULL)
        TRY(list_datasets(file, NULL, answer));
    else
        snprintf(answer->dataset, sizeof answer->dataset, "%s", wanted);
    const hid_t dataset = H5Dopen2(file, wanted != NULL ? wanted : answer->dataset, access);
    if (meets_link)
        return REFUSE(answer, "%s is an external link, and other files are not followed",
                      answer->dataset);
    if (dataset < 0)
        return list_datasets(file, wanted != NULL ? wanted : "", answer);
    return load_dataset(dataset, answer);
}

void h5_load(const char *path, const char *dataset, H5Answer *answer)
{
    answer->outcome = load(path, dataset, answer);
}
