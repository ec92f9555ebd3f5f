#include "kernel/lifted/chances.h"

#include <math.h>

void chances_fill(Chances *chances, const Chain *chain, const Weights *weights, Role role,
                  const double rho[3])
{
    const Model *model = &chain->plan->model;
    const double mu = role == ROLE_FIRST ? chain->mu : 0;
    const double monomer = model_source(model, role) / (model_is_real(model, role) ? 1 : 2) /
                           settling_balance(chain->plan);
    const double forward = model->kappa / 2 * exp(2 * mu) * (rho[2] / rho[1]);
    const double backward = model->kappa / 2 * exp(-2 * mu) * (rho[0] / rho[1]);
    const double k = monomer + forward + backward + model->kappa * (model->d - 1);
    const double monomer_chance = k > 0 ? monomer / k * CERTAIN : 0;
    *chances = (Chances){
        .monomer = (uint32_t)monomer_chance,
        .forward = chance_of(monomer + forward, k),
        .backward = chance_of(monomer + forward + backward, k),
        .monomer_rest = monomer_chance - floor(monomer_chance),
        .k = k,
        .rho = rho[1],
        .one = 1,
    };
    for (uint32_t n = 1; n < TABLE_SIZE; n++) {
        const Turn turn = turn_make(k, weights_shrinking(weights, n), weights->ratio[n - 1]);
        chances->grow[MODE_SHRINK][n] = turn.grow[MODE_SHRINK];
        chances->grow[MODE_GROW][n] = turn.grow[MODE_GROW];
        chances->erase[n] = turn.erase;
        chances->weight[n] = turn.weight / chances->rho;
    }
}
