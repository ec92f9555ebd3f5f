/* Saves and restores a chain of the lifted worm, and checks that its lines join up. */
#include "kernel/lifted/walk.h"

#include <stdlib.h>

static bool head_is_valid(const Walk *walk)
{
    const Grid *grid = &walk->rules->grid;
    const Head *head = &walk->head;
    const bool sourced = walk->chain->plan->model.source > 0;
    if (head->site == grid->ghost)
        return head->tail == grid->ghost &&
               (head->laid == NO_LINE || (head->laid == grid->monomer && walk->pairs > 0));
    return grid_has_site(grid, head->site) &&
           (head->laid <= grid->monomer || head->laid == NO_LINE) &&
           (grid_has_site(grid, head->tail) || (sourced && head->tail == grid->ghost));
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
static KernelStatus check_balance(const Walk *walk)
{
    const Grid *grid = &walk->rules->grid;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    int64_t *surplus = calloc(grid->ghost + 1, sizeof *surplus);
    if (surplus == NULL)
        return KERNEL_NO_MEMORY;
    surplus[walk->head.site]--;
    for (uint32_t i = 0; i < walk->pairs; i++)
        surplus[walk->ends[i]]--;
    for (uint32_t index = 0; index < volume; index++) {
        const uint32_t site = grid_site(grid, index);
        const Crowd crowd = lines_into(walk, site);
        surplus[site] += crowd.total;
        for (uint32_t direction = 0; direction < grid->monomer; direction++)
            surplus[grid_neighbour(grid, site, grid_reverse(direction))] -= crowd.count[direction];
    }
    uint32_t site = 0;
    while (site < grid->ghost && surplus[site] == 0)
        site++;
    free(surplus);
    const bool has_tail = walk->head.tail == grid->ghost ||
                          lines_into(walk, walk->head.tail).count[grid->monomer] > 0;
    return site == grid->ghost && has_tail ? KERNEL_OK : KERNEL_BAD_STATE;
}

/* Tells the tally and the table of weights about a configuration that was read. */
static KernelStatus enter_configuration(Walk *walk)
{
    const Grid *grid = &walk->rules->grid;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    KernelStatus status = KERNEL_OK;
    for (uint32_t i = 0; i < walk->pairs; i++)
        tally_monomer(&walk->tally, MONOMER_PHI_STAR, walk->ends[i], 1);
    for (uint32_t index = 0; status == KERNEL_OK && index < volume; index++) {
        const uint32_t site = grid_site(grid, index);
        const Crowd crowd = lines_into(walk, site);
        const uint32_t entered = crowd.count[grid->monomer] - (site == walk->head.tail);
        if (entered > 0)
            tally_monomer(&walk->tally, MONOMER_PHI, site, entered);
        status = weights_reach(&walk->rules->weights, (int32_t)crowd.total);
    }
    return status;
}

static void exchange_ends(Walk *walk, Archive *archive)
{
    archive_word(archive, &walk->pairs);
    const bool fits = !archive_reading(archive) || walk->pairs <= archive->size - archive->position;
    if (!archive_require(archive,
                         fits && (walk->pairs == 0 || walk->chain->plan->model.source > 0)) ||
        !archive_note(archive, walk_reserve_ends(walk, walk->pairs) ? KERNEL_OK : KERNEL_NO_MEMORY))
        return;
    for (uint32_t i = 0; i < walk->pairs; i++) {
        archive_word(archive, &walk->ends[i]);
        archive_require(archive, grid_has_site(&walk->rules->grid, walk->ends[i]));
    }
}

void walk_exchange(Walk *walk, Archive *archive)
{
    const Grid *grid = &walk->rules->grid;
    for (int32_t i = 0; i < 4; i++)
        archive_word(archive, &walk->rng[i]);
    archive_word(archive, &walk->head.site);
    archive_word(archive, &walk->head.laid);
    archive_word(archive, &walk->head.tail);
    exchange_ends(walk, archive);
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    for (uint32_t index = 0; index < volume; index++)
        lines_exchange(&walk->lines, grid_site(grid, index), archive);

    if (archive_require(archive, head_is_valid(walk)) &&
        archive_note(archive, check_balance(walk)) && archive_reading(archive))
        archive_note(archive, enter_configuration(walk));
}
