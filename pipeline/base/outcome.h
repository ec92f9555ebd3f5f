/* How the tools fail. Whoever finds a fault reports it, in one line on standard error, and returns
 * an outcome that its callers pass up to become the exit status. */
#pragma once

typedef enum { DONE = 0, FAILED = 1, BAD_INPUT = 2 } Outcome;

static inline Outcome outcome_worse(Outcome first, Outcome second)
{
    return first > second ? first : second;
}

/* Messages start with their place: `scan.run:7: unknown key "kapa"`. */
void report(const char *prefix, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Macros, so that the compiler and the analyser see which outcome results. */
#define bad_input(...) (report("", __VA_ARGS__), (Outcome)BAD_INPUT)
#define failure(...) (report("", __VA_ARGS__), (Outcome)FAILED)
#define warning(...) report("warning: ", __VA_ARGS__)

/* Passes a failure up to the caller. */
#define TRY(call)                   \
    do {                            \
        const Outcome tried = call; \
        if (tried != DONE)          \
            return tried;           \
    } while (0)
