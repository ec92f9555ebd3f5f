#pragma once

#include "kernel/run/simulation.h"
#include "tests/unit/helpers/check.h"

static inline Results simulate(const Plan *plan, Isa isa, int threads)
{
    Results results;
    Simulation *simulation = NULL;
    CHECK(results_create(&results, plan));
    CHECK(simulation_create(&simulation, &results, isa, threads) == NO_FAULT);
    CHECK(simulation_advance(simulation, INT64_MAX) == NO_FAULT);
    simulation_free(simulation);
    return results;
}
