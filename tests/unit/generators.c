#include "kernel/run/rng.h"

#include "tests/unit/helpers/check.h"

/* The first outputs of xoshiro128++ and xoshiro256++ from the state 1, 2, 3, 4. */
int main(void)
{
    uint32_t narrow[4] = {1, 2, 3, 4};
    const uint32_t narrow_outputs[] = {641, 1573767, 3222811527, 3517856514, 836907274};
    Rng wide = {{1, 2, 3, 4}};
    const uint64_t wide_outputs[] = {41943041, 58720359, 3588806011781223, 3591011842654386,
                                     9228616714210784205U};
    for (int i = 0; i < 5; i++) {
        CHECK(RNG_NEXT32(narrow) == narrow_outputs[i]);
        CHECK(rng_next(&wide) == wide_outputs[i]);
    }

    int counts[6] = {0};
    for (int i = 0; i < 600000; i++)
        counts[rng_below(&wide, 6)]++;
    for (int i = 0; i < 6; i++)
        CHECK_CLOSE(counts[i], 1e5, 4.5 * sqrt(1e5 * 5 / 6));
    return 0;
}
