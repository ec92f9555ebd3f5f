/* A thin layer over HDF5, for run files.
 *
 * One function both writes to a file from hdf_create() and reads from a file from hdf_open(), so
 * that the layout is described once. After the first error, calls do nothing. Files are built in
 * memory, where HDF5 never meets a full disk, and hold no time stamps. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { HDF_INT32, HDF_INT64, HDF_UINT32, HDF_UINT64, HDF_DOUBLE } HdfType;

typedef struct {
    int64_t file;
    bool writing;
    char *image;     /* the bytes of a created file, once it is closed */
    char fault[320]; /* the first error's message, or "" if there was none */
} Hdf;

typedef struct {
    const char *path; /* the dataset's path; missing groups are created */
    const char *meaning;
    HdfType type;
    size_t rows;
    size_t columns; /* the length of a row, or 0 for a one-dimensional array */
    size_t pitch;   /* elements from one row to the next in memory; 0 if there is no gap */
    bool compress;  /* deflate the dataset; only for a one-dimensional array */
} HdfArray;

/* Starts a file in memory. HDF5 keeps the address of `hdf`, so the struct must not be moved. */
void hdf_create(Hdf *hdf);

/* Closes a created file. Returns its bytes after `margin` spare ones, for the caller to free, or
 * NULL after an error. */
char *hdf_finish(Hdf *hdf, size_t margin, size_t *size);

void hdf_open(Hdf *hdf, const char *path);
void hdf_close(Hdf *hdf);

bool hdf_ok(const Hdf *hdf);
void hdf_fault(Hdf *hdf, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Whether a file being read lacks the attribute `name`, or the dataset if `name` starts with /. */
bool hdf_lacks(Hdf *hdf, const char *name);

/* Gets the name of the root attribute at `index`. False past the last one, and on writing. */
bool hdf_attribute_name(Hdf *hdf, size_t index, char *name, size_t size);

/* Reads or writes a number as an attribute of the root group. */
void hdf_number(Hdf *hdf, const char *name, HdfType type, void *value);
/* Reads or writes an enum as a root attribute, which holds one of `names`. */
size_t hdf_choice(Hdf *hdf, const char *name, const char *const *names, size_t count, size_t value);
/* Writes a root attribute of text for people, which is never read back. */
void hdf_note(Hdf *hdf, const char *name, const char *text);

/* Reads or writes a dataset. On reading, the dataset must have exactly the array's shape. */
void hdf_array(Hdf *hdf, const HdfArray *array, void *data);

/* The number of elements in a dataset of a file that is being read. */
size_t hdf_length(Hdf *hdf, const char *path);
