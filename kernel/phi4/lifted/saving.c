/* Saves and restores a chain of the lifted worm, and checks that its lines join up. */
#include "kernel/phi4/lifted/walk.h"

#include <stdlib.h>
#include <string.h>

static bool has_source(const Walk *walk, uint32_t colour)
{
    return model_source(&walk->chain->plan->model, role_of(colour)) > 0;
}

static bool erased_is_valid(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Head *head = &walk->head;
    if (head->erased == NO_LINE)
        return head->laid != NO_LINE || head->level >= pull_level(lattice, head->site, head->tail);
    return head->laid == NO_LINE && head->erased <= lattice->monomer &&
           (head->colour < lattice->first_real
                ? head->erased < lattice->monomer
                : lines_by_direction(&walk->lines, lattice_slot(lattice, head->site, head->colour))
                          .count[head->erased] > 0);
}

static bool head_is_valid(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Head *head = &walk->head;
    if (head->colour >= lattice->colours || head->level >= PULL_LEVELS)
        return false;
    if (head->site == lattice->ghost)
        return head->tail == lattice->ghost && head->erased == NO_LINE &&
               (head->laid == NO_LINE ||
                (head->laid == lattice->monomer && has_source(walk, head->colour)));
    return lattice_has_site(lattice, head->site) &&
           (head->laid <= lattice->monomer || head->laid == NO_LINE) && erased_is_valid(walk) &&
           (lattice_has_site(lattice, head->tail) ||
            (has_source(walk, head->colour) && head->tail == lattice->ghost));
}

static bool has_head(const Walk *walk, uint32_t site, uint32_t colour)
{
    return site == walk->head.site && colour == walk->head.colour;
}

/* The true lines into a site: those stored, with the head's deferred update (see state.h). */
static LineCounts lines_into(const Walk *walk, uint32_t site, uint32_t colour)
{
    LineCounts crowd =
        lines_by_direction(&walk->lines, lattice_slot(&walk->rules->lattice, site, colour));
    if (has_head(walk, site, colour) && walk->head.laid != NO_LINE) {
        crowd.count[walk->head.laid]++;
        crowd.total++;
    } else if (has_head(walk, site, colour) && walk->head.erased != NO_LINE &&
               colour >= walk->rules->lattice.first_real) {
        crowd.count[walk->head.erased]--;
        crowd.total--;
    }
    return crowd;
}

/* The number of monomers among a site's lines, not counting the present worm's tail. */
static uint32_t lasting_monomers(const Walk *walk, uint32_t site, uint32_t colour,
                                 const LineCounts *crowd)
{
    return crowd->count[walk->rules->lattice.monomer] -
           (site == walk->head.tail && colour == walk->head.colour);
}

/* Checks that as many lines of phi leave each site as enter it, counting the head as leaving. */
static Fault check_phi(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    int32_t *surplus = calloc(lattice->ghost + 1, sizeof *surplus);
    if (surplus == NULL)
        return FAULT_MEMORY;
    surplus[walk->head.site] -= walk->head.colour == ROLE_FIRST;
    for (uint32_t i = 0; i < walk->ghost.pairs; i++)
        surplus[walk->ghost.ends[i]]--;
    for (uint32_t index = 0; index < volume; index++) {
        const uint32_t site = lattice_site(lattice, index);
        const LineCounts crowd = lines_into(walk, site, ROLE_FIRST);
        surplus[site] += (int32_t)crowd.total;
        for (uint32_t direction = 0; direction < lattice->monomer; direction++)
            surplus[lattice_neighbour(lattice, site, lattice_reverse(direction))] -=
                (int32_t)crowd.count[direction];
    }
    uint32_t site = 0;
    while (site < lattice->ghost && surplus[site] == 0)
        site++;
    free(surplus);
    return site == lattice->ghost ? NO_FAULT : FAULT_STATE;
}

/* Whether a real component has an even number of line ends on a site, each stored at both ends. */
static bool real_lines_join(const Walk *walk, uint32_t site, uint32_t colour)
{
    const Lattice *lattice = &walk->rules->lattice;
    const LineCounts crowd = lines_into(walk, site, colour);
    bool join = (crowd.total + has_head(walk, site, colour)) % 2 == 0 &&
                (has_source(walk, colour) || lasting_monomers(walk, site, colour, &crowd) == 0);
    for (uint32_t up = 0; join && up < lattice->monomer; up += 2)
        join = crowd.count[lattice_reverse(up)] ==
               lines_into(walk, lattice_neighbour(lattice, site, up), colour).count[up];
    return join;
}

static Fault check_lines(const Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Head *head = &walk->head;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    if (head->tail != lattice->ghost &&
        lines_into(walk, head->tail, head->colour).count[lattice->monomer] == 0)
        return FAULT_STATE;
    for (uint32_t colour = lattice->first_real; colour < lattice->colours; colour++)
        for (uint32_t index = 0; index < volume; index++)
            if (!real_lines_join(walk, lattice_site(lattice, index), colour))
                return FAULT_STATE;
    return lattice->first_real > 0 ? check_phi(walk) : NO_FAULT;
}

/* Adds one component's monomers and flux on a site to the totals, and returns its line ends. */
static uint32_t enter_colour(Walk *walk, uint32_t site, uint32_t colour)
{
    const Lattice *lattice = &walk->rules->lattice;
    const LineCounts crowd = lines_into(walk, site, colour);
    const uint32_t monomers = lasting_monomers(walk, site, colour, &crowd);
    const bool is_real = colour >= lattice->first_real;
    if (monomers > 0)
        histogram_add_monomer(&walk->histogram, is_real ? MONOMER_REAL : MONOMER_PHI, site,
                              monomers);
    if (monomers > 0 && is_real)
        fenwick_add(&walk->ghost.real, site, (int32_t)monomers);
    if (is_real)
        return crowd.total + has_head(walk, site, colour);
    walk->flux.centre +=
        (int64_t)crowd.count[lattice_forward(lattice)] - crowd.count[lattice_backward(lattice)];
    return 2 * crowd.total;
}

Fault walk_derive(Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const uint32_t volume = (uint32_t)model_volume(&walk->chain->plan->model);
    Fault fault = NO_FAULT;
    slicings_clear(&walk->histogram.slicings);
    walk->flux.centre = walk->ghost.real.count = 0;
    if (walk->ghost.real.sums != NULL)
        memset(walk->ghost.real.sums, 0,
               (walk->ghost.real.sites + 1) * sizeof *walk->ghost.real.sums);
    for (uint32_t i = 0; i < walk->ghost.pairs; i++)
        histogram_add_monomer(&walk->histogram, MONOMER_PHI_STAR, walk->ghost.ends[i], 1);
    for (uint32_t index = 0; fault == NO_FAULT && index < volume; index++) {
        const uint32_t site = lattice_site(lattice, index);
        uint32_t ends = 0;
        for (uint32_t colour = 0; colour < lattice->colours; colour++)
            ends += enter_colour(walk, site, colour);
        if (lattice->is_coloured)
            walk->lines.words[lattice_n_slot(lattice, site)] =
                ends / 2 - (site == walk->head.site && walk->head.laid != NO_LINE);
        fault = weights_extend(&walk->rules->weights, (int32_t)(ends / 2));
    }
    return fault;
}

static void serialise_ends(Walk *walk, Archive *archive)
{
    archive_word(archive, &walk->ghost.pairs);
    const bool fits =
        !archive_reading(archive) || walk->ghost.pairs <= archive->size - archive->position;
    if (!archive_require(
            archive, fits && (walk->ghost.pairs == 0 || (has_source(walk, ROLE_FIRST) &&
                                                         walk->rules->lattice.first_real > 0))) ||
        !fault_note(&archive->fault,
                    ghost_reserve(&walk->ghost, walk->ghost.pairs) ? NO_FAULT : FAULT_MEMORY))
        return;
    for (uint32_t i = 0; i < walk->ghost.pairs; i++) {
        archive_word(archive, &walk->ghost.ends[i]);
        archive_require(archive, lattice_has_site(&walk->rules->lattice, walk->ghost.ends[i]));
    }
}

static void serialise_colours(Walk *walk, Archive *archive)
{
    archive_word(archive, &walk->head.colour);
    archive_rng(archive, &walk->recolouring.rng);
    archive_integer(archive, &walk->recolouring.period, 1, INT32_MAX);
    archive_integer(archive, &walk->recolouring.due, 1, INT32_MAX);
}

enum { GROUP = 32 };

/* Saves or restores `count` (site, component) entries. For N != 2 a mask skips the empty ones. */
static void serialise_group(Walk *walk, uint32_t first, uint32_t count, Archive *archive)
{
    const Lattice *lattice = &walk->rules->lattice;
    size_t slots[GROUP];
    uint32_t listed = 0;
    for (uint32_t i = 0; i < count; i++) {
        slots[i] = lattice_slot(lattice, lattice_site(lattice, (first + i) / lattice->colours),
                                (first + i) % lattice->colours);
        listed |= (uint32_t)(!lattice->is_coloured || walk->lines.words[slots[i]] != 0) << i;
    }
    if (lattice->is_coloured)
        archive_word(archive, &listed);
    for (uint32_t i = 0; i < count; i++)
        if (listed >> i & 1)
            lines_serialise(&walk->lines, slots[i], archive);
}

void walk_serialise(Walk *walk, Archive *archive)
{
    const Lattice *lattice = &walk->rules->lattice;
    for (int32_t i = 0; i < 4; i++)
        archive_word(archive, &walk->rng[i]);
    archive_word(archive, &walk->head.site);
    archive_word(archive, &walk->head.laid);
    archive_word(archive, &walk->head.tail);
    if (lattice->is_coloured || walk->chain->plan->pull > 0) {
        archive_word(archive, &walk->head.erased);
        archive_word(archive, &walk->head.level);
    }
    if (lattice->is_coloured)
        serialise_colours(walk, archive);
    serialise_ends(walk, archive);
    if (archive_reading(archive))
        lines_clear(&walk->lines, lattice_slots(lattice));
    const uint32_t words = (uint32_t)model_volume(&walk->chain->plan->model) * lattice->colours;
    for (uint32_t first = 0; first < words; first += GROUP)
        serialise_group(walk, first, words - first < GROUP ? words - first : GROUP, archive);

    if (archive_require(archive, head_is_valid(walk)) &&
        fault_note(&archive->fault, check_lines(walk)) && archive_reading(archive))
        fault_note(&archive->fault, walk_derive(walk));
}
