#include "pipeline/import/samples.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/import/gather.h"
#include "pipeline/import/readers/readers.h"

/* The state of one call of samples_read(). */
typedef struct {
    Reader reader;
    Dictionary sources; /* what identifies each array read so far, to catch one given twice */
    Gather gather;
} Import;

static void free_import(Import *import)
{
    reader_free(&import->reader);
    dictionary_free(&import->sources);
    gather_free(&import->gather);
}

/* Appends an option if it has a value, which is quoted where a shell needs that. */
static void state_option(char **reading, const char *name, const char *value)
{
    const char *quote = value != NULL && strpbrk(value, " *?{}[]()$&;|<>") != NULL ? "'" : "";
    if (value != NULL)
        memory_append(reading, " --%s %s%s%s", name, quote, value, quote);
}

/* All the options, given or assumed, with which an array was read. The caller frees the text. */
static char *state_reading(const SampleFormat *format, const char *dataset, const Roles *roles)
{
    char *reading = NULL;
    state_option(&reading, "tag", format->tag);
    state_option(&reading, "pattern", format->pattern);
    state_option(&reading, "dataset", format->dataset != NULL ? format->dataset : dataset);
    memory_append(&reading, "%s%s", roles->reading, format->average ? " --average" : "");
    if (format->origin > 0)
        memory_append(&reading, " --origin %zu", format->origin);
    memory_append(&reading, "%s", format->antiperiodic ? " --antiperiodic" : "");
    state_option(&reading, "resampled",
                 (const char *[]){NULL, "jackknife", "bootstrap"}[format->resampled]);
    state_option(&reading, "part", (const char *[]){NULL, "real", "imaginary"}[format->part]);
    return reading;
}

/* Reads the replica, configuration and source from the names of a file and a dataset, and refuses a
 * combination that came before. */
static Outcome read_names(Import *import, const ArrayInfo *info, const char *dataset,
                          Fields *fields)
{
    const char *pattern = import->reader.format->pattern, *wanted = import->reader.format->dataset;
    if ((pattern != NULL && !pattern_match(pattern, path_tail(info->file, pattern), fields)) ||
        (pattern_has_fields(wanted) && !pattern_match(wanted, dataset, fields)))
        return bad_input("%s: its names give different numbers for one field", info->shape.name);
    OWNED char *source = memory_printf("%s", pattern != NULL ? "" : info->file);
    char *const parts[] = {fields->replica, fields->config, fields->origin, fields->rest};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        memory_append(&source, "\n%s", parts[i] != NULL ? parts[i] : "");
    const size_t number = dictionary_index(&import->sources, source);
    if (number == import->gather.array_count)
        return DONE;
    const char *earlier = import->gather.arrays[number].shape.name;
    return earlier == info->shape.name
               ? bad_input("%s: not independent of %s: this file is given twice", earlier, earlier)
               : bad_input("%s: this source occurs twice, here and in %s; if they belong to "
                           "different replicas, give those as {replica}",
                           info->shape.name, earlier);
}

/* Refuses jackknife samples that are read as a bootstrap, and the samples of several ensembles. */
static Outcome check_resampled(const Array *array, const SampleFormat *format, const Roles *roles)
{
    if (array->head.is_jackknife && format->resampled == RESAMPLED_BOOTSTRAP)
        return bad_input("%s: its # lines say that these are jackknife samples; give --resampled "
                         "jackknife",
                         array->name);
    if (array->names == NULL || roles->time == 0 || format->average)
        return DONE;
    SCOPED(dictionary_free) Dictionary seen = {0};
    for (size_t column = 0; column < array->shape[1] && seen.count == 0; column++) {
        const char *name = array->names[column];
        if (name == NULL || strcasecmp(name, "sample") != 0)
            continue;
        for (size_t row = 0; row < array->shape[0]; row++) {
            const double number = array_cell(array, row, column);
            if (dictionary_number(&seen, &number, sizeof number) < row)
                return bad_input("%s:%zu: the column \"%s\" starts again, as in joined tables or a "
                                 "scan; --resampled takes the samples of one ensemble",
                                 array->name, array_line(array, row), name);
        }
    }
    return DONE;
}

static Outcome take_array(Array *array, const char *dataset, void *context)
{
    Import *import = context;
    const SampleFormat *format = import->reader.format;
    ArrayInfo info = {array->name, .shape = {array->words, .name = array->name}};
    if (pattern_has_fields(format->dataset))
        array->name = info.shape.name =
            dictionary_printf(array->words, "%s:%s", array->name, dataset);
    SCOPED(fields_free) Fields fields = {0};
    Roles roles = {0};
    const bool is_only_file = import->reader.count == 1 && !import->gather.averages;
    TRY(read_names(import, &info, dataset, &fields));
    TRY(roles_assign(array, format, &fields, is_only_file, &roles));
    TRY(format->resampled != 0 ? check_resampled(array, format, &roles) : DONE);
    OWNED char *reading = state_reading(format, dataset, &roles);
    info.shape.reading = dictionary_keep(array->words, reading);
    TRY(extract_correlators(array, &roles, &fields, info, &import->gather));
    return roles.is_assumed ? guess_check_rows(array, format, is_only_file, &roles.columns) : DONE;
}

static Outcome read_chains(const char *const *paths, size_t count, const SampleFormat *format,
                           Dictionary *words, SampleSet *set)
{
    SCOPED(free_import)
    Import import = {{format, words, take_array, .context = &import},
                     .gather = {format, words, .averages = format_averages(format)}};
    TRY(files_read(&import.reader, paths, count));
    TRY(gather_finish(&import.gather, set));
    TRY(guess_check_files(set, format, import.gather.is_complex));
    return convert_samples(&import.gather, set);
}

Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set)
{
    *set = (SampleSet){0};
    Dictionary *words = memory_allocate(1, sizeof *words);
    const Outcome outcome = read_chains(paths, count, format, words, set);
    if (set->count > 0)
        set->items->owns_words = true;
    else
        samples_free(&(Samples){words, .owns_words = true});
    return outcome;
}

char *samples_place(const Samples *samples, size_t row)
{
    if (samples->place_kind == PLACE_FILE)
        return memory_printf("%s", dictionary_key(samples->words, samples->places[row]));
    return memory_printf("%s%s%u", samples->name,
                         samples->place_kind == PLACE_LINE ? ":" : ", sample ",
                         samples->places[row]);
}

size_t sample_set_rows(const SampleSet *set)
{
    size_t rows = 0;
    for (size_t i = 0; i < set->count; i++)
        rows += set->items[i].rows;
    return rows;
}

const Samples *sample_set_locate(const SampleSet *set, size_t *row)
{
    const Samples *chain = set->items;
    for (; *row >= chain->rows; chain++)
        *row -= chain->rows;
    return chain;
}

void samples_free(Samples *samples)
{
    if (samples->owns_words)
        dictionary_free(samples->words);
    free(samples->owns_words ? samples->words : NULL);
    free(samples->values);
    free(samples->labels);
    free(samples->places);
    free(samples->statuses);
    free(samples->systematics);
    *samples = (Samples){0};
}

void sample_set_free(SampleSet *set)
{
    for (size_t i = 0; i < set->count; i++)
        samples_free(&set->items[i]);
    free(set->items);
    *set = (SampleSet){0};
}
