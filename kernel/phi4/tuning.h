/* What the phi^4 chains learn in the first half of their thermalisation: the flattening weights
 * (flatten.c), the mu or source that a run searches for (search.c), and whether to pull the head
 * towards the tail (tuning.c, which also joins the three into the model's Tuner). */
#pragma once

#include "kernel/run/tuner.h"

/* The flattening weights are updated at least this many times. */ enum { FLATTEN_ROUNDS = 256 };

/* The flattening weights rho(t) of one chain. The arrays hold the nt distances of the charged
 * channel, and then those of the anomalous channel (with a source) or of the real colours. */
typedef struct {
    int32_t count;    /* number of weights; 0 if the plan does not flatten */
    int32_t span;     /* number of weights that one worm can reach before it closes */
    double *exponent; /* ln rho */
    double *rho;
} Flatten;

/* The number of flattening weights that each chain of a plan has. */
int32_t flatten_count(const Plan *plan);

/* Starts with rho = 1 everywhere. Returns false if memory runs out. */
bool flatten_create(Flatten *flatten, const Plan *plan);
void flatten_free(Flatten *flatten);

/* Updates rho from the sums that were measured between two times, which are given in rounds. */
void flatten_learn(Flatten *flatten, const Plan *plan, const double *sums, double from, double to);

void flatten_serialise(Flatten *flatten, Archive *archive);

/* What a search measures of the charge, or of the number of monomer pairs. The excess x is that
 * number less the midpoint of the two values whose odds the search is tuning. */
typedef struct {
    double weight, excess, square; /* sums of w, w x and w x^2 over visits of weight w */
    double returns[2]; /* weight of closed configurations at each value, over its target odds */
} SearchSums;

/* What one chain has learned; a Chain's `tuning` points to it. */
typedef struct {
    Flatten flatten;
    bool is_pulled;                         /* the head is drawn towards the tail; see pull.h */
    SearchSums seen;                        /* the search's sums over the present round */
    Distribution histograms[DISTRIBUTIONS]; /* the search's histograms over the present stretch */
} ChainTuning;

/* The state of the search for mu or for the source, which all chains share. */
typedef struct {
    double value;      /* mu or ln(source): a weight goes as exp(2 value n), for n flux or pairs */
    double change;     /* the latest step of `value` */
    double excess;     /* the mean excess in the latest round */
    double late_value; /* `value` summed over the late rounds, each times its share of the search */
    SearchSums late;   /* the sums of the late rounds, over which the answer is averaged */
} Search;

/* Starts from the plan's guess if that is allowed, and otherwise from the mean-field mu. */
Search search_make(const Plan *plan);

/* The plan's model, with the coupling that the search has reached. */
Model search_model(const Search *search, const Plan *plan);

/* The end of the search's round that holds a step. Within a round the coupling is fixed. */
int64_t search_round_end(const Plan *plan, int64_t step);

/* Adds a chain's histograms to its sums for the search, and empties the histograms. */
void search_gather(ChainTuning *own, const Plan *plan);

/* Moves the coupling at the end of a round, by the sums of all chains, which it clears. */
void search_learn(Search *search, const Plan *plan, ChainTuning *each, int64_t step);

void search_serialise(Search *search, const Plan *plan, Archive *archive);
void search_sums_serialise(SearchSums *seen, Archive *archive);

/* Whether the odds in a finished run are far from those that its search aimed at, or unknown. */
bool search_has_missed(const Results *results);

extern const Tuner phi4_tuner;
