#ifndef KERNEL_STATUS_H
#define KERNEL_STATUS_H

typedef enum {
    KERNEL_OK,
    KERNEL_NO_MEMORY,
    KERNEL_NO_THREAD,
    KERNEL_NO_WEIGHT, /* the quadrature of a site weight failed */
    KERNEL_BAD_STATE,
} KernelStatus;

const char *kernel_status_text(KernelStatus status);

#endif
