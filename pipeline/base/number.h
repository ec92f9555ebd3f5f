/* Decimal numbers as programs write them: 12, -.5, 2e5, and Fortran's 1.0D-03 and 1.0-100. The
 * whole text must be the number. No program calls setlocale(), so the locale has no effect. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    NUMBER_OK,
    NUMBER_MALFORMED,
    NUMBER_NOT_FINITE,   /* the text is nan or inf, and the value is set to that */
    NUMBER_OUT_OF_RANGE, /* the number overflows, underflows, or has too many digits */
    NUMBER_FRACTIONAL,   /* a whole number was needed */
} NumberForm;

/* The exact number digits * 10^exponent, where `digits` is no multiple of 10. For the number 0
 * every member is 0. */
typedef struct {
    bool negative;
    uint64_t digits;
    int32_t exponent;
} Decimal;

/* Reads the text as the nearest double. `point` is the decimal mark, '.' or ','. */
NumberForm number_real(const char *text, char point, double *value);

/* The number that the text spells, which may be infinite, or NAN for any other text. */
double number_or_nan(const char *text);

/* Reads a real or complex number as numpy, R, C++ and Fortran write it: (1+2j), 1+2i, (1,2). */
NumberForm number_complex(const char *text, double *real, double *imaginary);

/* Reads the text as an exact decimal, with no rounding to a double. */
NumberForm number_decimal(const char *text, Decimal *decimal);

/* Sets *units = |decimal| / 10^exponent, which must be a whole number that fits in 64 bits. */
NumberForm number_in_units(Decimal decimal, int32_t exponent, uint64_t *units);

/* Whether the text could be a whole number with `mark` between its thousands, as 12,500 is. */
bool number_is_grouped(const char *text, char mark);

/* Whether the text is a number with spaces between its thousands, as 12 500,25 is. */
bool number_is_spaced(const char *text);
