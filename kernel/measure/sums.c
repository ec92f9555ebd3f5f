#include "kernel/measure/sums.h"

typedef struct {
    const char *name;
    const char *meaning;
} Label;

static const Label scalars[SUM_SCALARS] = {
    [SUM_STEPS] = {"steps", "Monte Carlo steps"},
    [SUM_WORMS] = {"worms", "worms that were opened"},
    [SUM_ATTEMPTS] = {"attempts", "attempts to open a worm"},
    [SUM_RETURNS] = {"returns", "visits to a closed configuration"},
    [SUM_CLOSED] = {"closed", "summed weight of those visits, Z"},
    [SUM_PAIRS] = {"pairs", "Z <M>, with M pairs of monomers (0 under sum_q)"},
    [SUM_PAIRS2] = {"pairs2", "Z <M^2> (0 under sum_q)"},
    [SUM_CONDENSATE] = {"condensate", "Z <r cos theta>, measured during the worm"},
    [SUM_BIRTHS] = {"births", "lifted: worms that ended in a new monomer, another Z <M>"},
    [SUM_CLOSING] = {"closing", "lifted: another Z, from the chances to erase a monomer"},
    [SUM_MEASURED] = {"measured",
                      "summed weight of the closed configurations that were measured, N"},
    [SUM_ENERGY] = {"energy", "N <energy>"},
    [SUM_DENSITY] = {"density", "N <density>"},
    [SUM_R2] = {"r2", "N <r^2>"},
    [SUM_WINDING2] = {"winding2", "N <W^2>, averaged over the spatial axes"},
    [SUM_NAIVE_CONDENSATE] = {"naive_condensate", "N <r cos theta>, from the monomers"},
};

static const Label in_time[CHANNEL_COUNT] = {
    {"charged", "Z <phi(0) phi*(t)>, measured during the worm"},
    {"anomalous", "Z <phi*(0) phi*(t)>, measured during the worm"},
    {"naive_charged", "N <phi(0) phi*(t)>, from the monomers"},
    {"naive_anomalous", "N <phi*(0) phi*(t)>, from the monomers"},
};

static const Label in_space[CHANNEL_COUNT] = {
    {"charged_space", "the same as charged, along the spatial axes"},
    {"anomalous_space", "the same as anomalous, along the spatial axes"},
    {"naive_charged_space", "the same as naive_charged, along the spatial axes"},
    {"naive_anomalous_space", "the same as naive_anomalous, along the spatial axes"},
};

size_t sums_width(const Plan *plan)
{
    return sums_offset(plan, sums_first_axis(plan), CHANNEL_COUNT);
}

static size_t list_fields(SumField *fields, const Label *labels, size_t count, size_t offset,
                          size_t length)
{
    for (size_t i = 0; i < count; i++)
        fields[i] = (SumField){labels[i].name, labels[i].meaning, offset + i * length, length};
    return count;
}

size_t sums_fields(const Plan *plan, SumField fields[SUMS_MAX_FIELDS])
{
    const Model *model = &plan->model;
    size_t count = list_fields(fields, scalars, SUM_SCALARS, 0, 1);
    count += list_fields(fields + count, in_time, CHANNEL_COUNT,
                         sums_offset(plan, model->d - 1, CHANNEL_CHARGED), (size_t)model->nt);
    if (plan->spatial)
        count += list_fields(fields + count, in_space, CHANNEL_COUNT,
                             sums_offset(plan, 0, CHANNEL_CHARGED), (size_t)model->ns);
    return count;
}

int32_t sums_first_axis(const Plan *plan)
{
    return plan->spatial ? 0 : plan->model.d - 1;
}

size_t sums_offset(const Plan *plan, int32_t axis, Channel channel)
{
    const Model *model = &plan->model;
    const size_t before = axis == model->d - 1 ? 0 : CHANNEL_COUNT * (size_t)model->nt;
    return SUM_SCALARS + before + channel * (size_t)model_extent(model, axis);
}

double sums_separations(const Plan *plan, int32_t axis)
{
    const Model *model = &plan->model;
    const double axes = axis == model->d - 1 ? 1 : model->d - 1;
    return axes * model_volume(model) / model_extent(model, axis);
}
