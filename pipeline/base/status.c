#include "pipeline/base/status.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

void status_report(const char *prefix, const char *format, ...)
{
    char message[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    /* Messages quote users' files, whose control characters must not reach the terminal. */
    for (char *c = message; *c != '\0'; c++)
        if (iscntrl((unsigned char)*c))
            *c = '?';
    fprintf(stderr, "%s%s\n", prefix, message);
}
