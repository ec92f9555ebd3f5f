#include "kernel/phi4/lifted/lines.h"

#include <stdlib.h>
#include <string.h>

Lines lines_make(uint32_t *words, const Lattice *lattice)
{
    const uint32_t bits = lattice->monomer < 8 ? 3 : 4;
    Lines lines = {
        .bits = bits,
        .is_dense = lattice->is_dense,
        .width = lattice->width,
        .capacity = lattice->is_dense ? DENSE_CAPACITY : (32 - COUNT_BITS) / bits,
        .monomer = lattice->monomer,
        .monomer_bits = {(uint32_t)__builtin_ctz(lattice->monomer),
                         31 - (uint32_t)__builtin_clz(lattice->monomer)},
    };
    lines.words = words;
    for (uint32_t i = 0; !lines.is_dense && i < lines.capacity; i++)
        lines.places |= UINT32_C(1) << (COUNT_BITS + i * bits);
    for (uint32_t direction = 0; direction <= lines.monomer; direction++) {
        lines.units[0][direction] = 2;
        lines.units[DENSE_WORD(direction)][direction] += UINT32_C(1) << 8 * ((direction + 1) % 4);
    }
    return lines;
}

void lines_clear(Lines *lines, size_t slots)
{
    memset(lines->words, 0, slots * sizeof *lines->words);
    lines_free(lines);
}

void lines_free(Lines *lines)
{
    free(lines->crowds);
    lines->crowds = NULL;
    lines->crowd_count = lines->spare = 0;
}

LineCounts lines_by_direction(const Lines *lines, size_t slot)
{
    const uint32_t word = lines->words[slot];
    if (word_is_crowded(word))
        return lines->crowds[word >> COUNT_BITS];
    LineCounts crowd = {.total = lines_count(lines, slot)};
    if (lines->is_dense) {
        for (uint32_t direction = 0; direction <= lines->monomer; direction++)
            crowd.count[direction] = lines_along(lines, slot, direction);
        return crowd;
    }
    for (uint32_t i = 0; i < crowd.total; i++)
        crowd.count[WORD_READ(word, COUNT_BITS + i * lines->bits, lines->bits)]++;
    return crowd;
}

/* Writes a site's lines into its own words. They must be few enough to fit. */
static void store(Lines *lines, size_t slot, const LineCounts *crowd)
{
    memset(&lines->words[slot], 0, lines->width * sizeof *lines->words);
    for (uint32_t direction = 0; direction <= lines->monomer; direction++)
        for (uint32_t i = 0; i < crowd->count[direction]; i++)
            lines_add(lines, slot, direction);
}

/* Moves a site whose words overflow to a record of counts. Returns false if memory runs out. */
static bool open_crowd(Lines *lines, size_t slot, LineCounts crowd)
{
    if (lines->spare == lines->crowd_count) {
        const uint32_t count = 2 * lines->crowd_count + 4;
        LineCounts *crowds = realloc(lines->crowds, count * sizeof *crowds);
        if (crowds == NULL)
            return false;
        for (uint32_t i = lines->crowd_count; i < count; i++)
            crowds[i].total = i + 1;
        lines->crowds = crowds;
        lines->crowd_count = count;
    }
    const uint32_t index = lines->spare;
    lines->spare = lines->crowds[index].total;
    lines->crowds[index] = crowd;
    lines->words[slot] = index << COUNT_BITS | CROWDED;
    return true;
}

static void close_crowd(Lines *lines, size_t slot)
{
    const uint32_t index = lines->words[slot] >> COUNT_BITS;
    LineCounts *crowd = &lines->crowds[index];
    store(lines, slot, crowd);
    crowd->total = lines->spare;
    lines->spare = index;
}

bool lines_add_to_crowd(Lines *lines, size_t slot, uint32_t direction)
{
    if (!word_is_crowded(lines->words[slot]) &&
        !open_crowd(lines, slot, lines_by_direction(lines, slot)))
        return false;
    LineCounts *crowd = &lines->crowds[lines->words[slot] >> COUNT_BITS];
    crowd->count[direction]++;
    crowd->total++;
    return true;
}

void lines_take_from_crowd(Lines *lines, size_t slot, uint32_t direction)
{
    LineCounts *crowd = &lines->crowds[lines->words[slot] >> COUNT_BITS];
    crowd->count[direction]--;
    if (--crowd->total == lines->capacity)
        close_crowd(lines, slot);
}

uint32_t lines_remove_from_crowd(Lines *lines, size_t slot, uint32_t draw, uint32_t spared)
{
    const LineCounts *crowd = &lines->crowds[lines->words[slot] >> COUNT_BITS];
    spared = crowd->total > 1 ? spared : NO_LINE;
    const uint32_t choice = (uint32_t)((uint64_t)draw * (crowd->total - (spared != NO_LINE)) >> 32);
    uint32_t direction = 0, below = 0;
    for (uint32_t passed = 0; passed < MAX_DIRECTIONS - 1; passed++) {
        below += crowd->count[passed] - (passed == spared);
        direction += choice >= below;
    }
    lines_take_from_crowd(lines, slot, direction);
    return direction;
}

static bool is_valid_stack(const Lines *lines, uint32_t word)
{
    uint32_t stack = word >> COUNT_BITS;
    for (uint32_t i = 0; i < (word & COUNT_MASK); i++, stack >>= lines->bits)
        if (WORD_READ(stack, 0, lines->bits) > lines->monomer)
            return false;
    return stack == 0 && (word & COUNT_MASK) <= lines->capacity;
}

/* Saves or restores a site. A list of lines is saved as its word, since their order steers the
 * chain. A site stored as counts is saved as the word CROWDED, then its count in each direction. */
void lines_serialise(Lines *lines, size_t slot, Archive *archive)
{
    uint32_t word =
        lines->is_dense || word_is_crowded(lines->words[slot]) ? CROWDED : lines->words[slot];
    archive_word(archive, &word);
    if (word != CROWDED) {
        if (archive_require(archive, !lines->is_dense && is_valid_stack(lines, word)))
            lines->words[slot] = word;
        return;
    }
    LineCounts crowd = lines_by_direction(lines, slot);
    crowd.total = 0;
    for (uint32_t direction = 0; direction <= lines->monomer; direction++) {
        archive_word(archive, &crowd.count[direction]);
        archive_require(archive, crowd.count[direction] <= MODEL_MAX_COUNT);
        crowd.total += crowd.count[direction];
    }
    if (!archive_require(archive, lines->is_dense || crowd.total > lines->capacity) ||
        !archive_reading(archive))
        return;
    if (crowd.total <= lines->capacity)
        store(lines, slot, &crowd);
    else if (!open_crowd(lines, slot, crowd))
        fault_note(&archive->fault, FAULT_MEMORY);
}
