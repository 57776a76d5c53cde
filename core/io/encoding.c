#include "core/io/encoding.h"

#include "core/support/utf8.h"

#include <string.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A,
    NOT_A_CHARACTER = 0x110000,
    /* No Western word has this many accented letters in a row, and most words do in a Cyrillic,
     * Greek or East Asian code page. */
    FOREIGN_RUN = 4
};

typedef struct decoder {
    const char *bytes;
    size_t size, next;
    size_t unit; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian;
    bool utf8;          /* of single bytes: valid UTF-8 sequences are taken as such */
    size_t run;         /* Windows-1252 letters in a row */
    size_t comment_end; /* the bytes before this one have been searched for a comment */
    bool in_comment;
} decoder;

static bool starts_with(const decoder *input, const char *prefix, size_t length)
{
    return input->size >= length && memcmp(input->bytes, prefix, length) == 0;
}

/* A few stray bytes in UTF-8 are Windows-1252, and so are accidental sequences in Windows-1252. */
static bool mostly_utf8(const char *bytes, size_t size)
{
    size_t sequences = 0;
    size_t strays = 0;
    for (size_t i = 0; i < size;) {
        uint32_t character = 0;
        size_t length =
            (unsigned char)bytes[i] < 0x80 ? 1 : hv_utf8_read(bytes + i, size - i, &character);
        sequences += length > 1;
        strays += length == 0;
        i += length ? length : 1;
    }
    return sequences >= strays;
}

/* By the byte-order mark, or else by the zero bytes of a first character that is ASCII. */
static void recognise(decoder *input)
{
    const char *bytes = input->bytes;
    bool pairs = input->size >= 4 && input->size % 2 == 0;
    if (starts_with(input, "\xFF\xFE\0\0", 4) || starts_with(input, "\0\0\xFE\xFF", 4)) {
        input->unit = 4;
        input->big_endian = bytes[0] == 0;
    } else if (starts_with(input, "\xFF\xFE", 2) || (pairs && bytes[0] && !bytes[1])) {
        input->unit = 2;
    } else if (starts_with(input, "\xFE\xFF", 2) || (pairs && !bytes[0] && bytes[1])) {
        input->unit = 2;
        input->big_endian = true;
    } else {
        input->unit = 1;
        input->utf8 = starts_with(input, "\xEF\xBB\xBF", 3) || mostly_utf8(bytes, input->size);
    }
}

static uint32_t next_unit(decoder *input)
{
    if (input->size - input->next < input->unit)
        return NOT_A_CHARACTER;
    uint32_t unit = 0;
    for (size_t i = 0; i < input->unit; i++) {
        size_t byte = input->big_endian ? i : input->unit - 1 - i;
        unit = unit << 8 | (unsigned char)input->bytes[input->next + byte];
    }
    input->next += input->unit;
    return unit;
}

static uint32_t next_wide(decoder *input)
{
    uint32_t high = next_unit(input);
    if (high < 0xD800 || high > 0xDFFF)
        return high;
    uint32_t low = next_unit(input);
    if (high > 0xDBFF || low < 0xDC00 || low > 0xDFFF)
        return NOT_A_CHARACTER;
    return hv_from_surrogates(high, low);
}

static bool inside_comment(decoder *input)
{
    for (; input->comment_end < input->next; input->comment_end++) {
        char byte = input->bytes[input->comment_end];
        input->in_comment = byte == '#' || (input->in_comment && byte != '\n' && byte != '\r');
    }
    return input->in_comment;
}

/* Text in another code page is refused, except in comments, where it does no harm. */
static uint32_t from_windows_1252(decoder *input, uint32_t byte)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
    uint32_t character = byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
    if (input->next < 2 || (unsigned char)input->bytes[input->next - 2] < 0x80)
        input->run = 0;
    bool punctuation = (byte >= 0x91 && byte <= 0x97) || byte == 0xA0 || byte == 0xB4;
    input->run += !punctuation;
    /* 0x83 starts each katakana in Shift JIS. */
    bool katakana = byte == 0x83 && input->next > 2 && input->bytes[input->next - 3] == '\x83';
    if (character && input->run < FOREIGN_RUN && !katakana)
        return character;
    return inside_comment(input) ? '?' : NOT_A_CHARACTER;
}

static uint32_t next_character(decoder *input)
{
    if (input->unit > 1)
        return next_wide(input);
    uint32_t character = 0;
    const char *start = input->bytes + input->next;
    size_t length = hv_utf8_read(start, input->utf8 ? input->size - input->next : 1, &character);
    input->next += length ? length : 1;
    return length ? character : from_windows_1252(input, character);
}

static void append_utf8(hv_buffer *buffer, uint32_t character)
{
    static const uint32_t leads[] = {0, 0, 0xC0, 0xE0, 0xF0};
    size_t length = 1 + (size_t)(character >= 0x80) + (size_t)(character >= 0x800) +
                    (size_t)(character >= 0x10000);
    unsigned char bytes[4];
    for (size_t i = length; i-- > 1; character >>= 6)
        bytes[i] = (unsigned char)(0x80 | (character & 0x3F));
    bytes[0] = (unsigned char)(leads[length] | character);
    hv_buffer_append(buffer, bytes, length);
}

static void copy_printable_ascii(decoder *input, hv_buffer *text)
{
    const unsigned char *bytes = (const unsigned char *)input->bytes;
    size_t end = input->next;
    while (end < input->size && ((bytes[end] >= ' ' && bytes[end] < 0x7F) || bytes[end] == '\n'))
        end++;
    hv_buffer_append(text, bytes + input->next, end - input->next);
    input->next = end;
}

static hybvp_status refuse(const char *name, const decoder *input, const hv_buffer *text,
                           uint32_t character, hybvp_error *error)
{
    hv_place place = hv_place_after((hv_place){1, 1}, text->bytes, text->size);
    if (starts_with(input, "PK\3\4", 4) || starts_with(input, "\xD0\xCF\x11\xE0", 4))
        return hv_fail_at(error, HYBVP_BAD_INPUT, name, ((hv_place){1, 1}),
                          "this is a workbook, document or archive; save it as plain text or CSV");
    if (character < NOT_A_CHARACTER)
        return hv_fail_at(error, HYBVP_BAD_INPUT, name, place,
                          "control character U+%04X: this is not plain text", character);
    return hv_fail_at(error, HYBVP_BAD_INPUT, name, place,
                      "the encoding is not %s; save the file as UTF-8",
                      input->unit == 1 ? "UTF-8 or Windows-1252" : "valid UTF-16 or UTF-32");
}

hybvp_status hv_decode(const char *name, const char *bytes, size_t size, hv_buffer *text,
                       hybvp_error *error)
{
    decoder input = {.bytes = bytes, .size = size};
    recognise(&input);
    (void)hv_buffer_reserve(text, size / input.unit);
    hv_buffer_append_text(text, "");
    uint32_t previous = 0;
    while (input.next < size && !text->failed) {
        uint32_t character = next_character(&input);
        bool skipped = (character == '\n' && previous == '\r') || character == BYTE_ORDER_MARK ||
                       (character == DOS_END_OF_FILE && input.next == size);
        previous = character;
        if (skipped)
            continue;
        if (character == '\r' || character == '\f')
            character = '\n';
        if (character >= NOT_A_CHARACTER ||
            (character < ' ' && character != '\n' && character != '\t'))
            return refuse(name, &input, text, character, error);
        append_utf8(text, character);
        if (input.unit == 1 && previous != '\r')
            copy_printable_ascii(&input, text);
    }
    return text->failed ? hv_no_memory(error) : HYBVP_OK;
}
