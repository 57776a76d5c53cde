#include "core/io/utf8.h"

size_t hv_utf8_read(const char *bytes, size_t size, uint32_t *character)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t code = (unsigned char)bytes[0];
    *character = code;
    if (code < 0x80)
        return 1;
    size_t length = 2 + (size_t)(code >= 0xE0) + (size_t)(code >= 0xF0);
    if (code < 0xC0 || code > 0xF4 || length > size)
        return 0;
    code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        uint32_t byte = (unsigned char)bytes[i];
        if ((byte & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte & 0x3F);
    }
    if (code < smallest[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return 0;
    *character = code;
    return length;
}

void hv_utf8_append(hv_buffer *buffer, uint32_t character)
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

hv_place hv_place_after(hv_place start, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\n')
            start = (hv_place){start.line + 1, 1};
        else if (((unsigned char)text[i] & 0xC0) != 0x80)
            start.column++;
    }
    return start;
}
