/* A growing run of bytes. A failed allocation is remembered, so one check after many appends
 * will do. Start from zeros and release `bytes` with free. */
#ifndef HV_BUFFER_H
#define HV_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct hv_buffer {
    char *bytes; /* followed by a NUL after any append */
    size_t size, capacity;
    bool failed;
} hv_buffer;

/* Make room for `extra` more bytes and a NUL. */
bool hv_buffer_reserve(hv_buffer *buffer, size_t extra);

void hv_buffer_append(hv_buffer *buffer, const void *bytes, size_t size);
void hv_buffer_append_text(hv_buffer *buffer, const char *text);

#endif
