/* Texts that the program builds. */
#ifndef HV_CLI_TEXT_H
#define HV_CLI_TEXT_H

#include "core/cli/memory.h"
#include "core/cli/message.h"

char *hv_format(const char *format, ...) HV_PRINTF(1) __attribute__((returns_nonnull));

/* A growing text. Start from zeros; `bytes` is NULL until something is added. */
typedef struct hv_text {
    char *bytes;
    size_t size, capacity;
} hv_text;

void hv_text_add_bytes(hv_text *text, const char *bytes, size_t size);
void hv_text_add(hv_text *text, const char *format, ...) HV_PRINTF(2);
/* The shortest form that reads back to the same double; else nan, inf or -inf. */
void hv_text_add_number(hv_text *text, double value);
/* The rest of a stream. False, with errno set, if it cannot be read. */
bool hv_text_add_stream(hv_text *text, FILE *stream);
void hv_text_release(hv_text *text);

#endif
