#include "kernel/phi4/lifted/lines.h"

#include <string.h>

#include "kernel/run/rng.h"
#include "tests/unit/helpers/check.h"

enum { SITES = 3 };

/* Random additions and removals, in and out of crowding, beside plain counts of the same lines. */
static void follows_plain_counts(int d, bool is_dense)
{
    const Lattice lattice =
        lattice_make(&(Model){.d = d, .ns = 1, .nt = SITES, .components = 2}, is_dense);
    uint32_t words[SITES * DENSE_WORDS] = {0};
    Lines lines = lines_make(words, &lattice);
    LineCounts plain[SITES] = {{0}};
    Rng rng = {{1, 2, 3, (uint64_t)d}};
    for (int i = 0; i < 200000; i++) {
        const uint32_t site = (uint32_t)rng_below(&rng, SITES);
        const size_t slot = lattice_slot(&lattice, site, 0);
        LineCounts *counts = &plain[site];
        if ((uint32_t)rng_below(&rng, is_dense ? 256 : 20) >= counts->total) {
            const uint32_t direction = (uint32_t)rng_below(&rng, 2 * d + 1);
            CHECK(lines_add(&lines, slot, direction));
            counts->count[direction]++;
            counts->total++;
        } else {
            CHECK(counts->count[lines_remove(&lines, slot, (uint32_t)rng_next(&rng), NO_LINE)]-- >
                  0);
            counts->total--;
        }
        const LineCounts stored = lines_by_direction(&lines, slot);
        CHECK(memcmp(&stored, counts, sizeof stored) == 0);
        CHECK(lines_count(&lines, slot) == counts->total);
        for (int direction = 0; direction <= 2 * d; direction++)
            CHECK(lines_along(&lines, slot, (uint32_t)direction) == counts->count[direction]);
    }
    CHECK(lines.crowd_count > 0 && lines.crowd_count <= 4);
    lines_free(&lines);
}

/* Evenly spaced draws must pick each older line equally often, and never the newest. */
static void spares_the_newest(uint32_t older)
{
    const Lattice lattice = lattice_make(&(Model){.d = 3, .ns = 1, .nt = 1}, false);
    uint32_t picked[MAX_DIRECTIONS] = {0}, expected[MAX_DIRECTIONS] = {0};
    for (uint32_t draw = 0; draw < older; draw++) {
        uint32_t word = 0;
        Lines lines = lines_make(&word, &lattice);
        for (uint32_t i = 0; i < older; i++)
            CHECK(lines_add(&lines, 0, 1 + i % 5));
        CHECK(lines_add(&lines, 0, 0));
        picked[lines_remove(&lines, 0, (uint32_t)((draw + 0.5) / older * 0x1p32), 0)]++;
        expected[1 + draw % 5]++;
        lines_free(&lines);
    }
    CHECK(memcmp(picked, expected, sizeof picked) == 0);
}

int main(void)
{
    for (int d = 1; d <= MODEL_MAX_DIMENSION; d++) {
        follows_plain_counts(d, false);
        follows_plain_counts(d, true);
    }
    for (uint32_t older = 1; older < 40; older++)
        spares_the_newest(older);
    return 0;
}
