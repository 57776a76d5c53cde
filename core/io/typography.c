#include "core/io/typography.h"

#include "core/support/utf8.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    ESCAPE_LENGTH = 6
};

/* Rewrites a text from left to right, never writing ahead of where it reads. */
typedef struct rewriter {
    char *bytes;
    size_t read, written, size;
} rewriter;

/* The character at `at`, and its length. */
static size_t peek(const rewriter *text, size_t at, uint32_t *character)
{
    size_t length = hv_utf8_read(text->bytes + at, text->size - at, character);
    return length ? length : 1;
}

static void keep(rewriter *text, size_t length)
{
    if (text->written != text->read)
        memmove(text->bytes + text->written, text->bytes + text->read, length);
    text->read += length;
    text->written += length;
}

static void replace(rewriter *text, size_t length, char plain)
{
    text->read += length;
    text->bytes[text->written++] = plain;
}

static void finish(const rewriter *text, hv_buffer *buffer)
{
    buffer->size = text->written;
    buffer->bytes[buffer->size] = '\0';
}

static bool is_wide_space(uint32_t c)
{
    return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x205F || c == 0x3000;
}

/* Zero-width space, direction marks and word joiner. */
static bool is_invisible(uint32_t c)
{
    return c == 0x200B || c == 0x200E || c == 0x200F || c == 0x2060 || (c >= 0x202A && c <= 0x202E);
}

static size_t ordinary_length(const char *bytes)
{
    size_t length = 0;
    while (bytes[length] && (unsigned char)bytes[length] < 0x80 && bytes[length] != '`')
        length++;
    return length;
}

void hv_plain_spacing(hv_buffer *text)
{
    rewriter edit = {.bytes = text->bytes, .size = text->size};
    for (keep(&edit, ordinary_length(edit.bytes)); edit.read < edit.size;
         keep(&edit, ordinary_length(edit.bytes + edit.read))) {
        uint32_t character = 0;
        size_t length = peek(&edit, edit.read, &character);
        bool starts_line = edit.written == 0 || edit.bytes[edit.written - 1] == '\n';
        if (is_wide_space(character)) {
            replace(&edit, length, ' ');
        } else if (is_invisible(character)) {
            edit.read += length;
        } else if (starts_line && strncmp(edit.bytes + edit.read, "```", 3) == 0) {
            replace(&edit, 1, '#');
            replace(&edit, 1, ' ');
        } else {
            keep(&edit, length);
        }
    }
    finish(&edit, text);
}

static bool is_dash(uint32_t c)
{
    return c == '-' || (c >= 0x2010 && c <= 0x2015) || c == 0x2212;
}

static bool is_curly_quote(uint32_t c)
{
    return c >= 0x2018 && c <= 0x201F;
}

/* A line's indentation and, if it starts a list entry, the dash. */
static void rewrite_line_start(rewriter *text)
{
    const char *line = text->bytes + text->read;
    size_t indent = strspn(line, " \t");
    if (line[indent] == '\0' || line[indent] == '\n' || line[indent] == '#') {
        while (indent-- > 0)
            replace(text, 1, ' ');
        return;
    }
    keep(text, indent);
    uint32_t character = 0;
    size_t length = peek(text, text->read, &character);
    size_t gap = strspn(text->bytes + text->read + length, " \t");
    if (!is_dash(character) || gap == 0)
        return;
    replace(text, length, '-');
    while (gap-- > 0)
        replace(text, 1, ' ');
}

/* The curly quote before `end` that a value could end with, or `end`. Others may be primes. */
static size_t closing_quote(const rewriter *text, size_t at, size_t end)
{
    while (at < end) {
        uint32_t character = 0;
        size_t next = at + peek(text, at, &character);
        if (is_curly_quote(character) &&
            strchr("\n,:]}#", text->bytes[next + strspn(text->bytes + next, " \t")]))
            return at;
        at = next;
    }
    return end;
}

/* Quotes that open where a value starts and close where it could end. */
static void rewrite_quotes(rewriter *text, size_t end)
{
    bool value_starts = true;
    bool in_flow = false;
    while (text->read < end) {
        uint32_t character = 0;
        size_t length = peek(text, text->read, &character);
        if (value_starts && is_curly_quote(character)) {
            size_t close = closing_quote(text, text->read + length, end);
            if (close == end)
                return;
            replace(text, length, '"');
            keep(text, close - text->read);
            replace(text, peek(text, close, &character), '"');
            value_starts = false;
            in_flow = true;
            continue;
        }
        bool opens = value_starts && (character == '[' || character == '{');
        in_flow = in_flow || opens;
        if (character != ' ')
            value_starts = opens || character == ':' || (in_flow && character == ',');
        keep(text, length);
    }
}

void hv_plain_yaml_marks(hv_buffer *text)
{
    rewriter edit = {.bytes = text->bytes, .size = text->size};
    while (edit.read < edit.size) {
        rewrite_line_start(&edit);
        const char *rest = edit.bytes + edit.read;
        size_t length = strcspn(rest, "\n");
        size_t end = edit.read + length;
        /* Curly quotes start with byte E2. Beside straight ones they are just text. */
        if (memchr(rest, 0xE2, length) && strcspn(rest, "\"\\\n") == length)
            rewrite_quotes(&edit, end);
        keep(&edit, end - edit.read + (end < edit.size));
    }
    finish(&edit, text);
}

/* The code unit of an escape \uD800 to \uDFFF, or 0. */
static uint32_t surrogate_at(const char *escape)
{
    char digits[5] = "";
    if (strncmp(escape, "\\u", 2) != 0 || strnlen(escape, ESCAPE_LENGTH) < ESCAPE_LENGTH)
        return 0;
    memcpy(digits, escape + 2, 4);
    unsigned long unit = strtoul(digits, NULL, 16);
    return unit >= 0xD800 && unit <= 0xDFFF ? (uint32_t)unit : 0;
}

void hv_join_surrogate_escapes(hv_buffer *text)
{
    rewriter edit = {.bytes = text->bytes, .size = text->size};
    for (keep(&edit, strcspn(edit.bytes, "\\")); edit.read < edit.size;
         keep(&edit, strcspn(edit.bytes + edit.read, "\\"))) {
        const char *escape = edit.bytes + edit.read;
        uint32_t high = surrogate_at(escape);
        uint32_t low = high && high < 0xDC00 ? surrogate_at(escape + ESCAPE_LENGTH) : 0;
        if (low < 0xDC00) {
            keep(&edit, escape[1] == '\\' ? 2 : 1);
            continue;
        }
        edit.written += (size_t)snprintf(edit.bytes + edit.written, 2 * ESCAPE_LENGTH, "\\U%08X",
                                         hv_from_surrogates(high, low));
        edit.read += 2 * ESCAPE_LENGTH;
    }
    finish(&edit, text);
}
