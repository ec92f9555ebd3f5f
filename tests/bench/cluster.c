/* The rival at mu = 0: Wolff's single-cluster algorithm for spins of unit length.
 *
 *     cluster N D L KAPPA SECONDS
 *
 * Prints chi, its error and the CPU seconds, by the better of the cluster's estimator and the
 * squared magnetisation. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "kernel/run/rng.h"

enum { MOST_COMPONENTS = 4 };

typedef struct {
    int site;
    float projection; /* before it was reflected */
} Member;

typedef struct {
    int links, volume;
    float coupling;
    int *neighbours;
    float *spins;
    Member *members;
    double magnet[MOST_COMPONENTS];
    long flips;
    Rng rng;
} Spins;

static inline float uniform(Spins *spins)
{
    return (float)(rng_next(&spins->rng) >> 40) * 0x1p-24F;
}

/* With the chance 1 - e^-x, which two bounds mostly decide. */
static inline int binds(Spins *spins, float x)
{
    const float u = uniform(spins);
    return u < x && (u < x - x * x / 2 || u < 1 - expf(-x));
}

static inline float project(const float *spin, const float *axis, int n)
{
    float sum = 0;
    for (int i = 0; i < n; i++)
        sum += spin[i] * axis[i];
    return sum;
}

static inline void draw_axis(Spins *spins, float *axis, int n)
{
    float square = 0;
    while (square > 1 || square < 1e-3F) {
        for (int i = 0; i < n; i++)
            axis[i] = 1 - 2 * uniform(spins);
        square = project(axis, axis, n);
    }
    for (int i = 0; i < n; i++)
        axis[i] /= sqrtf(square);
}

static inline Member join(Spins *spins, int site, float projection, const float *axis, int n)
{
    for (int i = 0; i < n; i++)
        spins->spins[site * n + i] -= 2 * projection * axis[i];
    return (Member){site, projection};
}

/* Reflects one cluster, and adds both estimators. */
static inline __attribute__((always_inline)) void flip(Spins *spins, int n, double sums[2])
{
    float axis[MOST_COMPONENTS] = {0};
    draw_axis(spins, axis, n);
    const int seed = rng_below(&spins->rng, spins->volume);
    Member *end = spins->members;
    *end++ = join(spins, seed, project(spins->spins + seed * n, axis, n), axis, n);
    double along = 0;
    for (const Member *member = spins->members; member < end; member++) {
        const int *neighbours = spins->neighbours + member->site * spins->links;
        const float strength = spins->coupling * member->projection;
        along += member->projection;
        for (int link = 0; link < spins->links; link++) {
            const float projection = project(spins->spins + neighbours[link] * n, axis, n);
            if (binds(spins, strength * projection))
                *end++ = join(spins, neighbours[link], projection, axis, n);
        }
    }
    spins->flips += end - spins->members;
    sums[0] += n * along * along / (double)(end - spins->members);
    for (int i = 0; i < n; i++) {
        spins->magnet[i] -= 2 * along * axis[i];
        sums[1] += spins->magnet[i] * spins->magnet[i] / spins->volume;
    }
}

static void flip_many(Spins *spins, int n, long clusters, double sums[2])
{
    for (long i = 0; i < clusters; i++)
        n == 1   ? flip(spins, 1, sums)
        : n == 2 ? flip(spins, 2, sums)
        : n == 3 ? flip(spins, 3, sums)
                 : flip(spins, 4, sums);
}

static double seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

static void measure(Spins *spins, int n, double duration)
{
    /* A block is as many clusters as reflected each spin a hundred times in the thermalisation. */
    long clusters = 0;
    for (; spins->flips<200L * spins->volume; clusters += spins->flips> 100L * spins->volume)
        flip_many(spins, n, 1, (double[2]){0});
    double blocks = 0, means[2] = {0}, squares[2] = {0}, errors[2];
    const double start = seconds();
    while (seconds() < start + duration) {
        double sums[2] = {0};
        flip_many(spins, n, clusters, sums);
        blocks++;
        for (int k = 0; k < 2; k++) {
            const double step = sums[k] / (double)clusters - means[k];
            means[k] += step / blocks;
            squares[k] += step * step * (blocks - 1) / blocks;
        }
    }
    for (int k = 0; k < 2; k++)
        errors[k] = sqrt(squares[k] / blocks / (blocks - 1));
    printf("%.7g %.3g %.3f\n", means[errors[1] < errors[0]], fmin(errors[0], errors[1]),
           seconds() - start);
}

int main(int argc, char **argv)
{
    if (argc != 6)
        return 2;
    const int n = (int)strtol(argv[1], NULL, 10), d = (int)strtol(argv[2], NULL, 10),
              side = (int)strtol(argv[3], NULL, 10);
    const int volume = (int)pow(side, d);
    Spins spins = {2 * d,
                   volume,
                   2 * strtof(argv[4], NULL),
                   calloc(2 * (size_t)d * volume, sizeof(int)),
                   calloc((size_t)n * volume, sizeof(float)),
                   calloc(volume, sizeof(Member)),
                   {volume},
                   0,
                   {{1, 6, 0x20990, 17}}};
    const int is_whole = n >= 1 && n <= MOST_COMPONENTS && spins.neighbours != NULL &&
                         spins.spins != NULL && spins.members != NULL;
    for (int site = 0; is_whole && site < volume; site++) {
        spins.spins[site * n] = 1;
        for (int axis = 0, stride = 1; axis < d; axis++, stride *= side) {
            const int above = site + (site / stride % side == side - 1 ? 1 - side : 1) * stride;
            spins.neighbours[site * 2 * d + 2 * axis] = above;
            spins.neighbours[above * 2 * d + 2 * axis + 1] = site;
        }
    }
    if (is_whole)
        measure(&spins, n, strtod(argv[5], NULL));
    free(spins.neighbours);
    free(spins.spins);
    free(spins.members);
    return !is_whole;
}
