#include "pipeline/base/table.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/output.h"
#include "pipeline/base/show.h"

const char version_text[] = WORMCORR_VERSION;

typedef struct Unwritten {
    const char *program;
    char *path; /* the file to write, or NULL for standard output */
    Notes notes;
    Buffer lines;      /* the line of column names, and the rows */
    size_t whole;      /* the bytes of `lines` up to the end of its last complete row */
    bool is_streaming; /* the header is out, so each row is printed once it is complete */
    pid_t process;     /* the process that made the table, as opposed to a child that it forked */
} Unwritten;

/* Turns control characters into blanks, since a tab or a line break would reshape the table. */
static void blank_controls(char *text)
{
    for (; *text != '\0'; text++)
        if (iscntrl((unsigned char)*text))
            *text = ' ';
}

/* Prints a table's lines to standard output. Aligning them for a terminal overwrites them. */
static void print_lines(char *lines)
{
    if (!isatty(STDOUT_FILENO)) {
        fputs(lines, stdout);
        return;
    }
    const TableCells table = show_split(lines);
    show_aligned(&table, NULL, table.columns);
    free(table.cells);
}

/* Writes the `#` lines, the names of the columns, and the rows that are complete. */
static Outcome write_table(Unwritten *unwritten)
{
    SCOPED(buffer_free) Buffer head = {0};
    OWNED char *title = memory_printf("# %s, wormcorr %s\n", unwritten->program, version_text);
    buffer_append(&head, title, strlen(title));
    notes_print(&unwritten->notes, &head);
    if (unwritten->path != NULL) {
        buffer_append(&head, unwritten->lines.bytes, unwritten->whole);
        return output_write(unwritten->path, head.bytes, head.size, OUTPUT_REPLACE);
    }
    fputs(head.bytes, stdout);
    unwritten->lines.bytes[unwritten->whole] = '\0';
    print_lines(unwritten->lines.bytes);
    return DONE;
}

/* Writes the table, if table_begin() was called, and frees all of it but the struct itself. */
static Outcome write_and_free(Unwritten *unwritten)
{
    const Outcome outcome = unwritten->whole > 0 ? write_table(unwritten) : DONE;
    free(unwritten->path);
    notes_free(&unwritten->notes);
    buffer_free(&unwritten->lines);
    *unwritten = (Unwritten){0};
    return outcome;
}

/* A program that has to exit early, as for lack of memory, still prints its complete rows. */
static void finish_at_exit(int status, void *address)
{
    (void)status;
    OWNED Unwritten *unwritten = address;
    if (unwritten->path != NULL || unwritten->process != getpid())
        unwritten->whole = 0;
    write_and_free(unwritten);
}

Table table_create(const char *program)
{
    Table table = {.unwritten = memory_allocate(1, sizeof(Unwritten))};
    table.unwritten->program = program;
    table.unwritten->process = getpid();
    memory_require(on_exit(finish_at_exit, table.unwritten) == 0 ? table.unwritten : NULL);
    return table;
}

Table table_create_file(const char *program, const char *path)
{
    const Table table = table_create(program);
    table.unwritten->path = memory_printf("%s", path);
    return table;
}

void table_note(Table *table, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    OWNED char *note = memory_vprintf(format, arguments);
    va_end(arguments);
    blank_controls(note);
    if (table->unwritten->is_streaming)
        report("note: ", "%s", note);
    else
        notes_add(&table->unwritten->notes, &table->lead, note);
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
    notes_copy(&copy->unwritten->notes, &source->unwritten->notes, &source->lead);
    copy->lead = source->lead;
}

void table_begin(Table *table, const char *names)
{
    Unwritten *unwritten = table->unwritten;
    notes_count_part(&unwritten->notes, &table->lead);
    if (table->columns > 0)
        return;
    buffer_append(&unwritten->lines, table->lead.names, strlen(table->lead.names));
    char *own = buffer_append(&unwritten->lines, names, strlen(names));
    for (table->columns = 1; (own = strchr(own, ' ')) != NULL; table->columns++)
        *own = '\t';
    buffer_append(&unwritten->lines, "\n", 1);
    unwritten->whole = unwritten->lines.size;
    if (*table->lead.names == '\0' && unwritten->path == NULL && !isatty(STDOUT_FILENO)) {
        write_table(unwritten);
        unwritten->whole = unwritten->lines.size = 0;
        unwritten->is_streaming = true;
    }
}

void table_text(Table *table, const char *text)
{
    Unwritten *unwritten = table->unwritten;
    if (table->column == 0)
        buffer_append(&unwritten->lines, table->lead.cells, strlen(table->lead.cells));
    blank_controls(buffer_append(&unwritten->lines, text, strlen(text)));
    table->column = (table->column + 1) % table->columns;
    buffer_append(&unwritten->lines, table->column == 0 ? "\n" : "\t", 1);
    if (table->column > 0)
        return;
    if (unwritten->is_streaming) {
        fputs(unwritten->lines.bytes, stdout);
        unwritten->lines.size = 0;
    }
    unwritten->whole = unwritten->lines.size;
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

Outcome table_end(Table *table)
{
    TRY(table != NULL ? write_and_free(table->unwritten) : DONE);
    if (fflush(stdout) != 0 || ferror(stdout))
        return failure("standard output: cannot write: %s", strerror(errno));
    return DONE;
}

RealText real_text(double value)
{
    RealText real;
    /* Whole numbers, such as a column of t, print the same and far faster as integers. */
    if (fabs(value) < 1e15 && value == rint(value) && value != 0) {
        snprintf(real.text, sizeof real.text, "%" PRId64, (int64_t)value);
        return real;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(real.text, sizeof real.text, "%.*g", digits, value);
        if (strtod(real.text, NULL) == value)
            break;
    }
    return real;
}
