/* The lanes in 256-bit vectors. AVX2 gathers, but does not scatter. */
#include "kernel/lifted/team.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2")))
#define VECTOR_CODE static inline __attribute__((always_inline)) TARGET

enum { WIDTH = 8 };
#include "kernel/lifted/lanes_plain.h"

VECTOR_CODE Vector choose(Mask mask, Vector yes, Vector no)
{
    return (Vector)_mm256_blendv_ps((__m256)no, (__m256)yes, (__m256)mask);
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

VECTOR_CODE Vector gather(const uint32_t *words, Vector index)
{
    __asm__("" : "+m"(index));
    __m256i found = _mm256_set1_epi32((int)words[index[0]]);
#define LOAD(lane)                                                                          \
    found = _mm256_blend_epi32(                                                             \
        found, _mm256_castps_si256(_mm256_broadcast_ss((const void *)&words[index[lane]])), \
        1 << (lane))
    LOAD(1);
    LOAD(2);
    LOAD(3);
    LOAD(4);
    LOAD(5);
    LOAD(6);
    LOAD(7);
    return (Vector)found;
}

#include "kernel/lifted/lanes.h"

const CodePath path_avx2 = {run_lanes, add_scaled_wide};
#endif
