/* Recomputes the exact values of chains (d = 1), of free fields (lambda = 0) and of narrow Potts
 * lattices from the action in the field variables. It shares the spec reader with the product, and
 * nothing else.
 *
 *     recompute key=value...
 *
 * The rows are those of tests/reference/exact.tsv, with only the last three columns filled in. */
#include <gsl/gsl_errno.h>

#include "pipeline/spec/spec.h"
#include "tests/unit/helpers/recompute-chain.h"
#include "tests/unit/helpers/recompute-free.h"
#include "tests/unit/helpers/recompute-potts.h"

int main(int argc, char **argv)
{
    Spec *spec = NULL;
    Plan plan;
    gsl_set_error_handler_off();
    if (spec_read(&spec, (const char *const *)argv + 1, (size_t)argc - 1) != DONE ||
        spec_single_plan(spec, &plan) != DONE)
        return 2;
    spec_free(spec);
    if (plan.model.action == ACTION_POTTS)
        return potts_strip(&plan.model) ? 0 : 2;
    if (plan.model.lambda != 0 && (plan.model.d > 1 || plan.model.components > MOST_COMPONENTS)) {
        fputs("only free fields, and chains with up to four components\n", stderr);
        return 2;
    }
    if (plan.model.lambda == 0)
        free_field(&plan);
    else
        chain(&plan.model);
    return 0;
}
