/* The complex phi^4 field of arXiv:1602.09017, and its kin with N components: the colours of its
 * lines, where its couplings make sense, and its mean field. */
#pragma once

#include "kernel/model/model.h"

/* A bound on any count of lines in a saved state: beyond any run's reach, and safe to add up. */
enum { MODEL_MAX_COUNT = 1 << 24 };

/* A line's colour is its component of the field. Colour 0 is phi, or s1 if N = 1, and colour 1 is
 * s3, which may have a source. The spectators s4, s5... are alike, and share one Role. */
typedef enum { ROLE_FIRST, ROLE_NEUTRAL, ROLE_SPECTATOR, ROLES } Role;

static inline uint32_t model_colours(const Model *model)
{
    return model->components > 2 ? (uint32_t)model->components - 1 : 1;
}

static inline Role role_of(uint32_t colour)
{
    return colour < ROLE_SPECTATOR ? (Role)colour : ROLE_SPECTATOR;
}

static inline uint32_t model_roles(const Model *model)
{
    return role_of(model_colours(model) - 1) + 1;
}

/* Whether a colour belongs to a real component, whose lines have no direction. */
static inline bool model_is_real(const Model *model, Role role)
{
    return role != ROLE_FIRST || model->components == 1;
}

static inline double model_source(const Model *model, Role role)
{
    return role == ROLE_FIRST ? model->source : role == ROLE_NEUTRAL ? model->neutral_source : 0;
}

/* Refuses couplings that define no model or give too many lines. All of phi4/ relies on this. */
bool field_check(const Model *model, Refusal *refusal);

/* The summed weight of the lines that can leave a site along links: kappa (d - 1 + cosh 2 mu). */
double model_hopping(const Model *model);

/* The uniform field of least action. */
typedef struct {
    double radius;
    double neutral;  /* the field's component along s3 */
    double lines;    /* mean number of lines on a site */
    double variance; /* the field's contribution to the variance of all lines, per site */
} MeanField;

MeanField model_mean_field(const Model *model);
