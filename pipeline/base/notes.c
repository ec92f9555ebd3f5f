#include "pipeline/base/notes.h"

#include <stdio.h>
#include <string.h>

/* One `#` line, as indices into Notes.texts and Notes.parts. `depth` is its number of keys. */
typedef struct {
    uint32_t text, part, depth;
} Note;

static const Note *list_of(const Notes *notes, size_t *count)
{
    *count = notes->list.size / sizeof(Note);
    return (const Note *)notes->list.bytes;
}

/* Counts the block of rows that the first `most` leading columns name, and the blocks that enclose
 * it, as mu=0.8 encloses mu=0.8 correlator=radial. Returns a Note for that block, without text. */
static Note find_part(Notes *notes, const Lead *lead, size_t most)
{
    char keys[sizeof *lead + 1] = "", *end = keys;
    Note note = {.part = dictionary_index(&notes->parts, keys)};
    const char *name = lead->names, *cell = lead->cells;
    while (*name != '\0' && note.depth < most) {
        const int name_size = (int)strcspn(name, "\t"), cell_size = (int)strcspn(cell, "\t");
        end += sprintf(end, "%s%.*s=%.*s", end > keys ? " " : "", name_size, name, cell_size, cell);
        name += name_size + (name[name_size] != '\0');
        cell += cell_size + (cell[cell_size] != '\0');
        const size_t known = notes->parts.count;
        note.part = dictionary_index(&notes->parts, keys);
        notes->parts_at[++note.depth] += notes->parts.count - known;
    }
    return note;
}

void notes_count_part(Notes *notes, const Lead *lead)
{
    find_part(notes, lead, SIZE_MAX);
}

/* Adds a `#` line, unless its block of rows has it already. Lines on the whole table may repeat. */
static void add(Notes *notes, Note note, const char *text)
{
    OWNED char *key = memory_printf("%c%s", '0' + note.depth, text);
    note.text = dictionary_index(&notes->texts, key);
    const size_t known = notes->seen.count;
    if (note.depth == 0 || dictionary_number(&notes->seen, &note, sizeof note) == known)
        buffer_append(&notes->list, &note, sizeof note);
}

static const char *text_of(const Notes *notes, Note note)
{
    return dictionary_key(&notes->texts, note.text) + 1;
}

void notes_add(Notes *notes, const Lead *lead, const char *text)
{
    add(notes, find_part(notes, lead, SIZE_MAX), text);
}

void notes_copy(Notes *copy, const Notes *source, const Lead *lead)
{
    size_t count = 0;
    for (const Note *list = list_of(source, &count); copy->copied < count; copy->copied++) {
        const Note theirs = list[copy->copied], ours = find_part(copy, lead, theirs.depth);
        if (strcmp(dictionary_key(&source->parts, theirs.part),
                   dictionary_key(&copy->parts, ours.part)) == 0)
            add(copy, ours, text_of(source, theirs));
    }
}

static void print_note(Buffer *head, const char *keys, const char *text)
{
    OWNED char *line =
        keys != NULL ? memory_printf("# [%s] %s\n", keys, text) : memory_printf("# %s\n", text);
    buffer_append(head, line, strlen(line));
}

void notes_print(const Notes *notes, Buffer *head)
{
    size_t count = 0;
    const Note *list = list_of(notes, &count);
    OWNED size_t *holders = memory_allocate(notes->texts.count, sizeof *holders);
    for (size_t i = 0; i < count; i++)
        if (list[i].depth == 0 || ++holders[list[i].text] == notes->parts_at[list[i].depth])
            print_note(head, NULL, text_of(notes, list[i]));
    for (size_t i = 0; i < count; i++)
        if (list[i].depth > 0 && holders[list[i].text] < notes->parts_at[list[i].depth])
            print_note(head, dictionary_key(&notes->parts, list[i].part), text_of(notes, list[i]));
}

void notes_free(Notes *notes)
{
    dictionary_free(&notes->texts);
    dictionary_free(&notes->parts);
    dictionary_free(&notes->seen);
    buffer_free(&notes->list);
}
