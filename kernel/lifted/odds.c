#include "kernel/lifted/odds.h"

#include <math.h>

void odds_fill(Odds *odds, const Model *model, const Weights *weights, const double rho[3])
{
    const double monomer = model->source / 2;
    const double forward = model->kappa / 2 * exp(2 * model->mu) * (rho[2] / rho[1]);
    const double backward = model->kappa / 2 * exp(-2 * model->mu) * (rho[0] / rho[1]);
    const double k = monomer + forward + backward + model->kappa * (model->d - 1);
    const double monomer_chance = k > 0 ? monomer / k * CERTAIN : 0;
    *odds = (Odds){
        .monomer = (uint32_t)monomer_chance,
        .forward = chance_of(monomer + forward, k),
        .backward = chance_of(monomer + forward + backward, k),
        .monomer_rest = monomer_chance - floor(monomer_chance),
        .k = k,
        .rho = rho[1],
    };
    for (uint32_t n = 1; n < TABLE_SIZE; n++) {
        const Turn turn = turn_make(k, n, weights->ratio[n - 1]);
        odds->grow[MODE_SHRINK][n] = turn.grow[MODE_SHRINK];
        odds->grow[MODE_GROW][n] = turn.grow[MODE_GROW];
        odds->erase[n] = turn.erase;
        odds->weight[n] = turn.weight / odds->rho;
    }
}
