/* Takes noise out of a cold system's correlator.
 *
 * Between the fluxes Q nt and (Q + 1) nt, the head and the tail join the lowest states of two
 * sectors, once the excited ones have died away. So the logarithm of the weight is a straight line
 * there, and what the data add to it is the noise of a random walk. The chord replaces them. */
#include "pipeline/reweight/spectrum.h"

#include <math.h>

#include "pipeline/base/memory.h"
#include "pipeline/errors/significance.h"

static const double BEND_FALSE_ALARM = 1e-3;

/* The columns at the two ends of a chord. */
typedef struct {
    size_t first, last;
} Chord;

static double on_chord(Chord chord, size_t column, double first, double last)
{
    return first +
           (last - first) * (double)(column - chord.first) / (double)(chord.last - chord.first);
}

/* Excited states raise the ends, and so the data fall below the chord a little further in. */
static void add_bend(const Band *band, Chord chord, size_t inset, Jackknife *bends, size_t index)
{
    const size_t samples = bends->count;
    for (size_t row = 0; row <= samples; row++) {
        const double bend = band_log_weight(band, chord.first, row, samples) +
                            band_log_weight(band, chord.last, row, samples) -
                            band_log_weight(band, chord.first + inset, row, samples) -
                            band_log_weight(band, chord.last - inset, row, samples);
        jackknife_row(bends, row)[index] = bend;
        jackknife_row(bends, row)[0] += bend;
    }
}

static void draw(Band *band, Chord chord, size_t samples)
{
    for (size_t sample = 0; sample <= samples; sample++) {
        double *values = sample < samples ? band->ratios + sample : band->log_weights;
        const size_t pitch = sample < samples ? samples : 1;
        const double first = values[chord.first * pitch], last = values[chord.last * pitch];
        for (size_t column = chord.first + 1; column < chord.last; column++)
            values[column * pitch] = sample < samples
                                         ? exp(on_chord(chord, column, log(first), log(last)))
                                         : on_chord(chord, column, first, last);
    }
}

static bool is_bent(const Jackknife *bends, size_t index, double false_alarm)
{
    return is_significant(jackknife_estimate(bends, index), bends->count, false_alarm);
}

/* The sum of all bends shows what is too slight to be seen in one. */
static bool straighten_band(Band *band, const Jackknife *shape, int64_t margin)
{
    const int64_t nt = band->nt,
                  lowest = (int64_t)ceil((double)(band->low.flux - margin) / (double)nt);
    const size_t most = band->fluxes / (size_t)nt + 1,
                 inset = (size_t)fmin((double)margin, floor((double)nt / 2) - (double)margin);
    OWNED Chord *chords = memory_allocate(most, sizeof *chords);
    SCOPED(jackknife_free) Jackknife bends = jackknife_derive(shape, 1 + most);
    size_t count = 0;
    for (int64_t start = lowest * nt; start + nt - margin <= band->high.flux; start += nt) {
        chords[count] = (Chord){(size_t)(start + margin - band->first_flux),
                                (size_t)(start + nt - margin - band->first_flux)};
        add_bend(band, chords[count], inset, &bends, 1 + count);
        draw(band, chords[count++], shape->count);
    }
    bool is_straight = true;
    for (size_t i = 0; i < count; i++) {
        if (!is_bent(&bends, 0, BEND_FALSE_ALARM) &&
            !is_bent(&bends, 1 + i, BEND_FALSE_ALARM / (double)count))
            continue;
        is_straight = false;
        for (size_t column = chords[i].first; column <= chords[i].last; column++)
            band->statuses[column] = status_worse(band->statuses[column], STATUS_POOR_FIT);
    }
    return is_straight;
}

bool straighten(Spectrum *spectrum, int64_t margin)
{
    bool is_straight = true;
    for (Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++)
        is_straight &= straighten_band(band, &spectrum->shape, margin);
    return is_straight;
}
