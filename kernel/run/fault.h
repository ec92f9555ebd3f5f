#pragma once

#include <stdbool.h>

typedef enum {
    NO_FAULT,
    FAULT_MEMORY,
    FAULT_THREAD,
    FAULT_WEIGHT, /* the quadrature of a site weight failed */
    FAULT_STATE,
} Fault;

/* Keeps the first fault. Returns whether all is still well. */
bool fault_note(Fault *kept, Fault fault);
const char *fault_text(Fault fault);
