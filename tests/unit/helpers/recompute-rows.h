#pragma once

#include <stdio.h>

enum { NO_SLICE = -99 };

static void row(const char *name, const char *ending, int t, double value)
{
    printf("exact\t\t\t\t\t\t\t\t%s%s\t", name, ending);
    if (t == NO_SLICE)
        printf("NA\t%.12g\n", value);
    else
        printf("%d\t%.12g\n", t, value);
}
