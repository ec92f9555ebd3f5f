#include "pipeline/spec/scan.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/output.h"
#include "pipeline/base/table.h"
#include "pipeline/spec/fingerprint.h"

Outcome scan_check(const Spec *spec)
{
    for (size_t point = 0; point < spec_point_count(spec); point++)
        TRY(spec_point_plan(spec, point, &(Plan){0}));
    return DONE;
}

static Outcome make_folders(const char *folder)
{
    OWNED char *path = memory_printf("%s/", folder);
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            return failure("%s: cannot make the folder: %s", path, strerror(errno));
        *slash = '/';
    }
    return DONE;
}

static bool file_holds(const char *path, const char *content)
{
    FILE *file = fopen(path, "rb");
    if (file == NULL)
        return false;
    while (*content != '\0' && getc(file) == *content)
        content++;
    const bool same = *content == '\0' && getc(file) == EOF;
    fclose(file);
    return same;
}

static Outcome write_point(const Spec *spec, size_t point, const char *folder, ProbeCache *cache)
{
    Plan draft, plan;
    TRY(spec_point_draft(spec, point, &draft));
    TRY(spec_point_plan(spec, point, &plan));
    OWNED char *name = spec_point_name(spec, point);
    OWNED char *path = memory_printf("%s/%s.run", folder, name);
    OWNED char *content = spec_format(&plan, cache != NULL);
    TRY(cache != NULL ? fingerprint_append(&content, &draft, &plan, cache) : DONE);
    return file_holds(path, content) ? DONE
                                     : output_write(path, content, strlen(content), OUTPUT_REPLACE);
}

Outcome scan_write(const Spec *spec, const char *folder, bool with_fingerprints)
{
    SCOPED(probe_cache_free) ProbeCache cache = {0};
    TRY(make_folders(folder));
    for (size_t point = 0; point < spec_point_count(spec); point++)
        TRY(write_point(spec, point, folder, with_fingerprints ? &cache : NULL));
    return DONE;
}

/* The columns are `point`, the keys of the first release, `steps` (NULL in `order`), and then the
 * later keys, since a new column must go at the end of a table. */
Outcome scan_print(const Spec *spec)
{
    OWNED char *scanned = memory_printf("scanned:"), *columns = memory_printf("point");
    const Key *order[KEY_COUNT + 1] = {0};
    size_t count = 0;
    for (int32_t is_later = 0; is_later < 2; is_later++, count++)
        for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
            if ((key->absent != NULL) == is_later)
                order[count++] = key;
    for (size_t i = 0; i <= KEY_COUNT; i++)
        memory_append(&columns, " %s", order[i] != NULL ? order[i]->name : "steps");
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++)
        if (spec_scans(spec, key))
            memory_append(&scanned, " %s", key->name);
    Table table = table_create("worm-spec");
    table_note(&table, "%s", scanned);
    table_begin(&table, columns);
    Plan plan;
    for (size_t point = 0;
         point < spec_point_count(spec) && spec_point_plan(spec, point, &plan) == DONE; point++) {
        OWNED char *name = spec_point_name(spec, point);
        table_text(&table, name);
        for (size_t i = 0; i <= KEY_COUNT; i++)
            table_text(&table, order[i] == NULL ? real_text(plan_total_steps(&plan)).text
                               : key_applies(order[i], &plan) ? key_get(order[i], &plan).text
                                                              : "NA");
    }
    return table_end(&table);
}

Outcome scan_print_template(void)
{
    puts("# A wormcorr run. A list (0.65, 1.2) or a range (0.6:1.2:0.05) makes a scan.\n\n"
         "# Required");
    for (const Key *key = plan_keys; key < plan_keys + KEY_COUNT; key++) {
        if (key > plan_keys && key[-1].example != NULL && key->example == NULL)
            puts("\n# Optional, with their defaults");
        const int width = printf("%s = %s", key->name, key->example ? key->example : key->fallback);
        printf("%*s # %s\n", width < 20 ? 20 - width : 0, "", key->help);
    }
    return table_end(NULL);
}
