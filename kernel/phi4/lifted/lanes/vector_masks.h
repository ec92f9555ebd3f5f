/* For instruction sets that have neither mask registers nor a scatter: a mask is a vector too. */
typedef uint32_t Vector __attribute__((vector_size(4 * WIDTH)));
typedef int32_t Mask __attribute__((vector_size(4 * WIDTH)));

VECTOR_CODE Mask equal(Vector a, Vector b)
{
    return a == b;
}

VECTOR_CODE Mask less(Vector a, Vector b)
{
    return (Mask)a < (Mask)b;
}

VECTOR_CODE void scatter(uint32_t *words, Vector index, Vector values)
{
    __asm__("" : "+m"(index), "+m"(values));
#pragma GCC unroll 16
    for (int32_t lane = 0; lane < WIDTH; lane++)
        words[index[lane]] = values[lane];
}
