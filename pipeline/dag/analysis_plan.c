#include "pipeline/dag/analysis_plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/data/observables.h"

const char *const size_free_names[SIZE_FREE_COUNT] = {"xi", "winding2", "binder"};

/* What the points of a scan measure. */
typedef struct {
    Catalog shared; /* the improved correlators that every point has */
    bool size_free[SIZE_FREE_COUNT];
    bool all_have_sectors, any_seeks, any_has_source, any_has_mu, any_oscillates;
} Contents;

const Key *scaling_size(KeySet varying)
{
    return key_set_first(varying & (KEY_SET(ns) | KEY_SET(nt)));
}

const Key *scaling_coupling(KeySet varying)
{
    return key_set_first(varying & (KEY_SET(kappa) | KEY_SET(lambda) | KEY_SET(mu)));
}

static const Observable *find(const Catalog *catalog, const char *name)
{
    for (const Observable *one = catalog->items; one < catalog->items + catalog->count; one++)
        if (strcmp(one->name, name) == 0)
            return one;
    return NULL;
}

static void add_point(Contents *contents, const Plan *plan)
{
    const Catalog own = observables_catalog(plan, (Bins){0});
    Catalog *shared = &contents->shared;
    if (shared->items == NULL)
        *shared = observables_catalog(plan, (Bins){0});
    size_t kept = 0;
    for (const Observable *one = shared->items; one < shared->items + shared->count; one++)
        if (one->is_correlator && one->estimator == ESTIMATOR_IMPROVED &&
            find(&own, one->name) != NULL)
            shared->items[kept++] = *one;
    shared->count = kept;
    for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
        contents->size_free[i] |= find(&own, size_free_names[i]) != NULL;
    for (size_t i = 0; i < own.count; i++)
        contents->any_oscillates |= own.items[i].may_oscillate;
    free(own.items);
    contents->all_have_sectors &= sums_apply(plan, SUM_SECTORS);
    contents->any_seeks |= plan_has_charge(plan);
    contents->any_has_source |= plan->model.source != 0;
    contents->any_has_mu |= plan->model.mu != 0;
}

static void add_word(char **list, const char *word)
{
    memory_append(list, "%s%s", *list != NULL ? "," : "", word);
}

static void print_list(const char *name, const char *list)
{
    if (list != NULL)
        printf("%s=%s\n", name, list);
}

static const char *usual_model(const Contents *contents, const Observable *correlator)
{
    return contents->any_oscillates ? "damped+const"
           : correlator->is_even    ? "cosh+const"
                                    : "exp2+const";
}

/* Lists the correlators to draw and to fit. Variants such as radial_p1 are left out. Without a
 * source `angular` equals `radial` and is not drawn, and `mixed` has no mass of its own to fit. */
static void print_channels(const Contents *contents)
{
    OWNED char *channels = NULL, *correlators = NULL, *models = NULL;
    const Catalog *shared = &contents->shared;
    for (const Observable *one = shared->items; one < shared->items + shared->count; one++) {
        if (strchr(one->name, '_') != NULL)
            continue;
        if (contents->any_has_source || strcmp(one->name, "angular") != 0)
            add_word(&channels, one->name);
        if (strcmp(one->name, "mixed") != 0) {
            add_word(&correlators, one->name);
            add_word(&models, usual_model(contents, one));
        }
    }
    print_list("channels", channels);
    print_list("oscillates", contents->any_oscillates ? "yes" : NULL);
    print_list("correlators", correlators);
    print_list("models", models);
    print_list("shortest", contents->any_oscillates ? "10" : "8");
    print_list("radial_model", usual_model(contents, find(shared, "radial")));
}

/* Lists the correlators of the dispersion relation, by rising momentum. At mu != 0 these are the
 * `charged` ones, since only they keep particle and antiparticle apart. */
static void print_dispersion(const Contents *contents)
{
    const char *name = contents->any_has_mu || contents->any_seeks ? "charged" : "radial";
    OWNED char *moving = NULL, *models = NULL;
    for (int32_t momentum = 0;; momentum++) {
        OWNED char *twin =
            momentum == 0 ? memory_printf("%s", name) : memory_printf("%s_p%d", name, momentum);
        const Observable *one = find(&contents->shared, twin);
        if (one == NULL) {
            print_list("moving", momentum > 1 ? moving : NULL);
            print_list("moving_models", momentum > 1 ? models : NULL);
            return;
        }
        add_word(&moving, twin);
        add_word(&models, usual_model(contents, one));
    }
}

static void print_scaling(const Contents *contents, KeySet scans)
{
    OWNED char *observables = NULL;
    for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
        if (contents->size_free[i])
            add_word(&observables, size_free_names[i]);
    const Key *size = scaling_size(scans), *coupling = scaling_coupling(scans);
    if (observables != NULL && size != NULL && coupling != NULL &&
        !(contents->any_seeks && coupling == &plan_keys[KEY_mu]))
        printf("scaling=%s\nsize=%s\ncoupling=%s\n", observables, size->name, coupling->name);
}

Outcome analysis_plan_print(const Spec *spec)
{
    Contents contents = {.all_have_sectors = true};
    KeySet varies = 0;
    Plan first, plan;
    TRY(spec_point_plan(spec, 0, &first));
    for (size_t point = 0;
         point < spec_point_count(spec) && spec_point_plan(spec, point, &plan) == DONE; point++) {
        add_point(&contents, &plan);
        varies |= keys_differing(&first, &plan);
    }
    print_channels(&contents);
    print_dispersion(&contents);
    if (contents.all_have_sectors)
        print_list("levels", contents.any_seeks ? "charge" : varies & KEY_SET(mu) ? "mu" : NULL);
    print_scaling(&contents, varies);
    print_list("pooled", first.find_source ? "binder" : NULL);
    free(contents.shared.items);
    return table_end(NULL);
}
