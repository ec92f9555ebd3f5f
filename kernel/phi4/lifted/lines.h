/* A configuration: for each site and colour, the lines that come into it, known by the direction
 * they run in. A real colour's lines come into both of their ends.
 * Usually one word holds them. Its low four bits count the lines, and the rest are a stack of their
 * directions, newest lowest. Where more lines come in than fit, the site is crowded: its word
 * points to a record of counts.
 *
 * With `dense`, bytes in two or three words take the place of the stack. The lowest byte is
 * twice the number of lines, and so never the mark of a crowd. The others count each direction. */
#pragma once

#include "kernel/phi4/lifted/lattice.h"
#include "kernel/run/archive.h"

enum { COUNT_BITS = 4, COUNT_MASK = (1 << COUNT_BITS) - 1, CROWDED = COUNT_MASK };

/* The most lines on a site under `dense`, so that sums of its byte counts stay below 128. */
enum { DENSE_CAPACITY = 127, DENSE_WORDS = 3 };

/* Stands for the direction of a line where there is none. */
enum { NO_LINE = TABLE_SIZE - 1 };

typedef struct {
    uint32_t total; /* number of lines; in an unused record, the index of the next unused one */
    uint32_t count[MAX_DIRECTIONS];
} LineCounts;

typedef struct {
    uint32_t *words; /* the whole lattice, indexed by lattice_slot(); not owned */
    bool is_dense;
    uint32_t bits;            /* the bits that one line's direction takes in a site's word */
    uint32_t capacity;        /* the most lines that fit in a site's own words */
    uint32_t places;          /* a mask of the lowest bit of each line in a site's word */
    uint32_t monomer;         /* a monomer's direction; no other direction has all of its bits */
    uint32_t monomer_bits[2]; /* the lowest and highest bit that is set in `monomer` */
    uint32_t width;           /* the words for one field component's lines on a site */
    /* What one line of each direction adds to each word of a dense site. NO_LINE adds nothing. */
    uint32_t units[DENSE_WORDS][TABLE_SIZE];
    LineCounts *crowds; /* line counts of the sites with too many lines for their words */
    uint32_t crowd_count;
    uint32_t spare; /* the first unused record in `crowds`, or crowd_count for none */
} Lines;

/* Totals over the sites whose lines fit one word: above[n] of them have more than n lines, and
 * flux[axis] is the net flux of phi. */
typedef struct {
    uint32_t above[CROWDED];
    int32_t flux[MODEL_MAX_DIMENSION];
    bool is_partial; /* some sites were left out of the totals */
} Tally;

/* Counts a lattice's lines and flux. Each instruction set has one; see lanes/tally.h. */
typedef Tally TallyStacks(const Lattice *lattice, const Lines *lines);

Lines lines_make(uint32_t *words, const Lattice *lattice);
void lines_clear(Lines *lines, size_t slots);
void lines_free(Lines *lines);

/* The lines of a site by direction, however they are stored. */
LineCounts lines_by_direction(const Lines *lines, size_t slot);

/* Saves or restores the lines of one site. */
void lines_serialise(Lines *lines, size_t slot, Archive *archive);

/* The slow path of adding or removing a line, for a site whose lines overflow its words. */
bool lines_add_to_crowd(Lines *lines, size_t slot, uint32_t direction);
uint32_t lines_remove_from_crowd(Lines *lines, size_t slot, uint32_t draw, uint32_t spared);
void lines_take_from_crowd(Lines *lines, size_t slot, uint32_t direction);

static inline bool word_is_crowded(uint32_t word)
{
    return (word & COUNT_MASK) == CROWDED;
}

/* Adds a line to a site's word. The WORD_ macros serve integers and vectors of them alike. */
#define WORD_PUSH(word, direction, bits) \
    ((((word) >> COUNT_BITS << (bits) | (direction)) << COUNT_BITS) + ((word)&COUNT_MASK) + 1)
/* A uniform index below `choices`, from the random word `draw`. */
#define WORD_CHOOSE(draw, choices) (((draw) >> COUNT_BITS) * (choices) >> (32 - COUNT_BITS))
/* The direction of the line at bit `shift` of a site's word. */
#define WORD_READ(word, shift, bits) ((word) >> (shift) & ((UINT32_C(1) << (bits)) - 1))
/* A site's word without the line at bit `shift`. */
#define WORD_REMOVE(word, shift, bits) \
    ((((word) >> (shift) ^ (word) >> (shift) >> (bits)) << (shift) ^ (word)) - 1)
/* Sets one bit for each monomer in a site's word. */
#define WORD_MONOMERS(word, lines) \
    ((word) >> (lines)->monomer_bits[0] & (word) >> (lines)->monomer_bits[1] & (lines)->places)

/* Sets one bit for each line of this direction in a site's word. */
#define WORD_MATCHES(word, direction, lines)                                         \
    ({                                                                               \
        const __typeof__(word) odd = (word) ^ (direction) * (lines)->places;         \
        ~(odd | odd >> 1 | odd >> 2 | odd >> ((lines)->bits - 1)) & (lines)->places; \
    })
/* A site's word without its newest line of this direction, which must be there. */
#define WORD_TAKE(word, direction, lines)                                   \
    ({                                                                      \
        const __typeof__(word) same = WORD_MATCHES(word, direction, lines); \
        const __typeof__(word) newer = (same - 1) & ~same;                  \
        (((word)&newer) | ((word) >> (lines)->bits & ~newer)) - 1;          \
    })

/* The number of lines on a site under `dense`, from its first word. */
#define DENSE_COUNT(word) ((word) % 256 / 2)
/* Which of a site's words counts the lines of a direction, under `dense`. */
#define DENSE_WORD(direction) (((direction) + 1) / 4)
#define DENSE_READ(word, direction) (((word) >> 8 * (((direction) + 1) % 4)) % 256)
/* The direction of a site's line number `rank`: the number of cumulative counts <= `rank`. */
#define DENSE_FIND(first, second, third, width, rank)                                         \
    ({                                                                                        \
        const uint32_t ones = 0x01010101;                                                     \
        const __typeof__(first) each = (rank)*ones | ones << 7;                               \
        const __typeof__(first) low = ((first) & ~UINT32_C(255)) * ones,                      \
                                high = ((second) + (low >> 24)) * ones;                       \
        __typeof__(+each) reached = ((each - low) >> 7 & ones) + ((each - high) >> 7 & ones); \
        if ((width) > 2)                                                                      \
            reached += (each - ((third) + (high >> 24)) * ones) >> 7 & ones;                  \
        (reached * ones >> 24) - 1;                                                           \
    })

/* Adds a line to a dense site (change = 1), or takes one away (-1). */
static inline void dense_change(Lines *lines, size_t slot, uint32_t direction, int32_t change)
{
    for (uint32_t i = 0; i < lines->width; i++)
        lines->words[slot + i] += (uint32_t)change * lines->units[i][direction];
}

static inline uint32_t lines_count(const Lines *lines, size_t slot)
{
    const uint32_t word = lines->words[slot];
    return word_is_crowded(word) ? lines->crowds[word >> COUNT_BITS].total
           : lines->is_dense     ? DENSE_COUNT(word)
                                 : word & COUNT_MASK;
}

static inline uint32_t lines_along(const Lines *lines, size_t slot, uint32_t direction)
{
    const uint32_t word = lines->words[slot];
    if (word_is_crowded(word))
        return lines->crowds[word >> COUNT_BITS].count[direction];
    if (lines->is_dense)
        return DENSE_READ(lines->words[slot + DENSE_WORD(direction)], direction);
    const uint32_t filled =
        (uint32_t)((UINT64_C(1) << (COUNT_BITS + (word & COUNT_MASK) * lines->bits)) - 1);
    return (uint32_t)__builtin_popcount(WORD_MATCHES(word, direction, lines) & filled);
}

/* Adds a line that comes into a site. Returns false if memory runs out. */
static inline bool lines_add(Lines *lines, size_t slot, uint32_t direction)
{
    const uint32_t word = lines->words[slot];
    if (word_is_crowded(word) || lines_count(lines, slot) == lines->capacity)
        return lines_add_to_crowd(lines, slot, direction);
    if (lines->is_dense)
        dense_change(lines, slot, direction, 1);
    else
        lines->words[slot] = WORD_PUSH(word, direction, lines->bits);
    return true;
}

/* Removes a line that `draw` chooses uniformly, and returns its direction. `spared` is NO_LINE, or
 * the direction of the newest line, which is then left out of the choice unless it is alone. */
static inline uint32_t lines_remove(Lines *lines, size_t slot, uint32_t draw, uint32_t spared)
{
    const uint32_t word = lines->words[slot], n = lines_count(lines, slot);
    const uint32_t first = spared != NO_LINE && n > 1;
    if (word_is_crowded(word))
        return lines_remove_from_crowd(lines, slot, draw, spared);
    if (lines->is_dense) {
        uint32_t counts[DENSE_WORDS];
        for (uint32_t i = 0; i < DENSE_WORDS; i++)
            counts[i] =
                i < lines->width ? lines->words[slot + i] - first * lines->units[i][spared] : 0;
        const uint32_t rank = (uint32_t)((uint64_t)draw * (n - first) >> 32);
        const uint32_t direction = DENSE_FIND(counts[0], counts[1], counts[2], lines->width, rank);
        dense_change(lines, slot, direction, -1);
        return direction;
    }
    const uint32_t shift = COUNT_BITS + (first + WORD_CHOOSE(draw, n - first)) * lines->bits;
    lines->words[slot] = WORD_REMOVE(word, shift, lines->bits);
    return WORD_READ(word, shift, lines->bits);
}

/* Removes a line of the given direction, which must be there. */
static inline void lines_take(Lines *lines, size_t slot, uint32_t direction)
{
    const uint32_t word = lines->words[slot];
    if (word_is_crowded(word))
        lines_take_from_crowd(lines, slot, direction);
    else if (lines->is_dense)
        dense_change(lines, slot, direction, -1);
    else
        lines->words[slot] = WORD_TAKE(word, direction, lines);
}
