/* Finds samples that are not independent, as several sources on one configuration are. */
#include "pipeline/import/table_checks.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/dictionary.h"
#include "pipeline/base/memory.h"
#include "pipeline/base/order.h"

enum { PROBES = 16, MOST_TOKENS = 64, NO_TOKEN = MOST_TOKENS };

typedef struct {
    const double *values;
    const char *name; /* of its file */
    double label;     /* or else its row */
} Sample;

/* A name is a sequence of tokens: runs of digits, and the text between them. */
typedef struct {
    const Samples *first;
    size_t count, bin;
    Sample *samples;
    size_t folder; /* the length of the one that all files are in */
    bool varies[MOST_TOKENS];
    size_t origin; /* the token that says where each correlator peaks */
} Family;

static size_t token_length(const char *name)
{
    return isdigit((uint8_t)*name) ? strspn(name, "0123456789") : strcspn(name, "0123456789");
}

static double number_in(const Family *family, size_t sample, size_t token)
{
    const char *name = family->samples[sample].name + family->folder;
    while (token-- > 0)
        name += token_length(name);
    char digits[24] = "";
    return strtod(strncat(digits, name, token_length(name) < 20 ? token_length(name) : 20), NULL);
}

static void compare_names(Family *family)
{
    const char *model = family->samples->name;
    size_t shared = strlen(model);
    for (size_t i = 1; i < family->count; i++)
        while (strncmp(model, family->samples[i].name, shared) != 0)
            shared--;
    const char *slash = memrchr(model, '/', shared);
    family->folder = slash != NULL ? (size_t)(slash + 1 - model) : 0;
    for (size_t i = 1; i < family->count; i++) {
        const char *a = model + family->folder, *b = family->samples[i].name + family->folder;
        for (size_t token = 0; token < MOST_TOKENS && *a != '\0' && b != a; token++) {
            const size_t length = token_length(a);
            family->varies[token] |= length != token_length(b) || strncmp(a, b, length) != 0;
            a += length;
            b += token_length(b);
        }
    }
}

static bool marks_peaks(const Family *family, size_t token)
{
    size_t shifted = 0, marked = 0;
    for (size_t i = 0; i < family->count; i++) {
        const double *values = family->samples[i].values, number = number_in(family, i, token);
        size_t peak = 0;
        for (size_t t = 1; number > 1 && t < family->first->columns; t++)
            peak = fabs(values[t]) > fabs(values[peak]) ? t : peak;
        shifted += number > 1;
        marked += number > 1 && number == (double)(family->first->first_slice + peak);
    }
    return 4 * shifted > family->count && 4 * marked > 3 * shifted;
}

/* The ranks of one slice after the source, or of its changes from one sample to the next. */
static double *rank_slice(const Family *family, size_t t, bool takes_changes)
{
    const size_t count = family->count, width = family->first->columns;
    OWNED double *slice = memory_allocate(count, sizeof *slice);
    for (size_t i = 0; i < count; i++) {
        const double origin = family->origin != NO_TOKEN ? number_in(family, i, family->origin) : 0;
        slice[i] = family->samples[i].values[(size_t)fmod((double)t + origin, (double)width)];
    }
    for (size_t i = count; takes_changes && i-- > 0;)
        slice[i] -= slice[i > 0 ? i - 1 : 0];
    return ranks_of(slice, count);
}

/* The samples in groups, each of which has a first and a second half. */
typedef struct {
    size_t count;
    uint32_t *of;
    size_t *sizes;
    bool are_runs; /* each is one stretch of the chain */
} Groups;

/* GSL's own tail fails for very many degrees of freedom, where Paulson's form is close to it. */
static double fisher_tail(double ratio, double among, double within)
{
    const double root = cbrt(ratio), a = 2 / (9 * among), b = 2 / (9 * within);
    return among + within < 1e4
               ? gsl_cdf_fdist_Q(ratio, among, within)
               : gsl_cdf_ugaussian_Q(((1 - b) * root - (1 - a)) / sqrt(a + b * root * root));
}

/* The p-value of an analysis of variance. A stretch of a slow chain is alike too. That shows in
 * neighbours being closer than the rest, and then only a likeness of its two halves counts. */
static double analyse(const Family *family, const Groups *groups, const double *ranks,
                      double weight)
{
    const size_t count = groups->count;
    OWNED double *halves = memory_allocate(2 * count, sizeof *halves);
    OWNED size_t *seen = memory_allocate(count, sizeof *seen);
    double total = 0, between = 0, steps = 0;
    for (size_t i = 0; i < family->count; i++) {
        const size_t group = groups->of[i];
        steps += seen[group] > 0 ? pow(ranks[i] - ranks[i - 1], 2) / 2 : 0;
        halves[2 * group + (2 * seen[group]++ >= groups->sizes[group])] += ranks[i];
        total += ranks[i] * ranks[i];
    }
    if (!(total > 0))
        return 1;
    for (size_t group = 0; group < count; group++)
        between += pow(halves[2 * group] + halves[2 * group + 1], 2) / (double)groups->sizes[group];
    const double rest = fmax(total - between, 1e-12 * total), among = (double)(count - 1),
                 within = (double)(family->count - count);
    if (!groups->are_runs || steps > rest * (1 - 1 / sqrt(within)))
        return fisher_tail(between / among / (rest / within), weight * among, weight * within);
    const double r = gsl_stats_correlation(halves, 2, halves + 1, 2, count);
    return r > 0 ? gsl_cdf_tdist_Q(r * sqrt((among - 1) / fmax(1 - r * r, 1e-12)), among - 1) : 1;
}

/* The probability that samples which share a token, or else a label, are so alike by accident. */
static double test_sharing(const Family *family, size_t token)
{
    SCOPED(dictionary_free) Dictionary labels = {0};
    OWNED uint32_t *of = memory_allocate(family->count, sizeof *of);
    OWNED size_t *sizes = memory_allocate(family->count, sizeof *sizes);
    bool are_runs = true;
    for (size_t i = 0; i < family->count; i++) {
        const double label =
            token != NO_TOKEN ? number_in(family, i, token) : family->samples[i].label;
        of[i] = dictionary_number(&labels, &label, sizeof label);
        are_runs &= of[i] + 1 == labels.count;
        sizes[of[i]]++;
    }
    const Groups groups = {labels.count, of, sizes, are_runs};
    /* Bins that hold whole groups are for the checks on autocorrelation to judge. */
    if (groups.count < 3 || groups.count == family->count ||
        (are_runs && family->bin * groups.count >= family->count))
        return 1;
    const size_t width = family->first->columns, probes = width < PROBES ? width : PROBES;
    double least = 1;
    for (size_t k = 0; k < probes; k++) {
        OWNED double *ranks = rank_slice(family, k * width / probes, false);
        /* Slow chains may run side by side by chance, but their changes do not. Those are
         * correlated with their neighbours, and so count half. */
        const double memory = gsl_stats_lag1_autocorrelation(ranks, 1, family->count);
        OWNED double *changes = !are_runs && memory * sqrt((double)family->count) > 2.5
                                    ? rank_slice(family, k * width / probes, true)
                                    : NULL;
        least = fmin(least, changes != NULL ? analyse(family, &groups, changes, 0.5)
                                            : analyse(family, &groups, ranks, 1));
    }
    return least * (double)probes;
}

static char *spell_pattern(const Family *family, size_t config)
{
    char *pattern = memory_printf("give --pattern '");
    const char *name = family->samples->name + family->folder;
    for (size_t token = 0; *name != '\0'; name += token_length(name), token++) {
        /* Files that were not compared may hold different correlators under different words. */
        const bool varies = token < MOST_TOKENS && family->varies[token] &&
                            (isdigit((uint8_t)*name) || family->origin == NO_TOKEN);
        if (varies && (token == config || token == family->origin))
            memory_append(&pattern, token == config ? "{config}" : "{origin}");
        else if (!varies)
            memory_append(&pattern, "%.*s", (int)token_length(name), name);
        else if (strchr(pattern, '\0')[-1] != '*' || memchr(name, '/', token_length(name)) != NULL)
            memory_append(&pattern, memchr(name, '/', token_length(name)) != NULL ? "*/*" : "*");
    }
    memory_append(&pattern, "'%s",
                  family->origin != NO_TOKEN ? ", and for a baryon --antiperiodic" : "");
    return pattern;
}

/* Whether only the names of its files tell the samples apart. */
static bool is_of_files(const Samples *table)
{
    return table->place_kind == PLACE_FILE && table->labels == NULL;
}

static void list_samples(const SampleSet *set, Family *family)
{
    for (const Samples *table = set->items; table < set->items + set->count; table++) {
        for (size_t row = 0; row < table->rows; row++)
            family->samples[family->count++] = (Sample){
                table->values + row * table->columns,
                is_of_files(table) ? dictionary_key(table->words, table->places[row]) : table->name,
                table->labels != NULL ? table->labels[row] : (double)row};
    }
}

static bool is_ascending(const Samples *table)
{
    size_t row = 1;
    while (table->labels != NULL && row < table->rows &&
           table->labels[row] > table->labels[row - 1])
        row++;
    return table->labels == NULL || row == table->rows;
}

Finding shared_configs_test(CheckInput in)
{
    const TableCase *data = in.subject;
    const SampleSet *set = data->set;
    const Samples *first = set->items;
    const bool are_files = is_of_files(first);
    if (!are_files && (first->columns == 1 || (set->count == 1 && is_ascending(first))))
        return (Finding){0};
    OWNED Sample *samples = memory_allocate(sample_set_rows(set), sizeof *samples);
    Family family = {first, .bin = data->bin, .samples = samples, .origin = NO_TOKEN};
    list_samples(set, &family);
    compare_names(&family);
    size_t config = NO_TOKEN, candidates[MOST_TOKENS], count = 0;
    for (size_t token = 0; token < MOST_TOKENS; token++)
        if (family.varies[token] && marks_peaks(&family, token))
            family.origin = token;
        else if (family.varies[token] && are_files)
            candidates[count++] = token;
    /* Where no number's samples are alike, the largest is the likeliest configuration. */
    double least = are_files ? 1 : test_sharing(&family, NO_TOKEN), largest = -1;
    for (size_t i = 0; i < count; i++) {
        const double probability = test_sharing(&family, candidates[i]) * (double)count;
        const double number = number_in(&family, family.count - 1, candidates[i]);
        if (probability < in.false_alarm ? probability < least
                                         : least >= in.false_alarm && number > largest)
            config = candidates[i];
        least = fmin(least, probability);
        largest = fmax(largest, number);
    }
    if (family.origin == NO_TOKEN && !(least < in.false_alarm))
        return (Finding){0};
    OWNED char *pattern = spell_pattern(&family, config);
    const char *fault = family.origin != NO_TOKEN
                            ? "each correlator peaks at a number in its file's name"
                        : are_files      ? "samples that share a number in their names are alike"
                        : set->count > 1 ? "the replicas are alike, row by row"
                                         : "rows with one configuration's number are alike";
    const char *advice = !are_files && set->count == 1 ? "give --average"
                         : strstr(first->name, ", replica ") != NULL
                             ? "say average, or *, in place of replica"
                             : pattern;
    return (Finding){.is_found = true,
                     .fault = memory_printf("errors are too small: %s; if these are sources, %s",
                                            fault, advice)};
}
