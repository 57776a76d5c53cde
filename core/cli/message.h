/* Talking to the user, and the exit status. */
#ifndef HV_CLI_MESSAGE_H
#define HV_CLI_MESSAGE_H

#include <hybvp/hybvp.h>

#include <stdbool.h>
#include <stdio.h>

#define HV_PRINTF(at) __attribute__((format(printf, (at), (at) + 1)))

typedef enum hv_exit {
    HV_EXIT_OK = 0,
    HV_EXIT_NOT_SOLVED = 1,
    HV_EXIT_BAD_INPUT = 2
} hv_exit;

hv_exit hv_exit_for(hybvp_status status);

/* Replace control characters and broken UTF-8, which could command a terminal or gnuplot. */
void hv_make_printable(char *text);

/* One printable line. */
void hv_print_line(FILE *stream, const char *format, ...) HV_PRINTF(2);

/* A line on standard error, after the program's name. */
void hv_say(const char *format, ...) HV_PRINTF(1);

/* Say why, and give false. */
#define HV_REFUSE(...) (hv_say(__VA_ARGS__), false)

/* Whether a library call succeeded. If not, say why. */
bool hv_succeeded(hybvp_status status, const hybvp_error *error);
/* The same for a call made on behalf of an option. */
bool hv_option_succeeded(const char *option, const char *value, hybvp_status status,
                         const hybvp_error *error);

/* "s", unless the count is 1. */
const char *hv_plural(size_t count);

#endif
