/* The weights that the lifted worm must sample, and the flow that each move must carry. They are
 * written from the action and from docs/algorithms.md, and use none of the kernel's rates. */
#pragma once

#include "kernel/model/plan.h"
#include "tests/unit/helpers/check.h"

enum { SITES = 12, COLOURS = 4, MOST_LINES = 140, GHOST = SITES };

/* The kinds of line. Kind 2 axis runs up that axis, and 2 axis + 1 down it; a real colour's lines
 * all count as running up. A monomer is OPENING if it runs from the ghost into its site, and
 * CLOSING if it runs into the ghost. A real colour's monomers are all stored as OPENING. */
enum { OPENING = 2 * MODEL_MAX_DIMENSION, CLOSING, KINDS };

/* A configuration, with its head. Sites are numbered with time as the slowest coordinate. */
typedef struct {
    uint8_t lines[SITES][COLOURS][KINDS]; /* counts of the lines into each site */
    uint16_t ends[SITES][COLOURS];        /* counts of line ends, the head included */
    uint16_t size;                        /* the number of lines and monomers */
    uint8_t head, colour;                 /* the head's site and colour; GHOST and 0 if closed */
} Config;

typedef struct {
    int colour, kind;
} Line;

static bool is_real(const Model *model, int colour)
{
    return colour > 0 || model->components == 1;
}

static double source_of(const Model *model, int colour)
{
    return colour == 0 ? model->source : colour == 1 ? model->neutral_source : 0;
}

/* The coefficient of a line's term in -S, or 0 if there is no such line. A colour without a source
 * has one monomer, the tail, whose weight cancels. */
static double line_weight(const Model *model, Line line)
{
    const bool real = is_real(model, line.colour), down = line.kind % 2;
    const double source = source_of(model, line.colour);
    if (line.kind >= OPENING)
        return source == 0 ? line.kind == OPENING : real ? source : source / sqrt(2);
    if (line.kind / 2 >= model->d || (real && down))
        return 0;
    const bool feels_mu = !real && line.kind / 2 == model->d - 1;
    return model->kappa * exp(feels_mu * (down ? -2 : 2) * model->mu);
}

/* moments[m] is <r^(2m)> / (N (N + 2) ... (N + 2m - 2)) on a site without hopping or sources. The
 * trapezoidal rule in ln r is exact to rounding for these smooth integrands. */
static void find_moments(const Model *model, double moments[MOST_LINES + 1])
{
    const int points = isinf(model->lambda) ? 1 : 12000;
    double integrals[MOST_LINES + 1] = {0};
    for (int i = 0; i < points; i++) {
        const double r = points == 1 ? 1 : exp(3 - i / 300.0), u = r * r;
        double term = points == 1
                          ? 1
                          : pow(r, model->components) * exp(-u - model->lambda * (u - 1) * (u - 1));
        for (int m = 0; m <= MOST_LINES; m++) {
            integrals[m] += term;
            term *= u / (model->components + 2 * m);
        }
    }
    for (int m = 0; m <= MOST_LINES; m++)
        moments[m] = integrals[m] / integrals[0];
}

/* Twice the rate at which the ghost opens a worm of one colour on one site. */
static double opening_rate(const Model *model)
{
    return model_has_source(model) ? fmax(model->source, model->neutral_source) : 1;
}

/* j equal lines of weight c give c^j / j!. A site with 2n ends of phi, k ends of each real colour
 * and 2m in all gives moments[m] n! times each (k - 1)!!, by Wick's theorem. A head counts as an
 * end, and has a constant factor by which the estimators divide. */
static double config_weight(const Model *model, const double *moments, const Config *config)
{
    double weight = config->head == GHOST
                        ? 1
                        : opening_rate(model) / line_weight(model, (Line){config->colour, OPENING});
    for (int site = 0; site < SITES; site++) {
        int ends = 0;
        for (int colour = 0; colour < COLOURS; colour++) {
            const int own = config->ends[site][colour];
            for (int k = own; k > 0; k -= 2)
                weight *= is_real(model, colour) ? k - 1 : k / 2.0;
            for (int kind = 0; kind < KINDS; kind++)
                for (int j = 1; j <= config->lines[site][colour][kind]; j++)
                    weight *= line_weight(model, (Line){colour, kind}) / j;
            ends += own;
        }
        weight *= moments[ends / 2];
    }
    return weight;
}

/* Arbitrary weights for `flatten`, which are 1 at the distance t = 0 as the learned ones are. */
static double flattening(bool is_first_colour, int t)
{
    return 1 + t * (is_first_colour ? 0.7 : -0.15);
}

/* The extra weight rho that the pull or flattening gives to the head's distance from the tail. */
static double distance_weight(const Plan *plan, const Config *config)
{
    if (config->head == GHOST || !(plan->flatten || plan->pull > 0))
        return 1;
    int head = config->head, tail = 0, ahead = 0, distance = 0;
    while (config->lines[tail][config->colour][OPENING] == 0)
        tail++;
    for (int axis = 0; axis < plan->model.d; axis++) {
        const int extent = model_extent(&plan->model, axis);
        ahead = (head % extent - tail % extent + extent) % extent;
        distance = (int)fmax(distance, fmin(ahead, extent - ahead));
        head /= extent;
        tail /= extent;
    }
    const double r = fmin(distance, floor(plan->model.ns / 2.0));
    return plan->flatten ? flattening(config->colour == 0, ahead) : pow(1 + r * r, -plan->pull / 2);
}

/* The one line that `large` has and `small` lacks. */
static Line added_line(const Config *small, const Config *large)
{
    Line line = {0};
    int changes = 0;
    for (int site = 0; site < SITES; site++)
        for (int colour = 0; colour < COLOURS; colour++)
            for (int kind = 0; kind < KINDS; kind++)
                if (large->lines[site][colour][kind] != small->lines[site][colour][kind]) {
                    line = (Line){colour, large->head == GHOST ? CLOSING : kind};
                    changes++;
                }
    CHECK(changes == 1 && large->size == small->size + 1);
    return line;
}

/* The flow of the move from `small` to `large`, and of its inverse, over the weight of `small`. */
static double move_rate(const Plan *plan, const Config *small, const Config *large)
{
    const Line line = added_line(small, large);
    const double c = line_weight(&plan->model, line);
    if (line.kind == OPENING)
        return opening_rate(&plan->model) / 2;
    if (line.kind == CLOSING)
        return c * c / source_of(&plan->model, line.colour) / fmax(1, plan->field);
    /* Under the pull an outward move is made with the inner rho, and is then undone in part. */
    const double rho = distance_weight(plan, large);
    return c / 2 * (plan->flatten ? rho : fmax(rho, distance_weight(plan, small)));
}
