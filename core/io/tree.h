/* A YAML document as one flat array of nodes, each followed by its descendants. It takes a
 * tenth of the memory of libyaml's own tree, and nesting and aliases are bounded as it grows. */
#ifndef HV_TREE_H
#define HV_TREE_H

#include "core/io/buffer.h"
#include "core/support/error.h"

typedef enum hv_node_kind {
    HV_NODE_PLAIN,   /* a scalar without quotes */
    HV_NODE_QUOTED,  /* in quotes, or folded with > */
    HV_NODE_LITERAL, /* lines under | */
    HV_NODE_LIST,
    HV_NODE_MAPPING, /* its children are keys and values in turn */
    HV_NODE_ALIAS
} hv_node_kind;

typedef struct hv_tree_node {
    hv_node_kind kind;
    /* A scalar's offset in the texts, a collection's count of descendants, an alias's target. */
    uint32_t link;
    hv_place place; /* of a scalar's first character */
} hv_tree_node;

typedef struct hv_tree {
    const char *file;
    hv_buffer nodes, texts;
} hv_tree;

/* Parse the text into a tree that is zero but for `file`. Free the tree whatever the status. */
hybvp_status hv_tree_parse(hv_tree *tree, const hv_buffer *text, hybvp_error *error);
void hv_tree_free(hv_tree *tree);

/* NULL for an empty document. */
static inline hv_tree_node *hv_tree_root(const hv_tree *tree)
{
    return tree->nodes.size ? (hv_tree_node *)(void *)tree->nodes.bytes : NULL;
}

static inline bool hv_node_is_scalar(const hv_tree_node *node)
{
    return node->kind <= HV_NODE_LITERAL;
}

/* The node after this one and its descendants. A collection's children start at node + 1. */
static inline const hv_tree_node *hv_node_next(const hv_tree_node *node)
{
    return node + 1 +
           (node->kind == HV_NODE_LIST || node->kind == HV_NODE_MAPPING ? node->link : 0);
}

/* The node itself or, for an alias, what it stands for. */
static inline const hv_tree_node *hv_tree_resolve(const hv_tree *tree, const hv_tree_node *node)
{
    return node->kind == HV_NODE_ALIAS ? hv_tree_root(tree) + node->link : node;
}

static inline const char *hv_tree_text(const hv_tree *tree, const hv_tree_node *scalar)
{
    return tree->texts.bytes + scalar->link;
}

/* Nothing written, `~` or `null`. */
bool hv_tree_is_null(const hv_tree *tree, const hv_tree_node *node);

#define hv_tree_fail(tree, node, error, ...)                                                       \
    hv_fail_at(error, HYBVP_BAD_INPUT, (tree)->file, (node)->place, __VA_ARGS__)

#endif
