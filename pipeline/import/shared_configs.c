/* Finds samples that are not independent, as several sources on one configuration are. */
#include "pipeline/import/table_checks.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>

#include "pipeline/base/order.h"
#include "pipeline/import/column.h"

/* The most time slices that are tested, spread evenly over the correlator. */
enum { MOST_TESTED = 16 };

/* A file's name is cut into tokens: runs of digits, and the text between them. */
enum { MOST_TOKENS = 64, NO_TOKEN = MOST_TOKENS };

typedef struct {
    const double *values;
    const char *name; /* the name of the sample's file */
    double label;     /* the configuration's number, or else the row's */
} Sample;

/* The samples of all replicas, and how the names of their files differ. */
typedef struct {
    const Samples *first;
    size_t count, bin;
    Sample *samples;
    size_t folder;            /* length of the start of the paths that is their common folder */
    bool varies[MOST_TOKENS]; /* whether each run of digits or text differs between the names */
    size_t origin; /* the run of digits in the names that is the source's slice, or NO_TOKEN */
} NamedSamples;

static size_t token_length(const char *name)
{
    return isdigit((uint8_t)*name) ? strspn(name, "0123456789") : strcspn(name, "0123456789");
}

/* The value of the `token`-th piece (a run of digits, or of other text) in a sample's file name. */
static double number_in(const NamedSamples *all, size_t sample, size_t token)
{
    const char *name = all->samples[sample].name + all->folder;
    while (token-- > 0)
        name += token_length(name);
    char digits[24] = "";
    return strtod(strncat(digits, name, token_length(name) < 20 ? token_length(name) : 20), NULL);
}

/* Finds the files' common folder, and the runs of digits or text in which their names differ. */
static void compare_names(NamedSamples *all)
{
    const char *model = all->samples->name;
    size_t shared = strlen(model);
    for (size_t i = 1; i < all->count; i++)
        while (strncmp(model, all->samples[i].name, shared) != 0)
            shared--;
    const char *slash = memrchr(model, '/', shared);
    all->folder = slash != NULL ? (size_t)(slash + 1 - model) : 0;
    for (size_t i = 1; i < all->count; i++) {
        const char *a = model + all->folder, *b = all->samples[i].name + all->folder;
        for (size_t token = 0; token < MOST_TOKENS && *a != '\0' && b != a; token++) {
            const size_t length = token_length(a);
            all->varies[token] |= length != token_length(b) || strncmp(a, b, length) != 0;
            a += length;
            b += token_length(b);
        }
    }
}

/* Whether the number at position `token` in the files' names is the source's slice: it exceeds 1 in
 * over a quarter of the files, and over three quarters of these have their peak at that slice. */
static bool marks_peaks(const NamedSamples *all, size_t token)
{
    size_t shifted = 0, marked = 0;
    for (size_t i = 0; i < all->count; i++) {
        const Column correlator = {all->samples[i].values, 1, all->first->columns};
        const double number = number_in(all, i, token);
        shifted += number > 1;
        marked +=
            number > 1 && number == (double)(all->first->first_slice + column_peak(correlator, 0));
    }
    return 4 * shifted > all->count && 4 * marked > 3 * shifted;
}

/* Ranks the samples by their value `t` slices after the source, or with `takes_changes` by that
 * value's change from the previous sample. */
static double *rank_slice(const NamedSamples *all, size_t t, bool takes_changes)
{
    const size_t count = all->count, width = all->first->columns;
    OWNED double *slice = memory_allocate(count, sizeof *slice);
    for (size_t i = 0; i < count; i++) {
        const double origin = all->origin != NO_TOKEN ? number_in(all, i, all->origin) : 0;
        slice[i] = all->samples[i].values[(size_t)fmod((double)t + origin, (double)width)];
    }
    for (size_t i = count; takes_changes && i-- > 0;)
        slice[i] -= slice[i > 0 ? i - 1 : 0];
    return ranks_of(slice, count);
}

/* The samples in groups, each of which may be the sources of one configuration. */
typedef struct {
    size_t count;
    uint32_t *of;        /* the group of each sample */
    size_t *sizes;       /* the number of samples in each group */
    bool are_contiguous; /* each group is one stretch of the chain */
} Partition;

/* The upper tail of the F distribution. GSL's fails for very many degrees of freedom, and there
 * Paulson's normal approximation is close. */
static double fisher_tail(double ratio, double among, double within)
{
    const double root = cbrt(ratio), a = 2 / (9 * among), b = 2 / (9 * within);
    return among + within < 1e4
               ? gsl_cdf_fdist_Q(ratio, among, within)
               : gsl_cdf_ugaussian_Q(((1 - b) * root - (1 - a)) / sqrt(a + b * root * root));
}

/* The p-value for samples of one group being alike, by an analysis of variance of their ranks, with
 * the degrees of freedom times `weight`. Stretches of a slow Markov chain are alike too. So if
 * neighbours are closer than other members of a group, the groups' two halves are correlated
 * instead. */
static double variance_test(const NamedSamples *all, const Partition *groups, const double *ranks,
                            double weight)
{
    const size_t count = groups->count;
    OWNED double *halves = memory_allocate(2 * count, sizeof *halves);
    OWNED size_t *seen = memory_allocate(count, sizeof *seen);
    double total = 0, between = 0, steps = 0;
    for (size_t i = 0; i < all->count; i++) {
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
                 within = (double)(all->count - count);
    if (!groups->are_contiguous || steps > rest * (1 - 1 / sqrt(within)))
        return fisher_tail(between / among / (rest / within), weight * among, weight * within);
    const double r = gsl_stats_correlation(halves, 2, halves + 1, 2, count);
    return r > 0 ? gsl_cdf_tdist_Q(r * sqrt((among - 1) / fmax(1 - r * r, 1e-12)), among - 1) : 1;
}

/* The p-value for samples being alike if they share the number at position `token` in their files'
 * names, or with NO_TOKEN their configuration number. */
static double test_sharing(const NamedSamples *all, size_t token)
{
    SCOPED(dictionary_free) Dictionary labels = {0};
    OWNED uint32_t *of = memory_allocate(all->count, sizeof *of);
    OWNED size_t *sizes = memory_allocate(all->count, sizeof *sizes);
    bool are_contiguous = true;
    for (size_t i = 0; i < all->count; i++) {
        const double label = token != NO_TOKEN ? number_in(all, i, token) : all->samples[i].label;
        of[i] = dictionary_number(&labels, &label, sizeof label);
        are_contiguous &= of[i] + 1 == labels.count;
        sizes[of[i]]++;
    }
    const Partition groups = {labels.count, of, sizes, are_contiguous};
    /* No test is needed if each group fits in a jackknife bin, and none possible without 3
     * groups. */
    if (groups.count < 3 || groups.count == all->count ||
        (are_contiguous && all->bin * groups.count >= all->count))
        return 1;
    const size_t width = all->first->columns, tested = width < MOST_TESTED ? width : MOST_TESTED;
    double least = 1;
    for (size_t k = 0; k < tested; k++) {
        OWNED double *ranks = rank_slice(all, k * width / tested, false);
        /* Two slow chains may look alike by chance, but their changes from sample to sample do not.
         * So if the lag-1 autocorrelation is over 2.5 times its error of 1/sqrt(N), the changes are
         * tested. A change is correlated with its neighbours, and so counts half. */
        const double lag1 = gsl_stats_lag1_autocorrelation(ranks, 1, all->count);
        OWNED double *changes = !are_contiguous && lag1 * sqrt((double)all->count) > 2.5
                                    ? rank_slice(all, k * width / tested, true)
                                    : NULL;
        least = fmin(least, changes != NULL ? variance_test(all, &groups, changes, 0.5)
                                            : variance_test(all, &groups, ranks, 1));
    }
    return least * (double)tested;
}

/* The advice to give a --pattern, spelt out from the first file's name. The caller frees it. */
static char *spell_pattern(const NamedSamples *all, size_t config)
{
    char *pattern = memory_printf("give --pattern '");
    const char *name = all->samples->name + all->folder;
    for (size_t token = 0; *name != '\0'; name += token_length(name), token++) {
        /* Whether this piece of the name becomes a wildcard. If the sources are at different
         * slices, varying words stay literal, since they may name different correlators. */
        const bool varies = token < MOST_TOKENS && all->varies[token] &&
                            (isdigit((uint8_t)*name) || all->origin == NO_TOKEN);
        if (varies && (token == config || token == all->origin))
            memory_append(&pattern, token == config ? "{config}" : "{origin}");
        else if (!varies)
            memory_append(&pattern, "%.*s", (int)token_length(name), name);
        else if (strchr(pattern, '\0')[-1] != '*' || memchr(name, '/', token_length(name)) != NULL)
            memory_append(&pattern, memchr(name, '/', token_length(name)) != NULL ? "*/*" : "*");
    }
    memory_append(&pattern, "'%s",
                  all->origin != NO_TOKEN ? ", and for a baryon --antiperiodic" : "");
    return pattern;
}

/* Whether each sample of a chain is a file, with no configuration number. */
static bool is_of_files(const Samples *table)
{
    return table->place_kind == PLACE_FILE && table->labels == NULL;
}

static void list_samples(const SampleSet *set, NamedSamples *all)
{
    for (const Samples *table = set->items; table < set->items + set->count; table++) {
        for (size_t row = 0; row < table->rows; row++)
            all->samples[all->count++] = (Sample){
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
    NamedSamples all = {first, .bin = data->bin, .samples = samples, .origin = NO_TOKEN};
    list_samples(set, &all);
    compare_names(&all);
    size_t config = NO_TOKEN, candidates[MOST_TOKENS], count = 0;
    for (size_t token = 0; token < MOST_TOKENS; token++)
        if (all.varies[token] && marks_peaks(&all, token))
            all.origin = token;
        else if (all.varies[token] && are_files)
            candidates[count++] = token;
    /* Pick the number in the files' names that is the configuration: the one whose samples are most
     * alike, or if none are, the largest. */
    double least = are_files ? 1 : test_sharing(&all, NO_TOKEN), largest = -1;
    for (size_t i = 0; i < count; i++) {
        const double probability = test_sharing(&all, candidates[i]) * (double)count;
        const double number = number_in(&all, all.count - 1, candidates[i]);
        if (probability < in.false_alarm ? probability < least
                                         : least >= in.false_alarm && number > largest)
            config = candidates[i];
        least = fmin(least, probability);
        largest = fmax(largest, number);
    }
    if (all.origin == NO_TOKEN && !(least < in.false_alarm))
        return (Finding){0};
    OWNED char *pattern = spell_pattern(&all, config);
    const char *fault = all.origin != NO_TOKEN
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
