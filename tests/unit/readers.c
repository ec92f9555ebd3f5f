/* Seeded properties of the readers: whatever is written, in a form drawn at random, comes back to
 * the last bit, and a fault planted in it is refused. */
#include <string.h>

#include <gsl/gsl_rng.h>

#include "pipeline/base/number.h"
#include "pipeline/import/samples.h"
#include "pipeline/spec/spec.h"
#include "tests/unit/helpers/check.h"

#define PICK(rng, ...) \
    ((const char *[]){ \
        __VA_ARGS__})[below(rng, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))]

enum { MAX_ROWS = 300, MAX_COLUMNS = 6, TRIALS = 1000 };

static const char PATH[] = "saved.txt";

static size_t below(gsl_rng *rng, size_t count)
{
    return gsl_rng_uniform_int(rng, count);
}

static void replace(char *text, char from, char to)
{
    for (; *text != '\0'; text++)
        if (*text == from)
            *text = to;
}

/* Saves ASCII text in an encoding and with line ends that are drawn at random. */
static void save(gsl_rng *rng, const char *text)
{
    enum { UTF8, LITTLE, BIG } encoding = below(rng, 3);
    const char *line_end = PICK(rng, "\n", "\r\n", "\r");
    const size_t length = strlen(text) - below(rng, 2);
    FILE *file = fopen(PATH, "wb");
    CHECK(file != NULL);
    if (below(rng, 2))
        fputs((const char *[]){"\xEF\xBB\xBF", "\xFF\xFE", "\xFE\xFF"}[encoding], file);
    for (size_t i = 0; i < length; i++)
        for (const char *c = text[i] == '\n' ? line_end : (char[]){text[i], 0}; *c != '\0'; c++)
            fwrite(&(char[]){0, *c, 0}[encoding != BIG], 1, encoding == UTF8 ? 1 : 2, file);
    CHECK(fclose(file) == 0);
}

static void numbers_match_strtod(gsl_rng *rng)
{
    for (int trial = 0; trial < 100 * TRIALS; trial++) {
        const int span = below(rng, 2) ? 25 : 300;
        const double size = pow(10, span * (2 * gsl_rng_uniform(rng) - 1));
        char text[400];
        snprintf(text, sizeof text, PICK(rng, "%.*e", "%+.*E", "%.*g", "-%.*f"),
                 (int)below(rng, 20), size);
        const double expected = strtod(text, NULL);
        const char point = below(rng, 2) ? '.' : ',';
        replace(text, '.', point);
        replace(text, 'E', 'D');
        double value = NAN;
        CHECK(number_real(text, point, &value) == NUMBER_OK);
        CHECK(value == expected);
    }
}

typedef struct {
    size_t rows, columns;
    bool header;
    const char *fault; /* text that replaces one cell, or NULL */
    double values[MAX_ROWS * MAX_COLUMNS];
} Written;

static void write_table(gsl_rng *rng, Written *table)
{
    const char *separator = PICK(rng, " ", "   ", "\t", ",", ", ", ";", " ; ");
    const char *quote = PICK(rng, "", "", "\""), *tag = PICK(rng, "", "", "pion");
    const char *format = PICK(rng, "%.17g", "%.16E", "%+.17e");
    /* A lone column of 0,5 is ambiguous, and so is tested elsewhere. */
    const bool comma = *separator != ',' && table->columns > 1 && below(rng, 3) == 0;
    const size_t faulty = table->columns + below(rng, (table->rows - 1) * table->columns);
    char *text = NULL;
    FILE *file = open_memstream(&text, &(size_t){0});
    CHECK(file != NULL);
    fputs(PICK(rng, "", "# 1 2 3\n", "\n\n"), file);
    if (table->header)
        fputs(PICK(rng, "", "Pion correlator, ensemble 7\n"), file);
    for (size_t i = 0; table->header && i < table->columns; i++)
        fprintf(file, "%sc%zu%s%s", quote, i, quote, i + 1 < table->columns ? separator : "\n");
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        char cell[40];
        table->values[i] = (gsl_rng_uniform(rng) - 0.3) * pow(10, (double)below(rng, 30) - 25);
        snprintf(cell, sizeof cell, format, table->values[i]);
        replace(cell, 'E', 'D');
        replace(cell, '.', comma ? ',' : '.');
        if (i % table->columns == 0 && *tag != '\0')
            fprintf(file, "%s%s%s%s", quote, tag, quote, separator);
        fprintf(file, "%s%s%s%s", quote, table->fault && i == faulty ? table->fault : cell, quote,
                (i + 1) % table->columns ? separator
                                         : PICK(rng, "\n", "\n", " \n", "\n\n", " # 7\n"));
    }
    CHECK(fclose(file) == 0);
    save(rng, text);
    free(text);
}

static Written random_shape(gsl_rng *rng)
{
    return (Written){.rows = 2 + below(rng, below(rng, 10) ? 6 : MAX_ROWS - 2),
                     .columns = 1 + below(rng, MAX_COLUMNS),
                     .header = below(rng, 2)};
}

static void tables_come_back(gsl_rng *rng)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        Written table = random_shape(rng);
        write_table(rng, &table);
        SampleSet set;
        CHECK(samples_read((const char *[]){PATH}, 1, &(SampleFormat){0}, &set) == DONE);
        const Samples samples = *set.items;
        CHECK(samples.rows == table.rows && samples.columns == table.columns);
        for (size_t i = 0; i < table.rows * table.columns; i++)
            CHECK(samples.values[i] == table.values[i]);
        CHECK((samples.names != NULL) == table.header);
        CHECK(samples.names == NULL || strcmp(samples.names[0], "c0") == 0);
        sample_set_free(&set);
    }
}

static void faulty_tables_are_refused(gsl_rng *rng)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        Written table = random_shape(rng);
        table.fault = PICK(rng, "nan", "-inf", "NA", "oops", "0.5x", "1e999", "#N/A", "1.2.3", "");
        if (*table.fault == '\0' && table.columns == 1)
            continue;
        write_table(rng, &table);
        SampleSet set;
        CHECK(samples_read((const char *[]){PATH}, 1, &(SampleFormat){0}, &set) == BAD_INPUT);
        sample_set_free(&set);
    }
}

static Plan random_plan(gsl_rng *rng)
{
    Plan plan = plan_default();
    plan.model = (Model){.components = 2,
                         .d = 2 + (int32_t)below(rng, 3),
                         .ns = 1 + (int32_t)below(rng, 16),
                         .nt = 1 + (int32_t)below(rng, 1024),
                         .kappa = gsl_rng_uniform_pos(rng),
                         .lambda = below(rng, 4) ? 0.1 + 10 * gsl_rng_uniform(rng) : INFINITY,
                         .mu = 2 * gsl_rng_uniform(rng) - 1,
                         .source = pow(10, -9 * gsl_rng_uniform(rng))};
    plan.algorithm = below(rng, ALGORITHM_COUNT);
    plan.spatial = below(rng, 2);
    plan.seed = (uint64_t)gsl_rng_get(rng) << 32 | gsl_rng_get(rng);
    plan.sweeps = 1000 + (int64_t)below(rng, 1000000);
    plan.start_winding = (int32_t)below(rng, 5) - 2;
    CHECK(plan_complete(&plan, &(Refusal){0}));
    return plan;
}

static void specs_come_back(gsl_rng *rng)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const Plan plan = random_plan(rng);
        char text[4096] = "";
        sprintf(text, "%s", PICK(rng, "", "# mu = 3\n", "key,value\n", "My first run\n\n"));
        const size_t start = below(rng, KEY_COUNT);
        for (size_t i = 0; i < KEY_COUNT; i++) {
            const Key *key = &plan_keys[(start + i) % KEY_COUNT];
            const char *quote = PICK(rng, "", "", "\"");
            char *line = strchr(text, '\0');
            sprintf(line, "%s%s%s%s%s%s%s%s", quote, key->name, quote,
                    PICK(rng, "=", " = ", "\t", " ", ",", ";", ": "), quote,
                    key_get(key, &plan).text, quote, PICK(rng, "\n", ";\n", " # d = 9\n", "\n\n"));
            const char letter = (char)('a' + below(rng, 26));
            replace(line, letter, (char)(letter - 'a' + 'A'));
        }
        save(rng, text);
        Spec *spec = NULL;
        Plan again;
        CHECK(spec_read(&spec, (const char *[]){PATH}, 1) == DONE);
        CHECK(spec_single_plan(spec, &again) == DONE);
        CHECK(spec_difference(&plan, &again, KEYS_ALL) == NULL);
        CHECK(again.model.kappa == plan.model.kappa && again.seed == plan.seed);
        spec_free(spec);
    }
}

static void ranges_are_exact(gsl_rng *rng)
{
    for (int trial = 0; trial < TRIALS; trial++) {
        const int from = (int)below(rng, 20000) - 10000, count = 1 + (int)below(rng, 20);
        const int step = (1 + (int)below(rng, 500)) * (below(rng, 2) ? 1 : -1);
        char text[200];
        sprintf(text, "d=1\nnt=4\nkappa=0.1\nlambda=inf\nmu = %.4f:%.4f:%.4f", from / 1e4,
                (from + (count - 1) * step) / 1e4, step / 1e4);
        Spec *spec = NULL;
        CHECK(spec_parse(&spec, "range", text) == DONE);
        CHECK(spec_point_count(spec) == (size_t)count);
        for (int i = 0; i < count; i++) {
            Plan plan;
            CHECK(spec_point_plan(spec, i, &plan) == DONE);
            CHECK(plan.model.mu == (from + i * step) / 1e4);
        }
        spec_free(spec);
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(gsl_rng *);
    } properties[] = {{"numbers", numbers_match_strtod},
                      {"tables", tables_come_back},
                      {"faulty-tables", faulty_tables_are_refused},
                      {"specs", specs_come_back},
                      {"ranges", ranges_are_exact}};
    CHECK(argc == 2);
    for (size_t i = 0; i < sizeof properties / sizeof *properties; i++)
        if (strcmp(argv[1], properties[i].name) == 0) {
            gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
            CHECK(rng != NULL);
            properties[i].run(rng);
            gsl_rng_free(rng);
            return 0;
        }
    return 1;
}
