#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "pipeline/base/number.h"
#include "pipeline/base/options.h"
#include "pipeline/base/show.h"
#include "pipeline/base/table.h"
#include "pipeline/base/text.h"

enum { OPTION_TSV, OPTION_ROWS, OPTION_VARYING };

static const Program program = {
    .name = "worm-show",
    .summary = "Print a table aligned and rounded, or pick its columns and rows.",
    .usage = "[TABLE] [COLUMN[=VALUE,...]]... [OPTION...]",
    .description =
        "TABLE is a tab-separated table, as the other programs print it. It is the first word that "
        "names a readable file, or else standard input, which - names too.\n\n"
        "Every other word names a column to print. A word such as t=0,4, 't<8' or 'mu>0.5' also "
        "keeps only the rows that meet it. Without such words, the whole table is printed with its "
        "# lines.\n\n"
        "An error is rounded to two digits. A value keeps six, or more if it needs them to reach "
        "the second digit of its error.",
    .example = "worm-jack run.h5 | worm-show observable=energy,density value error status\n"
               "worm-show masses.tsv mu mass error --rows status=ok --tsv",
    .options =
        {
            [OPTION_TSV] = {"tsv", NULL, "only pick: keep the tabs, every digit and the # lines",
                            FLAG},
            [OPTION_ROWS] = {"rows", "'WORD...'",
                             "keep only the rows that meet these conditions, which pick no column",
                             TEXT},
            [OPTION_VARYING] = {"varying", NULL,
                                "leave out the columns, other than status, in which all rows agree",
                                FLAG},
        },
};

/* A test of one column's cells, such as t=0,4 or mu>0.5. */
typedef struct {
    size_t column;
    char relation;      /* '=', '<' or '>', or '\0' for a word that only names its column */
    const char *wanted; /* the text after the relation */
} Condition;

/* Whether a cell meets a condition. Numbers compare by value, so 0.50 equals 0.5, but above 2^53
 * they compare as text, since two seeds can round to the same double. */
static bool meets(const Condition *condition, const char *cell)
{
    const double value = number_or_nan(cell);
    if (condition->relation == '<')
        return value < number_or_nan(condition->wanted);
    if (condition->relation == '>')
        return value > number_or_nan(condition->wanted);
    OWNED char *list = memory_printf("%s", condition->wanted);
    for (char *rest = list, *word; (word = strsep(&rest, ",")) != NULL;)
        if (strcmp(word, cell) == 0 || (fabs(value) < 0x1p53 && value == number_or_nan(word)))
            return true;
    return false;
}

/* The column whose name is the first `length` characters of the word, or table->columns. */
static size_t find_column(const TableCells *table, const char *word, size_t length)
{
    size_t i = 0;
    while (i < table->columns &&
           (strncmp(table->cells[i], word, length) != 0 || table->cells[i][length] != '\0'))
        i++;
    return i;
}

static Outcome read_word(const TableCells *table, const char *name, const char *word,
                         Condition *condition)
{
    /* A column's own name may contain <, > or =, as <plaquette> does, so try the whole word
     * first. */
    const bool is_name = find_column(table, word, strlen(word)) < table->columns;
    const size_t length = is_name ? strlen(word) : strcspn(word, "=<>");
    const char relation = word[length];
    *condition =
        (Condition){find_column(table, word, length), relation, word + length + (relation != '\0')};
    if (condition->column == table->columns) {
        OWNED char *names = NULL;
        for (size_t i = 0; i < table->columns && i <= LIST_MAX; i++)
            memory_append(&names, " %s", i < LIST_MAX ? table->cells[i] : "...");
        return bad_input("%s: there is no column \"%.*s\" among:%s", name, (int)length, word,
                         names);
    }
    if ((relation == '<' || relation == '>') && isnan(number_or_nan(condition->wanted)))
        return bad_input("%s: \"%s\" needs one number after the %c", name, word, relation);
    return DONE;
}

static void keep_rows(TableCells *table, const Condition *condition)
{
    size_t kept = 1;
    for (size_t row = 1; row < table->rows; row++) {
        char **cells = table->cells + row * table->columns;
        if (condition->relation == '\0' || meets(condition, cells[condition->column]))
            memmove(table->cells + kept++ * table->columns, cells, table->columns * sizeof *cells);
    }
    table->rows = kept;
}

static bool varies(const TableCells *table, size_t column)
{
    for (size_t row = 2; row < table->rows; row++)
        if (strcmp(table->cells[row * table->columns + column],
                   table->cells[table->columns + column]) != 0)
            return true;
    return table->rows < 3 || strcmp(table->cells[column], "status") == 0;
}

static size_t count_cells(const char *line)
{
    size_t count = 1;
    for (; *line != '\0'; line++)
        count += *line == '\t';
    return count;
}

/* Sorts the text's lines into `#` lines and the rest, and checks that the rest is a table. */
static Outcome read_lines(Text *text, Buffer *notes, Buffer *lines)
{
    size_t columns = 0;
    for (char *line = NULL;;) {
        TRY(text_next(text, &line));
        if (line == NULL)
            return columns > 0 ? DONE : bad_input("%s: holds no table", text_name(text));
        if (line[strspn(line, " \t")] == '\0')
            continue;
        const size_t count = *line == '#' ? columns : count_cells(line);
        if (columns == 0 && count == 1 && strpbrk(line, " ,;") != NULL)
            return bad_input(
                "%s:%zu: needs the names of the columns, with tabs between them, not \"%.40s\"",
                text_name(text), text_line_number(text), line);
        if (columns > 0 && count != columns)
            return bad_input(
                "%s:%zu: this row has %zu cells between tabs, but the table has %zu columns",
                text_name(text), text_line_number(text), count, columns);
        columns = count;
        Buffer *kind = *line == '#' ? notes : lines;
        buffer_append(kind, line, strlen(line));
        buffer_append(kind, "\n", 1);
    }
}

/* Takes off the blanks around each cell, and the quotes that R and spreadsheets put there. */
static void unquote(TableCells *table)
{
    for (size_t i = 0; i < table->rows * table->columns; i++) {
        char *cell = text_trim(table->cells[i], " ");
        const size_t length = strlen(cell);
        const bool is_quoted = length >= 2 && cell[0] == '"' && cell[length - 1] == '"';
        cell[length - is_quoted] = '\0';
        table->cells[i] = cell + is_quoted;
    }
}

/* Keeps the rows that the arguments ask for, and lists the columns to print in `picked`. The
 * operand `path` is the table's file, and so is not read as a column's name. */
static Outcome pick(const Arguments *arguments, const char *path, const char *name,
                    TableCells *table, size_t *picked, size_t *count)
{
    Condition condition;
    const char *listed = arguments->values[OPTION_ROWS].text;
    OWNED char *rows = memory_printf("%s", listed != NULL ? listed : "");
    for (char *rest = NULL, *word = strtok_r(rows, " ;", &rest); word != NULL;
         word = strtok_r(NULL, " ;", &rest)) {
        TRY(read_word(table, name, word, &condition));
        if (condition.relation == '\0')
            return bad_input("%s: --rows needs conditions such as t=0,4, not \"%s\"", name, word);
        keep_rows(table, &condition);
    }
    size_t named = 0;
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (arguments->operands[i] != path) {
            TRY(read_word(table, name, arguments->operands[i], &condition));
            keep_rows(table, &condition);
            picked[named++] = condition.column;
        }
    for (size_t i = 0; i < (named > 0 ? named : table->columns); i++) {
        picked[*count] = named > 0 ? picked[i] : i;
        *count += !arguments_flag(arguments, OPTION_VARYING) || varies(table, picked[*count]);
    }
    return DONE;
}

static Outcome show(const Arguments *arguments, const char *path, Text *text)
{
    SCOPED(buffer_free) Buffer notes = {0}, lines = {0};
    TRY(read_lines(text, &notes, &lines));
    TableCells table = show_split(lines.bytes);
    OWNED char **cells = table.cells;
    unquote(&table);
    OWNED size_t *picked =
        memory_allocate(arguments->operand_count + table.columns, sizeof *picked);
    size_t count = 0;
    TRY(pick(arguments, path, text_name(text), &table, picked, &count));

    const bool as_tsv = arguments_flag(arguments, OPTION_TSV);
    const bool picks_columns =
        arguments->operand_count > (path != NULL) || arguments_flag(arguments, OPTION_VARYING);
    if (notes.size > 0 && (as_tsv || !picks_columns))
        fputs(notes.bytes, stdout);
    if (!as_tsv)
        show_aligned(&table, picked, count);
    for (size_t row = 0; as_tsv && row < table.rows; row++)
        for (size_t i = 0; i < count; i++) {
            fputs(cells[row * table.columns + picked[i]], stdout);
            putchar(i + 1 < count ? '\t' : '\n');
        }
    return table_end(NULL);
}

/* The first operand that is "-" or a readable file, or NULL. */
static const char *find_table(const Arguments *arguments)
{
    struct stat about;
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const char *word = arguments->operands[i];
        if (strcmp(word, "-") == 0 ||
            (access(word, R_OK) == 0 && stat(word, &about) == 0 && !S_ISDIR(about.st_mode)))
            return word;
    }
    return NULL;
}

int main(int argc, char **argv)
{
    const Arguments arguments = arguments_parse(&program, argc, argv);
    const char *path = find_table(&arguments);
    Stream *stream = NULL;
    /* Lines may be 256 MiB long, which is enough for ten million columns. */
    if ((path != NULL || !isatty(STDIN_FILENO)) &&
        stream_open(&stream, path != NULL ? path : "-", &(Limits){"table", 1 << 28, SIZE_MAX}) !=
            DONE)
        return BAD_INPUT;
    if (path == NULL && (stream == NULL || stream->end == 0))
        arguments_reject(&arguments,
                         "no table comes on standard input, and no word names a readable file");
    Text *text = text_create(stream);
    const Outcome outcome = show(&arguments, path, text);
    text_close(text);
    return (int)outcome;
}
