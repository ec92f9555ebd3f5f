#include "pipeline/dag/analysis_plan.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/table.h"
#include "pipeline/data/observables.h"

const char *const size_free_names[SIZE_FREE_COUNT] = {"xi", "winding2", "binder"};

/* What the points have, all of them or any. */
typedef struct {
    Catalog shared; /* the improved correlators */
    bool size_free[SIZE_FREE_COUNT];
    bool all_have_sectors, any_seeks, any_has_source, any_has_mu, any_oscillates;
} Stock;

static const Key *first_varying(const bool varies[KEY_COUNT], const size_t *keys, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (varies[keys[i]])
            return &plan_keys[keys[i]];
    return NULL;
}

const Key *agenda_size(const bool varies[KEY_COUNT])
{
    return first_varying(varies, (size_t[]){KEY_ns, KEY_nt}, 2);
}

const Key *agenda_coupling(const bool varies[KEY_COUNT])
{
    return first_varying(varies, (size_t[]){KEY_kappa, KEY_lambda, KEY_mu}, 3);
}

static const Observable *find(const Catalog *catalog, const char *name)
{
    for (const Observable *one = catalog->items; one < catalog->items + catalog->count; one++)
        if (strcmp(one->name, name) == 0)
            return one;
    return NULL;
}

static void add_point(Stock *stock, const Plan *plan)
{
    const Catalog own = observables_catalog(plan, (Bins){0});
    Catalog *shared = &stock->shared;
    if (shared->items == NULL)
        *shared = observables_catalog(plan, (Bins){0});
    size_t kept = 0;
    for (const Observable *one = shared->items; one < shared->items + shared->count; one++)
        if (one->is_correlator && one->estimator == ESTIMATOR_IMPROVED &&
            find(&own, one->name) != NULL)
            shared->items[kept++] = *one;
    shared->count = kept;
    for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
        stock->size_free[i] |= find(&own, size_free_names[i]) != NULL;
    for (size_t i = 0; i < own.count; i++)
        stock->any_oscillates |= own.items[i].may_oscillate;
    free(own.items);
    stock->all_have_sectors &= sums_apply(plan, SUM_SECTORS);
    stock->any_seeks |= plan_has_charge(plan);
    stock->any_has_source |= plan->model.source != 0;
    stock->any_has_mu |= plan->model.mu != 0;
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

static const char *usual_model(const Stock *stock, const Observable *correlator)
{
    return stock->any_oscillates ? "damped+const"
           : correlator->is_even ? "cosh+const"
                                 : "exp2+const";
}

/* A name with an underscore is a variant of a channel. Without a source `angular` is `radial`
 * again. `mixed` joins two channels, and has no mass of its own. */
static void print_channels(const Stock *stock)
{
    OWNED char *channels = NULL, *correlators = NULL, *models = NULL;
    const Catalog *shared = &stock->shared;
    for (const Observable *one = shared->items; one < shared->items + shared->count; one++) {
        if (strchr(one->name, '_') != NULL)
            continue;
        if (stock->any_has_source || strcmp(one->name, "angular") != 0)
            add_word(&channels, one->name);
        if (strcmp(one->name, "mixed") != 0) {
            add_word(&correlators, one->name);
            add_word(&models, usual_model(stock, one));
        }
    }
    print_list("channels", channels);
    print_list("oscillates", stock->any_oscillates ? "yes" : NULL);
    print_list("correlators", correlators);
    print_list("models", models);
    print_list("shortest", stock->any_oscillates ? "10" : "8");
    print_list("radial_model", usual_model(stock, find(shared, "radial")));
}

/* At mu != 0 only `charged` keeps particle and antiparticle apart. */
static void print_dispersion(const Stock *stock)
{
    const char *name = stock->any_has_mu || stock->any_seeks ? "charged" : "radial";
    OWNED char *moving = NULL, *models = NULL;
    for (int32_t momentum = 0;; momentum++) {
        OWNED char *twin =
            momentum == 0 ? memory_printf("%s", name) : memory_printf("%s_p%d", name, momentum);
        const Observable *one = find(&stock->shared, twin);
        if (one == NULL) {
            print_list("moving", momentum > 1 ? moving : NULL);
            print_list("moving_models", momentum > 1 ? models : NULL);
            return;
        }
        add_word(&moving, twin);
        add_word(&models, usual_model(stock, one));
    }
}

static void print_scaling(const Stock *stock, const bool scans[KEY_COUNT])
{
    OWNED char *observables = NULL;
    for (size_t i = 0; i < SIZE_FREE_COUNT; i++)
        if (stock->size_free[i])
            add_word(&observables, size_free_names[i]);
    const Key *size = agenda_size(scans), *coupling = agenda_coupling(scans);
    if (observables != NULL && size != NULL && coupling != NULL &&
        !(stock->any_seeks && coupling == &plan_keys[KEY_mu]))
        printf("scaling=%s\nsize=%s\ncoupling=%s\n", observables, size->name, coupling->name);
}

Outcome agenda_print(const Spec *spec)
{
    Stock stock = {.all_have_sectors = true};
    bool varies[KEY_COUNT] = {0};
    Plan first, plan;
    TRY(spec_point_plan(spec, 0, &first));
    for (size_t point = 0;
         point < spec_point_count(spec) && spec_point_plan(spec, point, &plan) == DONE; point++) {
        add_point(&stock, &plan);
        for (size_t key = 0; key < KEY_COUNT; key++)
            varies[key] |= key_differs(&plan_keys[key], &first, &plan);
    }
    print_channels(&stock);
    print_dispersion(&stock);
    if (stock.all_have_sectors)
        print_list("levels", stock.any_seeks ? "charge" : varies[KEY_mu] ? "mu" : NULL);
    print_scaling(&stock, varies);
    print_list("pooled", first.find_source ? "binder" : NULL);
    free(stock.shared.items);
    return table_end(NULL);
}
