#include "pipeline/samples/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "pipeline/base/memory.h"
#include "pipeline/samples/names.h"

static void add_path(Files *files, char *path)
{
    if ((files->count & (files->count + 1)) == 0)
        files->paths = memory_resize(files->paths, 2 * files->count + 1, sizeof *files->paths);
    files->paths[files->count++] = path;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int compare_entries(const struct dirent **first, const struct dirent **second)
{
    return name_compare((*first)->d_name, (*second)->d_name);
}

static Outcome add_folder(Files *files, const char *folder)
{
    OWNED struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_visible, compare_entries);
    if (count <= 0)
        return bad_input("%s: cannot read: %s", folder,
                         count < 0 ? strerror(errno) : "the folder is empty");
    const char *slash = strchr(folder, '\0')[-1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        add_path(files, memory_printf("%s%s%s", folder, slash, entries[i]->d_name));
        free(entries[i]);
    }
    return DONE;
}

Outcome files_list(const char *const *paths, size_t count, Files *files)
{
    for (size_t i = 0; i < count; i++) {
        struct stat about;
        if (strcmp(paths[i], "-") != 0 && stat(paths[i], &about) == 0 && S_ISDIR(about.st_mode))
            TRY(add_folder(files, paths[i]));
        else
            add_path(files, memory_printf("%s", paths[i]));
    }
    return DONE;
}

void files_free(Files *files)
{
    for (size_t i = 0; i < files->count; i++)
        free(files->paths[i]);
    free(files->paths);
}

static bool has_slice(const Samples *table, size_t t)
{
    return t >= table->first_slice && t < table->first_slice + table->columns;
}

Outcome files_compare(const Samples *first, const Samples *other)
{
    const size_t ends[] = {first->first_slice, other->first_slice,
                           first->first_slice + first->columns,
                           other->first_slice + other->columns};
    for (size_t i = 0; i < 4 && (first->is_timed || other->is_timed); i++) {
        const bool is_here = has_slice(other, ends[i]);
        if (is_here != has_slice(first, ends[i]))
            return bad_input("%s: this file lacks slice %zu, which %s has",
                             (is_here ? first : other)->name, ends[i],
                             (is_here ? other : first)->name);
    }
    if (first->columns != other->columns)
        return bad_input("%s: not a replica of %s: the number of columns is %zu here and %zu there",
                         other->name, first->name, other->columns, first->columns);
    for (size_t i = 0; first->names != NULL && other->names != NULL && i < first->columns; i++)
        if (strcmp(first->names[i], other->names[i]) != 0)
            return bad_input("%s: not a replica of %s: column %zu is \"%s\" here and \"%s\" there",
                             other->name, first->name, i + 1, other->names[i], first->names[i]);
    return DONE;
}

static int compare_tables(const void *first, const void *second)
{
    return name_compare(((const Samples *)first)->name, ((const Samples *)second)->name);
}

Outcome files_stack(SampleSet *set, bool sort)
{
    Samples *first = set->items;
    const size_t rows = set->count;
    if (sort)
        qsort(set->items, rows, sizeof *set->items, compare_tables);
    bool is_complex = first->imaginary != NULL;
    for (const Samples *one = first + 1; one < first + rows; one++) {
        if (strcmp(one->name, one[-1].name) == 0)
            return bad_input("%s: not independent: this file is given twice", one->name);
        TRY(files_compare(first, one));
        is_complex |= one->imaginary != NULL;
    }
    const size_t bytes = first->columns * sizeof(double);
    const Samples all = {memory_printf("%s to %s", first->name, basename(first[rows - 1].name)),
                         memory_printf("%s", first->reading != NULL ? first->reading : ""),
                         rows,
                         first->columns,
                         memory_allocate(rows, bytes),
                         is_complex ? memory_allocate(rows, bytes) : NULL,
                         first->is_timed,
                         first->first_slice,
                         first->names,
                         .origin = first->origin,
                         .place_kind = PLACE_FILE,
                         .places = memory_allocate(rows, sizeof(uint32_t)),
                         .files = memory_allocate(rows + 1, sizeof(char *))};
    first->names = NULL;
    for (uint32_t row = 0; row < rows; row++) {
        Samples *one = &set->items[row];
        memcpy(all.values + row * all.columns, one->values, bytes);
        if (is_complex && one->imaginary != NULL)
            memcpy(all.imaginary + row * all.columns, one->imaginary, bytes);
        all.places[row] = row;
        all.files[row] = one->name;
        one->name = NULL;
        samples_free(one);
    }
    *first = all;
    set->count = 1;
    return DONE;
}
