/* Lines of text, however they were saved. A line comes out as UTF-8 without its line break, from
 * UTF-8, UTF-16 or Latin-1, with or without byte-order marks, and with LF, CRLF or CR line ends.
 * Typographic spaces, minus signs and quotes become their ASCII forms. Memory does not grow with
 * the length of the file. */
#pragma once

#include "pipeline/base/stream.h"

typedef struct Text Text;

/* Starts to read lines from the stream, which text_close() will close. */
Text *text_create(Stream *stream);
void text_close(Text *text);

/* Sets *line to the next line, or to NULL after the last. The caller may change the line, which
 * lasts until the next call. */
Outcome text_next(Text *text, char **line);

/* The file's name and the number of the line last read, for messages. */
const char *text_name(const Text *text);
size_t text_line_number(const Text *text);

/* Whether a line starts as other programs' comments do, with %, ! or two slashes. */
bool text_is_foreign_comment(const char *line);

/* Cuts the characters of `set` off both ends of the string, in place, and returns the new start. */
char *text_trim(char *string, const char *set);
