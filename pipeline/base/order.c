#include "pipeline/base/order.h"

#include <stdint.h>

#include "pipeline/base/memory.h"

/* Maps a double to a sort key: a whole number with the same order. Adding 0.0 turns -0 into +0. */
static uint64_t key_of(double value)
{
    const union {
        double real;
        uint64_t bits;
    } word = {value + 0.0};
    return word.bits >> 63 ? ~word.bits : word.bits | UINT64_C(1) << 63;
}

/* A radix sort, by one byte of the keys after another. Each pass moves the keys and their indices
 * to the other half of their arrays. */
size_t *order_of(const double *values, size_t stride, size_t count)
{
    OWNED uint64_t *keys = memory_allocate(2 * count, sizeof *keys);
    size_t *order = memory_allocate(2 * count, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        keys[i] = key_of(values[i * stride]);
        order[i] = i;
    }
    for (size_t shift = 0, from = 0; shift < 64; shift += 8, from = count - from) {
        size_t starts[257] = {count - from};
        for (size_t i = from; i < from + count; i++)
            starts[1 + (uint8_t)(keys[i] >> shift)]++;
        for (size_t byte = 1; byte < 256; byte++)
            starts[byte] += starts[byte - 1];
        for (size_t i = from; i < from + count; i++) {
            const size_t to = starts[(uint8_t)(keys[i] >> shift)]++;
            keys[to] = keys[i];
            order[to] = order[i];
        }
    }
    return order;
}

double *ranks_of(const double *values, size_t count)
{
    OWNED size_t *order = order_of(values, 1, count);
    double *ranks = memory_allocate(count, sizeof *ranks);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && values[order[end]] == values[order[first]])
            end++;
        for (size_t i = first; i < end; i++)
            ranks[order[i]] = ((double)(first + end) - (double)count) / 2;
    }
    return ranks;
}
