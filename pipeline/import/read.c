#include "pipeline/import/read.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "pipeline/import/convert.h"
#include "pipeline/import/extract.h"
#include "pipeline/import/files.h"
#include "pipeline/import/h5.h"
#include "pipeline/import/npy.h"
#include "pipeline/import/text_table.h"

typedef struct {
    const SampleFormat *format;
    Files files;
    H5Reader h5;
    Dictionary *words;
    Dictionary sources; /* what tells the arrays apart, in the order of the gather's pieces */
    Gather gather;
} Reader;

static void free_reader(Reader *reader)
{
    files_free(&reader->files);
    h5_close(&reader->h5);
    dictionary_free(&reader->sources);
    gather_free(&reader->gather);
}

/* As a shell needs it. */
static void state_option(char **reading, const char *name, const char *value)
{
    const char *quote = value != NULL && strpbrk(value, " *?{}[]()$&;|<>") != NULL ? "'" : "";
    if (value != NULL)
        memory_append(reading, " --%s %s%s%s", name, quote, value, quote);
}

static const char *state_reading(Reader *reader, const char *dataset, const Roles *roles)
{
    const SampleFormat *format = reader->format;
    OWNED char *reading = NULL;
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
    return dictionary_keep(reader->words, reading);
}

/* Reads the names of a file and a dataset, and refuses a source that has come before. */
static Outcome read_names(Reader *reader, const Piece *piece, const char *dataset, Fields *fields)
{
    const char *pattern = reader->format->pattern, *wanted = reader->format->dataset;
    if ((pattern != NULL && !pattern_match(pattern, files_tail(piece->file, pattern), fields)) ||
        (pattern_has_fields(wanted) && !pattern_match(wanted, dataset, fields)))
        return bad_input("%s: its names give different numbers for one field", piece->about.name);
    OWNED char *source = memory_printf("%s", pattern != NULL ? "" : piece->file);
    char *const parts[] = {fields->replica, fields->config, fields->origin, fields->rest};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        memory_append(&source, "\n%s", parts[i] != NULL ? parts[i] : "");
    const size_t number = dictionary_index(&reader->sources, source);
    if (number == reader->gather.piece_count)
        return DONE;
    const char *earlier = reader->gather.pieces[number].about.name;
    return earlier == piece->about.name
               ? bad_input("%s: not independent of %s: this file is given twice", earlier, earlier)
               : bad_input("%s: this source occurs twice, here and in %s; if they belong to "
                           "different replicas, give those as {replica}",
                           piece->about.name, earlier);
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

static Outcome take_array(Reader *reader, Array *array, const char *dataset)
{
    const SampleFormat *format = reader->format;
    Piece piece = {array->name, .about = {reader->words, .name = array->name}};
    if (pattern_has_fields(format->dataset))
        array->name = piece.about.name =
            dictionary_printf(reader->words, "%s:%s", array->name, dataset);
    SCOPED(fields_free) Fields fields = {0};
    Roles roles = {0};
    const bool is_alone = reader->files.count == 1 && !reader->gather.averages;
    TRY(read_names(reader, &piece, dataset, &fields));
    TRY(roles_assign(array, format, &fields, is_alone, &roles));
    TRY(format->resampled != 0 ? check_resampled(array, format, &roles) : DONE);
    piece.about.reading = state_reading(reader, dataset, &roles);
    TRY(extract_correlators(array, &roles, &fields, piece, &reader->gather));
    return roles.is_assumed ? guess_check_rows(array, format, is_alone, &roles.columns) : DONE;
}

static Outcome read_hdf5(Reader *reader, const char *name)
{
    TRY(h5_open(&reader->h5, name, reader->format));
    for (const char *dataset = NULL;;) {
        SCOPED(array_free) Array array = {name, .words = reader->words};
        TRY(h5_next(&reader->h5, &array, &dataset));
        if (dataset == NULL)
            return DONE;
        TRY(take_array(reader, &array, dataset));
    }
}

static Outcome check_kind(const Stream *stream, const SampleFormat *format, FileKind *kind)
{
    TRY(files_recognize(stream, kind));
    if (*kind != FILE_HDF5 && format->dataset != NULL)
        return bad_input("%s: not an HDF5 file, which --dataset needs", stream->name);
    if (*kind != FILE_TEXT && (format->tag != NULL || format->point != 0))
        return bad_input("%s: an array, but --tag and --decimal are for text", stream->name);
    return DONE;
}

static Outcome read_file(Reader *reader, const char *path)
{
    const SampleFormat *format = reader->format;
    /* A line may hold a number of every sample. */
    const Limits limits = {"table", format->transpose || format->rank > 0 ? 1 << 28 : 1 << 22,
                           SAMPLES_MAX_BYTES};
    Stream *stream = NULL;
    FileKind kind = FILE_TEXT;
    TRY(stream_open(&stream, path, &limits));
    SCOPED(array_free)
    Array array = {dictionary_keep(reader->words, stream->name), .words = reader->words};
    Outcome outcome = check_kind(stream, format, &kind);
    if (outcome == DONE && kind == FILE_TEXT) {
        outcome = sheet_read(stream, format, &array);
    } else {
        outcome = outcome == DONE && kind == FILE_NPY ? npy_read(stream, format, &array) : outcome;
        stream_close(stream);
    }
    TRY(outcome);
    return kind == FILE_HDF5 ? read_hdf5(reader, array.name) : take_array(reader, &array, NULL);
}

static Outcome read_files(Reader *reader, SampleSet *set)
{
    for (size_t i = 0; i < reader->files.count; i++)
        TRY(read_file(reader, reader->files.paths[i]));
    TRY(gather_finish(&reader->gather, set));
    TRY(guess_check_files(set, reader->format, reader->gather.is_complex));
    return convert_samples(&reader->gather, set);
}

Outcome samples_read(const char *const *paths, size_t count, const SampleFormat *format,
                     SampleSet *set)
{
    SCOPED(free_reader) Reader reader = {.format = format};
    *set = (SampleSet){0};
    TRY(files_list(paths, count, format->pattern, &reader.files));
    reader.words = memory_allocate(1, sizeof *reader.words);
    reader.gather = (Gather){format, reader.words, .averages = format_averages(format)};
    const Outcome outcome = read_files(&reader, set);
    if (set->count > 0)
        set->items->owns_words = true;
    else
        samples_free(&(Samples){reader.words, .owns_words = true});
    return outcome;
}
