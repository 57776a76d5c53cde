/* The anchors of a YAML document, by name. */
#ifndef HV_ANCHORS_H
#define HV_ANCHORS_H

#include <stddef.h>

typedef struct hv_anchor {
    const char *name;
    size_t node;
    size_t weight; /* of the node with its aliases written out; 0 until the node has ended */
} hv_anchor;

typedef struct hv_anchors {
    void *root;
} hv_anchors;

/* A later anchor replaces an earlier one of its name. NULL when out of memory. */
hv_anchor *hv_anchors_define(hv_anchors *anchors, const char *name, size_t node);
hv_anchor *hv_anchors_find(const hv_anchors *anchors, const char *name);
void hv_anchors_free(hv_anchors *anchors);

#endif
