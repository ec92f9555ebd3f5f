#include "pipeline/data/ensemble.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "pipeline/base/memory.h"
#include "pipeline/import/table_checks.h"
#include "pipeline/runfile/seal.h"

/* Tells run files from tables. A file that is missing is left for its reader to report. */
static Outcome find_kind(const char *const *paths, size_t count, const InputKind **kind)
{
    const char *first = NULL;
    for (size_t i = 0; i < count; i++) {
        if (strcmp(paths[i], "-") != 0 && access(paths[i], R_OK) != 0)
            continue;
        const InputKind *own = seal_recognize(paths[i]) ? &from_runs : &from_tables;
        if (first != NULL && own != *kind)
            return bad_input(
                "%s: not a replica of %s: one is a run file and the other a text table or an array",
                paths[i], first);
        first = first != NULL ? first : paths[i];
        *kind = own;
    }
    return DONE;
}

Outcome ensemble_read(Ensemble *ensemble, const char *const *paths, size_t count,
                      const SampleFormat *format, Accept accept)
{
    *ensemble = (Ensemble){.kind = accepts_tables(accept) ? &from_tables : &from_runs,
                           .has_columns = format->first_column > 0,
                           .skip = format->skip};
    if (accepts_tables(accept) && format->dataset == NULL)
        TRY(find_kind(paths, count, &ensemble->kind));
    TRY(ensemble->kind->read(ensemble, paths, count, format, accept));
    ensemble->name = memory_printf(
        "%s%s", ensemble->count > 0 ? ensemble->replicas->name : ensemble->tables.items->name,
        ensemble->count + ensemble->tables.count > 1 ? " and the rest" : "");
    return DONE;
}

void ensemble_free(Ensemble *ensemble)
{
    for (size_t i = 0; i < ensemble->count; i++)
        results_free(&ensemble->replicas[i].results);
    sample_set_free(&ensemble->tables);
    free(ensemble->replicas);
    free(ensemble->name);
}

bool ensemble_doubts_columns(const Ensemble *ensemble, const char *prefix)
{
    return ensemble->tables.count > 0 && !ensemble->has_columns &&
           columns_doubt(&ensemble->tables, ensemble->name, prefix);
}

void ensemble_describe(const Ensemble *ensemble, Table *table)
{
    ensemble->kind->describe(ensemble, table);
    if (ensemble->skip > 0)
        table_note(table, "skipped: the first %zu rows of each %s", ensemble->skip,
                   ensemble->kind->chain);
}
