/* The vector operations of step.h for any processor: 4 chains in 128 bits, with no intrinsics. */
#include "kernel/phi4/lifted/team.h"

#define TARGET
#define VECTOR_CODE static inline __attribute__((always_inline))

enum { WIDTH = 4 };
#include "kernel/phi4/lifted/lanes/vector_masks.h"

VECTOR_CODE Mask negative(Vector a)
{
    return less(a, (Vector){0});
}

VECTOR_CODE Vector choose(Mask mask, Vector yes, Vector no)
{
    return ((Vector)mask & yes) | (~(Vector)mask & no);
}

VECTOR_CODE Vector min(Vector a, Vector b)
{
    return choose(less(a, b), a, b);
}

VECTOR_CODE Vector max(Vector a, Vector b)
{
    return choose(less(a, b), b, a);
}

VECTOR_CODE uint32_t mask_bits(Mask mask)
{
    const Vector bits = (Vector)mask & (Vector){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

VECTOR_CODE Vector gather(const uint32_t *words, Vector index)
{
    return (Vector){words[index[0]], words[index[1]], words[index[2]], words[index[3]]};
}

VECTOR_CODE Vector lookup16(const uint32_t *table, Vector index)
{
    return gather(table, index % TABLE_SIZE);
}

VECTOR_CODE Vector lookup8(const uint32_t *table, Vector index)
{
    return lookup16(table, index);
}

VECTOR_CODE Vector multiply_high(Vector a, uint32_t factor)
{
    typedef uint64_t Wide __attribute__((vector_size(8 * WIDTH)));
    return __builtin_convertvector(__builtin_convertvector(a, Wide) * factor >> 32, Vector);
}

#include "kernel/phi4/lifted/lanes/step.h"

const CodePath path_generic = {run_lanes, add_scaled_wide, tally_stacks};
