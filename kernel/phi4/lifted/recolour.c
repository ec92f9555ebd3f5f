/* Gives every loop a new colour (field component). Otherwise one colour takes most of the lines
 * once the correlation length is long, and gives them up only very slowly.
 *
 * Pairing each colour's line ends on each site at random cuts the lines into loops, and into paths
 * between monomers. These are peeled off the lattice one by one, and then all laid again. */
#include "kernel/phi4/lifted/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Worm steps between two redraws of the loops' field components, per line traced. From 8 to 32 the
 * errors hardly change, and 24 gives the redraws a sixth of the time. */
static const double STEPS_PER_LINE = 24;

/* The header of a loop or path in the record of those removed. A byte follows for each line's
 * direction, from the last back to the first, and then NO_LINE for a loop, or a monomer. */
typedef struct __attribute__((packed)) {
    uint32_t start;
    uint8_t choice; /* the new field component; one past the last means phi, reversed */
} Path;

typedef struct {
    Walk *walk;
    const Lattice *lattice;
    uint8_t *record;
    size_t length, capacity, followed;
    int64_t rise;  /* the last path's net steps in time */
    bool is_whole; /* memory has not run out */
} Peeling;

static uint32_t draw(Peeling *peeling)
{
    return (uint32_t)(rng_next(&peeling->walk->recolouring.rng) >> 32);
}

/* Makes room to record one more line, and a path's header and end. False if memory runs out. */
static bool make_room(Peeling *peeling)
{
    if (peeling->length + sizeof(Path) + 2 <= peeling->capacity)
        return true;
    uint8_t *record = realloc(peeling->record, 2 * peeling->capacity + 4096);
    if (record == NULL)
        return peeling->is_whole = false;
    peeling->record = record;
    peeling->capacity = 2 * peeling->capacity + 4096;
    return true;
}

/* Removes lines backwards from `start`, up to a monomer or until the loop closes, and records them.
 * Returns the path's place in the record. */
static size_t follow(Peeling *peeling, uint32_t start, uint32_t colour, bool is_loop)
{
    const Lattice *lattice = peeling->lattice;
    Lines *lines = &peeling->walk->lines;
    const size_t place = peeling->length;
    peeling->rise = 0;
    for (uint32_t site = start; make_room(peeling); peeling->followed++) {
        if (peeling->length == place) {
            memcpy(peeling->record + place, &(Path){start, (uint8_t)colour}, sizeof(Path));
            peeling->length += sizeof(Path);
        }
        const uint32_t direction =
            lines_remove(lines, lattice_slot(lattice, site, colour), draw(peeling), NO_LINE);
        peeling->record[peeling->length++] = (uint8_t)direction;
        if (direction == lattice->monomer)
            break;
        peeling->rise +=
            (direction == lattice_forward(lattice)) - (direction == lattice_backward(lattice));
        site = lattice_neighbour(lattice, site, lattice_reverse(direction));
        const size_t slot = lattice_slot(lattice, site, colour);
        if (colour > 0)
            lines_take(lines, slot, lattice_reverse(direction));
        if (is_loop && site == start &&
            (uint64_t)draw(peeling) * (lines_count(lines, slot) + 1) >> 32 == 0) {
            peeling->record[peeling->length++] = NO_LINE;
            break;
        }
    }
    return place;
}

static void peel_open_paths(Peeling *peeling)
{
    const Lattice *lattice = peeling->lattice;
    Walk *walk = peeling->walk;
    for (uint32_t i = 0; peeling->is_whole && i < walk->ghost.pairs; i++)
        follow(peeling, walk->ghost.ends[i], ROLE_FIRST, false);
    for (uint32_t site = 0; walk->ghost.real.count > 0 && site < lattice->ghost; site++) {
        const size_t slot = lattice_slot(lattice, site, ROLE_NEUTRAL);
        while (peeling->is_whole && lines_along(&walk->lines, slot, lattice->monomer) > 0) {
            lines_take(&walk->lines, slot, lattice->monomer);
            follow(peeling, site, ROLE_NEUTRAL, false);
        }
    }
}

/* Draws a loop's component: a real one with weight 1, or phi in either sense with e^(+-2 mu T),
 * where T is the loop's net steps in time. */
static uint32_t choose_colour(Peeling *peeling)
{
    const uint32_t colours = peeling->lattice->colours;
    const double exponent = 2 * peeling->walk->chain->plan->model.mu * (double)peeling->rise;
    if (exponent == 0)
        return (uint32_t)((uint64_t)draw(peeling) * (colours + 1) >> 32);
    const double real = exp(-fabs(exponent)), reals = (colours - 1) * real;
    const double choice = rng_uniform(&peeling->walk->recolouring.rng) * (reals + 1 + real * real);
    if (choice < reals)
        return 1 + (uint32_t)fmin(choice / real, colours - 2);
    return (choice < reals + 1) == (exponent > 0) ? ROLE_FIRST : colours;
}

static void peel_loop(Peeling *peeling, uint32_t start, uint32_t colour)
{
    const size_t place = follow(peeling, start, colour, true);
    const uint32_t choice = choose_colour(peeling);
    if (peeling->is_whole)
        peeling->record[place + offsetof(Path, choice)] = (uint8_t)choice;
    peeling->walk->flux.centre +=
        ((choice == ROLE_FIRST) - (choice == peeling->lattice->colours) - (colour == ROLE_FIRST)) *
        peeling->rise;
}

/* Puts a removed path back, in its new component. Returns the next path's offset in `record`. */
static size_t lay_path(Peeling *peeling, size_t place)
{
    const Lattice *lattice = peeling->lattice;
    Lines *lines = &peeling->walk->lines;
    Path path;
    memcpy(&path, peeling->record + place, sizeof path);
    const bool reversed = path.choice == lattice->colours;
    const uint32_t colour = reversed ? ROLE_FIRST : path.choice;
    uint32_t site = path.start, direction = 0;
    for (place += sizeof path; (direction = peeling->record[place++]) < lattice->monomer;) {
        const uint32_t next = lattice_neighbour(lattice, site, lattice_reverse(direction));
        if (!reversed)
            peeling->is_whole &= lines_add(lines, lattice_slot(lattice, site, colour), direction);
        if (colour > 0 || reversed)
            peeling->is_whole &=
                lines_add(lines, lattice_slot(lattice, next, colour), lattice_reverse(direction));
        site = next;
    }
    if (direction == lattice->monomer)
        peeling->is_whole &=
            lines_add(lines, lattice_slot(lattice, site, colour), direction) &&
            (colour == ROLE_FIRST ||
             lines_add(lines, lattice_slot(lattice, path.start, colour), direction));
    return place;
}

void walk_recolour(Walk *walk)
{
    const Lattice *lattice = &walk->rules->lattice;
    const Plan *plan = walk->chain->plan;
    Peeling peeling = {walk, lattice, .is_whole = true};
    ghost_flush_flux(walk);
    peel_open_paths(&peeling);
    for (uint32_t site = 0; site < lattice->ghost; site++)
        for (uint32_t colour = 0; colour < lattice->colours; colour++)
            while (walk->lines.words[lattice_slot(lattice, site, colour)] != 0 && peeling.is_whole)
                peel_loop(&peeling, site, colour);
    for (size_t place = 0; peeling.is_whole && place < peeling.length;)
        place = lay_path(&peeling, place);
    free(peeling.record);
    fault_note(&walk->chain->fault, peeling.is_whole ? NO_FAULT : FAULT_MEMORY);

    /* The time between recolourings is set only in thermalisation; later it would bias the run. */
    const double steps =
        STEPS_PER_LINE * ((double)peeling.followed + model_volume(&plan->model) / 4.0);
    if (walk->chain->interval == 0)
        walk->recolouring.period = (int32_t)fmax(
            1, round(steps * plan->measurements / (double)model_sweep_steps(&plan->model)));
    walk->recolouring.due = walk->recolouring.period;
}
