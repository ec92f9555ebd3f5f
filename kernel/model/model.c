#include "kernel/model/model.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* The least nonzero coupling: its square divides the naive correlators, and must not underflow. */
static const double MIN_COUPLING = 1e-100;

bool refuse(Refusal *refusal, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(refusal->reason, sizeof refusal->reason, format, arguments);
    va_end(arguments);
    refusal->key = key;
    return false;
}

bool model_check_coupling(double value, const char *key, Refusal *refusal)
{
    if (!(value >= 0) || isinf(value))
        return refuse(refusal, key,
                      "%s must be finite and not negative: its powers are probabilities", key);
    if (value > 0 && value < MIN_COUPLING)
        return refuse(refusal, key, "%s must be 0 or at least %g, or its powers underflow", key,
                      MIN_COUPLING);
    return true;
}

int32_t model_slice_volume(const Model *model)
{
    int32_t volume = 1;
    for (int32_t axis = 0; axis < model->d - 1; axis++)
        volume *= model->ns;
    return volume;
}

int32_t model_volume(const Model *model)
{
    return model_slice_volume(model) * model->nt;
}

int32_t model_extent(const Model *model, int32_t axis)
{
    return axis == model->d - 1 ? model->nt : model->ns;
}

int64_t model_sweep_steps(const Model *model)
{
    return (int64_t)(2 * model->d + (model_has_source(model) ? 2 : 0)) * model_volume(model);
}
