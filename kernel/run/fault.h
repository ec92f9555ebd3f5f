#pragma once

#include <stdbool.h>

typedef enum {
    NO_FAULT,
    FAULT_MEMORY,
    FAULT_THREAD,
    FAULT_WEIGHT, /* the quadrature of a site weight failed */
    FAULT_STATE,
} Fault;

/* Stores `fault` unless an earlier one is kept already. Returns whether there is still none. */
bool fault_note(Fault *kept, Fault fault);
const char *fault_text(Fault fault);
