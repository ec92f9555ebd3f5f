/* Notices sources that were shifted wrongly, before averaging hides it. The thresholds are held by
 * the tests on shifts and signs in tests/pipeline/import/sources.bats. */
#include "pipeline/import/gather.h"

/* A correlator has a clear peak if its largest value is this many times that half a period away.
 * This is a judgement: a lower value covers lighter states, but takes more noise for peaks. */
static const double CLEAR_PEAK = 10;

void shifts_count(ShiftCounts *counts, Column correlator, size_t shift)
{
    /* The shift moved the time boundary to the slice `joint`. A change of sign there counts only if
     * the sign is steady on both sides, and not near nt/2, where an odd correlator changes
     * anyway. */
    const size_t slices = correlator.count, joint = slices - shift;
    if (shift >= 2 && joint >= 2 && (2 * joint + 2 < slices || 2 * joint > slices + 2) &&
        column_at(correlator, joint - 2) * column_at(correlator, joint - 1) > 0 &&
        column_at(correlator, joint) * column_at(correlator, joint + 1) > 0) {
        counts->wraps++;
        counts->flips += column_at(correlator, joint - 1) * column_at(correlator, joint) < 0;
    }
    const size_t peak = column_peak(correlator, 0), opposite = (peak + slices / 2) % slices;
    counts->total++;
    if (CLEAR_PEAK * fabs(column_at(correlator, opposite)) >= fabs(column_at(correlator, peak)))
        return;
    counts->first_peak = counts->peaked++ == 0 ? peak : counts->first_peak;
    counts->strays +=
        (peak + slices + PEAK_TOLERANCE - counts->first_peak) % slices > 2 * PEAK_TOLERANCE;
}

#define STRAY "the sources peak at different slices, so their mean is no correlator; "
#define FLIP "the shifted sources change sign where they were wrapped around; "

const char *shifts_fault(const ShiftCounts *counts, const SampleFormat *format)
{
    /* The sources are misaligned if over 3/4 of the correlators have a clear peak, and over a third
     * of these peaks are away from the slice of the first. */
    if (4 * counts->peaked > 3 * counts->total && counts->strays > 3 + counts->peaked / 3)
        return format->shifts ? STRAY
                   "if they are stored shifted, give no origin, and * for {origin}"
                              : STRAY "say where each is, with {origin} or --origin";
    /* The boundary's sign is wrong if too many of the n wrapped correlators change sign there.
     * Noise alone would flip n/2 +- sqrt(n)/2 of them, and the limit is 4 such errors above. */
    if (2 * (double)counts->flips > (double)counts->wraps + 4 * sqrt((double)counts->wraps))
        return format->antiperiodic ? FLIP "leave out --antiperiodic" : FLIP "give --antiperiodic";
    return NULL;
}
