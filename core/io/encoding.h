/* Recognising and decoding UTF-8, UTF-16, UTF-32 and Windows-1252. */
#ifndef HV_ENCODING_H
#define HV_ENCODING_H

#include "core/io/buffer.h"
#include "core/support/error.h"

/* Append the bytes to `text` as UTF-8 with "\n" line ends. `name` is for messages. */
hybvp_status hv_decode(const char *name, const char *bytes, size_t size, hv_buffer *text,
                       hybvp_error *error);

#endif
