#include "kernel/run/fault.h"

const char *fault_text(Fault fault)
{
    static const char *const texts[] = {
        [NO_FAULT] = "no fault",
        [FAULT_MEMORY] = "out of memory",
        [FAULT_THREAD] = "cannot start a thread",
        [FAULT_WEIGHT] = "the integral for a site weight does not converge",
        [FAULT_STATE] = "the saved chains are no valid state of this model",
    };
    return texts[fault];
}

bool fault_note(Fault *kept, Fault fault)
{
    if (*kept == NO_FAULT)
        *kept = fault;
    return *kept == NO_FAULT;
}
