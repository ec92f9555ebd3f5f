#include "pipeline/runfile/runfile.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/runfile/hdf.h"
#include "pipeline/runfile/seal.h"
#include "pipeline/spec/spec.h"

static bool transfer_flag(Hdf *hdf, const char *name, bool value)
{
    static const char *const answers[] = {"no", "yes"};
    return hdf_choice(hdf, name, answers, 2, value) == 1;
}

/* Reads or writes one key as an attribute. Values are stored with `auto` resolved, so a later
 * release's defaults cannot change a stored run. */
static void transfer_key(Hdf *hdf, const Key *key, Plan *plan)
{
    static const HdfType types[] = {[TYPE_INT32] = HDF_INT32,
                                    [TYPE_INT64] = HDF_INT64,
                                    [TYPE_UINT64] = HDF_UINT64,
                                    [TYPE_REAL] = HDF_DOUBLE};
    void *field = (char *)plan + key->offset;
    if (hdf->writing && key_may_be_none(key) && *(int32_t *)field == PLAN_NONE)
        return;
    if (!key_applies(key, plan))
        key_set(key, key->fallback, plan, &(Refusal){0});
    else if (key->absent != NULL && hdf_lacks(hdf, key->name))
        key_set(key, key->absent, plan, &(Refusal){0});
    else if (key->type == TYPE_FLAG)
        *(bool *)field = transfer_flag(hdf, key->name, *(bool *)field);
    else if (key->type == TYPE_CHOICE)
        *(int32_t *)field = (int32_t)hdf_choice(hdf, key->name, key->choices, (size_t)key->most + 1,
                                                (size_t) * (int32_t *)field);
    else
        hdf_number(hdf, key->name, types[key->type], field);
}

/* Reads or writes every key. The stored couplings are those at which the run measured. If it
 * searched for one, the search's starting value is the attribute NAME_guess. */
static void transfer_keys(Hdf *hdf, Results *results)
{
    Plan stored = results->plan;
    stored.model = results->model;
    /* The key `action` comes first, since it decides which other keys exist. */
    transfer_key(hdf, &plan_keys[KEY_action], &stored);
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key != &plan_keys[KEY_action])
            transfer_key(hdf, key, &stored);
    results->model = stored.model;
    if (!hdf->writing)
        results->plan = stored;
    const Key *sought = plan_sought(&stored);
    if (sought != NULL) {
        OWNED char *name = memory_printf("%s_guess", sought->name);
        hdf_number(hdf, name, HDF_DOUBLE, (char *)&results->plan + sought->offset);
    }
}

/* The lowest format version that describes the run. A reader of version 1 would assume two field
 * components, and one of version 2 the phi^4 model. */
static int32_t version_of(const Plan *plan)
{
    return plan->model.action != ACTION_PHI4 ? 3 : plan->model.components == 2 ? 1 : 2;
}

/* Reads or writes the fingerprint. Its hash `sums` is the attribute `fingerprint`, and any other
 * hash is `fingerprint_NAME`. */
static void transfer_fingerprint(Hdf *hdf, Fingerprint *fingerprint)
{
    char name[64];
    for (size_t i = 0; hdf_attribute_name(hdf, i, name, sizeof name); i++) {
        Hash part = {.name = "sums"};
        if ((strcmp(name, "fingerprint") == 0 ||
             sscanf(name, "fingerprint_%47s", part.name) == 1) &&
            fingerprint->count < FINGERPRINT_MAX_PARTS)
            fingerprint->parts[fingerprint->count++] = part;
    }
    for (Hash *part = fingerprint->parts; part < fingerprint->parts + fingerprint->count; part++) {
        snprintf(name, sizeof name, "fingerprint_%.47s", part->name);
        hdf_number(hdf, strcmp(part->name, "sums") == 0 ? "fingerprint" : name, HDF_UINT64,
                   &part->hash);
    }
}

static void transfer_attributes(Hdf *hdf, Run *run)
{
    int32_t version = version_of(&run->results.plan);
    hdf_number(hdf, "format_version", HDF_INT32, &version);
    if (version < 1 || version > RUNFILE_VERSION)
        hdf_fault(hdf, "its format_version is %d, and its seal says otherwise", version);
    run->finished = transfer_flag(hdf, "finished", run->finished);
    hdf_number(hdf, "steps_done", HDF_INT64, &run->steps_done);
    Plan *plan = &run->results.plan;
    transfer_keys(hdf, &run->results);

    /* Older files lack some measurements; plan->absent gets a bit for each missing dataset. */
    char name[64];
    for (Sum sum = (Sum)SUM_FIRST_LATER; sum < SUM_COUNT; sum++) {
        snprintf(name, sizeof name, "/%s%s", measurements[sum].rank == HISTOGRAM ? "" : "sums/",
                 measurements[sum].name);
        plan->absent |= (uint64_t)hdf_lacks(hdf, name) << sum;
    }
    transfer_fingerprint(hdf, &run->fingerprint);
}

static void transfer_sums(Hdf *hdf, Results *results)
{
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(&results->plan, fields);
    for (const SumField *field = fields; field < fields + count; field++) {
        const Measurement *row = &measurements[field->sum];
        const char *suffix = sums_ending(field->momentum);
        char path[64], twin[96];
        snprintf(path, sizeof path, "/sums/%s%s", row->name, suffix);
        snprintf(twin, sizeof twin, "the same as %s, %s", row->name,
                 field->momentum == ALONG_SPACE ? "along the spatial axes" : "at a momentum");
        hdf_array(hdf,
                  &(HdfArray){path, *suffix != '\0' ? twin : row->meaning, HDF_DOUBLE,
                              (size_t)results->plan.blocks, field->length,
                              .pitch = sums_width(&results->plan)},
                  results->sums + field->offset);
    }
}

/* Copies one list to or from its place in a buffer in which lists lie end to end, as they do in the
 * file. Returns the place of the next list. */
static void *splice(const Hdf *hdf, void *place, void *list, size_t bytes)
{
    if (bytes > 0)
        memcpy(hdf->writing ? place : list, hdf->writing ? list : place, bytes);
    return (char *)place + bytes;
}

static void splice_distributions(const Hdf *hdf, Results *results, DistributionKind kind,
                                 void *place)
{
    for (int32_t block = 0; block < results->plan.blocks; block++) {
        Distribution *histogram = &results->distributions[block][kind];
        const size_t count = (size_t)histogram->count;
        if (!hdf->writing && count > 0)
            histogram->weights = memory_allocate(count, sizeof(double));
        place = splice(hdf, place, histogram->weights, count * sizeof(double));
    }
}

typedef struct {
    const char *group, *number, *configurations;
} DistributionText;

static const DistributionText texts[DISTRIBUTIONS] = {
    [BY_PAIRS] = {"/monomers", "pairs of monomers", "closed"},
    [BY_CHARGE] = {"/sectors/closed", "lines around time", "closed"},
    [BY_FLUX] = {"/sectors/open", "net lines forwards in time", "open"},
};

static size_t transfer_ranges(Hdf *hdf, Results *results, DistributionKind kind)
{
    char path[64], meaning[96];
    const HdfArray array = {path, meaning, HDF_INT32, (size_t)results->plan.blocks,
                            .pitch = DISTRIBUTIONS * sizeof(Distribution) / sizeof(int32_t)};
    snprintf(path, sizeof path, "%s/first", texts[kind].group);
    snprintf(meaning, sizeof meaning, "%s in each block's first bin", texts[kind].number);
    hdf_array(hdf, &array, &results->distributions[0][kind].first);
    snprintf(path, sizeof path, "%s/count", texts[kind].group);
    snprintf(meaning, sizeof meaning, "bins in each block's histogram");
    hdf_array(hdf, &array, &results->distributions[0][kind].count);
    size_t total = 0;
    for (size_t block = 0; block < array.rows; block++) {
        const Distribution *one = &results->distributions[block][kind];
        if ((kind == BY_PAIRS && one->first < 0) || one->count < 0 ||
            llabs(one->first) + one->count > INT32_MAX)
            hdf_fault(hdf, "%s has an impossible range", texts[kind].group);
        total += (size_t)one->count;
    }
    return total;
}

static void transfer_distributions(Hdf *hdf, Results *results, DistributionKind kind)
{
    OWNED char *path = memory_printf("%s/weights", texts[kind].group);
    OWNED char *meaning = memory_printf("summed weight of the %s configurations with first, first "
                                        "+ 1, ... %s; the blocks' histograms lie end to end",
                                        texts[kind].configurations, texts[kind].number);
    const HdfArray array = {path, meaning, HDF_DOUBLE, .rows = transfer_ranges(hdf, results, kind)};
    if (!hdf->writing && hdf_length(hdf, array.path) != array.rows)
        hdf_fault(hdf, "%s has the wrong length", array.path);
    if (!hdf_ok(hdf))
        return;
    OWNED double *weights = memory_allocate(array.rows, sizeof *weights);
    if (hdf->writing)
        splice_distributions(hdf, results, kind, weights);
    hdf_array(hdf, &array, weights);
    if (!hdf->writing)
        splice_distributions(hdf, results, kind, weights);
}

static void splice_series(const Hdf *hdf, Results *results, void *place)
{
    for (Series *one = results->series; one < results->series + results->plan.chains; one++)
        place = splice(hdf, place, one->bins, (size_t)series_length(one) * sizeof(SeriesBin));
}

static size_t transfer_series_lengths(Hdf *hdf, Results *results)
{
    const size_t chains = (size_t)results->plan.chains, pitch = sizeof(Series) / sizeof(int64_t);
    hdf_array(hdf,
              &(HdfArray){"/series/measurements", "closed configurations that each chain measured",
                          HDF_INT64, chains, .pitch = pitch},
              &results->series->measurements);
    hdf_array(hdf,
              &(HdfArray){"/series/stride",
                          "consecutive measurements in a bin; a chain has "
                          "ceil(measurements / stride) bins, and the chains lie end to end",
                          HDF_INT64, chains, .pitch = pitch},
              &results->series->stride);
    const int64_t capacity = series_capacity(&results->plan);
    size_t total = 0;
    for (const Series *one = results->series; one < results->series + chains; one++) {
        if (one->stride < 1 || one->stride > INT64_MAX / 2 / capacity || one->measurements < 0 ||
            one->measurements > capacity * one->stride)
            hdf_fault(hdf, "/series has an impossible length");
        else
            total += (size_t)series_length(one);
    }
    return total;
}

static void transfer_bins(Hdf *hdf, const Plan *plan, SeriesBin *bins, size_t count)
{
    char path[64] = "/series/weight";
    HdfArray array = {path, "sum of the weights w of the measurements in each bin", HDF_DOUBLE,
                      count, .pitch = sizeof(SeriesBin) / sizeof(double)};
    hdf_array(hdf, &array, &bins->weight);
    for (int32_t k = 0; k < SERIES_OBSERVABLES; k++) {
        if (!sums_held(plan, series_sums[k]))
            continue;
        snprintf(path, sizeof path, "/series/sum/%s", measurements[series_sums[k]].observable);
        array.meaning = "sum of w x over the measurements x in each bin";
        hdf_array(hdf, &array, &bins->sum[k]);
        snprintf(path, sizeof path, "/series/square/%s", measurements[series_sums[k]].observable);
        array.meaning = "sum of w x^2 over the measurements x in each bin";
        hdf_array(hdf, &array, &bins->square[k]);
    }
}

static void transfer_series(Hdf *hdf, Results *results)
{
    const size_t count = transfer_series_lengths(hdf, results);
    if (!hdf_ok(hdf))
        return;
    OWNED SeriesBin *bins = memory_allocate(count, sizeof *bins);
    if (hdf->writing)
        splice_series(hdf, results, bins);
    transfer_bins(hdf, &results->plan, bins, count);
    if (!hdf->writing)
        splice_series(hdf, results, bins);
}

static void transfer_results(Hdf *hdf, Results *results)
{
    transfer_sums(hdf, results);
    for (DistributionKind kind = 0; kind < DISTRIBUTIONS; kind++)
        if (kind == BY_PAIRS || sums_held(&results->plan, SUM_SECTORS))
            transfer_distributions(hdf, results, kind);
    transfer_series(hdf, results);
}

static void transfer_state(Hdf *hdf, Run *run)
{
    if (!hdf->writing) {
        run->state_words = hdf_length(hdf, "/state");
        run->state = memory_allocate(run->state_words, sizeof *run->state);
    }
    hdf_array(hdf,
              &(HdfArray){"/state",
                          "configurations and random generators of the chains, from which worm-sim "
                          "goes on",
                          HDF_UINT32, run->state_words, .compress = true},
              run->state);
}

static void write_notes(Hdf *hdf, const Plan *plan)
{
    OWNED char *spec = spec_format(plan, false);
    int64_t block_steps = plan_block_steps(plan);
    OWNED char *title = memory_printf(
        "Raw sums of worm Monte Carlo for the %s lattice model (arXiv:1602.09017), from worm-sim. "
        "Rows of /sums are blocks: those of chain 0 in order, then chain 1...",
        plan->model.action == ACTION_PHI4 ? "complex phi^4" : action_names[plan->model.action]);
    hdf_note(hdf, "title", title);
    hdf_note(hdf, "program_version", version_text);
    hdf_note(hdf, "spec", spec);
    hdf_number(hdf, "block_steps", HDF_INT64, &block_steps);
}

Outcome runfile_encode(const char *path, const Run *run, char **bytes, size_t *size)
{
    Run view = *run;
    Hdf hdf;
    hdf_create(&hdf);
    write_notes(&hdf, &view.results.plan);
    transfer_attributes(&hdf, &view);
    transfer_results(&hdf, &view.results);
    transfer_state(&hdf, &view);
    *bytes = hdf_finish(&hdf, SEAL_BYTES, size);
    if (*bytes == NULL)
        return failure("%s: cannot write: %s", path, hdf.fault);
    seal_apply(*bytes, *size, version_of(&run->results.plan));
    return DONE;
}

static void check_plan(Hdf *hdf, const Plan *plan)
{
    Plan complete = *plan;
    Refusal refusal;
    if (!plan_complete(&complete, &refusal))
        hdf_fault(hdf, "%s", refusal.reason);
    const Key *key = spec_difference(plan, &complete, KEYS_ALL);
    if (key != NULL)
        hdf_fault(hdf, "%s cannot be %s", key->name, key_get(key, plan).text);
}

static Outcome load(const char *path, Run *run, bool with_state)
{
    *run = (Run){0};
    TRY(seal_verify(path, RUNFILE_VERSION));
    Hdf hdf;
    hdf_open(&hdf, path);
    transfer_attributes(&hdf, run);
    const Plan plan = run->results.plan;
    const Model measured = run->results.model;
    check_plan(&hdf, &plan);
    if (hdf_ok(&hdf)) {
        memory_require(results_create(&run->results, &plan) ? run : NULL);
        run->results.model = measured;
        transfer_results(&hdf, &run->results);
    }
    if (with_state)
        transfer_state(&hdf, run);
    hdf_close(&hdf);
    if (hdf_ok(&hdf))
        return DONE;
    run_free(run);
    return bad_input("%s: not a valid run file: %s", path, hdf.fault);
}

Outcome runfile_load(const char *path, Run *run)
{
    return load(path, run, true);
}

Outcome runfile_read(const char *path, Results *results)
{
    Run run;
    Outcome outcome = load(path, &run, false);
    if (outcome == DONE && !run.finished) {
        run_free(&run);
        outcome = bad_input("%s: the checkpoint of an unfinished run; repeat its worm-sim command "
                            "to finish it",
                            path);
    }
    *results = run.results;
    results->plan.model = results->model;
    return outcome;
}

void run_free(Run *run)
{
    results_free(&run->results);
    free(run->state);
    *run = (Run){0};
}

double runfile_size(const Plan *plan)
{
    const double bins = fmin((double)plan->sweeps * plan->measurements,
                             plan->chains * (double)series_capacity(plan));
    /* The compressed state takes under a byte for each dual variable, unless sites have many
     * lines. */
    const double state = plan->chains * (double)model_sweep_steps(&plan->model);
    const double descriptions = 1 << 15;
    return plan->blocks * results_block_bytes(plan) + bins * sizeof(SeriesBin) + state +
           descriptions;
}
