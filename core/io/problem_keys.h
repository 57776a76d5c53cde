/* The keys of a problem file, and the call that each one's entries stand for. */
#ifndef HV_PROBLEM_KEYS_H
#define HV_PROBLEM_KEYS_H

#include "core/support/error.h"

typedef enum hv_key_shape {
    HV_KEY_TEXT,     /* one value */
    HV_KEY_LIST,     /* values, or a lone one */
    HV_KEY_NAMES,    /* name: value */
    HV_KEY_OPTIONS,  /* name: value, with the name in any letter case */
    HV_KEY_SEGMENTS, /* mappings of a segment's keys */
    HV_KEY_END       /* `from` or `to` */
} hv_key_shape;

enum {
    HV_AT_TOP = 1,
    HV_IN_SEGMENT = 2
};

typedef struct hv_declaration {
    hybvp_problem *problem;
    hybvp_segment *segment; /* NULL at the top level */
    const char *name;       /* of a `name: value` entry */
    const char *text;
    hybvp_error *error;
} hv_declaration;

typedef struct hv_key {
    const char *name;
    hv_key_shape shape;
    int levels;
    hybvp_status (*declare)(const hv_declaration *entry); /* NULL for segments and their ends */
    const char *form;                                     /* what to write, for messages */
} hv_key;

/* The key of that name, in any letter case, at the given level. Otherwise the error says what
 * was probably meant. */
hybvp_status hv_key_find(const char *name, int level, const char *file, hv_place place,
                         const hv_key **out, hybvp_error *error);

#endif
