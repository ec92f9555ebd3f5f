#include "pipeline/samples/entries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/run/rng.h"
#include "pipeline/base/memory.h"
#include "pipeline/samples/names.h"

typedef struct Spot {
    uint32_t config, slice, place;
} Spot;

typedef struct Config {
    Label label;
    uint32_t index; /* in the order of appearance */
    uint32_t place; /* of its first entry */
    size_t count;
} Config;

static int compare_labels(const Label *first, const Label *second)
{
    if (first->word != NULL && second->word != NULL)
        return name_compare(first->word, second->word);
    if (first->word != NULL || second->word != NULL)
        return first->word != NULL ? -1 : 1;
    return (first->number > second->number) - (first->number < second->number);
}

static int compare_configs(const void *first, const void *second)
{
    return compare_labels(&((const Config *)first)->label, &((const Config *)second)->label);
}

/* The bucket that holds the label, or the empty one that will. */
static uint32_t *find_bucket(const Entries *entries, const Label *label)
{
    uint64_t hash = rng_mix_real(0, label->word != NULL ? 0 : label->number);
    for (const char *letter = label->word; letter != NULL && *letter != '\0'; letter++)
        hash = rng_mix(hash, (uint8_t)*letter);
    for (;; hash++) {
        uint32_t *bucket = &entries->buckets[hash & (2 * entries->config_capacity - 1)];
        if (*bucket == 0 || compare_labels(&entries->configs[*bucket - 1].label, label) == 0)
            return bucket;
    }
}

static bool grow_configs(Entries *entries)
{
    const size_t capacity = entries->config_capacity > 0 ? 2 * entries->config_capacity : 1;
    if (!memory_try_resize(&entries->configs, capacity, sizeof(Config)) ||
        !memory_try_resize(&entries->buckets, 2 * capacity, sizeof *entries->buckets))
        return false;
    entries->config_capacity = capacity;
    memset(entries->buckets, 0, 2 * capacity * sizeof *entries->buckets);
    for (uint32_t i = 0; i < entries->config_count; i++)
        *find_bucket(entries, &entries->configs[i].label) = i + 1;
    return true;
}

static bool grow_spots(Entries *entries)
{
    const size_t capacity = entries->capacity += entries->capacity / 2 + 64;
    return memory_try_resize(&entries->spots, capacity, sizeof(Spot)) &&
           memory_try_resize(&entries->parts[0], capacity, sizeof(double)) &&
           (!entries->is_complex ||
            memory_try_resize(&entries->parts[1], capacity, sizeof(double)));
}

Outcome entries_add(Entries *entries, const Entry *entry)
{
    if (entry->slice != floor(entry->slice) || entry->slice < 0 ||
        entry->slice >= SAMPLES_MAX_COLUMNS)
        return bad_input("%s:%zu: the time slice is %.15g, but must be a whole number from 0 to %d",
                         entries->name, entry->place, entry->slice, SAMPLES_MAX_COLUMNS - 1);
    if ((entries->count == entries->capacity && !grow_spots(entries)) ||
        (entries->config_count == entries->config_capacity && !grow_configs(entries)))
        return failure("%s:%zu: the table does not fit in memory", entries->name, entry->place);
    const uint32_t slice = (uint32_t)entry->slice, place = (uint32_t)entry->place;
    uint32_t *bucket = find_bucket(entries, &entry->label);
    if (*bucket == 0) {
        const char *word = entry->label.word;
        const Label label = {word != NULL ? memory_printf("%s", word) : NULL, entry->label.number};
        entries->configs[entries->config_count] =
            (Config){label, (uint32_t)entries->config_count, place, 0};
        *bucket = (uint32_t)++entries->config_count;
    }
    entries->configs[*bucket - 1].count++;
    entries->lowest = entries->count == 0 || slice < entries->lowest ? slice : entries->lowest;
    entries->highest = slice > entries->highest ? slice : entries->highest;
    entries->parts[0][entries->count] = entry->real;
    if (entries->is_complex)
        entries->parts[1][entries->count] = entry->imaginary;
    entries->spots[entries->count++] = (Spot){*bucket - 1, slice, place};
    return DONE;
}

/* Of a configuration that is known to have a slice twice, or to lack one. */
static Outcome refuse_config(const Entries *entries, const Config *config)
{
    const Label *label = &config->label;
    OWNED char *owner = !entries->has_labels  ? memory_printf("this file")
                        : label->word != NULL ? memory_printf("configuration %.40s", label->word)
                                              : memory_printf("configuration %.15g", label->number);
    OWNED uint32_t *places = memory_allocate(entries->highest + 1U, sizeof *places);
    for (const Spot *spot = entries->spots; spot < entries->spots + entries->count; spot++) {
        if (spot->config != config->index)
            continue;
        if (places[spot->slice] > 0)
            return bad_input(
                "%s:%u: %s has slice %u twice, here and in line %u%s", entries->name, spot->place,
                owner, spot->slice, places[spot->slice],
                entries->has_labels ? "" : "; if it holds several configurations, give --config");
        places[spot->slice] = spot->place;
    }
    uint32_t missing = entries->lowest;
    while (places[missing] > 0)
        missing++;
    return bad_input("%s:%u: %s lacks slice %u; the slices run from %u to %u", entries->name,
                     config->place, owner, missing, entries->lowest, entries->highest);
}

Outcome entries_gather(Entries *entries, Samples *samples)
{
    const size_t rows = entries->config_count, width = entries->highest - entries->lowest + 1;
    if (rows == 0)
        return bad_input("%s: no rows of numbers: the table is empty", entries->name);
    qsort(entries->configs, rows, sizeof(Config), compare_configs);
    OWNED uint32_t *row_of = memory_allocate(rows, sizeof *row_of);
    samples->places = memory_allocate(rows, sizeof *samples->places);
    for (uint32_t row = 0; row < rows; row++) {
        const Config *config = &entries->configs[row];
        if (config->count != width)
            return refuse_config(entries, config);
        row_of[config->index] = row;
        samples->places[row] = config->place;
    }
    OWNED uint64_t *filled = memory_allocate(entries->count / 64 + 1, sizeof *filled);
    samples->values = memory_allocate(entries->count, sizeof(double));
    if (entries->is_complex)
        samples->imaginary = memory_allocate(entries->count, sizeof(double));
    for (size_t i = 0; i < entries->count; i++) {
        const size_t row = row_of[entries->spots[i].config];
        const size_t at = row * width + entries->spots[i].slice - entries->lowest;
        if (filled[at / 64] >> at % 64 & 1)
            return refuse_config(entries, &entries->configs[row]);
        filled[at / 64] |= UINT64_C(1) << at % 64;
        samples->values[at] = entries->parts[0][i];
        if (entries->is_complex)
            samples->imaginary[at] = entries->parts[1][i];
    }
    samples->rows = rows;
    samples->columns = width;
    samples->is_timed = true;
    samples->first_slice = entries->lowest;
    return DONE;
}

void entries_free(Entries *entries)
{
    for (size_t i = 0; i < entries->config_count; i++)
        free((char *)entries->configs[i].label.word);
    free(entries->spots);
    free(entries->parts[0]);
    free(entries->parts[1]);
    free(entries->configs);
    free(entries->buckets);
}
