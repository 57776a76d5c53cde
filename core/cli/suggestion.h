/* The name that a mistyped word was probably meant to be. */
#ifndef HV_CLI_SUGGESTION_H
#define HV_CLI_SUGGESTION_H

#include <stddef.h>

/* Set `word`, leave the rest zero, and offer every name. */
typedef struct hv_nearest_word {
    const char *word;
    const char *nearest; /* NULL while no name is close */
    size_t distance;
} hv_nearest_word;

void hv_suggestion_consider(hv_nearest_word *suggestion, const char *name);

#endif
