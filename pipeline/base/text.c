#include "pipeline/base/text.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/base/memory.h"

typedef enum { ENCODING_UTF8, ENCODING_UTF16_LITTLE, ENCODING_UTF16_BIG } Encoding;

enum { LONGEST_CHARACTER = 4 };

/* Codes that stand for no character: the end of input, invalid UTF-16, and a character to skip. */
enum { END = -1, BROKEN = -2, NOTHING = -3 };

struct Text {
    Stream *stream;
    Encoding encoding;
    bool after_return;
    size_t line_number;
    char *line;
    size_t line_capacity;
};

/* UTF-16 is known by its byte-order mark, or else by the zero byte in its first character. */
static Encoding detect_encoding(Stream *stream)
{
    if (stream_fill(stream, 2) < 2)
        return ENCODING_UTF8;
    const unsigned char first = stream->buffer[0], second = stream->buffer[1];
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
    const unsigned char *bytes = text->stream->buffer + text->stream->start++;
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
    text->stream->start += length - 1;
    return code;
}

static int32_t take_utf16_unit(Text *text)
{
    if (text->stream->end - text->stream->start < 2)
        return BROKEN;
    const unsigned char *bytes = text->stream->buffer + text->stream->start;
    const size_t high = text->encoding == ENCODING_UTF16_LITTLE;
    text->stream->start += 2;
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

/* The ASCII form of a character that word processors, web pages or old editors put into text. */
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
    case 0xFF08 ... 0xFF09: /* full-width brackets */
        return '(' + (code - 0xFF08);
    case 0x0080 ... 0x009F: /* unknown: control codes in Latin-1, but letters in other code pages */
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
    const size_t waiting = stream_fill(text->stream, LONGEST_CHARACTER);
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

Text *text_create(Stream *stream)
{
    Text *text = memory_allocate(1, sizeof *text);
    text->stream = stream;
    text->encoding = detect_encoding(stream);
    return text;
}

void text_close(Text *text)
{
    if (text == NULL)
        return;
    stream_close(text->stream);
    free(text->line);
    free(text);
}

/* Appends the printable ASCII at the front of the stream to the line, without decoding, for speed.
 * Leaves room in the line for one more character and the closing zero byte. */
static size_t copy_plain(Text *text, size_t length)
{
    const unsigned char *bytes = text->stream->buffer + text->stream->start;
    const size_t waiting =
        text->encoding == ENCODING_UTF8 ? text->stream->end - text->stream->start : 0;
    size_t count = 0;
    while (count < waiting && bytes[count] >= ' ' && bytes[count] < 0x80)
        count++;
    if (length + count + LONGEST_CHARACTER >= text->line_capacity) {
        text->line_capacity = 2 * (length + count + LONGEST_CHARACTER);
        text->line = memory_resize(text->line, text->line_capacity, 1);
    }
    memcpy(text->line + length, bytes, count);
    text->stream->start += count;
    text->after_return &= count == 0;
    return count;
}

Outcome text_next(Text *text, char **line)
{
    *line = NULL;
    const Stream *stream = text->stream;
    const size_t number = text->line_number + 1;
    size_t length = 0;
    int32_t code = NOTHING;
    while (code != END && code != '\n') {
        length += copy_plain(text, length);
        code = next_character(text);
        TRY(stream_check(stream));
        if (code >= ' ' || code == '\t')
            length += encode_utf8(code, text->line + length);
        else if (code == BROKEN)
            return bad_input("%s:%zu: not a text %s: it starts as UTF-16, but is not", stream->name,
                             number, stream->limits.noun);
        else if (code >= 0 && code != '\n')
            return bad_input("%s:%zu: not a text %s: it holds the control character 0x%02X",
                             stream->name, number, stream->limits.noun, (unsigned)code);
        if (length > stream->limits.line_bytes)
            return bad_input("%s:%zu: the line is too long; the limit is %zu bytes", stream->name,
                             number, stream->limits.line_bytes);
    }
    if (code == '\n' || length > 0) {
        text->line[length] = '\0';
        text->line_number = number;
        *line = text->line;
    }
    return DONE;
}

const char *text_name(const Text *text)
{
    return text->stream->name;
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
