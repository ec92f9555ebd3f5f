/* Starts, saves and restores a chain of the lifted worm, and checks that its lines join up. */
#include "kernel/lifted/walk.h"

#include <stdlib.h>

static bool head_is_valid(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Head *head = &walk->head;
    const bool sourced = walk->chain->plan->model.source > 0;
    if (head->site == lattice->ghost)
        return head->tail == lattice->ghost &&
               (head->laid == NO_LINE || (head->laid == lattice->monomer && walk->pairs > 0));
    return lattice_has_site(lattice, head->site) &&
           (head->laid <= lattice->monomer || head->laid == NO_LINE) &&
           (lattice_has_site(lattice, head->tail) || (sourced && head->tail == lattice->ghost));
}

/* The lines into a site, with the one that the head has just laid. */
static Crowd lines_into(const Walk *walk, uint32_t site)
{
    Crowd crowd = lines_at(&walk->lines, site);
    if (site == walk->head.site && walk->head.laid != NO_LINE) {
        crowd.count[walk->head.laid]++;
        crowd.total++;
    }
    return crowd;
}

/* As many lines must leave each site as enter it, where the head counts as one that leaves. */
static Fault check_balance(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    int64_t *surplus = calloc(lattice->ghost + 1, sizeof *surplus);
    if (surplus == NULL)
        return FAULT_MEMORY;
    surplus[walk->head.site]--;
    for (uint32_t i = 0; i < walk->pairs; i++)
        surplus[walk->ends[i]]--;
    for (uint32_t index = 0; index < volume; index++) {
        const uint32_t site = lattice_site(lattice, index);
        const Crowd crowd = lines_into(walk, site);
        surplus[site] += crowd.total;
        for (uint32_t direction = 0; direction < lattice->monomer; direction++)
            surplus[lattice_neighbour(lattice, site, lattice_reverse(direction))] -=
                crowd.count[direction];
    }
    uint32_t site = 0;
    while (site < lattice->ghost && surplus[site] == 0)
        site++;
    free(surplus);
    const bool has_tail = walk->head.tail == lattice->ghost ||
                          lines_into(walk, walk->head.tail).count[lattice->monomer] > 0;
    return site == lattice->ghost && has_tail ? NO_FAULT : FAULT_STATE;
}

/* Tells the histograms and the table of weights about a configuration that was laid or read. */
static Fault enter_configuration(Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    Fault fault = NO_FAULT;
    walk->window.centre = 0;
    for (uint32_t i = 0; i < walk->pairs; i++)
        histogram_enter(&walk->histogram, MONOMER_PHI_STAR, walk->ends[i], 1);
    for (uint32_t index = 0; fault == NO_FAULT && index < volume; index++) {
        const uint32_t site = lattice_site(lattice, index);
        const Crowd crowd = lines_into(walk, site);
        const uint32_t entered = crowd.count[lattice->monomer] - (site == walk->head.tail);
        walk->window.centre +=
            (int64_t)crowd.count[lattice->monomer - 2] - crowd.count[lattice->monomer - 1];
        if (entered > 0)
            histogram_enter(&walk->histogram, MONOMER_PHI, site, entered);
        fault = weights_reach(&walk->rules->weights, (int32_t)crowd.total);
    }
    return fault;
}

static bool lay(Walk *walk, uint32_t site, uint32_t direction, int64_t count)
{
    for (; count > 0; count--)
        if (!lines_add(&walk->lines, site, direction))
            return false;
    return true;
}

Fault walk_start(Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Model *model = &walk->chain->plan->model;
    const FirstLines first = settling_first_lines(walk->chain->plan);
    const int32_t slice = model_slice_volume(model), volume = model_volume(model);
    const bool is_empty = first.windings == 0 && walk->chain->plan->field == 0;
    for (int32_t index = 0; index < volume && !is_empty; index++) {
        const uint32_t site = lattice_site(lattice, (uint32_t)index);
        const int32_t monomers = settling_share(first.monomers, index);
        bool laid = lay(walk, site, lattice->monomer - (first.windings > 0 ? 2 : 1),
                        (llabs(first.windings) + slice - 1 - index % slice) / slice) &&
                    lay(walk, site, lattice->monomer, monomers) &&
                    walk_reserve_ends(walk, walk->pairs + (uint32_t)monomers);
        for (uint32_t up = 0; laid && up < lattice->monomer; up += 2) {
            const int32_t pairs = settling_share(first.pairs[up / 2], index);
            laid = lay(walk, lattice_neighbour(lattice, site, up), up, pairs) &&
                   lay(walk, site, lattice_reverse(up), pairs);
        }
        if (!laid)
            return FAULT_MEMORY;
        for (int32_t i = 0; i < monomers; i++)
            walk->ends[walk->pairs++] = site;
    }
    return is_empty ? NO_FAULT : enter_configuration(walk);
}

static void exchange_ends(Walk *walk, Archive *archive)
{
    archive_word(archive, &walk->pairs);
    const bool fits = !archive_reading(archive) || walk->pairs <= archive->size - archive->position;
    if (!archive_require(archive,
                         fits && (walk->pairs == 0 || walk->chain->plan->model.source > 0)) ||
        !fault_note(&archive->fault,
                    walk_reserve_ends(walk, walk->pairs) ? NO_FAULT : FAULT_MEMORY))
        return;
    for (uint32_t i = 0; i < walk->pairs; i++) {
        archive_word(archive, &walk->ends[i]);
        archive_require(archive, lattice_has_site(&walk->rules->lattice, walk->ends[i]));
    }
}

void walk_exchange(Walk *walk, Archive *archive)
{
    const Lattice *lattice = &walk->rules->lattice;
    for (int32_t i = 0; i < 4; i++)
        archive_word(archive, &walk->rng[i]);
    archive_word(archive, &walk->head.site);
    archive_word(archive, &walk->head.laid);
    archive_word(archive, &walk->head.tail);
    exchange_ends(walk, archive);
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    for (uint32_t index = 0; index < volume; index++)
        lines_exchange(&walk->lines, lattice_site(lattice, index), archive);

    if (archive_require(archive, head_is_valid(walk)) &&
        fault_note(&archive->fault, check_balance(walk)) && archive_reading(archive))
        fault_note(&archive->fault, enter_configuration(walk));
}
