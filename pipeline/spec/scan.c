#include "pipeline/spec/scan.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/output.h"
#include "pipeline/base/table.h"

Outcome scan_check(const Spec *spec)
{
    Outcome outcome = DONE;
    Plan plan;
    for (size_t point = 0; point < spec_point_count(spec) && outcome == DONE; point++)
        outcome = spec_point_plan(spec, point, &plan);
    return outcome;
}

static Outcome make_folders(const char *folder)
{
    char *path = memory_printf("%s/", folder);
    Outcome outcome = DONE;
    for (char *slash = path; outcome == DONE && (slash = strchr(slash + 1, '/')) != NULL;) {
        *slash = '\0';
        if (mkdir(path, 0777) != 0 && errno != EEXIST)
            outcome = failure("%s: cannot make the folder: %s", path, strerror(errno));
        *slash = '/';
    }
    free(path);
    return outcome;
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

static Outcome write_point(const Spec *spec, size_t point, const char *folder)
{
    Plan plan;
    Outcome outcome = spec_point_plan(spec, point, &plan);
    if (outcome != DONE)
        return outcome;
    char *name = spec_point_name(spec, point);
    char *path = memory_printf("%s/%s.run", folder, name);
    char *content = spec_format(&plan);
    if (!file_holds(path, content))
        outcome = output_write(path, content, strlen(content), OUTPUT_REPLACE);
    free(content);
    free(path);
    free(name);
    return outcome;
}

Outcome scan_write(const Spec *spec, const char *folder)
{
    Outcome outcome = make_folders(folder);
    for (size_t point = 0; point < spec_point_count(spec) && outcome == DONE; point++)
        outcome = write_point(spec, point, folder);
    return outcome;
}

static Table begin_table(const Spec *spec)
{
    char scanned[32 * KEY_COUNT] = "", columns[32 * KEY_COUNT] = "point";
    for (const Key *key = spec_keys; key < spec_keys + KEY_COUNT; key++) {
        sprintf(strchr(columns, '\0'), " %s", key->name);
        if (spec_scans(spec, key))
            sprintf(strchr(scanned, '\0'), " %s", key->name);
    }
    sprintf(strchr(columns, '\0'), " steps");
    table_title("worm-spec");
    table_note("scanned:%s", scanned);
    return table_begin(columns);
}

Outcome scan_print(const Spec *spec)
{
    Table table = begin_table(spec);
    for (size_t point = 0; point < spec_point_count(spec); point++) {
        Plan plan;
        const Outcome outcome = spec_point_plan(spec, point, &plan);
        if (outcome != DONE)
            return outcome;
        char *name = spec_point_name(spec, point);
        table_text(&table, name);
        free(name);
        for (const Key *key = spec_keys; key < spec_keys + KEY_COUNT; key++)
            table_text(&table, key_get(key, &plan).text);
        table_real(&table, plan_total_steps(&plan));
    }
    return table_end();
}

Outcome scan_print_template(void)
{
    const Plan defaults = plan_default();
    puts("# A wormcorr run. A list (0.65, 1.2) or a range (0.6:1.2:0.05) makes a scan.\n\n"
         "# Required");
    for (const Key *key = spec_keys; key < spec_keys + KEY_COUNT; key++) {
        if (key > spec_keys && key[-1].example != NULL && key->example == NULL)
            puts("\n# Optional, with their defaults");
        const KeyValue value = key_get(key, &defaults);
        const int width = printf("%s = %s", key->name, key->example ? key->example : value.text);
        printf("%*s# %s\n", 20 - width, "", key->help);
    }
    return table_end();
}
