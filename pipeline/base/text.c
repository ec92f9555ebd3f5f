#include "pipeline/base/text.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "pipeline/base/memory.h"

typedef enum { ENCODING_UTF8, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } Encoding;

enum { BUFFER_BYTES = 1 << 16, LONGEST_CHARACTER = 4 };

/* What decoding gives in place of a character. */
enum { END = -1, BROKEN = -2, NOTHING = -3 };

struct Text {
    const char *name;
    TextLimits limits;
    FILE *file;
    int error; /* the errno of a read that failed */
    Encoding encoding;
    unsigned char buffer[BUFFER_BYTES];
    size_t start, end; /* the bytes of the buffer that are yet to be decoded */
    size_t bytes_read;
    bool after_return;
    size_t line_number;
    char *line;
    size_t line_capacity;
};

/* Makes sure of a whole character in the buffer, and returns how many bytes wait there. */
static size_t fill(Text *text)
{
    const size_t waiting = text->end - text->start;
    if (waiting >= LONGEST_CHARACTER || feof(text->file) || text->error != 0)
        return waiting;
    memmove(text->buffer, text->buffer + text->start, waiting);
    const size_t count = fread(text->buffer + waiting, 1, BUFFER_BYTES - waiting, text->file);
    if (ferror(text->file))
        text->error = errno;
    text->bytes_read += count;
    text->start = 0;
    text->end = waiting + count;
    return text->end;
}

/* Without a mark, UTF-16 shows by the zero half of its first character. */
static Encoding detect_encoding(Text *text)
{
    if (fill(text) < 2)
        return ENCODING_UTF8;
    const unsigned char first = text->buffer[0], second = text->buffer[1];
    if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0))
        return ENCODING_UTF16_LITTLE;
    if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0))
        return ENCODING_UTF16_BIG;
    return ENCODING_UTF8;
}

/* A byte that starts no UTF-8 sequence is taken as Latin-1. That can misspell a name from another
 * code page, but never change a number. */
static int32_t decode_utf8(Text *text, size_t waiting)
{
    static const int32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = text->buffer + text->start++;
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC2 || bytes[0] > 0xF4 || length > waiting)
        return bytes[0];
    int32_t code = bytes[0] & (0x7F >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return bytes[0];
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < least[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
        return bytes[0];
    text->start += length - 1;
    return code;
}

static int32_t take_utf16_unit(Text *text)
{
    if (text->end - text->start < 2)
        return BROKEN;
    const unsigned char *bytes = text->buffer + text->start;
    const size_t high = text->encoding == ENCODING_UTF16_LITTLE;
    text->start += 2;
    return bytes[high] << 8 | bytes[1 - high];
}

static int32_t decode_utf16(Text *text)
{
    const int32_t first = take_utf16_unit(text);
    if (first < 0xD800 || first >= 0xE000)
        return first;
    const int32_t second = take_utf16_unit(text);
    if (first >= 0xDC00 || second < 0xDC00 || second >= 0xE000)
        return BROKEN;
    return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

/* What word processors, web pages and old editors put into text. */
static int32_t plain_form(int32_t code)
{
    switch (code) {
    case '\f':
    case 0x00A0: /* no-break space */
    case 0x2000 ... 0x200A:
    case 0x202F:
    case 0x3000:
        return ' ';
    case 0x2013: /* en dash */
    case 0x2212: /* minus sign */
        return '-';
    case 0x2018 ... 0x2019:
        return '\'';
    case 0x201C ... 0x201E:
        return '"';
    case 0x0080 ... 0x009F: /* controls in Latin-1, and letters in other code pages */
        return 0xFFFD;
    case 0x001A: /* the end-of-file mark of DOS */
    case 0x200B: /* zero-width space */
    case 0xFEFF: /* byte-order mark, which joined files have in the middle too */
        return NOTHING;
    default:
        return code;
    }
}

static int32_t next_character(Text *text)
{
    const size_t waiting = fill(text);
    if (waiting == 0)
        return END;
    const int32_t code =
        text->encoding == ENCODING_UTF8 ? decode_utf8(text, waiting) : decode_utf16(text);
    const bool ends_crlf = text->after_return && code == '\n';
    text->after_return = code == '\r';
    return ends_crlf ? NOTHING : code == '\r' ? '\n' : plain_form(code);
}

static size_t encode_utf8(int32_t code, char *bytes)
{
    static const int32_t lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(lead[length] | code);
    return length;
}

static Text *text_from_file(const char *name, FILE *file, const TextLimits *limits)
{
    Text *text = memory_allocate(1, sizeof *text);
    text->name = name;
    text->limits = *limits;
    text->file = file;
    text->encoding = detect_encoding(text);
    return text;
}

static Outcome refuse_size(const Text *text)
{
    return bad_input("%s: too large for a %s; the limit is %zu MiB", text->name, text->limits.noun,
                     text->limits.file_bytes >> 20);
}

Outcome text_open(Text **text, const char *path, const TextLimits *limits)
{
    *text = NULL;
    const bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (file == NULL)
        return bad_input("%s: cannot open: %s", path, strerror(errno));
    Text *opened = text_from_file(standard ? "standard input" : path, file, limits);
    struct stat about;
    if (fstat(fileno(file), &about) == 0 && (uintmax_t)about.st_size > limits->file_bytes) {
        const Outcome outcome = refuse_size(opened);
        text_close(opened);
        return outcome;
    }
    *text = opened;
    return DONE;
}

Text *text_from_string(const char *name, const char *string, const TextLimits *limits)
{
    /* Not every libc opens an empty buffer. */
    string = *string != '\0' ? string : "\n";
    return text_from_file(name, memory_require(fmemopen((void *)string, strlen(string), "r")),
                          limits);
}

void text_close(Text *text)
{
    if (text == NULL)
        return;
    if (text->file != stdin)
        fclose(text->file);
    free(text->line);
    free(text);
}

/* Copies the ASCII that waits in the buffer, which is nearly all of a table, without decoding it.
 * Leaves room in the line for one more character and its end. */
static size_t copy_plain(Text *text, size_t length)
{
    const unsigned char *bytes = text->buffer + text->start;
    const size_t waiting = text->encoding == ENCODING_UTF8 ? text->end - text->start : 0;
    size_t count = 0;
    while (count < waiting && bytes[count] >= ' ' && bytes[count] < 0x80)
        count++;
    if (length + count + LONGEST_CHARACTER >= text->line_capacity) {
        text->line_capacity = 2 * (length + count + LONGEST_CHARACTER);
        text->line = memory_resize(text->line, text->line_capacity, 1);
    }
    memcpy(text->line + length, bytes, count);
    text->start += count;
    text->after_return &= count == 0;
    return count;
}

Outcome text_next(Text *text, char **line)
{
    *line = NULL;
    const size_t number = text->line_number + 1;
    size_t length = 0;
    int32_t code = NOTHING;
    while (code != END && code != '\n') {
        length += copy_plain(text, length);
        code = next_character(text);
        if (code >= ' ' || code == '\t')
            length += encode_utf8(code, text->line + length);
        else if (code == BROKEN)
            return bad_input("%s:%zu: not a text %s: it starts as UTF-16, but is not", text->name,
                             number, text->limits.noun);
        else if (code >= 0 && code != '\n')
            return bad_input("%s:%zu: not a text %s: it holds the control character 0x%02X",
                             text->name, number, text->limits.noun, (unsigned)code);
        if (length > text->limits.line_bytes)
            return bad_input("%s:%zu: the line is too long; the limit is %zu bytes", text->name,
                             number, text->limits.line_bytes);
        if (text->bytes_read > text->limits.file_bytes)
            return refuse_size(text);
    }
    if (text->error != 0)
        return bad_input("%s: cannot read: %s", text->name, strerror(text->error));
    if (code == '\n' || length > 0) {
        text->line[length] = '\0';
        text->line_number = number;
        *line = text->line;
    }
    return DONE;
}

const char *text_name(const Text *text)
{
    return text->name;
}

size_t text_line_number(const Text *text)
{
    return text->line_number;
}

bool text_is_foreign_comment(const char *line)
{
    return *line == '%' || *line == '!' || strncmp(line, "//", 2) == 0;
}

char *text_trim(char *string, const char *set)
{
    string += strspn(string, set);
    size_t length = strlen(string);
    while (length > 0 && strchr(set, string[length - 1]) != NULL)
        length--;
    string[length] = '\0';
    return string;
}
