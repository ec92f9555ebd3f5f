/* The vector operations of step.h for AVX-512: 16 chains, with conditions in mask registers. */
#include "kernel/phi4/lifted/team.h"

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512dq")))
#define VECTOR_CODE static inline __attribute__((always_inline)) TARGET

enum { WIDTH = 16 };
typedef uint32_t Vector __attribute__((vector_size(4 * WIDTH)));
typedef __mmask16 Mask;

VECTOR_CODE Mask equal(Vector a, Vector b)
{
    return _mm512_cmpeq_epi32_mask((__m512i)a, (__m512i)b);
}

VECTOR_CODE Mask less(Vector a, Vector b)
{
    return _mm512_cmplt_epi32_mask((__m512i)a, (__m512i)b);
}

VECTOR_CODE Mask negative(Vector a)
{
    return less(a, (Vector){0});
}

VECTOR_CODE Vector choose(Mask mask, Vector yes, Vector no)
{
    return (Vector)_mm512_mask_blend_epi32(mask, (__m512i)no, (__m512i)yes);
}

VECTOR_CODE Vector min(Vector a, Vector b)
{
    return (Vector)_mm512_min_epi32((__m512i)a, (__m512i)b);
}

VECTOR_CODE Vector max(Vector a, Vector b)
{
    return (Vector)_mm512_max_epi32((__m512i)a, (__m512i)b);
}

VECTOR_CODE uint32_t mask_bits(Mask mask)
{
    return mask;
}

VECTOR_CODE Vector lookup16(const uint32_t table[TABLE_SIZE], Vector index)
{
    return (Vector)_mm512_permutexvar_epi32((__m512i)index, _mm512_loadu_si512(table));
}

VECTOR_CODE Vector lookup8(const uint32_t table[TABLE_SIZE], Vector index)
{
    return lookup16(table, index);
}

VECTOR_CODE Vector multiply_high(Vector a, uint32_t factor)
{
    const __m512i wide = _mm512_set1_epi64(factor);
    const __m512i even = _mm512_srli_epi64(_mm512_mul_epu32((__m512i)a, wide), 32);
    const __m512i odd = _mm512_mul_epu32(_mm512_srli_epi64((__m512i)a, 32), wide);
    return choose(0x5555, (Vector)even, (Vector)odd);
}

VECTOR_CODE Vector gather(const uint32_t *words, Vector index)
{
    return (Vector)_mm512_i32gather_epi32((__m512i)index, words, 4);
}

VECTOR_CODE void scatter(uint32_t *words, Vector index, Vector values)
{
    _mm512_i32scatter_epi32(words, (__m512i)index, (__m512i)values, 4);
}

#include "kernel/phi4/lifted/lanes/step.h"

const CodePath path_avx512 = {run_lanes, add_scaled_wide, tally_stacks};
#endif
