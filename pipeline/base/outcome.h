/* How the tools fail. Whoever finds a fault reports it, in one line on standard error, and returns
 * an outcome that its callers pass up to become the exit status. */
#ifndef PIPELINE_BASE_OUTCOME_H
#define PIPELINE_BASE_OUTCOME_H

typedef enum { DONE = 0, FAILED = 1, BAD_INPUT = 2 } Outcome;

/* Messages start with their place: `scan.run:7: unknown key "kapa"`. */
void report(const char *prefix, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Macros, so that the compiler and the analyser see which outcome results. */
#define bad_input(...) (report("", __VA_ARGS__), BAD_INPUT)
#define failure(...) (report("", __VA_ARGS__), FAILED)
#define warning(...) report("warning: ", __VA_ARGS__)

#endif
