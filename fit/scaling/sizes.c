#include "fit/scaling/sizes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/checks/health.h"
#include "pipeline/dag/analysis_plan.h"
#include "pipeline/spec/spec.h"

/* A run with its replicas. An observable that it lacks has the error 0, and makes no point. */
typedef struct {
    Plan plan;
    Estimate estimates[SIZE_FREE_COUNT];
    Status statuses[SIZE_FREE_COUNT];
} Measured;

typedef struct {
    size_t bin;
    size_t count;
    Measured *items;
    bool is_measured[SIZE_FREE_COUNT], differs[KEY_COUNT];
    bool splits[KEY_COUNT]; /* each value of the key has a scan of its own */
    const Key *size, *coupling;
} Collection;

static Outcome collect(const Ensemble *ensemble, const void *address, Table *unused)
{
    (void)unused;
    Collection *all = *(Collection *const *)address;
    SCOPED(dataset_free) Dataset dataset = dataset_create(ensemble);
    TRY(dataset_check_bin(&dataset, all->bin));
    SCOPED(health_free) Health health = health_examine(&dataset, all->bin);
    health_advise(&health);
    Measured *measured = &all->items[all->count++];
    measured->plan = *ensemble_plan(ensemble);
    for (const Observable *one = dataset.catalog.items;
         one < dataset.catalog.items + dataset.catalog.count; one++)
        for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
            if (strcmp(one->name, size_free_names[i]) == 0) {
                const Estimate raw = jackknife_estimate(&health.all, one->offset);
                const double unit = i == SIZE_FREE_XI ? measured->plan.model.nt : 1;
                all->is_measured[i] = true;
                measured->estimates[i] = (Estimate){raw.value / unit, raw.error / unit};
                measured->statuses[i] = health_of_value(&health, one->offset, health.bin, raw);
            }
    return DONE;
}

/* No observable here depends on the source. nt may follow ns in any way, as long as it has one
 * value for each. A key of the statistics counts only where nothing else tells two points apart. */
static void compare_plans(Collection *all, const Plan *first, Plan second)
{
    second.seed = first->seed;
    const Key *foremost = spec_difference(first, &second, KEYS_ALL);
    const bool are_twins = spec_difference(first, &second, KEYS_METHOD) == NULL;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        const size_t i = (size_t)(key - plan_keys);
        if (!key_differs(key, first, &second) || i == KEY_source)
            continue;
        all->differs[i] = true;
        all->splits[i] |= i == KEY_nt            ? first->model.ns == second.model.ns
                          : key->kind < KEYS_ALL ? true
                                                 : are_twins && key == foremost;
    }
}

static Outcome find_keys(Collection *all, const char *name)
{
    for (size_t i = 0; i < all->count; i++)
        for (size_t j = 0; j < i; j++)
            compare_plans(all, &all->items[j].plan, all->items[i].plan);
    all->size = agenda_size(all->differs);
    all->coupling = agenda_coupling(all->differs);
    if (all->size == NULL || all->coupling == NULL)
        return bad_input("%s: the runs must differ in the size, and in kappa, lambda or mu; these "
                         "all have one %s",
                         name, all->size == NULL ? "size" : "value of each coupling");
    all->splits[all->size - plan_keys] = all->splits[all->coupling - plan_keys] = false;
    return DONE;
}

static bool same_scan(const Collection *all, const Plan *first, const Plan *second)
{
    size_t i = 0;
    while (i < KEY_COUNT && !(all->splits[i] && key_differs(&plan_keys[i], first, second)))
        i++;
    return i == KEY_COUNT;
}

static int compare_points(const void *first, const void *second)
{
    const SizePoint *a = first, *b = second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return (a->coupling > b->coupling) - (a->coupling < b->coupling);
}

/* Runs at one point with different sources are averaged, unless one is the less trusted. */
static void add_point(SizeScan *scan, SizePoint point)
{
    SizePoint *old = scan->points;
    while (old < scan->points + scan->count && compare_points(old, &point) != 0)
        old++;
    if (old == scan->points + scan->count) {
        scan->points[scan->count++] = point;
    } else if (old->status != point.status) {
        *old = status_worse(old->status, point.status) == old->status ? point : *old;
    } else {
        const Estimate a = old->estimate, b = point.estimate;
        const double both = hypot(a.error, b.error);
        old->estimate = (Estimate){a.value + (b.value - a.value) * pow(a.error / both, 2),
                                   a.error * b.error / both};
    }
}

static void fill_scan(const Collection *all, const Plan *like, size_t observable, SizeScan *scan)
{
    for (const Measured *one = all->items; one < all->items + all->count; one++) {
        const SizePoint point = {strtod(key_get(all->size, &one->plan).text, NULL),
                                 strtod(key_get(all->coupling, &one->plan).text, NULL),
                                 one->estimates[observable], one->statuses[observable]};
        if (!same_scan(all, like, &one->plan) || !(point.estimate.error > 0) ||
            !isfinite(point.coupling))
            continue;
        scan->nt_grows |= one->plan.model.nt != like->model.nt;
        add_point(scan, point);
    }
    qsort(scan->points, scan->count, sizeof *scan->points, compare_points);
}

/* Each scan is analysed at the first of its points. */
static void analyse_scans(const Collection *all, size_t observable, SizeAnalysis *analysis,
                          const void *request, Table *table)
{
    for (const Measured *one = all->items; one < all->items + all->count; one++) {
        const Measured *first = all->items;
        while (!same_scan(all, &first->plan, &one->plan))
            first++;
        if (first != one)
            continue;
        OWNED char *name = memory_printf("%s", size_free_names[observable]);
        table->lead = (Lead){0};
        for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
            if (all->splits[key - plan_keys]) {
                table_lead(table, key->name, key_get(key, &one->plan).text);
                memory_append(&name, " %s=%s", key->name, key_get(key, &one->plan).text);
            }
        OWNED SizePoint *points = memory_allocate(all->count, sizeof *points);
        SizeScan scan = {name,
                         size_free_names[observable],
                         all->size,
                         all->coupling,
                         one->plan.model,
                         .points = points};
        fill_scan(all, &one->plan, observable, &scan);
        analysis(&scan, request, table);
    }
}

static void describe(const Collection *all, Table *table)
{
    OWNED char *common = memory_printf("common:");
    const Plan *plan = &all->items->plan;
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (key->kind == KEYS_PHYSICS && key != &plan_keys[KEY_source] && key_applies(key, plan) &&
            !all->differs[key - plan_keys] && !key_is_as_if_absent(key, plan))
            memory_append(&common, " %s=%s", key->name, key_get(key, plan).text);
    table_note(table, "%s", common);
}

Outcome sizes_analyse(const Arguments *arguments, SizeAnalysis *analysis, const void *request)
{
    OWNED Measured *items = memory_allocate(arguments->operand_count + 1, sizeof *items);
    Collection all = {(size_t)arguments->values[OPTION_BIN].whole, .items = items};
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
    describe(&all, &table);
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
