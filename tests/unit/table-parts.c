/* Prints a table in parts, for tests/pipeline/base/notes.bats. The arguments are the number of
 * parts, the number of notes that all parts share, and "end", or "starve" to run out of memory. */
#include <stdlib.h>
#include <string.h>

#include "pipeline/base/table.h"

int main(int argc, char **argv)
{
    if (argc != 4)
        return BAD_INPUT;
    const long parts = strtol(argv[1], NULL, 10), notes = strtol(argv[2], NULL, 10);
    Table table = table_create("table-parts");
    for (long part = 0; part < parts; part++) {
        table.lead = (Lead){0};
        if (parts > 1)
            table_lead(&table, "part", real_text((double)part).text);
        for (long i = 0; i < notes; i++)
            table_note(&table, "shared %ld", i);
        table_begin(&table, "twice thrice");
        table_integer(&table, 2 * part);
        table_integer(&table, 3 * part);
        if (part % 2 == 0)
            table_note(&table, "even");
    }
    if (strcmp(argv[3], "starve") == 0) {
        table_text(&table, "half of a row");
        memory_require(NULL);
    }
    return (int)table_end(&table);
}
