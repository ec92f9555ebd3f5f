#ifndef KERNEL_RUN_FAULT_H
#define KERNEL_RUN_FAULT_H

typedef enum {
    NO_FAULT,
    FAULT_MEMORY,
    FAULT_THREAD,
    FAULT_WEIGHT, /* the quadrature of a site weight failed */
    FAULT_STATE,
} Fault;

const char *fault_text(Fault fault);

#endif
