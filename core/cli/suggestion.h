/* The name that a mistyped word was probably meant to be. */
#ifndef HV_CLI_SUGGESTION_H
#define HV_CLI_SUGGESTION_H

#include <stddef.h>

/* Set `word`, leave the rest zero, and offer every name. */
typedef struct hv_suggestion {
    const char *word;
    const char *nearest; /* NULL while no name is close */
    size_t distance;
} hv_suggestion;

void hv_suggestion_consider(hv_suggestion *suggestion, const char *name);

#endif
