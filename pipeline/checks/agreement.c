#include "pipeline/checks/agreement.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/errors/significance.h"
#include "pipeline/spec/key_set.h"

/* Estimates contradict each other if they are more than this many errors apart. */
static const double FAR = 5;

/* The false-alarm probability per ensemble of a Student's t test on differences, which allows for
 * noisy errors from few bins. With 128 bins and up to 5,000 values, FAR is stricter. */
static const double FALSE_ALARM = 0.01;

/* The ensemble that an estimate comes from. */
typedef struct {
    Plan plan;
    const char *name, *physics;
    size_t values;
} Origin;

typedef struct {
    Estimate estimate; /* stored without its jackknife samples */
    size_t origin;
    size_t earlier; /* 1 + the index of the previous estimate of this quantity, or 0 */
} Entry;

/* One warning about conflicting estimates: the pair farthest apart, and a count of all pairs. */
typedef struct {
    Entry pair[2];
    double distance;
    const char *name, *where;
    size_t count;
    char *names; /* the quantities whose estimates conflict, each between ", " and "," */
} Summary;

static const Origin *origin_of(const Agreement *agreement, const Entry *entry)
{
    return (const Origin *)agreement->origins.bytes + entry->origin;
}

/* The element of `items` that `dictionary` maps `key` to. A new key gets a zeroed element. */
static void *item_of(Dictionary *dictionary, const char *key, Buffer *items, size_t size)
{
    const size_t offset = size * dictionary_index(dictionary, key);
    OWNED char *zeros = offset == items->size ? memory_allocate(1, size) : NULL;
    return zeros != NULL ? buffer_append(items, zeros, size) : items->bytes + offset;
}

void agreement_begin(Agreement *agreement, const Dataset *dataset)
{
    OWNED char *physics = keys_text(keys_of_kind(KEYS_PHYSICS), &dataset->plan);
    const Origin origin = {dataset->plan,
                           dictionary_keep(&agreement->texts, dataset->ensemble->name),
                           dictionary_keep(&agreement->texts, physics), dataset->catalog.width};
    buffer_append(&agreement->origins, &origin, sizeof origin);
}

static bool are_ok(const Quantity *first, const Quantity *second)
{
    return first->status == STATUS_OK && second->status == STATUS_OK;
}

/* The errors add in quadrature, unless both estimates are ok, have samples, and have no systematic
 * error. Then the jackknife gives the error of their difference. That error is raised to the larger
 * of the two, since nearly identical estimators may differ by a bias far below their noise. */
static double error_of_difference(const Quantity *first, const Quantity *second)
{
    const bool is_joint = are_ok(first, second) && first->samples != NULL &&
                          second->samples != NULL && first->systematic + second->systematic == 0;
    const double error = is_joint ? fmax(quantity_difference(first, second, 1).error,
                                         fmax(first->error, second->error))
                                  : hypot(first->error, second->error);
    return error + ROUNDING * fmax(fabs(first->value), fabs(second->value));
}

/* How many errors apart two estimates are, or 0 if they do not contradict each other. */
static double contradiction(const Estimate *one, const Estimate *other, size_t peers)
{
    const Quantity *first = &one->quantity, *second = &other->quantity;
    const double gap = fabs(first->value - second->value);
    if (!(gap > FAR * first->error && gap > FAR * second->error) ||
        ((one->only_if_ok || other->only_if_ok) && !are_ok(first, second)))
        return 0;
    const double distance = gap / error_of_difference(first, second);
    const size_t bins =
        (size_t)fmin((double)first->binning.samples, (double)second->binning.samples);
    return distance > fmax(FAR, significant_errors(bins, FALSE_ALARM / (double)peers)) ? distance
                                                                                       : 0;
}

/* Records a contradiction between two estimates, if any. Each observable gets its own warning if
 * both have the status ok; contradictions that a bad status may explain share one. */
static void compare(Agreement *agreement, const char *name, const char *where, Entry first,
                    Entry second)
{
    const Origin *origin = origin_of(agreement, &second);
    const double distance = contradiction(&first.estimate, &second.estimate, origin->values);
    if (distance == 0)
        return;
    const bool is_unexplained = are_ok(&first.estimate.quantity, &second.estimate.quantity);
    OWNED char *topic = memory_printf("%s\t%s", origin->physics, is_unexplained ? name : ""),
               *listed = memory_printf(", %s,", name);
    Summary *summary = item_of(&agreement->topics, topic, &agreement->summaries, sizeof *summary);
    if (summary->count++ == 0 || strstr(summary->names, listed) == NULL)
        memory_append(&summary->names, "%s", listed + (summary->count > 1));
    if (distance > summary->distance)
        *summary = (Summary){{first, second},
                             distance,
                             dictionary_keep(&agreement->texts, name),
                             dictionary_keep(&agreement->texts, where),
                             summary->count,
                             summary->names};
}

void agreement_add(Agreement *agreement, const char *name, const char *where,
                   const Estimate *estimates, size_t count)
{
    Entry entry = {.origin = agreement->origins.size / sizeof(Origin) - 1};
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            compare(agreement, name, where, (Entry){estimates[j], .origin = entry.origin},
                    (Entry){estimates[i], .origin = entry.origin});
    if (agreement->has_one_origin)
        return;
    OWNED char *key =
        memory_printf("%s\t%s\t%s", origin_of(agreement, &entry)->physics, name, where);
    size_t *latest = item_of(&agreement->numbers, key, &agreement->latest, sizeof *latest);
    const size_t before = *latest;
    for (size_t i = 0; i < count; i++) {
        entry = (Entry){estimates[i], entry.origin, *latest};
        entry.estimate.quantity = quantity_detach(entry.estimate.quantity);
        const Entry *entries = (const Entry *)agreement->entries.bytes;
        for (size_t next = before; next > 0; next = entries[next - 1].earlier)
            compare(agreement, name, where, entries[next - 1], entry);
        buffer_append(&agreement->entries, &entry, sizeof entry);
        *latest = agreement->entries.size / sizeof entry;
    }
}

/* Formats an estimate, as in "naive with algorithm=lifted gives 0.1216 +- 0.0013 (ok)". The value
 * is rounded to match its error. */
static char *describe(const Entry *entry, const Origin *origin, KeySet methods)
{
    const Quantity *quantity = &entry->estimate.quantity;
    const double digits = 2 + ceil(log10(fabs(quantity->value) / quantity->error));
    OWNED char *keys = keys_text(methods, &origin->plan);
    return memory_printf("%s%s%s gives %.*g +- %.2g (%s)", entry->estimate.estimator,
                         methods != 0 ? " with" : "", methods != 0 ? keys : "",
                         (int)fmin(fmax(digits, 2), 12), quantity->value, quantity->error,
                         status_name(quantity->status));
}

static void warn(const Agreement *agreement, const Summary *summary)
{
    const Entry *pair = summary->pair;
    const Origin *one = origin_of(agreement, &pair[0]), *other = origin_of(agreement, &pair[1]);
    const KeySet methods = keys_differing(&one->plan, &other->plan) & keys_of_kind(KEYS_METHOD);
    OWNED char *first = describe(&pair[0], one, methods),
               *second = describe(&pair[1], other, methods),
               *more = memory_printf("; %zu pairs of%.*s differ so", summary->count,
                                     (int)strlen(summary->names) - 2, summary->names + 1);
    warning("%s%s%s: %s: two estimates differ by %.*f errors%s%s: %s, and %s%s; %s", one->name,
            one != other ? " and " : "", one != other ? other->name : "", summary->name,
            summary->distance < 10, summary->distance, *summary->where != '\0' ? " " : "",
            summary->where, first, second, summary->count > 1 ? more : "",
            are_ok(&pair[0].estimate.quantity, &pair[1].estimate.quantity)
                ? "trust neither until a longer run makes them agree"
                : "use no estimate that is not ok");
}

void agreement_end(Agreement *agreement)
{
    for (size_t i = 0; i < agreement->topics.count; i++) {
        const Summary *summary = (const Summary *)agreement->summaries.bytes + i;
        warn(agreement, summary);
        free(summary->names);
    }
    dictionary_free(&agreement->texts);
    dictionary_free(&agreement->numbers);
    dictionary_free(&agreement->topics);
    buffer_free(&agreement->origins);
    buffer_free(&agreement->entries);
    buffer_free(&agreement->latest);
    buffer_free(&agreement->summaries);
}
