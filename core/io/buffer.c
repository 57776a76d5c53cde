#include "core/io/buffer.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 256
};

bool hv_buffer_reserve(hv_buffer *buffer, size_t extra)
{
    if (buffer->failed)
        return false;
    if (extra < buffer->capacity - buffer->size)
        return true;
    size_t capacity = buffer->size + buffer->size / 2 + extra + FIRST_CAPACITY;
    bool fits = buffer->size < SIZE_MAX / 3 && extra < SIZE_MAX / 3;
    char *bytes = fits ? realloc(buffer->bytes, capacity) : NULL;
    if (!bytes) {
        buffer->failed = true;
        return false;
    }
    buffer->bytes = bytes;
    buffer->capacity = capacity;
    return true;
}

void hv_buffer_append(hv_buffer *buffer, const void *bytes, size_t size)
{
    if (!hv_buffer_reserve(buffer, size))
        return;
    if (size)
        memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
    buffer->bytes[buffer->size] = '\0';
}

void hv_buffer_append_text(hv_buffer *buffer, const char *text)
{
    hv_buffer_append(buffer, text, strlen(text));
}
