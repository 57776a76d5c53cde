/* The entries of a YAML mapping, with aliases and `<<` merges resolved and no key repeated. */
#ifndef HV_MAPPING_H
#define HV_MAPPING_H

#include "core/io/tree.h"

typedef struct hv_mapping_entry {
    const char *name;
    const hv_tree_node *key, *value;
    uint32_t position; /* in the order of writing, merged entries first */
    uint32_t owner;    /* the mapping it was written in; the lowest number wins */
} hv_mapping_entry;

typedef struct hv_mapping {
    hv_mapping_entry *entries; /* the caller frees them whatever the status */
    size_t n_entries;
} hv_mapping;

typedef enum hv_key_case {
    HV_EXACT_CASE,
    HV_ANY_CASE
} hv_key_case;

/* Null counts as an empty mapping, and a list of mappings as their entries in turn. `form` says,
 * in a message, what is expected: "'states' takes entries like y: 2". */
hybvp_status hv_mapping_read(const hv_tree *tree, const hv_tree_node *node, hv_key_case key_case,
                             const char *form, hv_mapping *mapping, hybvp_error *error);

#endif
