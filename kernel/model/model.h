/* The complex phi^4 lattice model of arXiv:1602.09017, and its kin with N components: their
 * parameters, and where they exist. docs/physics.md has the action and the conventions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
    MODEL_MAX_DIMENSION = 4,
    MODEL_MAX_COMPONENTS = 16,
    MODEL_MAX_EXTENT = 1 << 16,
    MODEL_MAX_VOLUME = 1 << 26,
    /* Far above any count of lines that model_check() lets a run reach, and safe to add up. */
    MODEL_MAX_COUNT = 1 << 24,
};

typedef struct {
    int32_t d;  /* dimensions, of which time is the last */
    int32_t ns; /* 1 where d = 1 */
    int32_t nt;
    double kappa;
    double lambda; /* INFINITY is the XY model */
    double mu;
    double source;
    double neutral_source;
    int32_t components;
} Model;

/* Lines have a colour. The first is that of phi, or with one component that of s1. The others are
 * those of s3, s4 and so on. Colours of one role are alike. */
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

/* A real component's lines have no direction. */
static inline bool model_is_real(const Model *model, Role role)
{
    return role != ROLE_FIRST || model->components == 1;
}

static inline double model_source(const Model *model, Role role)
{
    return role == ROLE_FIRST ? model->source : role == ROLE_NEUTRAL ? model->neutral_source : 0;
}

static inline bool model_has_source(const Model *model)
{
    return model->source > 0 || model->neutral_source > 0;
}

/* Why some parameters cannot be simulated, and the spec key that is most to blame. */
typedef struct {
    const char *key;
    char reason[256];
} Refusal;

/* Fills in the refusal, and returns false for the caller to pass on. */
bool refuse(Refusal *refusal, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For extents within their limits, and any couplings. The rest of the kernel needs it passed. */
bool model_check(const Model *model, Refusal *refusal);

int32_t model_slice_volume(const Model *model);
int32_t model_volume(const Model *model);

/* Any axis from d - 1 on is time. */
int32_t model_extent(const Model *model, int32_t axis);

/* The number of dual variables, which is the number of steps in a sweep. */
int64_t model_sweep_steps(const Model *model);

/* The summed weight of the lines that can leave a site along links. */
double model_hopping(const Model *model);

/* The uniform field of least action. */
typedef struct {
    double radius;
    double neutral;  /* the part of it that is s3 */
    double lines;    /* on a site */
    double variance; /* that the field's fluctuation adds to the number of all lines, over V */
} MeanField;

MeanField model_mean_field(const Model *model);
