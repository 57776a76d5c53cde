/* Inside [...] and {...} YAML splits at every comma, also in atan2(y, x) and in 0,5. */
#ifndef HV_FLOW_COMMAS_H
#define HV_FLOW_COMMAS_H

#include "core/io/tree.h"

/* What is known of an entry so far, so that no part is scanned twice. Starts as zeros. */
typedef struct hv_flow_entry {
    size_t length; /* of the text scanned */
    size_t n_characters;
    long open_brackets;
    bool has_relation;
} hv_flow_entry;

/* The node `first` and those after it are plain scalars. If the comma after `first` belongs to
 * its formula, append the next scalar to it, drop all later nodes and return true. A decimal
 * comma is rejoined too, for the formula's parser to report. */
bool hv_flow_rejoin(hv_tree *tree, size_t first, bool in_mapping, hv_flow_entry *entry);

#endif
