/* A command's words, parsed. */
#ifndef HV_CLI_ARGUMENTS_H
#define HV_CLI_ARGUMENTS_H

#include "core/cli/message.h"
#include "core/cli/options.h"

typedef struct hv_given_option {
    hv_option_id id;
    const char *value; /* "" for a switch */
} hv_given_option;

typedef struct hv_arguments {
    const char *operand;
    const char *value[HV_N_OPTIONS]; /* the last one given, or NULL */
    size_t n_given;
    hv_given_option *given; /* all of them, in order */
    bool help;
} hv_arguments;

typedef struct hv_command {
    const char *name;
    const char *operand; /* as the help shows it; NULL if it takes none */
    unsigned bit;        /* its HV_FOR_ bit, if it takes options */
    const char *summary, *description, *example;
    hv_exit (*run)(const hv_arguments *arguments);
} hv_command;

/* `words` ends with NULL. Release the arguments whatever the outcome. */
bool hv_arguments_parse(hv_arguments *arguments, const hv_command *command, char *const *words);
void hv_arguments_release(hv_arguments *arguments);

/* A whole number from 1 to `most`, which `option` was given. */
bool hv_parse_count(hv_option_id option, const char *text, size_t most, size_t *count);
/* The same for an option's own value. *count stays as it is if the option is absent. */
bool hv_arguments_count(const hv_arguments *arguments, hv_option_id option, size_t most,
                        size_t *count);

/* Cut *rest at the first `separator` outside brackets, and return what came before it, trimmed.
 * *rest becomes NULL at the last field. */
char *hv_next_field(char **rest, char separator);

#endif
