/* The one way in for text: from a file or from bytes, in any accepted encoding, to UTF-8 with
 * "\n" line ends, no byte-order mark and no NUL. */
#ifndef HV_SOURCE_H
#define HV_SOURCE_H

#include "core/io/buffer.h"
#include "core/support/error.h"

typedef struct hv_source {
    const char *name;
    const char *bytes; /* NULL: read the file called `name` */
    size_t size;
} hv_source;

static inline hv_source hv_source_file(const char *path)
{
    return (hv_source){path, NULL, 0};
}

static inline hv_source hv_source_bytes(const char *name, const char *bytes, size_t size)
{
    return (hv_source){name ? name : "<text>", bytes ? bytes : "", bytes ? size : 0};
}

/* Append the text to an empty buffer, which the caller frees whatever the status. */
hybvp_status hv_source_read(const hv_source *source, size_t max_bytes, hv_buffer *text,
                            hybvp_error *error);

#endif
