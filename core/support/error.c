#include "core/support/error.h"

#include "core/support/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

void hv_error_set(hybvp_error *error, hybvp_status status, const char *file, hv_place place,
                  const char *format, ...)
{
    if (!error)
        return;
    /* Built aside, so that an argument may be the previous message. */
    hybvp_error made = {.status = status, .line = place.line, .column = place.column};
    int used = 0;
    if (file && place.line)
        used = snprintf(made.message, sizeof made.message, "%.500s:%u:%u: ", file, place.line,
                        place.column);
    else if (file)
        used = snprintf(made.message, sizeof made.message, "%.500s: ", file);
    size_t start = used > 0 ? (size_t)used : 0;

    locale_t previous = hv_c_locale_enter();
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(made.message + start, sizeof made.message - start, format, arguments);
    va_end(arguments);
    hv_c_locale_leave(previous);
    *error = made;
}
