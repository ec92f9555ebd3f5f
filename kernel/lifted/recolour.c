/* Gives every loop of a closed configuration a new colour. Without this, one colour takes most of
 * the lines once the correlation length is long, and gives them up only very slowly.
 *
 * Pairing the line ends of each colour on each site at random cuts the lines into loops, and into
 * paths between monomers. They are peeled off a copy one by one, the pairs being drawn on the way.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/lifted/walk.h"

/* Steps of the worm between two recolourings, for each line that these follow. From 8 to 32 the
 * errors hardly change, and this many leave a sixth of the time to it. */
static const double STEPS_PER_LINE = 24;

typedef struct {
    Walk *walk;
    const Lattice *lattice;
    Lines old;
    uint8_t *path; /* the directions of the lines, from the last back to the first */
    size_t length, capacity, followed;
    int64_t rise;  /* the path's net steps in time */
    bool is_whole; /* memory has not run out */
} Peeling;

static uint32_t draw(Peeling *peeling)
{
    return (uint32_t)(rng_next(&peeling->walk->loop_rng) >> 32);
}

static bool extend(Peeling *peeling, uint32_t direction)
{
    if (peeling->length == peeling->capacity) {
        uint8_t *path = realloc(peeling->path, 2 * peeling->capacity + 1024);
        if (path == NULL)
            return peeling->is_whole = false;
        peeling->path = path;
        peeling->capacity = 2 * peeling->capacity + 1024;
    }
    peeling->path[peeling->length++] = (uint8_t)direction;
    peeling->rise +=
        (direction == peeling->lattice->monomer - 2) - (direction == peeling->lattice->monomer - 1);
    return true;
}

/* Follows lines backwards to a monomer, or until a loop's end is paired with its beginning. */
static void follow(Peeling *peeling, uint32_t start, uint32_t colour, bool is_loop)
{
    const Lattice *lattice = peeling->lattice;
    Lines *old = &peeling->old;
    peeling->length = 0;
    peeling->rise = 0;
    for (uint32_t site = start;;) {
        const uint32_t direction =
            lines_remove(old, lattice_slot(lattice, site, colour), draw(peeling), NO_LINE);
        if (direction == lattice->monomer || !extend(peeling, direction))
            return;
        site = lattice_neighbour(lattice, site, lattice_reverse(direction));
        const size_t slot = lattice_slot(lattice, site, colour);
        if (colour > 0)
            lines_take(old, slot, lattice_reverse(direction));
        if (is_loop && site == start &&
            (uint64_t)draw(peeling) * (lines_count(old, slot) + 1) >> 32 == 0)
            return;
    }
}

/* Returns the site at which it ends. */
static uint32_t lay_path(Peeling *peeling, uint32_t site, uint32_t colour, bool reversed)
{
    const Lattice *lattice = peeling->lattice;
    Lines *lines = &peeling->walk->lines;
    for (size_t i = 0; i < peeling->length; i++) {
        const uint32_t direction = peeling->path[i],
                       next = lattice_neighbour(lattice, site, lattice_reverse(direction));
        if (colour > 0 || !reversed)
            peeling->is_whole &= lines_add(lines, lattice_slot(lattice, site, colour), direction);
        if (colour > 0 || reversed)
            peeling->is_whole &=
                lines_add(lines, lattice_slot(lattice, next, colour), lattice_reverse(direction));
        site = next;
    }
    peeling->followed += peeling->length;
    return site;
}

static void keep_path(Peeling *peeling, uint32_t start, uint32_t colour)
{
    follow(peeling, start, colour, false);
    const uint32_t end = lay_path(peeling, start, colour, false);
    peeling->is_whole &= walk_lay(peeling->walk, end, peeling->lattice->monomer, colour);
}

static void keep_paths(Peeling *peeling)
{
    const Lattice *lattice = peeling->lattice;
    Walk *walk = peeling->walk;
    for (uint32_t i = 0; peeling->is_whole && i < walk->pairs; i++)
        keep_path(peeling, walk->ends[i], ROLE_FIRST);
    for (uint32_t site = 0; walk->pool.count > 0 && site < lattice->ghost; site++) {
        const size_t slot = lattice_slot(lattice, site, ROLE_NEUTRAL);
        while (peeling->is_whole && lines_monomers(&peeling->old, slot) > 0) {
            lines_take(&peeling->old, slot, lattice->monomer);
            peeling->is_whole &= walk_lay(walk, site, lattice->monomer, ROLE_NEUTRAL);
            keep_path(peeling, site, ROLE_NEUTRAL);
        }
    }
}

/* A real colour has the weight 1, and phi in either direction e^(2 mu times its rise). The choices
 * are the colours, and after them phi reversed. */
static uint32_t choose_colour(Peeling *peeling)
{
    const uint32_t colours = peeling->lattice->colours;
    const double exponent = 2 * peeling->walk->chain->mu * (double)peeling->rise;
    if (exponent == 0)
        return (uint32_t)((uint64_t)draw(peeling) * (colours + 1) >> 32);
    const double real = exp(-fabs(exponent)), reals = (colours - 1) * real;
    const double choice = rng_uniform(&peeling->walk->loop_rng) * (reals + 1 + real * real);
    if (choice < reals)
        return 1 + (uint32_t)fmin(choice / real, colours - 2);
    return (choice < reals + 1) == (exponent > 0) ? ROLE_FIRST : colours;
}

static void recolour_loop(Peeling *peeling, uint32_t start, uint32_t colour)
{
    Walk *walk = peeling->walk;
    follow(peeling, start, colour, true);
    const uint32_t choice = choose_colour(peeling);
    const bool reversed = choice == peeling->lattice->colours;
    const uint32_t chosen = reversed ? ROLE_FIRST : choice;
    lay_path(peeling, start, chosen, reversed);
    walk->window.centre +=
        ((chosen == ROLE_FIRST) * (reversed ? -1 : 1) - (colour == ROLE_FIRST)) * peeling->rise;
}

void walk_recolour(Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Plan *plan = walk->chain->plan;
    const size_t bytes = lattice_slots(lattice) * sizeof *walk->lines.words;
    Peeling peeling = {walk, lattice, walk->lines, .is_whole = true};
    peeling.old.words = memcpy(walk->rules->spare_words, walk->lines.words, bytes);
    walk->lines = lines_make(memset(walk->lines.words, 0, bytes), lattice);
    walk->head.place = flux_settle(&walk->window, walk->head.place, walk->chain);

    keep_paths(&peeling);
    for (uint32_t site = 0; site < lattice->ghost; site++) {
        const size_t total = lattice_slot(lattice, site, lattice->colours);
        walk->lines.words[total] = peeling.old.words[total];
        for (uint32_t colour = 0; walk->lines.words[total] > 0 && colour < lattice->colours;
             colour++)
            while (peeling.is_whole && peeling.old.words[lattice_slot(lattice, site, colour)] != 0)
                recolour_loop(&peeling, site, colour);
    }
    lines_free(&peeling.old);
    free(peeling.path);
    fault_note(&walk->chain->fault, peeling.is_whole ? NO_FAULT : FAULT_MEMORY);

    /* A period that followed the configurations would bias them, so only thermalisation sets it. */
    const double steps =
        STEPS_PER_LINE * ((double)peeling.followed + model_volume(&plan->model) / 4.0);
    if (walk->chain->interval == 0)
        walk->period = (int32_t)fmax(
            1, round(steps * plan->measurements / (double)model_sweep_steps(&plan->model)));
    walk->due = walk->period;
}
