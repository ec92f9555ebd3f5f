/* Reads the datasets of a user's HDF5 file as arrays, and follows nothing that leads to another
 * file. An HDF5 call fails if it is given the identifier from a failed call, so the last of a
 * series of calls checks them all. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include <hdf5.h>

#include "pipeline/import/readers/readers.h"

#define DAMAGED "%s: a damaged HDF5 file, or one for a newer library: "

/* The most chunks to read in one call, since HDF5 takes some kilobytes of memory for each. */
enum { CHUNKS_AT_ONCE = 1024 };

/* The length at which a list of datasets in a message is cut off. */
enum { LISTED_BYTES = 1500 };

#define HANDLE SCOPED(release) const hid_t
static void release(const hid_t *handle)
{
    H5Idec_ref(*handle);
}

/* The state of the search for datasets in one file. */
typedef struct {
    const char *path;
    const SampleFormat *format;
    long seconds;
    Receiver *receive;
    void *context;
    hid_t access;
    bool meets_link;
    size_t count; /* number of datasets found so far */
    char *first, *list;
} Search;

/* Restarts the timer that ends the process if the library hangs. */
static void allow_time(const Search *search)
{
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = search->seconds}, NULL);
}

/* How a dataset keeps its numbers in other files, or NULL if it does not. Call this first, since
 * even asking for such a dataset's shape may open another file. */
static const char *find_elsewhere(hid_t creation)
{
    return H5Pget_layout(creation) == H5D_VIRTUAL ? "is a virtual dataset"
           : H5Pget_external_count(creation) > 0  ? "has external storage"
                                                  : NULL;
}

static bool find_shape(hid_t dataset, Array *array)
{
    hsize_t shape[H5S_MAX_RANK];
    HANDLE space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape, NULL);
    const bool is_null = H5Sget_simple_extent_type(space) == H5S_NULL;
    array->rank = is_null ? 1 : rank > 0 ? (size_t)rank : 0;
    for (size_t axis = 0; axis < array->rank; axis++)
        array->shape[axis] = is_null ? 0 : shape[axis];
    return rank >= 0;
}

static bool is_real(H5T_class_t kind)
{
    return kind == H5T_FLOAT || kind == H5T_INTEGER;
}

/* The type in memory for a compound of a real and an imaginary member, such as h5py's r and i. */
static hid_t pair_type(hid_t stored)
{
    hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    for (unsigned member = 0; member < 2; member++) {
        OWNED char *name = H5Tget_member_name(stored, member);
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

/* The type in memory for a dataset of real or complex numbers; invalid for any other dataset. */
static hid_t choose_type(hid_t stored, Array *array)
{
    const H5T_class_t kind = H5Tget_class(stored);
    const size_t bytes = H5Tget_size(stored);
    array->is_complex = !is_real(kind);
#if H5_VERSION_GE(2, 0, 0) && defined(H5_HAVE_COMPLEX_NUMBERS)
    if (kind == H5T_COMPLEX)
        return H5Tcopy(H5T_NATIVE_DOUBLE_COMPLEX);
#endif
    if (kind == H5T_COMPOUND && H5Tget_nmembers(stored) == 2)
        return pair_type(stored);
    /* Floats of 4 or 8 bytes must be IEEE, since HDF5 would silently convert a damaged type. */
    const hid_t usual[] = {H5T_IEEE_F32LE, H5T_IEEE_F32BE, H5T_IEEE_F64LE, H5T_IEEE_F64BE};
    bool is_usual = kind != H5T_FLOAT || (bytes != 4 && bytes != 8);
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++)
        is_usual |= H5Tequal(stored, usual[i]) > 0;
    return is_real(kind) && is_usual ? H5Tcopy(H5T_NATIVE_DOUBLE) : H5I_INVALID_HID;
}

/* Counts the chunks that were written. HDF5 before 1.10.5 tells only whether there are any. */
static bool count_chunks(hid_t dataset, hsize_t *count)
{
#if H5_VERSION_GE(1, 10, 5)
    HANDLE space = H5Dget_space(dataset);
    return H5Dget_num_chunks(dataset, space, count) >= 0;
#else
    *count = H5Dget_storage_size(dataset) > 0 ? UINT64_MAX : 0;
    return true;
#endif
}

/* Sets `has_holes` if some of a dataset was never written, which HDF5 would silently fill in. Also
 * sets `block`, the shape to read in one call: whole chunks, about CHUNKS_AT_ONCE at most. */
static Outcome check_storage(hid_t dataset, hid_t creation, size_t item_bytes, Array *array,
                             hsize_t *block)
{
    const bool is_chunked = H5Pget_layout(creation) == H5D_CHUNKED;
    hsize_t needed = 1, stored = is_chunked ? 0 : H5Dget_storage_size(dataset);
    double chunk_bytes = (double)item_bytes;
    for (size_t axis = 0; axis < array->rank; axis++)
        block[axis] = array->shape[axis];
    if (is_chunked && (H5Pget_chunk(creation, H5S_MAX_RANK, block) != (int)array->rank ||
                       !count_chunks(dataset, &stored)))
        return bad_input(DAMAGED "its chunks cannot be counted", array->name);
    for (size_t axis = array->rank; axis-- > 0;) {
        chunk_bytes *= (double)block[axis];
        if (block[axis] == 0 || chunk_bytes > SAMPLES_MAX_BYTES)
            return bad_input("%s: a chunk is empty or too large; the limit is 1024 MiB",
                             array->name);
        const hsize_t chunks = (array->shape[axis] - 1) / block[axis] + 1;
        block[axis] *= needed < CHUNKS_AT_ONCE ? CHUNKS_AT_ONCE / needed : 1;
        needed *= chunks;
    }
    if (!is_chunked && stored > 0 && (double)stored != chunk_bytes)
        return bad_input(DAMAGED "its numbers do not fit its shape", array->name);
    array->has_holes = stored < needed;
    OWNED char *shape = array_shape_text(array);
    return stored > 0 ? DONE
                      : bad_input("%s: it claims %s numbers, but not all of them were written",
                                  array->name, shape);
}

static bool read_blocks(const Search *search, hid_t dataset, hid_t type, const hsize_t *block,
                        Array *array)
{
    HANDLE space = H5Dget_space(dataset);
    hsize_t start[H5S_MAX_RANK] = {0}, count[H5S_MAX_RANK];
    size_t axis = 0;
    do {
        for (size_t i = 0; i < array->rank; i++)
            count[i] =
                block[i] < array->shape[i] - start[i] ? block[i] : array->shape[i] - start[i];
        allow_time(search);
        if ((array->rank > 0 &&
             H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL) < 0) ||
            H5Dread(dataset, type, space, space, H5P_DEFAULT, array->values) < 0)
            return false;
        for (axis = array->rank;
             axis > 0 && (start[axis - 1] += block[axis - 1]) >= array->shape[axis - 1];)
            start[--axis] = 0;
    } while (axis > 0);
    return true;
}

static Outcome refuse_unread(hid_t creation, const char *name)
{
    if (errno == ENOMEM)
        return failure("%s: the table does not fit in memory", name);
    for (int i = 0; i < H5Pget_nfilters(creation); i++) {
        char title[64] = "";
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)i, NULL, NULL, NULL, sizeof title, title, NULL);
        if (filter >= 0 && H5Zfilter_avail(filter) <= 0)
            return bad_input(
                "%s: it needs the filter %d, \"%s\", which this HDF5 lacks; save it with "
                "gzip compression or none",
                name, filter, title);
    }
    return bad_input(DAMAGED "its numbers cannot be read", name);
}

static Outcome load_dataset(Search *search, hid_t dataset, const char *name)
{
    OWNED char *place = memory_printf("%s: %s", search->path, name);
    SCOPED(array_free) Array array = {.name = place};
    HANDLE creation = H5Dget_create_plist(dataset), stored = H5Dget_type(dataset),
           type = choose_type(stored, &array);
    if (find_elsewhere(creation) != NULL)
        return bad_input("%s %s, and other files are not followed", place,
                         find_elsewhere(creation));
    if (creation < 0 || !find_shape(dataset, &array))
        return bad_input(DAMAGED "it has no shape", place);
    if (type < 0)
        return bad_input("%s holds neither real nor complex numbers", place);
    hsize_t block[H5S_MAX_RANK] = {0};
    TRY(array_lay_out(&array, search->format, H5Tget_size(stored), false));
    TRY(check_storage(dataset, creation, H5Tget_size(stored), &array, block));
    double fill[2] = {0};
    array.fill = H5Pget_fill_value(creation, type, fill) >= 0 ? *fill : 0;
    const size_t length = array_length(&array);
    if (!memory_try_resize(&array.values, length, sizeof(double)))
        return failure("%s: the table does not fit in memory", place);
    /* Preset the fill value, since HDF5 may leave the memory for unwritten data untouched. */
    for (size_t i = 0; i < length; i++)
        array.values[i] = array.fill;
    errno = 0;
    if (!read_blocks(search, dataset, type, block, &array))
        return refuse_unread(creation, place);
    search->count++;
    return search->receive(&array, name, search->context);
}

/* An HDF5 group being searched: its path, and the pieces of --dataset for its members and below. */
typedef struct {
    Search *search;
    const char *name, *part, *rest;
    Outcome outcome;
} Level;

static Outcome descend(Search *search, hid_t group, const char *name, const char *pattern);

/* If a member of a group matches the pattern, loads it as a dataset or searches it as a group. */
static herr_t enter(hid_t group, const char *name, const H5L_info_t *link, void *context)
{
    Level *level = context;
    Search *search = level->search;
    SCOPED(fields_free) Fields fields = {0};
    allow_time(search);
    if (name != level->part && !pattern_match(level->part, name, &fields))
        return 0;
    OWNED char *whole = memory_printf("%s%s", level->name, name);
    HANDLE object = H5Oopen(group, name, search->access);
    if (search->meets_link)
        level->outcome = bad_input("%s: %s is an external link, and other files are not followed",
                                   search->path, whole);
    else if (object < 0 && link->type == H5L_TYPE_HARD)
        level->outcome = bad_input(DAMAGED "%s cannot be opened", search->path, whole);
    else if (*level->rest == '\0' && H5Iget_type(object) == H5I_DATASET)
        level->outcome = load_dataset(search, object, whole);
    else if (*level->rest != '\0' && H5Iget_type(object) == H5I_GROUP)
        level->outcome = descend(search, object, whole, level->rest);
    return level->outcome != DONE;
}

/* Visits the members of an HDF5 group that match `pattern` up to its next slash. A member with
 * literally that name, even with a * in it, is the only match. */
static Outcome descend(Search *search, hid_t group, const char *name, const char *pattern)
{
    const size_t slashes = strspn(pattern, "/");
    const size_t length = strcspn(pattern + slashes, pattern_has_fields(pattern) ? "/" : "");
    OWNED char *start = memory_printf("%s%.*s", name, (int)slashes, pattern),
               *part = memory_printf("%.*s", (int)length, pattern + slashes);
    Level level = {search, start, part, pattern + slashes + length, DONE};
    H5L_info_t link = {.type = H5L_TYPE_SOFT};
    if (H5Lget_info(group, part, &link, search->access) >= 0 || !pattern_has_fields(part))
        enter(group, part, &link, &level);
    else if (H5Literate(group, H5_INDEX_NAME, H5_ITER_INC, NULL, enter, &level) < 0)
        return bad_input(DAMAGED "its contents cannot be listed", search->path);
    return level.outcome;
}

static herr_t list_link(hid_t group, const char *name, const H5L_info_t *link, void *context)
{
    Search *search = context;
    HANDLE object =
        link->type == H5L_TYPE_HARD ? H5Oopen(group, name, H5P_DEFAULT) : H5I_INVALID_HID;
    if (H5Iget_type(object) != H5I_DATASET)
        return link->type == H5L_TYPE_HARD && object < 0 ? -1 : 0;
    Array array = {0};
    HANDLE creation = H5Dget_create_plist(object);
    OWNED char *shape = find_elsewhere(creation) == NULL && find_shape(object, &array)
                            ? array_shape_text(&array)
                            : NULL;
    memory_append(&search->list, "%s/%s (%s)", search->count > 0 ? ", " : "", name,
                  shape != NULL ? shape : "elsewhere");
    if (search->count++ == 0)
        search->first = memory_printf("/%s", name);
    return search->count > 1 && strlen(search->list) > LISTED_BYTES;
}

/* Without --dataset, loads a file's only dataset. Otherwise refuses, and lists the datasets. */
static Outcome list_datasets(Search *search, hid_t file)
{
    const char *path = search->path, *wanted = search->format->dataset;
    const herr_t stopped = H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, list_link, search);
    OWNED char *first = search->first, *list = search->list;
    if (stopped < 0)
        return bad_input(DAMAGED "its contents cannot be listed", path);
    if (search->count == 0)
        return bad_input("%s: not a run file, but HDF5 with no dataset; links to other files are "
                         "not followed",
                         path);
    const char *more = stopped
                           ? ", and any more that h5ls -r shows. It takes many at once with the "
                             "fields {config}, {origin} and *, as in 'conf{config}/t{origin}/pion'"
                           : "";
    if (wanted != NULL)
        return bad_input("%s: no dataset \"%.200s\"; --dataset can be %s%s", path, wanted, list,
                         more);
    return search->count == 1
               ? descend(search, file, "", first)
               : bad_input(
                     "%s: not a run file, but HDF5 with %s%zu datasets; --dataset can be %s%s",
                     path, stopped ? "at least " : "", search->count, list, more);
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

static herr_t find_writer(unsigned depth, const H5E_error2_t *error, void *is_found)
{
    (void)depth;
    *(bool *)is_found |=
        error->desc != NULL && strstr(error->desc, "already open for write") != NULL;
    return 0;
}

Outcome hdf5_load_datasets(const char *path, const SampleFormat *format, long seconds,
                           Receiver *receive, void *context)
{
    HANDLE access = H5Pcreate(H5P_LINK_ACCESS);
    Search search = {path, format, seconds, receive, context, .access = access};
    allow_time(&search);
    const hid_t closed = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    bool has_writer = false;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, find_writer, &has_writer);
    /* A file that is being written in HDF5's single-writer mode (SWMR) needs that flag too. */
    HANDLE file =
        has_writer ? H5Fopen(path, H5F_ACC_RDONLY | H5F_ACC_SWMR_READ, H5P_DEFAULT) : closed;
    if (file < 0 && has_writer)
        return bad_input("%s: a program has this HDF5 file open for writing, or died with it open; "
                         "once none has, h5clear -s frees it",
                         path);
    if (file < 0 || H5Pset_elink_cb(access, forbid_link, &search.meets_link) < 0)
        return bad_input(DAMAGED "it cannot be opened, and may be cut short or still in use", path);
    if (has_writer)
        report("note: ", "%s: its writer, in SWMR mode, has not closed it, so more may come", path);
    TRY(format->dataset != NULL ? descend(&search, file, "", format->dataset) : DONE);
    return search.count > 0 ? DONE : list_datasets(&search, file);
}
