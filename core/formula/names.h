/* The characters of formulas, and comparing and suggesting names. */
#ifndef HV_NAMES_H
#define HV_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Text that need not end in NUL. */
typedef struct hv_span {
    const char *start;
    size_t length;
} hv_span;

enum {
    HV_MAX_NAME = 200, /* bytes */
    HV_BAD_CHARACTER = 0xFFFD
};

/* A span as the two arguments of "%.*s". */
#define HV_SPAN_ARGUMENTS(span)                                                                    \
    (int)((span).length < HV_MAX_NAME ? (span).length : HV_MAX_NAME), (span).start

hv_span hv_span_of(const char *text);

/* The character that starts a non-empty `text`, with typographic forms folded into plain ones
 * (a minus sign into '-', an italic y into 'y'), or HV_BAD_CHARACTER if it is not UTF-8. */
uint32_t hv_character(hv_span text, size_t *length);
size_t hv_count_characters(hv_span text);

bool hv_is_digit(uint32_t character);
bool hv_starts_name(uint32_t character);
bool hv_continues_name(uint32_t character);

/* Both work on folded characters. */
bool hv_same_name(hv_span name, const char *other);
uint64_t hv_name_hash(hv_span name);
uint64_t hv_hash_mix(uint64_t hash, uint64_t value);

/* The search for what a misspelt name was meant to be. Start with only `wanted` set. */
typedef struct hv_suggestion {
    hv_span wanted;
    const char *best; /* NULL while nothing is near */
    size_t distance;
    char hint[HV_MAX_NAME + 32];
} hv_suggestion;

void hv_suggestion_offer(hv_suggestion *suggestion, const char *candidate);
/* " (did you mean 'name'?)", or "". */
const char *hv_suggestion_hint(hv_suggestion *suggestion);

#endif
