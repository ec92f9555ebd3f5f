/* Takes noise out of a cold system's correlator.
 *
 * Between the fluxes Q nt and (Q + 1) nt, the head and the tail join the lowest states of two
 * sectors, once the excited ones have died away. So the logarithm of the weight is a straight line
 * there, and what the data add to it is the noise of a random walk. The chord replaces them. */
#include "pipeline/reweight/spectrum.h"

#include "pipeline/base/memory.h"
#include "pipeline/errors/check.h"
#include "pipeline/errors/significance.h"

/* The indices of two fluxes between which ln(weight) is replaced by a straight line. */
typedef struct {
    size_t first, last;
} Chord;

static double on_chord(Chord chord, size_t column, double first, double last)
{
    return first +
           (last - first) * (double)(column - chord.first) / (double)(chord.last - chord.first);
}

typedef struct {
    const Band *band;
    const Chord *chords;
    size_t count, inset;
} Chords;

/* Measures how far ln(weight) bends away from each straight line: its values at the two ends, less
 * those `inset` slices further in. Excited states make this positive. bends[0] is the sum over all
 * lines. */
static void find_bends(void *context, Sample sample, double *bends)
{
    const Chords *all = context;
    bends[0] = 0;
    for (size_t i = 0; i < all->count; i++) {
        const Chord chord = all->chords[i];
        bends[1 + i] = band_log_weight(all->band, chord.first, sample) +
                       band_log_weight(all->band, chord.last, sample) -
                       band_log_weight(all->band, chord.first + all->inset, sample) -
                       band_log_weight(all->band, chord.last - all->inset, sample);
        bends[0] += bends[1 + i];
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

static Finding is_bent(CheckInput in)
{
    return (Finding){.is_found = is_significant(*(const Quantity *)in.subject, in.false_alarm)};
}

static const Check bend_rows[] = {{STATUS_POOR_FIT, is_bent, .false_alarm = 1e-3}};
static const Checklist bend_checks = CHECKLIST(bend_rows);

static bool straighten_band(Band *band, const Binning *binning, int64_t margin)
{
    const int64_t nt = band->nt,
                  lowest = (int64_t)ceil((double)(band->low.flux - margin) / (double)nt);
    const size_t most = band->fluxes / (size_t)nt + 1,
                 inset = (size_t)fmin((double)margin, floor((double)nt / 2) - (double)margin);
    OWNED Chord *chords = memory_allocate(most, sizeof *chords);
    size_t count = 0;
    for (int64_t start = lowest * nt; start + nt - margin <= band->high.flux; start += nt)
        chords[count++] = (Chord){(size_t)(start + margin - band->first_flux),
                                  (size_t)(start + nt - margin - band->first_flux)};
    SCOPED(quantities_free)
    Quantities bends =
        quantities_sample(binning, 1 + count, find_bends, &(Chords){band, chords, count, inset});
    /* Test the curvature summed over all charge sectors, which shows what is too slight in one. */
    const Status common = checks_run(bend_checks, (Subject){.data = bends.items}, NULL);
    bool is_straight = true;
    for (size_t i = 0; i < count; i++) {
        const Status status =
            checks_run(bend_checks, (Subject){&bends.items[1 + i], common, .peers = count}, NULL);
        draw(band, chords[i], binning->samples);
        is_straight &= status == STATUS_OK;
        for (size_t column = chords[i].first; column <= chords[i].last; column++)
            band->statuses[column] = status_worse(band->statuses[column], status);
    }
    return is_straight;
}

bool straighten(Spectrum *spectrum, int64_t margin)
{
    bool is_straight = true;
    for (Band *band = spectrum->bands; band < spectrum->bands + spectrum->count; band++)
        is_straight &= straighten_band(band, &spectrum->binning, margin);
    return is_straight;
}
