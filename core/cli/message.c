#include "core/cli/message.h"

#include <stdarg.h>

enum {
    LINE_SIZE = 4096
};

hv_exit hv_exit_for(hybvp_status status)
{
    if (status == HYBVP_OK)
        return HV_EXIT_OK;
    bool input =
        status == HYBVP_BAD_INPUT || status == HYBVP_BAD_PLUGIN || status == HYBVP_IO_ERROR;
    return input ? HV_EXIT_BAD_INPUT : HV_EXIT_NOT_SOLVED;
}

/* The length in bytes of the printable character that starts the text, or 0. */
static size_t printable_length(const unsigned char *text)
{
    if (text[0] < 0x80)
        return text[0] >= ' ' && text[0] != 0x7F;
    if (text[0] < 0xC2 || text[0] > 0xF4)
        return 0;
    size_t length = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    unsigned code = text[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3FU);
    }
    static const unsigned least[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};
    bool character = (code < 0xD800 || code > 0xDFFF) && (code | 1) != 0xFFFF && code <= 0x10FFFF;
    return code >= least[length] && character ? length : 0;
}

void hv_make_printable(char *text)
{
    while (*text) {
        size_t length = printable_length((const unsigned char *)text);
        if (length == 0)
            *text = *text == '\n' || *text == '\t' ? ' ' : '?';
        text += length ? length : 1;
    }
}

static void print_line(FILE *stream, const char *prefix, const char *format, va_list arguments)
{
    char line[LINE_SIZE];
    vsnprintf(line, sizeof line, format, arguments);
    hv_make_printable(line);
    fprintf(stream, "%s%s\n", prefix, line);
}

void hv_print_line(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line(stream, "", format, arguments);
    va_end(arguments);
}

void hv_say(const char *format, ...)
{
    fflush(stdout);
    va_list arguments;
    va_start(arguments, format);
    print_line(stderr, "hybvp: ", format, arguments);
    va_end(arguments);
}

bool hv_succeeded(hybvp_status status, const hybvp_error *error)
{
    if (status == HYBVP_OK)
        return true;
    /* Editors jump to a message that starts with its place. */
    if (error->line)
        hv_print_line(stderr, "%s", error->message);
    else
        hv_say("%s", error->message);
    return false;
}

bool hv_option_succeeded(const char *option, const char *value, hybvp_status status,
                         const hybvp_error *error)
{
    if (status == HYBVP_OK || error->line)
        return hv_succeeded(status, error);
    return HV_REFUSE("--%s %.200s: %s", option, value, error->message);
}

const char *hv_plural(size_t count)
{
    return count == 1 ? "" : "s";
}
