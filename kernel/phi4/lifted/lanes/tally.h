/* Part of step.h: counts the lines and the flux of one chain, with a site in each lane. */

typedef Vector Unaligned __attribute__((aligned(4)));

/* The vectors of sites in a batch: few enough that a lane's flux along each axis fits a byte. */
enum { BATCH = 32 };

/* Loads the packed lines of phi, and half the line ends `n`, of WIDTH sites from `first` on. Sites
 * past the last, and those with too many lines for a Tally, read as empty. */
VECTOR_CODE void tally_fetch(const Lattice *lattice, const uint32_t *words, uint32_t first,
                             Vector *word, Vector *n, Tally *tally)
{
    if (lattice->stride == 1 && first + WIDTH <= lattice->ghost) {
        *word = *(const Unaligned *)(words + first);
        *n = *word & COUNT_MASK;
    } else {
        static const uint32_t lanes[TEAM_SIZE] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                  8, 9, 10, 11, 12, 13, 14, 15};
        const Vector site = *(const Unaligned *)lanes;
        const Vector slot = min(site + first, splat(lattice->ghost)) * lattice->stride;
        *word = gather(words, slot);
        *n = lattice->is_coloured ? gather(words + lattice->stride - 1, slot) : *word & COUNT_MASK;
    }
    const Mask is_left_out = less(splat(CROWDED - 1), max(*word & COUNT_MASK, *n));
    if (mask_bits(is_left_out) != 0) {
        tally->is_partial = true;
        *n = choose(is_left_out, splat(0), *n);
        *word = choose(is_left_out, splat(0), *word);
    }
}

/* Counts a lattice's lines and flux. Pass k over a batch of sites reads each one's k-th line. */
TARGET static Tally tally_stacks(const Lattice *lattice, const Lines *lines)
{
    static const uint32_t rise[TABLE_SIZE] = {1,        -1U,       1U << 8,  -1U << 8,
                                              1U << 16, -1U << 16, 1U << 24, -1U << 24};
    Tally tally = {0};
    Vector above[CROWDED] = {0}, flux[MODEL_MAX_DIMENSION] = {0};
    for (uint32_t first = 0; first < lattice->ghost;) {
        Vector words[BATCH], n[BATCH], most = {0};
        uint32_t count = 0;
        for (; count < BATCH && first < lattice->ghost; count++, first += WIDTH) {
            tally_fetch(lattice, lines->words, first, &words[count], &n[count], &tally);
            most = max(most, n[count]);
        }
        for (uint32_t place = 0; mask_bits(less(splat(place), most)) != 0; place++) {
            const Vector shift = splat((COUNT_BITS + place * lines->bits) % 32);
            Vector bytes = splat(0x80808080), fuller = {0};
            for (uint32_t i = 0; i < count; i++) {
                const Vector line = WORD_READ(words[i], shift, lines->bits);
                const Mask is_link =
                    less(splat(place), words[i] & COUNT_MASK) & less(line, splat(lattice->monomer));
                bytes += choose(is_link, lookup8(rise, line), splat(0));
                fuller += (place - n[i]) >> 31;
            }
            above[place] += fuller;
            for (uint32_t axis = 0; axis < MODEL_MAX_DIMENSION; axis++)
                flux[axis] += (bytes >> 8 * axis) % 256 - 128;
        }
    }
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        for (uint32_t place = 0; place < CROWDED; place++)
            tally.above[place] += above[place][lane];
        for (uint32_t axis = 0; axis < MODEL_MAX_DIMENSION; axis++)
            tally.flux[axis] += (int32_t)flux[axis][lane];
    }
    return tally;
}
