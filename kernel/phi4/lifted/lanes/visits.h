/* Part of step.h: adds the heads' visits to the bins of head_histogram.h and flux.h. */

VECTOR_CODE void lanes_note_slicing(Lanes *lanes, int32_t slicing, Vector first, uint32_t extent,
                                    Vector head, Vector tail, Mask no_tail, Features has)
{
    const Vector own =
        has & COLOURED ? first + lanes_role(lanes->heads.colour) * (BINS_PER_ROLE * extent) : first;
    lanes->visits.distance[slicing] =
        own + extent + choose(no_tail, splat(NO_DISTANCE), extent + head - tail);
    if (has & SOURCED)
        lanes->visits.slice[slicing] = own + head;
}

/* Finds the histogram bins of each chain's visit. `entry` indexes rules.transitions, and is 0
 * (weight 0) for no visit. A visit to the ghost site has weight 1, and only a flux bin. */
VECTOR_CODE void lanes_note_visits(const Team *team, Lanes *lanes, Vector entry, Mask at_ghost,
                                   Features has)
{
    const Lattice *lattice = &team->rules.lattice;
    const Heads *heads = &lanes->heads;
    Visits *visits = &lanes->visits;
    const Mask no_tail = has & SOURCED ? equal(heads->tail, splat(lattice->ghost)) : at_ghost;
    const int32_t in_space = has & SPATIAL ? team->spatial_slicings : 0;
    visits->weight = entry * (uint32_t)(sizeof(Transition) / sizeof(double));
    Vector first = lanes->first_bin;
    for (int32_t axis = 0; axis < in_space; axis++) {
        lanes_note_slicing(lanes, 1 + axis, first, lattice->extent[axis],
                           lanes_coordinate(lattice, heads->site, axis),
                           lanes_coordinate(lattice, heads->tail, axis), no_tail, has);
        first += team->walks->histogram.bins_per_slice * lattice->extent[axis];
    }
    lanes_note_slicing(lanes, 0, first, lattice->nt, heads->site & lattice->time_mask,
                       heads->tail & lattice->time_mask, no_tail, has);
    for (int32_t slicing = 0; has & SOURCED && has & SECTORS && slicing <= in_space; slicing++)
        visits->slice[slicing] =
            choose(at_ghost, visits->distance[slicing], visits->slice[slicing]);
    for (int32_t axis = 0; has & MOMENTA && axis < lattice->d - 1; axis++) {
        const Vector head = lanes_coordinate(lattice, heads->site, axis),
                     tail = lanes_coordinate(lattice, heads->tail, axis);
        visits->across[axis] = head;
        visits->apart[axis] = max(head, tail) - min(head, tail);
    }
    if (has & SECTORS) {
        const Vector flux = lanes->first_flux + heads->flux_bin +
                            choose(at_ghost, splat(team->walks->flux.size), splat(0));
        visits->flux = has & COLOURED ? choose(at_ghost | equal(heads->colour, splat(ROLE_FIRST)),
                                               flux, visits->distance[0])
                                      : flux;
    }
}

/* Adds each chain's weight to its `first` bin, and to its `second` unless that is NULL. Plain loads
 * and stores beat a gather and a scatter of doubles here. */
VECTOR_CODE void lanes_add(const Team *team, const Visits *visits, const Vector *first,
                           const Vector *second)
{
    const double *weights = &team->rules.transitions->weight;
    double *bins = team->bins;
#pragma GCC unroll 16
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        const double weight = weights[visits->weight[lane]];
        bins[(*first)[lane]] += weight;
        if (second != NULL)
            bins[(*second)[lane]] += weight;
    }
}

/* bins[bin] += weight * (wave[places[0]] + ... + wave[places[count - 1]]) in each lane. */
VECTOR_CODE void lanes_add_waves(const Team *team, const Visits *visits, double *bins,
                                 const Vector *bin, const double *wave, const Vector *places,
                                 int32_t count)
{
    const double *weights = &team->rules.transitions->weight;
#pragma GCC unroll 16
    for (int32_t lane = 0; lane < WIDTH; lane++) {
        double sum = wave[places[0][lane]];
        for (int32_t i = 1; i < count; i++)
            sum += wave[places[i][lane]];
        bins[(*bin)[lane]] += weights[visits->weight[lane]] * sum;
    }
}

/* Adds the visits at each momentum, whose bins follow those of zero momentum in the same layout. */
VECTOR_CODE void lanes_add_momenta(const Team *team, const Visits *visits, Features has)
{
    const HeadHistogram *histogram = &team->walks->histogram;
    const Slicing *first = histogram->slicings.items + histogram->slicings.at_rest;
    const size_t count = histogram->slicings.count - histogram->slicings.at_rest;
    const size_t size = histogram->bins_per_slice * first->extent,
                 axes = (size_t)team->rules.lattice.d - 1;
    for (size_t i = 0; i < count; i += 2 * axes) {
        double *bins = team->bins + (i + 1) * size;
        if (axes == 1)
            lanes_add_waves(team, visits, bins, visits->distance, first[i].wave, visits->apart, 1);
        else if (axes == 2)
            lanes_add_waves(team, visits, bins, visits->distance, first[i].wave, visits->apart, 2);
        else
            lanes_add_waves(team, visits, bins, visits->distance, first[i].wave, visits->apart, 3);
    }
    for (size_t i = 0; has & SOURCED && i < count; i++)
        lanes_add_waves(team, visits, team->bins + (i + 1) * size, visits->slice, first[i].wave,
                        &visits->across[first[i].across], 1);
}

/* The vector form of histogram_visit(), for the visits that lanes_note_visits() prepared. */
VECTOR_CODE void lanes_add_visits(const Team *team, const Visits *visits, Features has)
{
    for (int32_t slicing = 0; slicing <= (has & SPATIAL ? team->spatial_slicings : 0); slicing++)
        lanes_add(team, visits,
                  has & SECTORS && slicing == 0 ? &visits->flux : &visits->distance[slicing],
                  has & SOURCED ? &visits->slice[slicing] : NULL);
    if (has & MOMENTA)
        lanes_add_momenta(team, visits, has);
}
