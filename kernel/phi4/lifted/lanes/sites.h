/* Part of step.h: the operations of lines.h on the heads' sites, which hold stacks or counts. */

typedef struct {
    Vector slot, n_slot;
    Vector found[DENSE_WORDS], found_n; /* the site's lines and their number, as loaded */
    Vector words[DENSE_WORDS];          /* the site's packed lines after the head's arrival */
    Vector n, own;   /* half the site's line ends; its lines in the head's component */
    Vector monomers; /* the site's monomers, for N = 2 with a source */
    Vector shift;    /* the bit position of the line chosen for erasing */
    Mask is_crowded; /* the site has too many lines for the vector step */
} Sites;

/* Whether a site's lines of one component use word `i`. Loops over `i` unroll into registers. */
VECTOR_CODE bool has_word(const Team *team, uint32_t i, Features has)
{
    return i == 0 || (has & DENSE && (i == 1 || team->rules.lattice.width > 2));
}

VECTOR_CODE Sites sites_fetch(const Team *team, const Lanes *lanes, Features has)
{
    const Lattice *lattice = &team->rules.lattice;
    const Heads *head = &lanes->heads;
    const Vector first =
        lanes->first_word + (has & (COLOURED | DENSE) ? head->site * lattice->stride : head->site);
    Sites sites = {first, first + (lattice->stride - 1), .found_n = {0}};
    if (has & COLOURED) {
        sites.slot += has & DENSE ? head->colour * lattice->width : head->colour;
        sites.found_n = gather(team->words, sites.n_slot);
    }
#pragma GCC unroll 3
    for (uint32_t i = 0; i < DENSE_WORDS; i++)
        if (has_word(team, i, has))
            sites.found[i] = gather(team->words + i, sites.slot);
    return sites;
}

/* Word `i` of a site's line counts, with `line` added, or removed where `takes` is set. */
VECTOR_CODE Vector dense_changed(const Lines *lines, uint32_t i, Vector word, Vector line,
                                 Mask takes)
{
    const Vector unit = lookup16(lines->units[i], line);
    return choose(takes, word - unit, word + unit);
}

/* Counts a site's monomers. In a packed list of lines, one multiplication sums the monomer flags of
 * the newest seven into the top three bits. An older monomer is left to the scalar step. */
VECTOR_CODE void sites_count_monomers(Sites *sites, const Lines *lines, Features has)
{
    if (has & DENSE) {
        const uint32_t word = DENSE_WORD(lines->monomer);
        sites->monomers = DENSE_READ(word == 0   ? sites->words[0]
                                     : word == 1 ? sites->words[1]
                                                 : sites->words[2],
                                     lines->monomer);
        return;
    }
    const uint32_t newest = lines->places & UINT32_MAX >> (32 - COUNT_BITS - 7 * lines->bits);
    const Vector marks = WORD_MONOMERS(sites->words[0], lines);
    sites->monomers = marks * (newest >> COUNT_BITS << (29 - COUNT_BITS - 6 * lines->bits)) >> 29;
    sites->is_crowded |= less(splat(newest), marks);
}

VECTOR_CODE void sites_arrive(Sites *sites, const Team *team, const Heads *head, Mask shrank,
                              Mask real, Features has)
{
    const Lines *lines = &team->walks->lines;
    const Vector found = sites->found[0], none = splat(0), one = splat(1),
                 laid = choose(shrank, none, one);
    const Mask takes = real & ~equal(head->erased, splat(NO_LINE));
    if (has & DENSE) {
        const Vector line = has & COLOURED ? choose(takes, head->erased, head->laid) : head->laid;
#pragma GCC unroll 3
        for (uint32_t i = 0; i < DENSE_WORDS; i++)
            if (has_word(team, i, has))
                sites->words[i] = dense_changed(lines, i, sites->found[i], line, takes);
    } else {
        const Vector kept =
            has & COLOURED ? choose(takes, WORD_TAKE(found, head->erased, lines), found) : found;
        sites->words[0] = choose(shrank, kept, WORD_PUSH(found, head->laid, lines->bits));
    }

    /* A real component's line is stored at both ends, so keep room for the one laid on leaving. */
    const Vector before = has & DENSE ? DENSE_COUNT(found) : found & COUNT_MASK;
    sites->own = before + (has & COLOURED ? choose(takes, -one, laid) : laid);
    sites->n = has & COLOURED ? sites->found_n + laid : sites->own;
    sites->is_crowded = less(splat(lines->capacity),
                             sites->own + (has & COLOURED ? choose(real, one, none) : none));
    if (has & DENSE)
        sites->is_crowded |= equal(found & COUNT_MASK, splat(CROWDED));
    if (has & COLOURED)
        sites->is_crowded |= less(splat(team->rules.tabulated - 1), sites->n);
    else if (has & SOURCED)
        sites_count_monomers(sites, lines, has);
}

/* The line to erase, as in lines_remove(), or the newest where `back` undoes the last move. */
VECTOR_CODE Vector sites_choose(Sites *sites, const Team *team, const Heads *head, Vector draw,
                                Mask shrank, Mask back, Features has)
{
    const Lines *lines = &team->walks->lines;
    const Mask spares = ~shrank & less(splat(1), sites->own);
    const Vector first = choose(spares, splat(1), splat(0)), choices = sites->own - first;
    if (has & DENSE) {
        const Vector rank = ((draw >> 16) * choices + ((draw & UINT16_MAX) * choices >> 16)) >> 16;
        const Vector line =
            DENSE_FIND(choose(spares, sites->found[0], sites->words[0]),
                       choose(spares, sites->found[1], sites->words[1]),
                       choose(spares, sites->found[2], sites->words[2]), lines->width, rank);
        return has & PULLED ? choose(back, head->laid, line) : line;
    }
    Vector place = first + WORD_CHOOSE(draw, choices);
    place = has & PULLED ? choose(back, splat(0), place) : place;
    sites->shift =
        (COUNT_BITS + 4 * place - (place & (lines->bits - 4))) % 32; /* 3 or 4 bits a line */
    return WORD_READ(sites->words[0], sites->shift, lines->bits);
}

/* Stores the sites that the heads leave. A chain that does not move writes back what it loaded. */
VECTOR_CODE void sites_leave(const Sites *sites, const Team *team, Mask moves, Mask grows,
                             Mask real, Vector new_line, Vector old_line, Features has)
{
    const Lines *lines = &team->walks->lines;
    if (has & DENSE) {
        const Vector kept =
            has & COLOURED ? choose(real, new_line ^ 1, splat(NO_LINE)) : splat(NO_LINE);
        const Vector line = choose(grows, kept, old_line);
#pragma GCC unroll 3
        for (uint32_t i = 0; i < DENSE_WORDS; i++)
            if (has_word(team, i, has))
                scatter(team->words + i, sites->slot,
                        choose(moves, dense_changed(lines, i, sites->words[i], line, ~grows),
                               sites->found[i]));
    } else {
        const Vector word = sites->words[0];
        const Vector grown =
            has & COLOURED ? choose(real, WORD_PUSH(word, new_line ^ 1, lines->bits), word) : word;
        scatter(team->words, sites->slot,
                choose(moves, choose(grows, grown, WORD_REMOVE(word, sites->shift, lines->bits)),
                       sites->found[0]));
    }
    if (has & COLOURED)
        scatter(team->words, sites->n_slot,
                choose(moves, sites->n - choose(grows, splat(0), splat(1)), sites->found_n));
}
