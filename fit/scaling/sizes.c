#include "fit/scaling/sizes.h"

#include <stdlib.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/data_checks.h"
#include "pipeline/dag/analysis_plan.h"

/* The observables at one size and coupling, from all replicas. Unmeasured ones have count 0. */
typedef struct {
    Plan plan;
    Quantities observables[SIZE_FREE_COUNT];
} Measured;

typedef struct {
    size_t bin;
    size_t count;
    Measured *items;
    bool is_measured[SIZE_FREE_COUNT];
    KeySet differing;
    KeySet splitting; /* runs that differ in these settings are analysed separately */
    const Key *size, *coupling;
} Collection;

static void collection_free(Collection *all)
{
    for (Measured *one = all->items; one < all->items + all->count; one++)
        for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
            quantities_free(&one->observables[i]);
    free(all->items);
}

static Outcome collect(const Ensemble *ensemble, const void *address, Table *unused)
{
    (void)unused;
    Collection *all = *(Collection *const *)address;
    SCOPED(data_free) CheckedData data;
    TRY(data_check(ensemble, all->bin, &data));
    data_warn(&data);
    Measured *measured = &all->items[all->count++];
    measured->plan = *ensemble_plan(ensemble);
    for (size_t i = 0; i < SIZE_FREE_COUNT; i++) {
        const Observable *one = dataset_find(&data.dataset, size_free_names[i], ESTIMATOR_NONE);
        const double factor = i == SIZE_FREE_XI ? 1.0 / measured->plan.model.nt : 1;
        if (one != NULL)
            measured->observables[i] = quantities_sum(&data.values.items[one->offset], &factor, 1);
        all->is_measured[i] |= one != NULL;
    }
    return DONE;
}

/* Records the settings in which two runs differ, and which of those call for separate analyses. The
 * source does not, as no observable here depends on it, nor does an nt that changes with ns. A
 * setting such as `sweeps` does only if the physics and the method are the same. */
static void compare_plans(Collection *all, const Plan *first, const Plan *second)
{
    const KeySet keys = keys_differing(first, second) & ~KEY_SET(seed);
    const KeySet methods = keys & keys_of_kind(KEYS_METHOD);
    const KeySet tied = keys & KEY_SET(ns) ? KEY_SET(nt) : 0;
    all->differing |= keys & ~KEY_SET(source);
    all->splitting |=
        methods != 0 ? methods & ~(KEY_SET(source) | tied) : key_set_of(key_set_first(keys));
}

static Outcome find_keys(Collection *all, const char *name)
{
    for (size_t i = 0; i < all->count; i++)
        for (size_t j = 0; j < i; j++)
            compare_plans(all, &all->items[j].plan, &all->items[i].plan);
    all->size = scaling_size(all->differing);
    all->coupling = scaling_coupling(all->differing);
    if (all->size == NULL || all->coupling == NULL)
        return bad_input("%s: the runs must differ in the size, and in kappa, lambda or mu; these "
                         "all have one %s",
                         name, all->size == NULL ? "size" : "value of each coupling");
    all->splitting &= ~(key_set_of(all->size) | key_set_of(all->coupling));
    return DONE;
}

static bool same_scan(const Collection *all, const Plan *first, const Plan *second)
{
    return (keys_differing(first, second) & all->splitting) == 0;
}

static int compare_points(const void *first, const void *second)
{
    const SizePoint *a = first, *b = second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return (a->coupling > b->coupling) - (a->coupling < b->coupling);
}

/* Adds a point to the scan. Two at the same size and coupling are averaged with weights 1 /
 * error^2; if their statuses differ, only the better is kept. */
static void add_point(SizeScan *scan, SizePoint point)
{
    SizePoint *old = scan->points;
    while (old < scan->points + scan->count && compare_points(old, &point) != 0)
        old++;
    const bool is_new = old == scan->points + scan->count;
    const Quantity both[] = {is_new ? point.measured : old->measured, point.measured};
    const double share = is_new ? 1
                         : both[0].status == both[1].status
                             ? pow(both[0].error / hypot(both[0].error, both[1].error), 2)
                             : status_worse(both[0].status, both[1].status) == both[0].status;
    const Quantities samples = share > 0 && share < 1
                                   ? quantities_sum(both, (double[]){1 - share, share}, 2)
                                   : quantities_copy(&both[share > 0]);
    quantities_free(&old->samples);
    *old = (SizePoint){point.size, point.coupling, samples.items[0], samples};
    scan->count += is_new;
}

static void name_point(char **text, const SizeScan *scan, const SizePoint *point)
{
    memory_append(text, "%s %s=%s %s=%s (%s)", *text != NULL ? "," : "", scan->size->name,
                  real_text(point->size).text, scan->coupling->name,
                  real_text(point->coupling).text, status_name(quantity_status(&point->measured)));
}

static void report_points(const SizeScan *scan, const char *why, const char *points, Table *table)
{
    if (points == NULL)
        return;
    warning("%s: %s:%s", scan->name, why, points);
    table_note(table, "%s: %s:%s", scan->observable, why, points);
}

void sizes_report_left_out(const SizeScan *scan, Table *table)
{
    OWNED char *points = NULL;
    for (const SizePoint *point = scan->points; point < scan->points + scan->count; point++)
        if (point->measured.status != STATUS_OK)
            name_point(&points, scan, point);
    report_points(scan, "the fit leaves out the points that are not ok", points, table);
}

static void fill_scan(const Collection *all, const Plan *like, size_t observable, SizeScan *scan,
                      Table *table)
{
    OWNED char *unusable = NULL;
    for (const Measured *one = all->items; one < all->items + all->count; one++) {
        if (!same_scan(all, like, &one->plan) || one->observables[observable].count == 0)
            continue;
        const SizePoint point = {strtod(key_get(all->size, &one->plan).text, NULL),
                                 strtod(key_get(all->coupling, &one->plan).text, NULL),
                                 .measured = one->observables[observable].items[0]};
        if (point.measured.error > 0 && isfinite(point.coupling)) {
            scan->nt_grows |= one->plan.model.nt != like->model.nt;
            add_point(scan, point);
        } else {
            name_point(&unusable, scan, &point);
        }
    }
    report_points(scan, "the scan leaves out the points with no error or no finite coupling",
                  unusable, table);
    qsort(scan->points, scan->count, sizeof *scan->points, compare_points);
}

/* Groups the runs by their settings other than size and coupling, and analyses each group. */
static void analyse_scans(const Collection *all, size_t observable, SizeAnalysis *analysis,
                          const void *request, Table *table)
{
    for (const Measured *one = all->items; one < all->items + all->count; one++) {
        const Measured *first = all->items;
        while (!same_scan(all, &first->plan, &one->plan))
            first++;
        if (first != one)
            continue;
        OWNED char *keys = keys_text(all->splitting, &one->plan),
                   *name = memory_printf("%s%s", size_free_names[observable], keys);
        table->lead = (Lead){0};
        for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
            if (all->splitting & key_set_of(key))
                table_lead(table, key->name, key_get(key, &one->plan).text);
        OWNED SizePoint *points = memory_allocate(all->count, sizeof *points);
        SizeScan scan = {name,
                         size_free_names[observable],
                         all->size,
                         all->coupling,
                         one->plan.model,
                         .points = points};
        fill_scan(all, &one->plan, observable, &scan, table);
        analysis(&scan, request, table);
        for (size_t i = 0; i < scan.count; i++)
            quantities_free(&points[i].samples);
    }
}

Outcome sizes_analyse(const Arguments *arguments, SizeAnalysis *analysis, const void *request)
{
    SCOPED(collection_free)
    Collection all = {(size_t)arguments->values[OPTION_BIN].whole,
                      .items = memory_allocate(arguments->operand_count, sizeof(Measured))};
    Arguments each = *arguments;
    each.values[OPTION_EACH].text = "";
    TRY(input_analyse(&each, ACCEPT_RUNS, collect, &(Collection *){&all}));
    const char *name = arguments->operands[0];
    TRY(find_keys(&all, name));

    size_t chosen[OPTIONS_MAX] = {0}, count = 0;
    const List listed = arguments->values[OPTION_OBSERVABLE].list;
    for (size_t i = 0; i < (listed.count > 0 ? listed.count : SIZE_FREE_COUNT); i++) {
        chosen[count] = listed.count > 0 ? listed.choices[i] : i;
        count += all.is_measured[chosen[count]];
    }
    if (count == 0 || count < listed.count)
        return bad_input("%s: the runs lack the observable. xi needs mu = 0 and no source, "
                         "winding2 two components and no source, and binder a weak source",
                         name);
    Table table = table_create(arguments->program->name);
    keys_note_common(&table, all.differing | KEY_SET(source), &all.items->plan);
    for (size_t i = 0; i < count; i++)
        analyse_scans(&all, chosen[i], analysis, request, &table);
    return table_end(&table);
}

size_t sizes_end(const SizeScan *scan, size_t first)
{
    size_t end = first;
    while (end < scan->count && scan->points[end].size == scan->points[first].size)
        end++;
    return end;
}
