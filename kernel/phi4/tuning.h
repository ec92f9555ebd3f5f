/* What the phi^4 chains learn in the first half of their thermalisation: the flattening weights
 * (flatten.c), the mu or source that a run searches for (search.c), and whether to pull the head
 * towards the tail (tuning.c, which also joins the three into the model's Tuner). */
#pragma once

#include "kernel/run/tuner.h"

/* The flattening weights are updated at least this many times. */ enum { FLATTEN_ROUNDS = 256 };

/* The flattening weights rho(t) of one chain. The arrays hold the nt distances of the charged
 * channel, and then those of the anomalous channel (with a source) or of the real components. */
typedef struct {
    int32_t count;    /* number of weights; 0 without `flatten` */
    int32_t span;     /* number of weights that one worm can reach before it closes */
    double *exponent; /* the log of each weight */
    double *rho;
} Flatten;

/* The number of flattening weights that each chain has. */
int32_t flatten_count(const Plan *plan);

/* Makes flattening weights that are all 1. Returns false if memory runs out. */
bool flatten_create(Flatten *flatten, const Plan *plan);
void flatten_free(Flatten *flatten);

/* Updates the flattening weights from `sums`. The times `from` and `to` count updates. */
void flatten_learn(Flatten *flatten, const Plan *plan, const double *sums, double from, double to);

void flatten_serialise(Flatten *flatten, Archive *archive);

/* What a search measures of the charge, or of the number of monomer pairs. The excess x is that
 * number less the midpoint of the two values whose odds the search is tuning. */
typedef struct {
    double weight, excess, square; /* sums of w, w x and w x^2 over visits of weight w */
    double returns[2]; /* closed weight in the two tuned bins, over their wanted ratio */
} SearchSums;

/* What one chain has learned; a Chain's `tuning` points to it. */
typedef struct {
    Flatten flatten;
    bool is_pulled;  /* the head is drawn towards the tail; see pull.h */
    SearchSums seen; /* the sums of the search for mu or source, this round */
    Distribution histograms[DISTRIBUTIONS]; /* that search's histograms, this batch of steps */
} ChainTuning;

/* The state of the search for mu or for the source, which all chains share. */
typedef struct {
    double value;      /* mu or ln(source): a weight goes as exp(2 value n), for n flux or pairs */
    double change;     /* the latest step of `value` */
    double excess;     /* the latest round's mean charge or pair count, less its target */
    double late_value; /* `value` summed over the late rounds, each times its share of the search */
    SearchSums late;   /* the sums of the late rounds, over which the answer is averaged */
} Search;

/* Starts the search for mu or the source from the spec's guess, or else the mean-field mu. */
Search search_make(const Plan *plan);

/* The run's couplings, with the mu or source that the search has reached. */
Model search_model(const Search *search, const Plan *plan);

/* The next step after `step` at which the search may change mu or the source. */
int64_t search_round_end(const Plan *plan, int64_t step);

/* Moves a chain's histograms into its sums for the search for mu or the source. */
void search_gather(ChainTuning *own, const Plan *plan);

/* Updates mu or the source after a round of the search, from all chains' sums, and clears them. */
void search_learn(Search *search, const Plan *plan, ChainTuning *each, int64_t step);

void search_serialise(Search *search, const Plan *plan, Archive *archive);
void search_sums_serialise(SearchSums *seen, Archive *archive);

/* Whether a finished run's histogram fails to show that the search found its mu or source. */
bool search_has_missed(const Results *results);

extern const Tuner phi4_tuner;
