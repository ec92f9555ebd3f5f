/* Decimal numbers as programs write them: 12, -.5, 2e5, and Fortran's 1.0D-03 and 1.0-100. The
 * whole text must be the number. No program here calls setlocale(), so the user's has no effect. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    NUMBER_OK,
    NUMBER_MALFORMED,
    NUMBER_NOT_FINITE,   /* nan or inf, which is the value */
    NUMBER_OUT_OF_RANGE, /* too large, or with too many digits to be exact */
    NUMBER_FRACTIONAL,
} NumberForm;

/* Exactly digits * 10^exponent, where digits ends in no zero. Zero is all zeros. */
typedef struct {
    bool negative;
    uint64_t digits;
    int32_t exponent;
} Decimal;

/* The nearest double. `point` is the decimal mark. */
NumberForm number_real(const char *text, char point, double *value);

/* The number that the text spells, which may be infinite, or NAN for any other text. */
double number_or_nan(const char *text);

/* A real number, or a complex one as numpy, R, C++ and Fortran write it: (1+2j), 1+2i, (1,2). */
NumberForm number_complex(const char *text, double *real, double *imaginary);

NumberForm number_decimal(const char *text, Decimal *decimal);

/* The magnitude of a decimal in units of 10^exponent, if that is a whole number of 64 bits. */
NumberForm number_in_units(Decimal decimal, int32_t exponent, uint64_t *units);

/* Whether the text could be a whole number with `mark` between its thousands, as 12,500 is. */
bool number_is_grouped(const char *text, char mark);

/* Whether the text is a number with spaces between its thousands, as 12 500,25 is. */
bool number_is_spaced(const char *text);
