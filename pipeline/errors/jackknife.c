#include "pipeline/errors/jackknife.h"

#include <math.h>
#include <stdlib.h>

#include "pipeline/base/memory.h"

/* Rows to prefetch ahead when reading down a column of samples. It affects only speed. */
enum { AHEAD = 32 };

Binning binning_create(size_t count)
{
    Jackknife *jackknife = memory_allocate(1, sizeof *jackknife + count * sizeof(double));
    jackknife->count = count;
    jackknife->inflation = 1;
    chains_close(&jackknife->chains, count);
    for (size_t bin = 0; bin < count; bin++)
        jackknife->kept[bin] = 1 - 1 / (double)count;
    Binning binning = {0};
    binning_join(&binning, &(Binning){count, 1, &jackknife});
    return binning;
}

void binning_join(Binning *binning, const Binning *other)
{
    for (size_t i = 0; i < other->ensembles; i++) {
        Jackknife *added = other->jackknives[i];
        size_t place = 0;
        while (place < binning->ensembles && binning->jackknives[place] != added)
            place++;
        if (place < binning->ensembles)
            continue;
        binning->jackknives =
            memory_resize(binning->jackknives, ++binning->ensembles, sizeof(Jackknife *));
        binning->jackknives[place] = added;
        binning->samples += added->count;
        added->users++;
    }
}

void binning_free(Binning *binning)
{
    for (size_t i = 0; i < binning->ensembles; i++)
        if (--binning->jackknives[i]->users == 0) {
            free(binning->jackknives[i]->chains.starts);
            free(binning->jackknives[i]);
        }
    free(binning->jackknives);
    *binning = (Binning){0};
}

void binning_deviations(const Binning *binning, const double *samples, size_t stride,
                        double *deviations)
{
    for (size_t ensemble = 0; ensemble < binning->ensembles; ensemble++) {
        const Jackknife *bins = binning->jackknives[ensemble];
        /* Differences are taken from the first sample, so that equal samples give exactly 0. */
        double sum = 0;
        for (size_t i = 0; i < bins->count; i++) {
            if (i + AHEAD < bins->count)
                __builtin_prefetch(samples + (i + AHEAD) * stride);
            deviations[i] = samples[i * stride] - samples[0];
            sum += bins->kept[i] * deviations[i];
        }
        const double mean = sum / (double)(bins->count - 1);
        for (size_t i = 0; i < bins->count; i++)
            deviations[i] = sqrt(bins->inflation * bins->kept[i]) * (deviations[i] - mean);
        samples += bins->count * stride;
        deviations += bins->count;
    }
}
