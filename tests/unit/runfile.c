/* Usage: runfile round-trip FILE | damage FILE | copy FROM TO [FAULT] */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/output.h"
#include "pipeline/runfile/runfile.h"
#include "pipeline/runfile/seal.h"
#include "pipeline/spec/spec.h"
#include "tests/unit/helpers/check.h"

static void store(const char *path, const Run *run)
{
    char *bytes = NULL;
    size_t size = 0;
    CHECK(runfile_encode(path, run, &bytes, &size) == DONE);
    CHECK(output_write(path, bytes, size, OUTPUT_NEW) == DONE);
    free(bytes);
}

static Plan unusual_plan(void)
{
    Spec *spec = NULL;
    Plan plan;
    CHECK(spec_parse(&spec, "plan",
                     "d=3\nns=2\nnt=5\nkappa=0.1\nlambda=1e300\nmu=-0.3\nsource=1e-7\n"
                     "algorithm=metropolis\nspatial=yes\nsum_q=yes\nflatten=yes\n"
                     "seed=18446744073709551615\nsweeps=5e9\nthermalize=7\nblocks=9\nchains=3\n"
                     "measurements=4\nstart_winding=-2\namplitude=yes\n") == DONE);
    CHECK(spec_single_plan(spec, &plan) == DONE);
    spec_free(spec);
    return plan;
}

/* No two numbers alike; histograms and series that are empty, short, and merged. */
static void fill(Results *results)
{
    const Plan *plan = &results->plan;
    SumField fields[SUMS_MAX_FIELDS];
    const size_t count = sums_fields(plan, fields);
    for (int32_t block = 0; block < plan->blocks; block++)
        for (const SumField *field = fields; field < fields + count; field++)
            for (size_t i = 0; i < field->length; i++) {
                const size_t place = block * sums_width(plan) + field->offset + i;
                results->sums[place] = sin((double)place);
            }
    for (int32_t block = 0; block < plan->blocks; block++)
        for (int32_t i = 0; i < block % 4; i++)
            CHECK(distribution_add(&results->distributions[block][BY_PAIRS], block + 2 * i,
                                   &(double){cos(block + 0.1 * i)}, 1, 1));
    const int64_t capacity = series_capacity(plan), lengths[] = {5, 0, 2 * capacity + 1};
    for (int32_t chain = 0; chain < plan->chains; chain++)
        for (int32_t i = 0; i < lengths[chain % 3]; i++)
            series_add(&results->series[chain], capacity, 1.0 + i,
                       (double[SUM_COUNT]){[SUM_ENERGY] = sin(i),
                                           [SUM_DENSITY] = cos(i),
                                           [SUM_R2] = chain,
                                           [SUM_NAIVE_CONDENSATE] = 0.5 * i});
}

static bool same_bytes(const void *first, const void *second, size_t size)
{
    return size == 0 || memcmp(first, second, size) == 0;
}

static void check_same(const Results *first, const Results *second)
{
    const Plan *plan = &first->plan;
    CHECK(spec_difference(plan, &second->plan, KEYS_ALL) == NULL);
    CHECK(same_bytes(first->sums, second->sums, plan->blocks * sums_width(plan) * sizeof(double)));
    for (int32_t block = 0; block < plan->blocks; block++) {
        const Distribution *one = first->distributions[block],
                           *other = second->distributions[block];
        CHECK(one->first == other->first && one->count == other->count);
        CHECK(same_bytes(one->weights, other->weights, one->count * sizeof(double)));
    }
    for (int32_t chain = 0; chain < plan->chains; chain++) {
        const Series *one = &first->series[chain], *other = &second->series[chain];
        CHECK(one->measurements == other->measurements && one->stride == other->stride);
        CHECK(same_bytes(one->bins, other->bins, series_capacity(plan) * sizeof(SeriesBin)));
    }
}

static void round_trip(const char *path)
{
    const Plan plan = unusual_plan();
    uint32_t state[] = {0, 1, UINT32_MAX};
    Run run = {.fingerprint = {2, {{"sums", UINT64_MAX - 1}, {"to_come", 2}}},
               .steps_done = 1LL << 40,
               state,
               3},
        loaded;
    CHECK(results_create(&run.results, &plan));
    fill(&run.results);
    store(path, &run);
    CHECK(runfile_load(path, &loaded) == DONE);
    check_same(&run.results, &loaded.results);
    CHECK(!loaded.finished &&
          same_bytes(&loaded.fingerprint, &run.fingerprint, sizeof(Fingerprint)));
    CHECK(loaded.steps_done == run.steps_done && loaded.state_words == run.state_words);
    CHECK(same_bytes(loaded.state, state, sizeof state));
    run_free(&loaded);
    results_free(&run.results);
}

/* Changes each byte in turn, then cuts the file at lengths down to 0. Prints the
 * number of tries. */
static void damage(const char *path)
{
    Run run;
    CHECK(runfile_load(path, &run) == DONE);
    run_free(&run);
    const int file = open(path, O_RDWR);
    const off_t size = lseek(file, 0, SEEK_END);
    int64_t tries = 0;
    for (off_t place = 0; place < size; place++, tries++) {
        uint8_t byte = 0;
        CHECK(pread(file, &byte, 1, place) == 1);
        const uint8_t changed = byte ^ (1 + place % 255);
        CHECK(pwrite(file, &changed, 1, place) == 1);
        CHECK(place > 1024 || seal_recognize(path));
        CHECK(runfile_load(path, &run) == BAD_INPUT);
        CHECK(pwrite(file, &byte, 1, place) == 1);
    }
    for (off_t length = size - 1; length >= 0; length -= length > 1024 ? 61 : 1, tries++) {
        CHECK(ftruncate(file, length) == 0);
        CHECK(runfile_load(path, &run) == BAD_INPUT);
    }
    close(file);
    printf("%lld\n", (long long)tries);
}

/* A fault goes in under a good seal, as if from another release. */
static void copy(const char *from, const char *to, const char *fault)
{
    Run run;
    CHECK(runfile_load(from, &run) == DONE);
    if (strcmp(fault, "fingerprint") == 0)
        run.fingerprint.parts[1].hash++;
    if (strcmp(fault, "state") == 0)
        run.state_words /= 2;
    if (strcmp(fault, "automatic") == 0)
        run.results.plan.thermalize = PLAN_AUTOMATIC;
    if (strcmp(fault, "without-amplitude") == 0) {
        /* As a release would write it that knew the key, but not the measurement. */
        CHECK(!sums_held(&run.results.plan, SUM_AMPLITUDE));
        run.results.plan.amplitude = true;
    }
    store(to, &run);
    run_free(&run);
}

int main(int argc, char **argv)
{
    CHECK(argc >= 3);
    if (strcmp(argv[1], "round-trip") == 0)
        round_trip(argv[2]);
    else if (strcmp(argv[1], "damage") == 0)
        damage(argv[2]);
    else
        copy(argv[2], argv[3], argc > 4 ? argv[4] : "");
    return 0;
}
