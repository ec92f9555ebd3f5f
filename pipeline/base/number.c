#include "pipeline/base/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__
#error "wormcorr needs infinities and NaNs: take -ffast-math and -Ofast out of CFLAGS"
#endif

/* printf's %f gives the largest double 309 digits before the point, so MAX_DIGITS holds any double.
 * An exponent beyond EXPONENT_CAP is out of range anyway, and is cut there lest it overflow. */
enum { MAX_DIGITS = 400, EXPONENT_CAP = 100000 };

/* The number digits * 10^exponent, with its digits still as text. */
typedef struct {
    bool negative;
    char digits[MAX_DIGITS + 16]; /* without leading zeros, and with room to append "e-123" */
    int32_t count;
    int32_t exponent;
} Numeral;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_sign(char c)
{
    return c == '+' || c == '-';
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (is_digit(text[count]))
        count++;
    return count;
}

/* Reads the exponent that ends a number, if any. Fortran writes 1.0E-100 as 1.0-100, so a number
 * with a point may lack the letter before an exponent of three digits. */
static bool scan_exponent(const char *text, bool has_point, int32_t *exponent)
{
    *exponent = 0;
    if (*text == '\0')
        return true;
    if (strchr("eEdD", *text) != NULL)
        text++;
    else if (!has_point || !is_sign(*text) || strlen(text) != 4 || text[1] == '0')
        return false;
    const int32_t sign = *text == '-' ? -1 : 1;
    text += is_sign(*text);
    if (!is_digit(*text))
        return false;
    for (; is_digit(*text); text++)
        if (abs(*exponent) < EXPONENT_CAP)
            *exponent = 10 * *exponent + sign * (*text - '0');
    return *text == '\0';
}

static NumberForm scan(const char *text, char point, Numeral *numeral)
{
    numeral->negative = *text == '-';
    text += is_sign(*text);
    const size_t whole = count_digits(text);
    const bool has_point = text[whole] == point;
    const size_t fraction = has_point ? count_digits(text + whole + 1) : 0;
    const char *end = text + whole + has_point + fraction;
    if (whole + fraction == 0 || !scan_exponent(end, has_point, &numeral->exponent))
        return NUMBER_MALFORMED;
    if (whole + fraction > MAX_DIGITS)
        return NUMBER_OUT_OF_RANGE;
    numeral->exponent -= (int32_t)fraction;
    numeral->count = 0;
    for (; text < end; text++)
        if (*text != point && (*text != '0' || numeral->count > 0))
            numeral->digits[numeral->count++] = *text;
    return NUMBER_OK;
}

static NumberForm scan_word(const char *text, double *value)
{
    const char *word = text + is_sign(*text);
    if (strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0)
        *value = *text == '-' ? -INFINITY : INFINITY;
    else if (strcasecmp(word, "nan") == 0)
        *value = NAN;
    else
        return NUMBER_MALFORMED;
    return NUMBER_NOT_FINITE;
}

static double magnitude(Numeral *numeral)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int32_t exponent = numeral->exponent;
    if (numeral->count == 0)
        return 0;
    if (numeral->count > 15 || abs(exponent) > 22) {
        snprintf(numeral->digits + numeral->count, 16, "e%d", exponent);
        return strtod(numeral->digits, NULL);
    }
    /* A double holds a whole number of 15 digits, and 10^22, exactly. So digits * 10^exponent is
     * rounded only once, and equals what strtod() would give (Clinger 1990). */
    int64_t digits = 0;
    for (int32_t i = 0; i < numeral->count; i++)
        digits = 10 * digits + (numeral->digits[i] - '0');
    return exponent < 0 ? (double)digits / powers[-exponent] : (double)digits * powers[exponent];
}

NumberForm number_real(const char *text, char point, double *value)
{
    Numeral numeral;
    const NumberForm form = scan(text, point, &numeral);
    if (form != NUMBER_OK)
        return form == NUMBER_MALFORMED ? scan_word(text, value) : form;
    const double size = magnitude(&numeral);
    *value = numeral.negative ? -size : size;
    return isinf(size) || (size == 0 && numeral.count > 0) ? NUMBER_OUT_OF_RANGE : NUMBER_OK;
}

double number_or_nan(const char *text)
{
    double value = NAN;
    const NumberForm form = number_real(text, '.', &value);
    return form == NUMBER_OK || form == NUMBER_NOT_FINITE ? value : NAN;
}

static NumberForm scan_part(const char *start, const char *end, double *value)
{
    char part[MAX_DIGITS];
    while (start < end && *start == ' ')
        start++;
    while (start < end && end[-1] == ' ')
        end--;
    if (end - start >= MAX_DIGITS)
        return NUMBER_MALFORMED;
    *(char *)mempcpy(part, start, (size_t)(end - start)) = '\0';
    return number_real(part, '.', value);
}

NumberForm number_complex(const char *text, double *real, double *imaginary)
{
    const char *end = strchr(text, '\0');
    const bool is_wrapped = *text == '(' && end[-1] == ')';
    text += is_wrapped;
    end -= is_wrapped;
    *real = *imaginary = 0;
    const char *split = is_wrapped ? strchr(text, ',') : NULL, *second = NULL;
    if (split != NULL) {
        second = split + 1;
    } else if (end - text < 2 || (end[-1] != 'j' && end[-1] != 'i')) {
        return is_wrapped ? NUMBER_MALFORMED : number_real(text, '.', real);
    } else {
        end--;
        for (split = text + 1; split < end && !(is_sign(*split) && (split[-1] | 0x20) != 'e');)
            split++;
        if (split == end)
            return *end == 'j' ? scan_part(text, end, imaginary) : NUMBER_MALFORMED;
        /* Older numpy writes 1-2j as 1+-2j, so that plus sign is skipped. */
        second = split + (split[0] == '+' && split[1] == '-');
    }
    const NumberForm first = scan_part(text, split, real),
                     other = scan_part(second, end, imaginary);
    return first == NUMBER_OK || other == NUMBER_MALFORMED ? other : first;
}

NumberForm number_decimal(const char *text, Decimal *decimal)
{
    *decimal = (Decimal){0};
    Numeral numeral;
    const NumberForm form = scan(text, '.', &numeral);
    if (form != NUMBER_OK || numeral.count == 0)
        return form;
    for (; numeral.count > 1 && numeral.digits[numeral.count - 1] == '0'; numeral.count--)
        numeral.exponent++;
    decimal->negative = numeral.negative;
    decimal->exponent = numeral.exponent;
    for (int32_t i = 0; i < numeral.count; i++)
        if (__builtin_mul_overflow(decimal->digits, 10, &decimal->digits) ||
            __builtin_add_overflow(decimal->digits, numeral.digits[i] - '0', &decimal->digits))
            return NUMBER_OUT_OF_RANGE;
    return NUMBER_OK;
}

NumberForm number_in_units(Decimal decimal, int32_t exponent, uint64_t *units)
{
    *units = decimal.digits;
    if (decimal.digits != 0 && decimal.exponent < exponent)
        return NUMBER_FRACTIONAL;
    for (int32_t i = exponent; i < decimal.exponent; i++)
        if (__builtin_mul_overflow(*units, 10, units))
            return NUMBER_OUT_OF_RANGE;
    return NUMBER_OK;
}

/* The text that follows digits in groups of thousands, as in 12,500, or NULL if the text does not
 * start with such groups. */
static const char *skip_groups(const char *text, char mark)
{
    text += is_sign(*text);
    const size_t first = count_digits(text);
    if (first < 1 || first > 3 || *text == '0' || text[first] != mark)
        return NULL;
    for (text += first; *text == mark && count_digits(text + 1) == 3;)
        text += 4;
    return text;
}

bool number_is_grouped(const char *text, char mark)
{
    const char *rest = skip_groups(text, mark);
    return rest != NULL && *rest == '\0';
}

bool number_is_spaced(const char *text)
{
    const char *rest = skip_groups(text, ' ');
    if (rest != NULL && (*rest == '.' || *rest == ','))
        rest += 1 + count_digits(rest + 1);
    return rest != NULL && *rest == '\0';
}
