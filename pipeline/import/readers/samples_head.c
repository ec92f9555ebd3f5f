/* Reads the # lines that --show samples prints above its table, from which --resampled recovers
 * each column's status and systematic error:
 *
 *     # samples: row 0 is from all the data; read with --resampled jackknife
 *     # column: mass status=mixed_states systematic=0.00123
 *     # not ok: mass (mixed_states) mass2 (noisy)
 */
#include <stdio.h>
#include <string.h>

#include "pipeline/base/number.h"
#include "pipeline/import/readers/array.h"

static const char BLANKS[] = " \t";

/* The status with this name, or STATUS_COUNT if there is none. */
static Status status_named(const char *name)
{
    Status status = 0;
    while (status < STATUS_COUNT && strcmp(name, status_name(status)) != 0)
        status++;
    return status;
}

/* The text after the prefix, or NULL if the text is NULL or starts otherwise. */
static char *after(char *text, const char *prefix)
{
    return text != NULL && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix)
                                                                      : NULL;
}

/* The stored status and systematic error of the column `name`. A new name starts with `status`. */
static ColumnNote *find_note(SamplesHead *head, const char *name, Status status)
{
    const size_t count = head->names.count, index = dictionary_index(&head->names, name);
    if (index == count) {
        head->notes = list_grow(head->notes, count, sizeof *head->notes);
        head->notes[index] = (ColumnNote){status, 0};
    }
    return &head->notes[index];
}

/* Records a column's status and systematic error. A column named twice keeps the worse of each. */
static Outcome add_note(SamplesHead *head, const char *name, const char *status_text,
                        double systematic, const char *place)
{
    const Status status = status_named(status_text);
    if (status == STATUS_COUNT)
        return bad_input("%s: unknown status \"%.40s\"", place, status_text);
    ColumnNote *note = find_note(head, name, status);
    *note = note_worse(*note, (ColumnNote){status, systematic});
    head->gravest = status_worse(head->gravest, status);
    head->is_jackknife = true;
    return DONE;
}

/* Reads "NAME status=STATUS systematic=NUMBER". Further words KEY=VALUE are passed over. */
static Outcome read_column(SamplesHead *head, char *words, const char *place)
{
    const char *name = strtok_r(words, BLANKS, &words), *status = NULL;
    double systematic = NAN;
    char *word = NULL;
    while ((word = strtok_r(NULL, BLANKS, &words)) != NULL && strchr(word, '=') != NULL) {
        status = after(word, "status=") != NULL ? after(word, "status=") : status;
        if (after(word, "systematic=") != NULL &&
            number_real(after(word, "systematic="), '.', &systematic) != NUMBER_OK)
            break;
    }
    if (word != NULL || status == NULL || !(systematic >= 0))
        return bad_input("%s: expected \"# column: NAME status=STATUS systematic=ERROR\", with an "
                         "error of 0 or more",
                         place);
    return add_note(head, name, status, systematic, place);
}

/* Reads "NAME (STATUS) NAME (STATUS) ...". A name may have blanks here, for which the table's
 * header has underscores, and may end in brackets of its own. */
static Outcome read_not_ok(SamplesHead *head, char *words, const char *place)
{
    for (char *name = words, *end = NULL; *(name += strspn(name, BLANKS)) != '\0'; name = end + 1) {
        char *status = strstr(name, " (");
        while (status != NULL && after(end = strchr(status, ')'), ") (") != NULL)
            status = end + 1;
        if (status == NULL || end == NULL)
            return bad_input("%s: expected \"# not ok: NAME (STATUS) NAME (STATUS) ...\"", place);
        *status = *end = '\0';
        for (char *blank = name; (blank = strpbrk(blank, BLANKS)) != NULL;)
            *blank = '_';
        TRY(add_note(head, name, status + 2, 0, place));
    }
    return DONE;
}

/* Whether the second word of the text is the name of a status, in brackets. */
static bool names_status(const char *text)
{
    char name[32] = "";
    return sscanf(text, "%*s (%31[a-z_]", name) == 1 && status_named(name) != STATUS_COUNT;
}

Outcome samples_head_add(SamplesHead *head, const char *comment, const char *file, size_t line)
{
    OWNED char *text = memory_printf("%s", comment), *place = memory_printf("%s:%zu", file, line);
    char *column = after(text, "column:"), *not_ok = after(text, "not ok:");
    head->is_jackknife |= after(text, "samples:") && strstr(text, "--resampled jackknife");
    /* A user's comment may start with "column:" too, so ask for a further sign that the line is
     * ours. */
    if (column != NULL &&
        (head->is_jackknife || strstr(column, "status=") || strstr(column, "systematic=")))
        return read_column(head, column, place);
    if (not_ok != NULL && (head->is_jackknife || names_status(not_ok)))
        return read_not_ok(head, not_ok, place);
    return DONE;
}

ColumnNote samples_head_note(SamplesHead *head, const char *name)
{
    return *find_note(head, name != NULL ? name : "", head->gravest);
}
