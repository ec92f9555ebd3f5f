/* The vector operations of step.h for AVX2: 8 chains in 256 bits. */
#include "kernel/phi4/lifted/team.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))
#define VECTOR_CODE static inline __attribute__((always_inline)) TARGET

enum { WIDTH = 8 };
#include "kernel/phi4/lifted/lanes/vector_masks.h"

/* A mask of the negative lanes. In this file only a mask's top bits count, so it costs nothing. */
VECTOR_CODE Mask negative(Vector a)
{
    return (Mask)a;
}

/* mask ? yes : no, in assembly, since with the intrinsic gcc first compares the mask with 0. */
VECTOR_CODE Vector choose(Mask mask, Vector yes, Vector no)
{
    Vector chosen;
    __asm__("vblendvps %3, %2, %1, %0" : "=x"(chosen) : "x"(no), "xm"(yes), "x"(mask));
    return chosen;
}

VECTOR_CODE Vector min(Vector a, Vector b)
{
    return (Vector)_mm256_min_epi32((__m256i)a, (__m256i)b);
}

VECTOR_CODE Vector max(Vector a, Vector b)
{
    return (Vector)_mm256_max_epi32((__m256i)a, (__m256i)b);
}

VECTOR_CODE uint32_t mask_bits(Mask mask)
{
    return (uint32_t)_mm256_movemask_ps((__m256)mask);
}

VECTOR_CODE Vector lookup8(const uint32_t *table, Vector index)
{
    return (Vector)_mm256_permutevar8x32_epi32(_mm256_loadu_si256((const void *)table),
                                               (__m256i)index);
}

VECTOR_CODE Vector lookup16(const uint32_t *table, Vector index)
{
    return choose((Mask)(index << 28), lookup8(table + 8, index), lookup8(table, index));
}

VECTOR_CODE Vector multiply_high(Vector a, uint32_t factor)
{
    const __m256i wide = _mm256_set1_epi64x(factor);
    const __m256i even = _mm256_srli_epi64(_mm256_mul_epu32((__m256i)a, wide), 32);
    const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64((__m256i)a, 32), wide);
    return (Vector)_mm256_blend_epi32(odd, even, 0x55);
}

#define LOAD_LANE(lane) \
    _mm256_blend_epi32(found, _mm256_set1_epi32((int)words[index[lane]]), 1 << (lane))

/* words[index] in each lane, by plain loads, which are quicker than the gather instruction. */
VECTOR_CODE Vector gather(const uint32_t *words, Vector index)
{
    __asm__("" : "+m"(index));
    __m256i found = _mm256_set1_epi32((int)words[index[0]]);
    found = LOAD_LANE(1);
    found = LOAD_LANE(2);
    found = LOAD_LANE(3);
    found = LOAD_LANE(4);
    found = LOAD_LANE(5);
    found = LOAD_LANE(6);
    return (Vector)LOAD_LANE(7);
}

#include "kernel/phi4/lifted/lanes/step.h"

const CodePath path_avx2 = {run_lanes, add_scaled_wide, tally_stacks};
#endif
