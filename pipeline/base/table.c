#include "pipeline/base/table.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/version.h"

/* A tab or a line break in a user's text would change the shape of the table. */
static void put_text(const char *text)
{
    for (; *text != '\0'; text++)
        putchar(iscntrl((unsigned char)*text) ? ' ' : *text);
}

void table_title(const char *program)
{
    table_note("%s, wormcorr %s", program, version_text);
}

void table_note(const char *format, ...)
{
    char *note = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&note, format, arguments);
    va_end(arguments);
    fputs("# ", stdout);
    put_text(memory_require(length < 0 ? NULL : note));
    putchar('\n');
    free(note);
}

Table table_begin(const char *names)
{
    Table table = {.columns = 1};
    for (; *names != '\0'; names++) {
        table.columns += *names == ' ';
        putchar(*names == ' ' ? '\t' : *names);
    }
    putchar('\n');
    return table;
}

void table_text(Table *table, const char *text)
{
    put_text(text);
    table->column = (table->column + 1) % table->columns;
    putchar(table->column == 0 ? '\n' : '\t');
}

void table_integer(Table *table, int64_t value)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, value);
    table_text(table, text);
}

void table_real(Table *table, double value)
{
    table_text(table, isfinite(value) ? real_text(value).text : "NA");
}

Outcome table_end(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        return failure("standard output: cannot write: %s", strerror(errno));
    return DONE;
}

RealText real_text(double value)
{
    RealText real;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(real.text, sizeof real.text, "%.*g", digits, value);
        if (strtod(real.text, NULL) == value)
            break;
    }
    return real;
}
