/* The moves of the worm of arXiv:1602.09017, and what they measure. Each move computes the ratio of
 * the weights after and before, and Metropolis decides. */
#include "kernel/phi4/metropolis/state.h"

/* A ratio of weights, kept as a fraction so that the acceptance need not wait for a division. */
typedef struct {
    double after, before;
} Ratio;

static inline Ratio times(Ratio a, Ratio b)
{
    return (Ratio){a.after * b.after, a.before * b.before};
}

/* The weight ratio `gain` of an addition (change = 1), or its inverse for a removal (-1). */
static inline Ratio signed_gain(Ratio gain, int32_t change)
{
    return change > 0 ? gain : (Ratio){gain.before, gain.after};
}

static inline bool accept(Worm *worm, Ratio ratio)
{
    return rng_uniform(&worm->rng) * ratio.before < ratio.after;
}

static inline int32_t random_sign(Worm *worm)
{
    return 1 - 2 * rng_below(&worm->rng, 2);
}

static inline int32_t other_site(Worm *worm, int32_t site)
{
    if (worm->volume == 1)
        return site;
    const int32_t other = rng_below(&worm->rng, worm->volume - 1);
    return other + (other >= site);
}

static inline void store_site(Worm *worm, int32_t x, Site site)
{
    worm->monomers += site_monomers(site) - site_monomers(worm->sites[x]);
    worm->sites[x] = site;
    if (worm->sum_q || site.n + 2 >= worm->weights.count)
        worm_extend_tables(worm, site);
}

/* Adds (change = 1) or removes (-1) two line ends, and returns the ratio of the site's weights. */
static inline Ratio change_legs(const Worm *worm, Site *site, int32_t change)
{
    site->n += change;
    return signed_gain((Ratio){site_gain(worm, site->n - (change > 0), site->p), 1}, change);
}

/* Changes the monomer charge p by one at fixed n, and returns the ratio of the site's weights. */
static inline Ratio change_charge(const Worm *worm, Site *site, int32_t change)
{
    const int32_t before = abs(site->p), after = abs(site->p += change);
    const int32_t fewer = before < after ? before : after;
    Ratio gain = {worm->half_source, fewer + 1 + site->q};
    if (worm->sum_q)
        gain.after *= summed_at(&worm->summed, site->n, fewer)->monomer_ratio;
    return signed_gain(gain, after - before);
}

/* The weight ratio as a head appears, with an opposite monomer or in place of a like one. */
static inline Ratio emit_head(const Worm *worm, Site *site, int32_t charge)
{
    const Ratio legs = site->p * charge <= 0 ? change_legs(worm, site, 1) : (Ratio){1, 1};
    return times(legs, change_charge(worm, site, -charge));
}

/* The weight ratio as a head vanishes into a site's monomers: the inverse of emit_head(). */
static inline Ratio absorb_head(const Worm *worm, Site *site, int32_t charge)
{
    const Ratio monomer = change_charge(worm, site, charge);
    return site->p * charge <= 0 ? times(monomer, change_legs(worm, site, -1)) : monomer;
}

static inline void update_l(Worm *worm)
{
    const int32_t x = rng_below(&worm->rng, worm->volume), axis = rng_below(&worm->rng, worm->d);
    const int32_t change = random_sign(worm);
    Link *link = &worm->links[x * worm->d + axis];
    if (link->l + change < 0)
        return;
    const double l = link->l + (change > 0);
    const Ratio gain = {worm->half_kappa * worm->half_kappa, l * (abs(link->k) + l)};
    const int32_t y = worm->neighbours[2 * (worm->d * x + axis)];
    Site near = worm->sites[x];
    const Ratio ratio = times(signed_gain(gain, change), change_legs(worm, &near, change));
    Site far = y == x ? near : worm->sites[y];
    if (accept(worm, times(ratio, change_legs(worm, &far, change)))) {
        link->l += change;
        store_site(worm, x, near);
        store_site(worm, y, far);
    }
}

static inline void update_q(Worm *worm)
{
    const int32_t x = rng_below(&worm->rng, worm->volume), change = random_sign(worm);
    Site site = worm->sites[x];
    if (site.q + change < 0)
        return;
    const double q = site.q + (change > 0);
    const Ratio gain = {worm->half_source * worm->half_source, q * (abs(site.p) + q)};
    site.q += change;
    if (accept(worm, times(signed_gain(gain, change), change_legs(worm, &site, change))))
        store_site(worm, x, site);
}

static inline void update_background(Worm *worm, bool of_link)
{
    if (of_link || worm->sum_q)
        update_l(worm);
    else
        update_q(worm);
}

/* Tries to move the head along a link, changing its flux k. `bias` multiplies the weight ratio. */
static inline bool hop(Worm *worm, int32_t direction, double bias)
{
    const int32_t axis = direction_axis(direction), flow = direction_sign(direction) * worm->charge;
    const int32_t ends[] = {worm->head, worm->neighbours[2 * worm->d * worm->head + direction]};
    Link *link = &worm->links[ends[direction_sign(direction) < 0] * worm->d + axis];
    const int32_t lines = abs(link->k) + link->l, new_lines = abs(link->k + flow) + link->l;

    /* A new line adds two line ends to the far site; an erased one takes two from the near site. */
    const int32_t change = new_lines - lines, x = ends[change > 0];
    Site site = worm->sites[x];
    Ratio ratio = signed_gain((Ratio){worm->half_kappa, lines + (change > 0)}, change);
    ratio.after *= bias * worm->fugacity[axis][flow > 0];
    if (!accept(worm, times(ratio, change_legs(worm, &site, change))))
        return false;
    link->k += flow;
    store_site(worm, x, site);
    worm->head = ends[1];
    return true;
}

/* The flattening weight rho(t) of a worm whose head has this charge and distance from the tail. */
static inline double rho(const Worm *worm, int32_t charge, int32_t time_distance)
{
    const Flatten *flatten = worm->flatten;
    if (flatten->count == 0)
        return 1;
    return flatten
        ->rho[(charge != worm->opening_charge) * worm->extent[worm->d - 1] + time_distance];
}

static inline void hop_pair(Worm *worm, int32_t direction)
{
    const int32_t axis = direction_axis(direction), extent = worm->extent[axis];
    const int32_t before = worm->distance[axis];
    int32_t after = before + direction_sign(direction) * worm->opening_charge;
    after += extent * ((after < 0) - (after == extent));
    double bias = 1;
    if (worm->flatten->count > 0)
        bias = axis < worm->d - 1
                   ? 1
                   : rho(worm, worm->charge, after) / rho(worm, worm->charge, before);
    if (!hop(worm, direction, bias))
        return;
    worm->distance[axis] = after;
    if (axis == worm->d - 1 && worm->half_source == 0)
        worm->flux_bin += (uint32_t)(direction_sign(direction) * worm->charge);
    if (flux_at_edge(&worm->flux, worm->flux_bin))
        worm->flux_bin = flux_flush(&worm->flux, worm->flux_bin, worm->chain);
}

/* The head turns into a monomer, and one of the given charge appears anywhere else. This is both
 * the disconnected move and the head-changing move. */
static inline void jump(Worm *worm, int32_t charge)
{
    const int32_t from = worm->head, to = other_site(worm, from), time = worm->d - 1;
    Site left = worm->sites[from];
    Ratio ratio = absorb_head(worm, &left, worm->charge);
    Site reached = to == from ? left : worm->sites[to];
    ratio = times(ratio, emit_head(worm, &reached, charge));
    if (worm->flatten->count > 0)
        ratio.after *= rho(worm, charge, worm_distance(worm, to, time)) /
                       rho(worm, worm->charge, worm->distance[time]);
    if (!accept(worm, ratio))
        return;
    store_site(worm, from, left);
    store_site(worm, to, reached);
    worm->head = to;
    worm->charge = charge;
    for (int32_t axis = 0; axis <= time; axis++)
        worm->distance[axis] = worm_distance(worm, to, axis);
}

/* The kinds of worm, nc in arXiv:1602.09017: a head with a tail, and with a source a lone head. */
static inline int32_t worm_kinds(const Worm *worm)
{
    return worm->half_source > 0 ? 2 : 1;
}

/* The factor nc / 2 in the ratio for opening a worm: nc from the probabilities of choosing the move
 * and its inverse, and 1/2 from the normalisation of the fields. Closing divides by it. */
static inline Ratio opening_factor(const Worm *worm)
{
    return (Ratio){worm_kinds(worm), 2};
}

static inline void open_worm(Worm *worm, Phase phase)
{
    const int32_t charge = random_sign(worm);
    Site site = worm->sites[worm->tail];
    const Ratio ratio =
        phase == PHASE_PAIR ? change_legs(worm, &site, 1) : emit_head(worm, &site, charge);
    worm->chain->sums[SUM_ATTEMPTS]++;
    if (!accept(worm, times(ratio, opening_factor(worm))))
        return;
    store_site(worm, worm->tail, site);
    worm->phase = phase;
    worm->head = worm->tail;
    worm->charge = worm->opening_charge = charge;
    worm->chain->sums[SUM_WORMS]++;
}

static inline void close_worm(Worm *worm)
{
    Site site = worm->sites[worm->head];
    const Ratio ratio = worm->phase == PHASE_PAIR ? change_legs(worm, &site, -1)
                                                  : absorb_head(worm, &site, worm->charge);
    if (!accept(worm, times(ratio, signed_gain(opening_factor(worm), -1))))
        return;
    store_site(worm, worm->head, site);
    worm->phase = PHASE_CLOSED;
    worm->tail = worm->head;
}

static void count_monomers(Worm *worm, int32_t x, Closed *closed)
{
    const Site site = worm->sites[x];
    double pairs = site.q;
    if (worm->sum_q) {
        pairs = summed_at(&worm->summed, site.n, abs(site.p))->mean;
        closed->pair_variance += summed_at(&worm->summed, site.n, abs(site.p))->variance;
    }
    if (site.p == 0 && pairs == 0)
        return;
    int32_t coordinates[MODEL_MAX_DIMENSION] = {0};
    for (int32_t axis = 0; axis < worm->d; axis++)
        coordinates[axis] = worm_coordinate(worm, x, axis);
    slicings_add(&worm->slicings, MONOMER_PHI, coordinates, pairs + (site.p < 0 ? -site.p : 0));
    slicings_add(&worm->slicings, MONOMER_PHI_STAR, coordinates, pairs + (site.p > 0 ? site.p : 0));
}

static void read_sites(void *sites, int32_t place, int32_t earlier, double *values)
{
    const Worm *worm = sites;
    for (int32_t x = place, slice = worm_stride(worm, worm->d - 1); x < worm->volume; x += slice)
        *values++ = site_gain(worm, worm->sites[x].n + earlier, worm->sites[x].p);
}

static void measure_closed(Worm *worm)
{
    Closed closed = {.slicings = &worm->slicings, .read = read_sites, .sites = worm};
    slicings_clear(&worm->slicings);
    for (int32_t x = 0; x < worm->volume; x++) {
        closed.r2 += site_gain(worm, worm->sites[x].n, worm->sites[x].p);
        count_monomers(worm, x, &closed);
    }
    for (int32_t axis = 0; axis < worm->d; axis++) {
        int64_t lines = 0, flux = 0;
        for (int32_t x = 0; x < worm->volume; x++) {
            const Link link = worm->links[x * worm->d + axis];
            lines += abs(link.k) + 2 * link.l;
            flux += link.k;
        }
        closed.lines += (double)lines;
        closed.flux[axis] = (double)flux;
    }
    closed_record(&closed, 1, worm->chain);
}

/* Adds the pending closed visits to the sums. Called when the number of monomers has changed. */
static void count_returns(Worm *worm)
{
    closed_count_returns(worm->chain, worm->returns, worm->counted_monomers / 2, 1);
    worm->returns = 0;
    worm->counted_monomers = worm->monomers;
}

/* One visit to a closed configuration: a pass of the loop in routine SWEEP of arXiv:1602.09017. */
static inline void pass(Worm *worm)
{
    Chain *chain = worm->chain;
    if (worm->monomers != worm->counted_monomers)
        count_returns(worm);
    worm->returns++;
    worm->flux.bins[worm->flux.size + worm->flux_bin]++;
    if (--chain->countdown == 0) {
        chain->countdown = chain->interval;
        measure_closed(worm);
    }
    const int32_t choice = rng_below(&worm->rng, 2 * worm_kinds(worm));
    if (choice < worm_kinds(worm))
        open_worm(worm, choice == 0 ? PHASE_PAIR : PHASE_CONDENSATE);
    else if (worm->volume > 1)
        worm->tail = other_site(worm, worm->tail);
    else
        update_l(worm); /* with V = 1 no worm updates the line pairs l, so do it here */
}

/* One step of a worm with head and tail: the routine WORM_UPDATE of arXiv:1602.09017. */
static inline void step_pair(Worm *worm)
{
    const int32_t hops = 2 * worm->d, moves = hops + (worm->half_source > 0 ? 2 : 0);
    const int32_t choice = rng_below(&worm->rng, 2 * moves);
    if (choice < hops)
        hop_pair(worm, choice);
    else if (choice < moves)
        jump(worm, choice == hops ? 1 : -1);
    else if (worm->head == worm->tail && worm->charge == worm->opening_charge)
        close_worm(worm);
    else
        update_background(worm, choice - moves < hops);
}

/* One step of a head alone: the routine COND_WORM_UPDATE of arXiv:1602.09017. */
static inline void step_condensate(Worm *worm)
{
    const int32_t hops = 2 * worm->d, choice = rng_below(&worm->rng, 4 * hops);
    if (choice < hops)
        hop(worm, choice, 1);
    else if (choice < 2 * hops)
        close_worm(worm);
    else
        update_background(worm, choice < 3 * hops);
}

/* Adds weight * cos(p x) to the correlator at each momentum. Sine projections are skipped. */
static void measure_momenta(Worm *worm, double weight)
{
    const Plan *plan = worm->chain->plan;
    const Sum channel = worm->charge == worm->opening_charge ? SUM_CHARGED : SUM_ANOMALOUS;
    for (const Slicing *slicing = worm->slicings.items + worm->slicings.at_rest;
         slicing < worm->slicings.items + worm->slicings.count; slicing += 2)
        worm->chain->sums[sums_column(plan, channel, slicing->momentum) +
                          (size_t)worm->distance[slicing->along]] +=
            weight * slicing_weight(slicing, worm->distance) /
            sums_per_slice(plan, slicing->momentum);
}

/* All moves are inlined, so that the run is as quick as one long function would be. */
__attribute__((flatten)) void worm_run(void *team, int32_t steps)
{
    Worm *worm = team;
    Chain *chain = worm->chain;
    const int32_t time = worm->d - 1, first_axis = time - slicings_along_space(chain->plan);
    double *charged[MODEL_MAX_DIMENSION] = {0}, *anomalous[MODEL_MAX_DIMENSION] = {0};
    double units[MODEL_MAX_DIMENSION] = {0};
    for (int32_t axis = first_axis; axis <= time; axis++) {
        const int32_t momentum = axis < time ? ALONG_SPACE : 0;
        charged[axis] = chain->sums + sums_column(chain->plan, SUM_CHARGED, momentum);
        anomalous[axis] = chain->sums + sums_column(chain->plan, SUM_ANOMALOUS, momentum);
        units[axis] = 1 / sums_per_slice(chain->plan, momentum);
    }
    worm_update_couplings(worm);

    while (steps > 0 && chain->fault == NO_FAULT) {
        if (worm->phase == PHASE_PAIR) {
            const double weight =
                worm->flatten->count > 0 ? 1 / rho(worm, worm->charge, worm->distance[time]) : 1;
            double **channel = worm->charge == worm->opening_charge ? charged : anomalous;
            for (int32_t axis = first_axis; axis <= time; axis++)
                channel[axis][worm->distance[axis]] += weight * units[axis];
            worm->flux.bins[worm->flux_bin] += weight;
            if (worm->slicings.count > worm->slicings.at_rest)
                measure_momenta(worm, weight);
            step_pair(worm);
            steps--;
        } else if (worm->phase == PHASE_CONDENSATE) {
            chain->sums[SUM_CONDENSATE]++;
            step_condensate(worm);
            steps--;
        } else {
            pass(worm);
        }
    }
    count_returns(worm);
    worm->flux_bin = flux_flush(&worm->flux, worm->flux_bin, chain);
}
