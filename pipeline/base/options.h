/* Command lines. One description of a program gives its parser, its --help and its manual page.
 * Each option has a type, so that main() only reads values that have been checked. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pipeline/base/grid.h"
#include "pipeline/base/outcome.h"

enum { OPTIONS_MAX = 48, LIST_MAX = 32 };

typedef enum {
    VALUE_TEXT,
    VALUE_WHOLE,
    VALUE_REAL,
    VALUE_RANGE,
    VALUE_STRIDE,
    VALUE_CHOICE,
    VALUE_LIST,
    VALUE_GRID
} ValueType;

typedef struct {
    const char *name;  /* the long option without its dashes; NULL ends a program's options */
    const char *value; /* what --help calls the option's value, or NULL for a flag */
    const char *help;
    ValueType type;
    double low, high;           /* the least and the greatest number that the option takes */
    double absent;              /* the default: a number, or the index of a choice */
    const char *const *choices; /* the words that the option takes, or NULL for any */
    size_t choice_count;
    Spacing spacing;
    const char *noun; /* completes the message "--option needs ...", as "a folder" does */
    char letter;      /* the short option, as 'o' for -o, or 0 */
    bool is_newer;    /* added after 1.1.0, so an ambiguous abbreviation means an older option */
} Option;

/* An option is declared as {name, value, help, TYPE}, with one of these macros as its TYPE. */
#define FLAG .type = VALUE_TEXT
#define TEXT .type = VALUE_TEXT
#define NONEMPTY(what) .type = VALUE_TEXT, .noun = (what)
#define WHOLE(least, most, or_else) VALUE_WHOLE, .low = (least), .high = (most), .absent = (or_else)
#define REAL(least, most, or_else) VALUE_REAL, .low = (least), .high = (most), .absent = (or_else)
#define CHOICE_OF(names, count) VALUE_CHOICE, .choices = (names), .choice_count = (count)
#define CHOICE(...)                                 \
    CHOICE_OF(((const char *const[]){__VA_ARGS__}), \
              sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))
#define LIST .type = VALUE_LIST
#define LIST_OF(names, count) VALUE_LIST, .choices = (names), .choice_count = (count)
#define GRID(how) VALUE_GRID, .spacing = (how)
/* An option whose value is A or A:B, in whole numbers. */
#define RANGE(what, least, or_else) VALUE_RANGE, .noun = (what), .low = (least), .absent = (or_else)
/* As RANGE, but B may be empty and :STEP may follow. */
#define STRIDE(least) VALUE_STRIDE, .low = (least)

typedef struct {
    const char *name;
    const char *summary;     /* one line that says what the program does */
    const char *usage;       /* what follows the program's name in the line "Usage:" */
    const char *description; /* paragraphs, which --help wraps */
    const char *example;     /* command lines that --help shows as examples */
    Option options[OPTIONS_MAX];
} Program;

/* The words between the commas of an option's value. An absent option has none. */
typedef struct {
    size_t count;
    char words[LIST_MAX][64];
    size_t choices[LIST_MAX]; /* each word's index among the choices of a LIST_OF option */
} List;

/* The value of one option. The option's type decides which members beside `text` are set. */
typedef struct {
    const char *text; /* the value as typed: NULL if the option is absent, and "" for a flag */
    int64_t whole;
    double real;
    size_t choice;             /* the index of the given word among the option's choices */
    int64_t first, last, step; /* A:B:STEP of a range or a stride; `last` is 0 if B is empty */
    List list;
    Grid grid; /* the FROM:TO:POINTS of a GRID option; 0 points if the option is absent */
} OptionValue;

typedef struct {
    const Program *program;
    OptionValue values[OPTIONS_MAX]; /* in the order of the program's options */
    const char *const *operands;
    size_t operand_count;
} Arguments;

/* The first call of every main: reads and checks every option, and turns off GSL's aborting error
 * handler. Exits after --help, --version or a bad option. */
Arguments arguments_parse(const Program *program, int argc, char **argv);

/* Reports bad usage, with a pointer to --help, and exits with BAD_INPUT. */
_Noreturn void arguments_reject(const Arguments *arguments, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether the option, of any type, was given. */
static inline bool arguments_flag(const Arguments *arguments, size_t option)
{
    return arguments->values[option].text != NULL;
}

/* Reads one word of an option as a whole number within the option's limits, or exits. */
int64_t arguments_whole(const Arguments *arguments, size_t option, const char *word);
/* The index of one word of an option among `names`. Exits if the word is none of them. */
size_t arguments_choice(const Arguments *arguments, size_t option, const char *word,
                        const char *const *names, size_t count);
