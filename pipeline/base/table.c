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
#include "pipeline/base/output.h"

const char version_text[] = WORMCORR_VERSION;

/* A tab or a line break in a user's text would change the shape of the table. */
static char plain(char character)
{
    return iscntrl((unsigned char)character) ? ' ' : character;
}

Table table_create(const char *program)
{
    return (Table){.file = stdout,
                   .notes = memory_printf("# %s, wormcorr %s\n", program, version_text)};
}

struct Pending {
    char *path, *bytes;
    size_t size;
};

Table table_create_file(const char *program, const char *path)
{
    Table table = table_create(program);
    struct Pending *pending = table.pending = memory_allocate(1, sizeof *pending);
    pending->path = memory_printf("%s", path);
    table.file = memory_require(open_memstream(&pending->bytes, &pending->size));
    return table;
}

void table_note(Table *table, const char *format, ...)
{
    OWNED char *note = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&note, format, arguments);
    va_end(arguments);
    memory_require(length < 0 ? NULL : note);
    for (char *character = note; *character != '\0'; character++)
        *character = plain(*character);
    if (*table->lead.names == '\0')
        memory_append(&table->notes, "# %s\n", note);
}

void table_lead(Table *table, const char *name, const char *cell)
{
    Lead *lead = &table->lead;
    const size_t names = strlen(lead->names), cells = strlen(lead->cells);
    snprintf(lead->names + names, sizeof lead->names - names, "%s\t", name);
    snprintf(lead->cells + cells, sizeof lead->cells - cells, "%s\t", cell);
}

void table_copy_head(Table *copy, const Table *source)
{
    free(copy->notes);
    copy->notes = memory_printf("%s", source->notes);
    copy->lead = source->lead;
}

void table_begin(Table *table, const char *names)
{
    if (table->columns > 0)
        return;
    fprintf(table->file, "%s%s", table->notes, table->lead.names);
    for (table->columns = 1; *names != '\0'; names++) {
        table->columns += *names == ' ';
        putc(*names == ' ' ? '\t' : *names, table->file);
    }
    putc('\n', table->file);
}

void table_text(Table *table, const char *text)
{
    if (table->column == 0)
        fputs(table->lead.cells, table->file);
    for (; *text != '\0'; text++)
        putc(plain(*text), table->file);
    table->column = (table->column + 1) % table->columns;
    putc(table->column == 0 ? '\n' : '\t', table->file);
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

static Outcome write_pending(const Table *table)
{
    OWNED struct Pending *pending = table->pending;
    const bool has_failed = ferror(table->file), is_whole = fclose(table->file) == 0 && !has_failed;
    OWNED char *path = pending->path, *bytes = memory_require(is_whole ? pending->bytes : NULL);
    return table->columns > 0 ? output_write(path, bytes, pending->size, OUTPUT_REPLACE) : DONE;
}

Outcome table_end(Table *table)
{
    if (table != NULL)
        free(table->notes);
    TRY(table != NULL && table->pending != NULL ? write_pending(table) : DONE);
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
