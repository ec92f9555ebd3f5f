#include "pipeline/base/options.h"

#include <float.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_errno.h>

#include "pipeline/base/memory.h"
#include "pipeline/base/number.h"
#include "pipeline/base/table.h"

enum { HELP_WIDTH = 80, HELP_INDENT = 26 };

/* The codes that getopt_long() returns for long options. They lie above those of all letters. */
enum { CODE_FIRST = 256, CODE_HELP = CODE_FIRST + OPTIONS_MAX, CODE_VERSION };

static void print_wrapped(const char *text, int column, int indent)
{
    while (*text != '\0') {
        const int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > HELP_WIDTH)
            column = printf("\n%*s", indent, "") - 1;
        column += printf("%s%.*s", column > indent && length > 0 ? " " : "", length, text);
        text += length;
        if (*text == '\n')
            column = printf("\n%*s", indent, "") - 1;
        text += *text != '\0';
    }
    putchar('\n');
}

static void print_option(const Option *option)
{
    int column = option->letter != 0 ? printf("  -%c, ", option->letter) : printf("      ");
    column += printf("--%s", option->name);
    if (option->value != NULL)
        column += printf(" %s", option->value);
    if (column + 2 > HELP_INDENT)
        column = printf("\n") - 1;
    printf("%*s", HELP_INDENT - column, "");
    print_wrapped(option->help, HELP_INDENT, HELP_INDENT);
}

static void print_help(const Program *program)
{
    printf("Usage: %s %s\n%s\n\n", program->name, program->usage, program->summary);
    print_wrapped(program->description, 0, 0);
    printf("\nOptions:\n");
    for (const Option *option = program->options; option->name != NULL; option++)
        print_option(option);
    print_option(&(Option){"help", NULL, "show this help", .letter = 'h'});
    print_option(&(Option){"version", NULL, "show the version", FLAG});
    printf("\nExample:\n");
    for (const char *line = program->example; *line != '\0';) {
        const int length = (int)strcspn(line, "\n");
        printf("  %.*s\n", length, line);
        line += length + (line[length] != '\0');
    }
    printf("\nExit status: 0 done, 1 could not be done, 2 bad usage or bad input.\n");
}

static size_t find_option(const Program *program, int code)
{
    size_t i = 0;
    while (code != CODE_FIRST + (int)i && code != program->options[i].letter)
        i++;
    return i;
}

/* A program's options as getopt_long() takes them. `older` has only those of release 1.1.0. */
typedef struct {
    struct option all[OPTIONS_MAX + 3], older[OPTIONS_MAX + 3];
    char letters[2 * OPTIONS_MAX + 3];
} GetoptTables;

static GetoptTables getopt_tables(const Program *program)
{
    GetoptTables names = {.all = {{"help", no_argument, NULL, CODE_HELP},
                                  {"version", no_argument, NULL, CODE_VERSION}},
                          .letters = ":h"};
    memcpy(names.older, names.all, sizeof names.all);
    for (int i = 0, older = 2; program->options[i].name != NULL; i++) {
        const Option *option = &program->options[i];
        names.all[i + 2] =
            (struct option){option->name, option->value != NULL, NULL, CODE_FIRST + i};
        if (!option->is_newer)
            names.older[older++] = names.all[i + 2];
        if (option->letter != 0)
            sprintf(strchr(names.letters, '\0'), "%c%s", option->letter, option->value ? ":" : "");
    }
    return names;
}

/* The code of the next option. A long option that is unknown or ambiguous is looked up again among
 * the older options alone, so that an abbreviation keeps the meaning that it had. */
static int next_option(const GetoptTables *names, int argc, char **argv)
{
    const int code = getopt_long(argc, argv, names->letters, names->all, NULL);
    if (code != '?' || optopt != 0)
        return code;
    optind--;
    return getopt_long(argc, argv, names->letters, names->older, NULL);
}

/* The finite number that the text spells, or NAN. Scripts may also use the forms that only C has,
 * such as 0x10 or a number after blanks. */
static double read_number(const char *text)
{
    double value = number_or_nan(text);
    if (isfinite(value))
        return value;
    char *end = NULL;
    value = strtod(text, &end);
    return end != text && *end == '\0' && isfinite(value) ? value : NAN;
}

/* Whether the value is a whole number from `least` to 2^53, beyond which a double skips some. */
static bool is_whole(double value, double least)
{
    return value >= least && value <= 0x1p53 && value == floor(value);
}

static double read_bounded(const Arguments *arguments, size_t option, const char *text, bool whole)
{
    const Option *row = &arguments->program->options[option];
    const double value = read_number(text);
    if (!(value >= row->low && value <= row->high) || (whole && !is_whole(value, row->low)))
        arguments_reject(arguments, "--%s needs a %snumber from %.10g to %.10g, not \"%s\"",
                         row->name, whole ? "whole " : "", row->low, row->high, text);
    return value;
}

int64_t arguments_whole(const Arguments *arguments, size_t option, const char *word)
{
    return (int64_t)read_bounded(arguments, option, word, true);
}

size_t arguments_choice(const Arguments *arguments, size_t option, const char *word,
                        const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(word, names[i]) == 0)
            return i;
    OWNED char *list = memory_printf("%s", names[0]);
    for (size_t i = 1; i < count; i++)
        memory_append(&list, ", %s", names[i]);
    arguments_reject(arguments, "--%s must be one of %s, not \"%s\"",
                     arguments->program->options[option].name, list, word);
}

static void read_list(const Arguments *arguments, size_t option, OptionValue *value)
{
    const Option *row = &arguments->program->options[option];
    List *list = &value->list;
    for (const char *text = value->text; text != NULL; list->count++) {
        const size_t length = strcspn(text, ",");
        if (length == 0 || length >= sizeof *list->words || list->count == LIST_MAX)
            arguments_reject(arguments, "--%s needs up to %d names with commas between, not \"%s\"",
                             row->name, LIST_MAX, value->text);
        const char *word = memcpy(list->words[list->count], text, length);
        if (row->choices != NULL)
            list->choices[list->count] =
                arguments_choice(arguments, option, word, row->choices, row->choice_count);
        text = text[length] == ',' ? text + length + 1 : NULL;
    }
}

/* Reads the numbers between the colons of A:B:C, and returns how many fields the text has. An empty
 * field is INFINITY, and a malformed one NAN. */
static size_t read_fields(const char *text, double fields[3])
{
    OWNED char *copy = memory_printf("%s", text);
    size_t count = 0;
    for (char *rest = copy, *field; (field = strsep(&rest, ":")) != NULL; count++)
        if (count < 3)
            fields[count] = *field == '\0' ? INFINITY : read_number(field);
    return count;
}

static void read_range(const Arguments *arguments, const Option *row, OptionValue *value)
{
    double fields[3] = {0, 0, 1};
    const size_t count = read_fields(value->text, fields);
    const double first = fields[0], last = fields[count > 1], step = fields[2];
    const bool is_stride = row->type == VALUE_STRIDE, is_open = is_stride && last == INFINITY;
    const bool is_ordered = is_whole(first, row->low) && (is_open || is_whole(last, first));
    if (!is_stride && (count > 2 || !is_ordered))
        arguments_reject(arguments, "--%s needs %s, or a range such as 4:12, not \"%s\"", row->name,
                         row->noun, value->text);
    if (count > 3 || !is_ordered || !is_whole(step, 1))
        arguments_reject(
            arguments, "--%s needs A, A:B or A:, and perhaps :STEP, with %g <= A <= B, not \"%s\"",
            row->name, row->low, value->text);
    value->first = (int64_t)first;
    value->last = is_open ? 0 : (int64_t)last;
    value->step = (int64_t)step;
}

static Grid read_grid(const Arguments *arguments, const Option *row, const char *text)
{
    double fields[3] = {0, 0, 1};
    const size_t count = read_fields(text, fields);
    const double from = fields[0], to = fields[count > 1], points = fields[2];
    const bool is_logarithmic = row->spacing == GRID_LOGARITHMIC;
    if ((count != 1 && count != 3) || !isfinite(from) || !isfinite(to) ||
        (is_logarithmic && fmin(from, to) < DBL_MIN))
        arguments_reject(arguments, "--%s needs FROM:TO:POINTS or one number%s, not \"%s\"",
                         row->name, is_logarithmic ? ", all above 0" : "", text);
    const int fewest = from == to ? 1 : 2;
    if (!is_whole(points, fewest) || points > GRID_MAX_POINTS)
        arguments_reject(arguments, "--%s %s: POINTS must be a whole number from %d to %d",
                         row->name, text, fewest, GRID_MAX_POINTS);
    return (Grid){from, to, (size_t)points, row->spacing};
}

static void read_value(const Arguments *arguments, size_t option, OptionValue *value)
{
    const Option *row = &arguments->program->options[option];
    value->real = row->absent;
    value->whole = value->first = value->last = (int64_t)row->absent;
    value->choice = (size_t)value->whole;
    if (value->text == NULL)
        return;
    switch (row->type) {
    case VALUE_TEXT:
        if (row->noun != NULL && *value->text == '\0')
            arguments_reject(arguments, "--%s needs %s", row->name, row->noun);
        break;
    case VALUE_WHOLE:
        value->whole = arguments_whole(arguments, option, value->text);
        break;
    case VALUE_REAL:
        value->real = read_bounded(arguments, option, value->text, false);
        break;
    case VALUE_RANGE:
    case VALUE_STRIDE:
        read_range(arguments, row, value);
        break;
    case VALUE_CHOICE:
        value->choice =
            arguments_choice(arguments, option, value->text, row->choices, row->choice_count);
        break;
    case VALUE_LIST:
        read_list(arguments, option, value);
        break;
    case VALUE_GRID:
        value->grid = read_grid(arguments, row, value->text);
        break;
    }
}

Arguments arguments_parse(const Program *program, int argc, char **argv)
{
    gsl_set_error_handler_off();
    const GetoptTables names = getopt_tables(program);
    Arguments arguments = {.program = program};
    for (int code; (code = next_option(&names, argc, argv)) != -1;) {
        if (code == CODE_HELP || code == 'h') {
            print_help(program);
            exit((int)table_end(NULL));
        }
        if (code == CODE_VERSION) {
            printf("%s (wormcorr) %s\n", program->name, version_text);
            exit((int)table_end(NULL));
        }
        if (code == ':')
            arguments_reject(&arguments, "%s needs a value", argv[optind - 1]);
        if (code == '?' && optopt > 0 && optopt < CODE_FIRST)
            arguments_reject(&arguments, "unknown option -%c", optopt);
        if (code == '?')
            arguments_reject(&arguments, "unknown option %s", argv[optind - 1]);
        arguments.values[find_option(program, code)].text = optarg != NULL ? optarg : "";
    }
    for (size_t option = 0; program->options[option].name != NULL; option++)
        read_value(&arguments, option, &arguments.values[option]);
    arguments.operands = (const char *const *)argv + optind;
    arguments.operand_count = (size_t)(argc - optind);
    return arguments;
}

void arguments_reject(const Arguments *arguments, const char *format, ...)
{
    char cause[1024];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    const char *name = arguments->program->name;
    exit(bad_input("%s: %s (see %s --help)", name, cause, name));
}
