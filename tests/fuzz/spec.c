/* Fuzzes the reader of specs: any bytes are refused, or give plans that can be written and reread.
 */
#include "pipeline/spec/spec.h"
#include "tests/fuzz/target.h"

static void check_round_trip(const Plan *plan)
{
    char *text = spec_format(plan, true);
    Spec *spec = NULL;
    Plan again;
    if (spec_parse(&spec, "written", text) != DONE || spec_single_plan(spec, &again) != DONE ||
        spec_difference(plan, &again, KEYS_ALL) != NULL)
        abort();
    spec_free(spec);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    const Input input = input_open(bytes, size);
    Spec *spec = NULL;
    if (spec_read(&spec, (const char *[]){input.path}, 1) == DONE) {
        const size_t point = size % spec_point_count(spec);
        free(spec_point_name(spec, point));
        Plan plan;
        if (spec_point_plan(spec, point, &plan) == DONE)
            check_round_trip(&plan);
    }
    spec_free(spec);
    close(input.descriptor);
    return 0;
}
