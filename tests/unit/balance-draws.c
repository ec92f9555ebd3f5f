/* The lifted step derives further uniform numbers from each of its draws, and balance.c takes these
 * as independent. That is right if every range of draws gives each derived outcome its share. */
#include "kernel/phi4/field.h"
#include "kernel/phi4/lifted/transition.h"
#include "tests/unit/helpers/check.h"

/* In draws, of which there are 2^32: a probability of 2^-27, which is the tolerance of balance.c.
 * Only the ranges within the first 2^22 draws are tried, to save time. */
enum { MOST_EXCESS = 32 };

int main(void)
{
    double excess[3] = {0};
    for (uint32_t draw = 0; draw < 1 << 22; draw++) {
        const bool is_high = SECOND_UNIFORM(draw) >= 0.3 * CERTAIN;
        excess[0] += is_high - 0.7;
        excess[1] += (DIRECTION_IN_SPACE(draw, 6) == 1) - 1 / 6.0;
        excess[2] += (is_high && SPECTATOR_COLOUR(draw, 5) == 3) - 0.7 / 3;
        for (int i = 0; i < 3; i++)
            CHECK_CLOSE(excess[i], 0, MOST_EXCESS);
    }
    return 0;
}
