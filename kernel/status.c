#include "kernel/status.h"

const char *kernel_status_text(KernelStatus status)
{
    static const char *const texts[] = {
        [KERNEL_OK] = "no fault",
        [KERNEL_NO_MEMORY] = "out of memory",
        [KERNEL_NO_THREAD] = "cannot start a thread",
        [KERNEL_NO_WEIGHT] = "the integral for a site weight does not converge",
        [KERNEL_BAD_STATE] = "the saved chains are no valid state of this model",
    };
    return texts[status];
}
