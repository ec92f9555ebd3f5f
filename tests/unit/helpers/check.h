/* The C unit tests' one assertion. A test program answers by its exit status. */
#pragma once

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition)                                                            \
    do {                                                                            \
        if (!(condition)) {                                                         \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition); \
            exit(1);                                                                \
        }                                                                           \
    } while (0)

#define CHECK_CLOSE(value, expected, tolerance) CHECK(fabs((value) - (expected)) <= (tolerance))
