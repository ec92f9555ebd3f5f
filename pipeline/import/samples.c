#include "pipeline/import/samples.h"

#include <stdlib.h>

#include "pipeline/import/names.h"

const char *const role_names[AS_COUNT] = {"replica", "config", "average", "origin",
                                          "time",    "part",   "value"};

bool format_is_long(const SampleFormat *format)
{
    return format->columns[AS_TIME] != NULL || format->columns[AS_VALUE] != NULL ||
           (format->columns[AS_CONFIG] != NULL && format->first_column == 0);
}

bool format_averages(const SampleFormat *format)
{
    return format->average || format->pattern != NULL || format->rank > 0 ||
           pattern_has_fields(format->dataset);
}

bool format_is_for_tables(const SampleFormat *format)
{
    return format_is_long(format) || format_averages(format) || format->tag != NULL ||
           format->point != 0 || format->first_column > 0 || format->transpose || format->stack ||
           format->shifts || format->part != 0 || format->resampled != 0;
}

char *samples_place(const Samples *samples, size_t row)
{
    if (samples->place_kind == PLACE_FILE)
        return memory_printf("%s", dictionary_key(samples->words, samples->places[row]));
    return memory_printf("%s%s%u", samples->name,
                         samples->place_kind == PLACE_LINE ? ":" : ", sample ",
                         samples->places[row]);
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
