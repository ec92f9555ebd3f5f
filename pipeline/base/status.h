/* How the tools fail. Whoever finds a fault reports it, in one line on standard error, and returns
 * a status that its callers pass up to become the exit status. */
#ifndef PIPELINE_BASE_STATUS_H
#define PIPELINE_BASE_STATUS_H

typedef enum { STATUS_OK = 0, STATUS_FAILED = 1, STATUS_BAD_INPUT = 2 } Status;

/* Messages start with their place: `scan.run:7: unknown key "kapa"`. */
void status_report(const char *prefix, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Macros, so that the compiler and the analyser see which status results. */
#define bad_input(...) (status_report("", __VA_ARGS__), STATUS_BAD_INPUT)
#define failure(...) (status_report("", __VA_ARGS__), STATUS_FAILED)
#define warning(...) status_report("warning: ", __VA_ARGS__)

#endif
