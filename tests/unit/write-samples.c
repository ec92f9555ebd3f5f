/* Writes test files into the working folder.
 *
 * write-samples layouts SEED: one random set of samples in every layout. It prints a line for each,
 *     with tabs between the arguments that read it. The first is the plain one, averaged here.
 * write-samples KIND CONFIGS SOURCES SLICES: a large set as files, hdf5-files, datasets, an array,
 *     or chunks of one correlator each.
 * write-samples odd: HDF5 files that are unfinished, or unusual. */
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <gsl/gsl_randist.h>
#include <hdf5.h>

#include "tests/unit/helpers/check.h"

enum { REPLICA, CONFIG, SOURCE, CHANNEL, TIME, PART, AXES };

typedef struct {
    gsl_rng *rng;
    size_t shape[AXES];
    bool antiperiodic;
    double *values; /* [replica][config][source][time] */
} Set;

#define TEXT(...) (snprintf(text, sizeof text, __VA_ARGS__), text)

static size_t below(const Set *set, size_t count)
{
    return gsl_rng_uniform_int(set->rng, count);
}

/* A correlator with the mass 0.3. Single precision holds the numbers and their sums exactly, in
 * whatever order. */
static void fill(Set *set)
{
    const size_t nt = set->shape[TIME];
    double *value = set->values =
        malloc(set->shape[REPLICA] * set->shape[CONFIG] * set->shape[SOURCE] * nt * sizeof *value);
    CHECK(value != NULL);
    for (size_t sample = 0; sample < set->shape[REPLICA] * set->shape[CONFIG]; sample++) {
        const double common = 1 + 0.2 * gsl_rng_uniform(set->rng);
        for (size_t s = 0; s < set->shape[SOURCE]; s++)
            for (size_t t = 0; t < set->shape[TIME]; t++) {
                const double shape = exp(-0.3 * (double)t) + exp(-0.3 * (double)(nt - t));
                const double noise = common + 0.1 * gsl_rng_uniform(set->rng);
                *value++ = (round(65536 * noise * shape) + 0.25) / 65536;
            }
    }
}

/* What a file has at slice u, if the source is at `origin`. */
static double stored(const Set *set, size_t r, size_t c, size_t s, size_t u, size_t origin)
{
    const size_t nt = set->shape[TIME];
    const size_t source = (r * set->shape[CONFIG] + c) * set->shape[SOURCE] + s;
    return (set->antiperiodic && u < origin ? -1 : 1) *
           set->values[source * nt + (u + nt - origin) % nt];
}

static double mean(const Set *set, size_t r, size_t c, size_t t)
{
    double sum = 0;
    for (size_t s = 0; s < set->shape[SOURCE]; s++)
        sum += stored(set, r, c, s, t, 0);
    return sum / (double)set->shape[SOURCE];
}

/* The numbers of configurations cross a power of ten, and each has its sources elsewhere. */
static size_t label(size_t c)
{
    return 960 + 20 * c;
}

static size_t origin_of(const Set *set, size_t c, size_t s)
{
    return (5 * c + s) % set->shape[TIME];
}

static FILE *create(const char *name)
{
    FILE *file = fopen(name, "wb");
    CHECK(file != NULL);
    return file;
}

static void say(const Set *set, bool shifts, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprintf(format, arguments);
    va_end(arguments);
    puts(shifts && set->antiperiodic ? "\t--antiperiodic" : "");
}

static void write_npy(const Set *set, const char *name, int rank, const hsize_t *shape,
                      bool is_fortran, const double *values)
{
    static const char *const types[] = {"=f4", "=f8", sizeof(long double) == 16 ? "=f16" : "=f8"};
    const char *type = types[below(set, 3)];
    char header[256], *end = header;
    end += sprintf(end, "{'descr': '%s', 'fortran_order': %s, 'shape': (", type,
                   is_fortran ? "True" : "False");
    size_t count = 1;
    for (int i = 0; i < rank; count *= shape[i++])
        end += sprintf(end, "%zu, ", (size_t)shape[i]);
    FILE *file = create(name);
    fprintf(file, "\223NUMPY\1%c%c%c%s)}\n", 0, (int)(end - header) + 3, 0, header);
    for (size_t i = 0; i < count; i++)
        if (type[2] == '4')
            fwrite(&(float){(float)values[i]}, 4, 1, file);
        else if (type[2] == '8')
            fwrite(&values[i], 8, 1, file);
        else
            fwrite(&(long double){values[i]}, 16, 1, file);
    CHECK(fclose(file) == 0);
}

static hid_t create_dataset(hid_t file, const char *name, int rank, const hsize_t *shape,
                            const hsize_t *chunk, double fill_value)
{
    const hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    const hid_t space = H5Screate_simple(rank, shape, NULL);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_fill_value(creation, H5T_NATIVE_DOUBLE, &fill_value);
    CHECK(chunk == NULL || H5Pset_chunk(creation, rank, chunk) >= 0);
    const hid_t dataset =
        H5Dcreate2(file, name, H5T_IEEE_F64LE, space, links, creation, H5P_DEFAULT);
    CHECK(dataset >= 0 && H5Pclose(links) >= 0 && H5Pclose(creation) >= 0 && H5Sclose(space) >= 0);
    return dataset;
}

/* Writes what has that first index. */
static void write_row(hid_t dataset, hsize_t row, const double *values)
{
    hsize_t count[AXES], start[AXES] = {row};
    const hid_t space = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, count, NULL);
    *count = 1;
    const hid_t memory = H5Screate_simple(rank, count, NULL);
    CHECK(H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, count, NULL) >= 0);
    CHECK(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, space, H5P_DEFAULT, values) >= 0);
    CHECK(H5Sclose(space) >= 0 && H5Sclose(memory) >= 0);
}

static void write_dataset(hid_t file, const char *name, int rank, const hsize_t *shape,
                          const hsize_t *chunk, const double *values)
{
    const hid_t dataset = create_dataset(file, name, rank, shape, chunk, 0);
    CHECK(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    CHECK(H5Dclose(dataset) >= 0);
}

static hid_t create_hdf5(const char *name)
{
    return H5Fcreate(name, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
}

/* One array, with its axes in any order. */
static void write_array(const Set *set, bool is_hdf5)
{
    static const char *const roles[AXES] = {"replica", "config", "average", "1", "time", "part"};
    int order[AXES] = {0, 1, 2, 3, 4, 5};
    gsl_ran_shuffle(set->rng, order, AXES, sizeof *order);
    const bool is_fortran = !is_hdf5 && below(set, 2);
    const size_t origin = below(set, set->shape[TIME]);
    hsize_t shape[AXES], chunk[AXES];
    size_t count = 1, at[AXES];
    char axes[80] = "";
    for (int i = 0; i < AXES; i++) {
        count *= shape[i] = set->shape[order[i]];
        chunk[i] = below(set, 2) ? 1 : 1 + below(set, shape[i]);
        sprintf(strchr(axes, '\0'), "%s%s", i > 0 ? "," : "", roles[order[i]]);
    }
    double *values = malloc(count * sizeof *values);
    CHECK(values != NULL);
    for (size_t n = 0; n < count; n++) {
        for (size_t i = 0, rest = n; i < AXES; i++) {
            const int axis = order[is_fortran ? i : AXES - 1 - i];
            at[axis] = rest % set->shape[axis];
            rest /= set->shape[axis];
        }
        values[n] = at[CHANNEL] != 1 ? 7.5
                    : at[PART] == 1
                        ? 0
                        : stored(set, at[REPLICA], at[CONFIG], at[SOURCE], at[TIME], origin);
    }
    if (is_hdf5) {
        const hid_t file = create_hdf5("array.h5");
        write_dataset(file, "my pion", AXES, shape, chunk, values);
        CHECK(H5Fclose(file) >= 0);
    } else {
        write_npy(set, "array.npy", AXES, shape, is_fortran, values);
    }
    say(set, true, "%s\t--axes\t%s\t--origin\t%zu",
        is_hdf5 ? "array.h5\t--dataset\tmy pion" : "array.npy", axes, origin);
    free(values);
}

typedef enum { FILES = 1, NPY_FILES = 2, HDF5_FILES = 4, DATASETS = 8 } Kind;

static void write_source(const Set *set, Kind kinds, hid_t all, size_t r, size_t c, size_t s)
{
    const size_t origin = origin_of(set, c, s);
    const hsize_t nt = set->shape[TIME];
    char text[100];
    double values[nt];
    for (size_t u = 0; u < set->shape[TIME]; u++)
        values[u] = stored(set, r, c, s, u, origin);
    if (kinds & FILES) {
        FILE *file = create(TEXT("files/pi%zu_t%zu_x%zu.%zu.txt", r, origin, s, label(c)));
        for (size_t u = 0; u < set->shape[TIME]; u++)
            fprintf(file, "%zu %.17g\n", u, values[u]);
        CHECK(fclose(file) == 0);
    }
    if (kinds & NPY_FILES) {
        mkdir(TEXT("folders/%zu-%05zu", r, label(c)), 0777);
        write_npy(set, TEXT("folders/%zu-%05zu/t%02zu.npy", r, label(c), origin), 1, &nt, false,
                  values);
    }
    if (kinds & HDF5_FILES) {
        const hid_t file = create_hdf5(TEXT("hdf5-files/pi%zu_t%zu.%zu.h5", r, origin, label(c)));
        write_dataset(file, "meson/meson_0/corr", 1, &nt, NULL, values);
        CHECK(H5Fclose(file) >= 0);
    }
    if (kinds & DATASETS)
        write_dataset(all, TEXT("r%zu/conf%zu/t%zu/pion", r, label(c), origin), 1, &nt, NULL,
                      values);
}

/* A file or a dataset for each source. */
static void write_sources(const Set *set, Kind kinds)
{
    for (int i = 0; i < 3; i++)
        if (kinds >> i & 1)
            mkdir((const char *[]){"files", "folders", "hdf5-files"}[i], 0777);
    const hid_t all = kinds & DATASETS ? create_hdf5("datasets.h5") : H5I_INVALID_HID;
    for (size_t r = 0; r < set->shape[REPLICA]; r++)
        for (size_t c = 0; c < set->shape[CONFIG]; c++)
            for (size_t s = 0; s < set->shape[SOURCE]; s++)
                write_source(set, kinds, all, r, c, s);
    CHECK(all < 0 || H5Fclose(all) >= 0);
    if (kinds & FILES)
        say(set, true,
            "files\t--pattern\tpi{replica}_t{origin}_*.{config}.txt\t--time\t1\t--value\t2");
    if (kinds & NPY_FILES)
        say(set, true, "folders\t--pattern\t{replica}-{config}/t{origin}.npy");
    if (kinds & HDF5_FILES)
        say(set, true,
            "hdf5-files\t--pattern\tpi{replica}_t{origin}.{config}.h5\t--dataset\tmeson/meson_0/"
            "corr");
    if (kinds & DATASETS)
        say(set, true, "datasets.h5\t--dataset\tr{replica}/conf{config}/t{origin}/pion");
}

/* One number to a row, with the rows and the columns in any order. */
static void write_long(const Set *set, size_t r, bool has_sources)
{
    static const char *const names[] = {"cfg", "t", "re", "tsrc"};
    const size_t width = 3 + has_sources, nt = set->shape[TIME];
    const size_t count = set->shape[CONFIG] * set->shape[SOURCE] * nt;
    size_t columns[] = {0, 1, 2, 3}, rows[count];
    for (size_t i = 0; i < count; i++)
        rows[i] = i;
    gsl_ran_shuffle(set->rng, rows, count, sizeof *rows);
    gsl_ran_shuffle(set->rng, columns, width, sizeof *columns);
    char text[100];
    FILE *file = create(TEXT("%s/%zu", has_sources ? "long" : "unlabelled", r));
    for (size_t i = 0; i < width; i++)
        fprintf(file, "%s%c", names[columns[i]], i + 1 < width ? ',' : '\n');
    for (size_t n = 0; n < count; n++) {
        const size_t u = rows[n] % nt, s = rows[n] / nt % set->shape[SOURCE];
        const size_t c = rows[n] / nt / set->shape[SOURCE],
                     origin = has_sources * origin_of(set, c, s);
        const double cells[] = {(double)label(c), (double)u, stored(set, r, c, s, u, origin),
                                (double)origin};
        for (size_t i = 0; i < width; i++)
            fprintf(file, "%.17g%c", cells[columns[i]], i + 1 < width ? ',' : '\n');
    }
    CHECK(fclose(file) == 0);
}

/* A correlator to a row, a column or a block of rows. */
static void write_tables(const Set *set, size_t r)
{
    char text[100];
    FILE *plain = create(TEXT("plain/%zu", r)), *blocks = create(TEXT("blocks/%zu", r)),
         *turned = create(TEXT("turned/%zu", r)), *wide = create(TEXT("wide/%zu", r));
    for (size_t c = 0; c < set->shape[CONFIG]; c++)
        for (size_t t = 0; t < set->shape[TIME]; t++) {
            fprintf(plain, "%.17g%c", mean(set, r, c, t), t + 1 < set->shape[TIME] ? ' ' : '\n');
            fprintf(blocks, "%zu %.17g\n", t, mean(set, r, c, t));
        }
    for (size_t t = 0; t < set->shape[TIME]; t++)
        for (size_t c = 0; c < set->shape[CONFIG]; c++)
            fprintf(turned, "%.17g%c", mean(set, r, c, t), c + 1 < set->shape[CONFIG] ? ' ' : '\n');
    for (size_t s = 0; s < set->shape[SOURCE]; s++) {
        FILE *own = create(TEXT("by-source/%zu.%zu", r, s));
        for (size_t c = 0; c < set->shape[CONFIG]; c++) {
            fprintf(wide, "%zu", label(c));
            for (size_t t = 0; t < set->shape[TIME]; t++) {
                fprintf(wide, " %.17g", stored(set, r, c, s, t, 0));
                fprintf(own, " %.17g", stored(set, r, c, s, t, s));
            }
            fputc('\n', wide), fputc('\n', own);
        }
        CHECK(fclose(own) == 0);
    }
    CHECK(fclose(plain) == 0 && fclose(blocks) == 0 && fclose(turned) == 0 && fclose(wide) == 0);
}

static void write_layouts(Set *set)
{
    static const char *const folders[] = {"plain",     "blocks", "turned",    "wide",
                                          "by-source", "long",   "unlabelled"};
    const size_t shape[AXES] = {
        1 + below(set, 2), 4 + below(set, 8), 1 + below(set, 4), 3, 5 + below(set, 10), 2};
    memcpy(set->shape, shape, sizeof shape);
    set->antiperiodic = below(set, 2);
    fill(set);
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++)
        mkdir(folders[i], 0777);
    for (size_t r = 0; r < set->shape[REPLICA]; r++) {
        write_tables(set, r);
        write_long(set, r, true);
        write_long(set, r, false);
    }
    puts("plain\nblocks\t--time\t1\t--value\t2\nturned\t--transpose\nturned\t--axes\ttime,config\n"
         "wide\t--config\t1\t--columns\t2:\t--average\nunlabelled\t--average");
    say(set, true, "by-source\t--pattern\t{replica}.{origin}");
    say(set, true, "long\t--average\t--origin\ttsrc");
    write_array(set, false);
    write_array(set, true);
    write_sources(set, FILES | NPY_FILES | HDF5_FILES | DATASETS);
}

static void write_large(Set *set, const char *kind)
{
    fill(set);
    if (strcmp(kind, "array") != 0 && strcmp(kind, "chunks") != 0) {
        write_sources(set, *kind == 'f' ? FILES : *kind == 'h' ? HDF5_FILES : DATASETS);
        return;
    }
    const hsize_t shape[] = {set->shape[CONFIG], set->shape[SOURCE], set->shape[TIME]};
    const hid_t file = create_hdf5("array.h5");
    const hid_t dataset = create_dataset(file, "pion", 3, shape,
                                         *kind == 'c' ? (hsize_t[]){1, 1, shape[2]} : NULL, 0);
    for (size_t c = 0; c < set->shape[CONFIG]; c++)
        write_row(dataset, c, set->values + c * shape[1] * shape[2]);
    CHECK(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0);
    puts("array.h5\t--axes\tconfig,average,time");
}

/* 20 samples of 8 slices. With gaps, the 4th and the 14th are not written. */
static void write_rows(const Set *set, hid_t file, const char *name, const hsize_t *chunk,
                       double fill_value, bool has_gaps)
{
    const hid_t dataset = create_dataset(file, name, 2, (hsize_t[]){20, 8}, chunk, fill_value);
    for (size_t c = 0; c < set->shape[CONFIG]; c++)
        if (!has_gaps || c % 10 != 3)
            write_row(dataset, c, set->values + 8 * c);
    CHECK(H5Dclose(dataset) >= 0);
}

static void write_odd(Set *set)
{
    memcpy(set->shape, (size_t[]){1, 20, 1, 1, 8, 1}, sizeof set->shape);
    fill(set);
    hid_t file = create_hdf5("gaps.h5");
    write_rows(set, file, "whole", NULL, 0, false);
    write_rows(set, file, "a*", NULL, 0, false);
    write_rows(set, file, "all-zeros", NULL, 0, true);
    write_rows(set, file, "filled", NULL, -999, true);
    write_rows(set, file, "nan", NULL, NAN, true);
    write_rows(set, file, "holes", (hsize_t[]){1, 8}, 1.5, true);
    write_rows(set, file, "in-chunks", (hsize_t[]){5, 4}, 0, true);
    CHECK(H5Fclose(file) >= 0);
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE), access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_userblock(creation, 1 << 17);
    file = H5Fcreate("user-block.h5", H5F_ACC_TRUNC, creation, H5P_DEFAULT);
    write_rows(set, file, "whole", NULL, 0, false);
    CHECK(H5Fclose(file) >= 0);
    /* These two writers die with their files open. */
    H5Pset_libver_bounds(access, H5F_LIBVER_LATEST, H5F_LIBVER_LATEST);
    for (int is_swmr = 0; is_swmr < 2; is_swmr++) {
        file = H5Fcreate(is_swmr ? "swmr.h5" : "open.h5", H5F_ACC_TRUNC, H5P_DEFAULT, access);
        write_rows(set, file, "whole", (hsize_t[]){1, 8}, 0, false);
        CHECK((!is_swmr || H5Fstart_swmr_write(file) >= 0) &&
              H5Fflush(file, H5F_SCOPE_GLOBAL) >= 0);
    }
    _exit(0);
}

int main(int argc, char **argv)
{
    Set set = {gsl_rng_alloc(gsl_rng_mt19937), .shape = {1}};
    CHECK(set.rng != NULL && (argc == 2 || argc == 3 || argc == 5));
    if (argc == 2)
        write_odd(&set);
    if (argc == 3) {
        gsl_rng_set(set.rng, strtoul(argv[2], NULL, 10));
        write_layouts(&set);
    } else {
        set.shape[CONFIG] = strtoul(argv[2], NULL, 10);
        set.shape[SOURCE] = strtoul(argv[3], NULL, 10);
        set.shape[TIME] = strtoul(argv[4], NULL, 10);
        write_large(&set, argv[1]);
    }
    free(set.values);
    gsl_rng_free(set.rng);
    return 0;
}
