/* Characters and places in UTF-8 text. */
#ifndef HV_UTF8_H
#define HV_UTF8_H

#include "core/support/error.h"

/* The character at the start of `size` > 0 bytes. Returns its length, or 0 if it is invalid. */
size_t hv_utf8_read(const char *bytes, size_t size, uint32_t *character);

static inline uint32_t hv_from_surrogates(uint32_t high, uint32_t low)
{
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* The place that follows `size` bytes of text which starts at `start`. */
hv_place hv_place_after(hv_place start, const char *text, size_t size);

#endif
