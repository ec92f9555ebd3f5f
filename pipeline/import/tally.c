#include "pipeline/import/tally.h"

#include <math.h>

/* Fewer zeros in a row may be data. */
enum { FEWEST_BLANK = 4 };

/* Contact terms and smearing move a peak by up to so many slices. */
enum { PEAK_PLAY = 2 };

static void count_shape(Tally *tally, Column numbers, size_t shift)
{
    /* An odd correlator changes sign in the middle anyway. */
    const size_t slices = numbers.count, seam = slices - shift;
    if (shift >= 2 && seam >= 2 && (2 * seam + 2 < slices || 2 * seam > slices + 2) &&
        column_at(numbers, seam - 2) * column_at(numbers, seam - 1) > 0 &&
        column_at(numbers, seam) * column_at(numbers, seam + 1) > 0) {
        tally->seams++;
        tally->flips += column_at(numbers, seam - 1) * column_at(numbers, seam) < 0;
    }
    size_t peak = 0;
    for (size_t t = 1; t < slices; t++)
        peak = fabs(column_at(numbers, t)) > fabs(column_at(numbers, peak)) ? t : peak;
    tally->total++;
    if (10 * fabs(column_at(numbers, (peak + slices / 2) % slices)) >=
        fabs(column_at(numbers, peak)))
        return;
    tally->first_peak = tally->peaked++ == 0 ? peak : tally->first_peak;
    tally->strays += (peak + slices + PEAK_PLAY - tally->first_peak) % slices > 2 * PEAK_PLAY;
}

bool tally_count(Tally *tally, const Array *array, Column numbers, size_t shift)
{
    const size_t slices = numbers.count;
    count_shape(tally, numbers, shift);
    if (array->lines != NULL)
        return false;
    size_t fills = 0, fractions = 0;
    for (size_t t = 0; t < slices; t++) {
        fills += label_equals(fabs(column_at(numbers, t)), fabs(array->fill));
        fractions += column_at(numbers, t) != floor(column_at(numbers, t));
    }
    tally->has_holes |= array->has_holes;
    if (array->has_holes ? fills > 0
                         : fills == slices && (slices >= FEWEST_BLANK || array->fill != 0))
        return true;
    tally->written += slices;
    tally->fractions += fractions;
    tally->fills += fills;
    return false;
}

bool tally_doubts_blanks(const Tally *tally)
{
    return tally->has_holes ||
           (2 * tally->fractions > tally->written && 8 * tally->fills <= tally->written);
}

#define STRAY "the sources peak at different slices, so their mean is no correlator; "
#define FLIP "the shifted sources change sign where they were wrapped around; "

const char *tally_misshift(const Tally *tally, const SampleFormat *format)
{
    if (4 * tally->peaked > 3 * tally->total && tally->strays > 3 + tally->peaked / 3)
        return format->shifts ? STRAY
                   "if they are stored shifted, give no origin, and * for {origin}"
                              : STRAY "say where each is, with {origin} or --origin";
    /* Noise changes sign at half of the seams. */
    if (2 * (double)tally->flips > (double)tally->seams + 4 * sqrt((double)tally->seams))
        return format->antiperiodic ? FLIP "leave out --antiperiodic" : FLIP "give --antiperiodic";
    return NULL;
}
