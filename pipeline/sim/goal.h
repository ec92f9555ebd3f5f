/* What --until asks for, and how far a run should go next to reach it.
 *
 * A run grows in stages. Each stage's length follows from the numbers so far and from no clock, so
 * the same command takes the same stages, however often it is stopped. */
#pragma once

#include "kernel/model/plan.h"
#include "kernel/run/isa.h"
#include "pipeline/base/outcome.h"

typedef struct {
    char name[64]; /* the observable's name */
    int64_t slice; /* the t of a correlator, or -1 for any other observable */
    double error;  /* the relative error to reach */
} Goal;

/* Reads a goal from NAME=E or NAME@T=E. Returns false if the text is neither. */
bool goal_parse(const char *text, Goal *goal);

/* Refuses, before a run has begun, a name or a slice that the run will not have. */
Outcome goal_check(const Goal *goal, const Plan *plan, const char *path);

typedef struct {
    int64_t sweeps; /* the run's next length, or its present one if the goal is reached */
    bool is_afresh; /* start again with longer blocks, as the present ones would be too many */
} Stage;

/* Judges the finished run at `path`, whose spec had the sweeps `asked`, and says what it will cost
 * to go on. Fails if that is not worth it. */
Outcome goal_next_stage(const Goal *goal, const char *path, int64_t asked, Isa isa, Stage *stage);
