#include "core/io/anchors.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

static int by_name(const void *first, const void *second)
{
    return strcmp(((const hv_anchor *)first)->name, ((const hv_anchor *)second)->name);
}

hv_anchor *hv_anchors_find(const hv_anchors *anchors, const char *name)
{
    hv_anchor *const *found = tfind(&(hv_anchor){.name = name}, &anchors->root, by_name);
    return found ? *found : NULL;
}

hv_anchor *hv_anchors_define(hv_anchors *anchors, const char *name, size_t node)
{
    hv_anchor *anchor = hv_anchors_find(anchors, name);
    if (!anchor) {
        size_t size = strlen(name) + 1;
        anchor = malloc(sizeof *anchor + size);
        if (!anchor)
            return NULL;
        anchor->name = memcpy(anchor + 1, name, size);
        if (!tsearch(anchor, &anchors->root, by_name)) {
            free(anchor);
            return NULL;
        }
    }
    anchor->node = node;
    anchor->weight = 0;
    return anchor;
}

void hv_anchors_free(hv_anchors *anchors)
{
    tdestroy(anchors->root, free);
}
