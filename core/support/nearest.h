/* Suggesting the name that a misspelt one was meant to be. */
#ifndef HV_NEAREST_H
#define HV_NEAREST_H

#include <stddef.h>

/* Start as {.word = "misspelt"}, offer each known name, then read `best`. */
typedef struct hv_nearest {
    const char *word;
    const char *best; /* NULL while no name is close enough */
    size_t distance;
} hv_nearest;

void hv_nearest_offer(hv_nearest *search, const char *name);

#endif
