#include "core/cli/text.h"

#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static char *format_list(const char *format, va_list arguments)
{
    char *text = NULL;
    return hv_or_exit(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *hv_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_list(format, arguments);
    va_end(arguments);
    return text;
}

void hv_text_add_bytes(hv_text *text, const char *bytes, size_t size)
{
    if (!text->bytes || text->size + size >= text->capacity) {
        text->capacity = 2 * (text->size + size) + 64;
        text->bytes = hv_resize(text->bytes, text->capacity, 1);
    }
    if (size)
        memcpy(text->bytes + text->size, bytes, size);
    text->size += size;
    text->bytes[text->size] = '\0';
}

void hv_text_add(hv_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *part = format_list(format, arguments);
    va_end(arguments);
    hv_text_add_bytes(text, part, strlen(part));
    free(part);
}

void hv_text_add_number(hv_text *text, double value)
{
    char digits[32] = "nan";
    for (int count = DBL_DIG; count <= DBL_DECIMAL_DIG && !isnan(value); count++) {
        snprintf(digits, sizeof digits, "%.*g", count, value);
        if (count == DBL_DECIMAL_DIG || strtod(digits, NULL) == value)
            break;
    }
    hv_text_add_bytes(text, digits, strlen(digits));
}

bool hv_text_add_stream(hv_text *text, FILE *stream)
{
    char block[BUFSIZ];
    size_t size = 0;
    do {
        size = fread(block, 1, sizeof block, stream);
        hv_text_add_bytes(text, block, size);
    } while (size == sizeof block);
    return !ferror(stream);
}

void hv_text_release(hv_text *text)
{
    free(text->bytes);
    *text = (hv_text){0};
}
