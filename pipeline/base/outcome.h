/* How the tools fail. The function that finds a fault reports it, in one line on standard error,
 * and returns an Outcome that its callers pass up to become the exit status. */
#pragma once

typedef enum { DONE = 0, FAILED = 1, BAD_INPUT = 2 } Outcome;

static inline Outcome outcome_worse(Outcome first, Outcome second)
{
    return first > second ? first : second;
}

/* Prints one line to standard error. A message starts with the place of the fault, as in
 * `scan.run:7: unknown key "kapa"`. */
void report(const char *prefix, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* bad_input() and failure() print a message and give an Outcome. They are macros so that the
 * compiler and the static analyser can see which Outcome that is. */
#define bad_input(...) (report("", __VA_ARGS__), (Outcome)BAD_INPUT)
#define failure(...) (report("", __VA_ARGS__), (Outcome)FAILED)
#define warning(...) report("warning: ", __VA_ARGS__)

/* Returns from the enclosing function with the Outcome of the call, unless that is DONE. */
#define TRY(call)                   \
    do {                            \
        const Outcome tried = call; \
        if (tried != DONE)          \
            return tried;           \
    } while (0)
