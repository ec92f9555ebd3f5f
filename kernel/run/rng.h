/* Blackman and Vigna's xoshiro++ generators (arXiv:1805.01407). GSL has none that runs in vector
 * lanes, and a call through gsl_rng costs about as much as a whole step of the lifted worm. */
#pragma once

#include <stdint.h>

#define RNG_ROTATE(x, bits, by) ((x) << (by) | (x) >> ((bits) - (by)))

/* One step of xoshiro++: advances four words of state, which may be integers or vectors of them,
 * and gives a random word. */
#define RNG_XOSHIRO(s, bits, output_turn, shift, turn)                                 \
    ({                                                                                 \
        const __typeof__((s)[0]) sum = (s)[0] + (s)[3], shifted = (s)[1] << (shift);   \
        const __typeof__((s)[0]) output = RNG_ROTATE(sum, bits, output_turn) + (s)[0]; \
        (s)[2] ^= (s)[0];                                                              \
        (s)[3] ^= (s)[1];                                                              \
        (s)[1] ^= (s)[2];                                                              \
        (s)[0] ^= (s)[3];                                                              \
        (s)[2] ^= shifted;                                                             \
        (s)[3] = RNG_ROTATE((s)[3], bits, turn);                                       \
        output;                                                                        \
    })

#define RNG_NEXT32(state) RNG_XOSHIRO(state, 32, 7, 9, 11)

typedef struct {
    uint64_t state[4];
} Rng;

static inline uint64_t rng_next(Rng *rng)
{
    return RNG_XOSHIRO(rng->state, 64, 23, 17, 45);
}

static inline double rng_uniform(Rng *rng)
{
    return (double)(int64_t)(rng_next(rng) >> 11) * 0x1p-53;
}

/* A uniform random integer from 0 to count - 1. */
static inline int32_t rng_below(Rng *rng, int32_t count)
{
    const uint64_t bits = rng_next(rng), range = (uint64_t)count;
    return (int32_t)(((bits >> 32) * range + ((bits & UINT32_MAX) * range >> 32)) >> 32);
}

/* Folds a value into a hash, with the mixer of SplitMix64. */
static inline uint64_t rng_mix(uint64_t hash, uint64_t value)
{
    uint64_t z = (hash ^ value) + 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static inline uint64_t rng_mix_real(uint64_t hash, double value)
{
    /* Adding zero makes -0 and +0 the same. */
    const union {
        double real;
        uint64_t bits;
    } word = {value + 0.0};
    return rng_mix(hash, word.bits);
}
