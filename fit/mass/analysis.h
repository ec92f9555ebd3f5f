/* The work of worm-mass: every requested fit on every ensemble, and the tables of their results. */
#pragma once

#include "fit/mass/request.h"
#include "pipeline/base/options.h"

typedef enum { SHOW_SCAN, SHOW_AVERAGE, SHOW_EFFECTIVE, SHOW_CURVE, SHOW_SAMPLES, SHOW_COUNT } Show;

extern const char *const show_names[SHOW_COUNT];

typedef struct {
    Request *items;
    size_t count;
    size_t bin;
    Show show;
    const char *stem; /* the start of the names of the files that --save writes, or NULL */
} Requests;

/* Fits the inputs that `arguments` name, prints the table `all->show`, and saves the others. */
Outcome masses_analyse(const Arguments *arguments, const Requests *all);
