#include "pipeline/base/outcome.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Replaces with '?' what must not reach a terminal when a message quotes a user's file: control
 * characters, and a UTF-8 character that the quotation has cut short. */
static void make_printable(char *text)
{
    while (*text != '\0') {
        const int32_t length = __builtin_clz(~((uint32_t)(unsigned char)*text << 24));
        int32_t found = 1;
        while (found < length && (text[found] & 0xc0) == 0x80)
            found++;
        if (found < length || iscntrl((unsigned char)*text))
            memset(text, '?', (size_t)found);
        text += found;
    }
}

void report(const char *prefix, const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    make_printable(message);
    fprintf(stderr, "%s%s\n", prefix, message);
}
