/* For LD_PRELOAD: a libm whose inexact results are off by a unit in the last place. */
#include <dlfcn.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

static double nudged(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return (float)value == value ? value : nextafter(value, bits & 2 ? INFINITY : -INFINITY);
}

#define NUDGE(name)                                                      \
    double name(double x)                                                \
    {                                                                    \
        return nudged(((double (*)(double))dlsym(RTLD_NEXT, #name))(x)); \
    }

NUDGE(exp)
NUDGE(expm1)
NUDGE(log)
NUDGE(cos)
NUDGE(sinh)
NUDGE(cosh)

double pow(double x, double y)
{
    return nudged(((double (*)(double, double))dlsym(RTLD_NEXT, "pow"))(x, y));
}
