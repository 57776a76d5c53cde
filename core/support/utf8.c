#include "core/support/utf8.h"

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
