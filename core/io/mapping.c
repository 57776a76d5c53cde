#include "core/io/mapping.h"

#include "core/io/limits.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct collector {
    const hv_tree *tree;
    const char *form;
    hybvp_error *error;
    hv_buffer entries;
    uint32_t n_entries, n_owners;
} collector;

static hybvp_status add_entry(collector *from, const hv_tree_node *key, uint32_t owner)
{
    const hv_tree *tree = from->tree;
    const hv_tree_node *value = hv_tree_resolve(tree, hv_node_next(key));
    key = hv_tree_resolve(tree, key);
    if (!hv_node_is_scalar(key))
        return hv_tree_fail(tree, key, from->error, "a key must be a name: %s", from->form);
    const char *name = hv_tree_text(tree, key);
    if (hv_tree_is_null(tree, value) && strpbrk(name, ":="))
        return hv_tree_fail(tree, key, from->error,
                            "'%.60s' has no value: write 'name: value', with a colon and a space",
                            name);
    if (from->n_entries == HV_MAX_ENTRIES)
        return hv_tree_fail(tree, key, from->error, "more than the limit of %d entries",
                            HV_MAX_ENTRIES);
    hv_mapping_entry entry = {name, key, value, from->n_entries++, owner};
    hv_buffer_append(&from->entries, &entry, sizeof entry);
    return from->entries.failed ? hv_no_memory(from->error) : HYBVP_OK;
}

static bool is_merge(const hv_tree *tree, const hv_tree_node *key)
{
    return key->kind == HV_NODE_PLAIN && strcmp(hv_tree_text(tree, key), "<<") == 0;
}

/* `merged` gives each mapping of a list its own rank: there a repeated key is no mistake. */
static hybvp_status collect(collector *from, const hv_tree_node *node, uint32_t owner, bool merged,
                            int depth)
{
    const hv_tree *tree = from->tree;
    node = hv_tree_resolve(tree, node);
    if (hv_node_is_scalar(node))
        return hv_tree_is_null(tree, node)
                   ? HYBVP_OK
                   : hv_tree_fail(tree, node, from->error, "%s", from->form);
    if (depth > HV_MAX_NESTING)
        return hv_tree_fail(tree, node, from->error,
                            "merges are nested deeper than the limit of %d levels", HV_MAX_NESTING);
    const hv_tree_node *end = hv_node_next(node);
    hybvp_status status = HYBVP_OK;
    if (node->kind == HV_NODE_LIST) {
        for (const hv_tree_node *item = node + 1; item < end && status == HYBVP_OK;
             item = hv_node_next(item))
            status = collect(from, item, merged ? ++from->n_owners : owner, merged, depth + 1);
        return status;
    }
    for (const hv_tree_node *key = node + 1; key < end && status == HYBVP_OK;
         key = hv_node_next(hv_node_next(key)))
        if (is_merge(tree, key))
            status = collect(from, key + 1, ++from->n_owners, true, depth + 1);
    for (const hv_tree_node *key = node + 1; key < end && status == HYBVP_OK;
         key = hv_node_next(hv_node_next(key)))
        if (!is_merge(tree, key))
            status = add_entry(from, key, owner);
    return status;
}

static int compare_numbers(uint32_t first, uint32_t second)
{
    return (first > second) - (first < second);
}

static int by_position(const void *first, const void *second)
{
    return compare_numbers(((const hv_mapping_entry *)first)->position,
                           ((const hv_mapping_entry *)second)->position);
}

static int compare_names(const hv_mapping_entry *first, const hv_mapping_entry *second,
                         hv_key_case key_case)
{
    return key_case == HV_ANY_CASE ? strcasecmp(first->name, second->name)
                                   : strcmp(first->name, second->name);
}

static int by_name(const void *first, const void *second, void *key_case)
{
    const hv_mapping_entry *a = first;
    const hv_mapping_entry *b = second;
    int order = compare_names(a, b, *(const hv_key_case *)key_case);
    if (order == 0)
        order = compare_numbers(a->owner, b->owner);
    return order ? order : by_position(a, b);
}

/* An entry that overrides a merged one takes its position, so that later ones may still use it. */
static hybvp_status drop_overridden(const hv_tree *tree, hv_key_case key_case, hv_mapping *mapping,
                                    hybvp_error *error)
{
    hv_mapping_entry *entries = mapping->entries;
    qsort_r(entries, mapping->n_entries, sizeof *entries, by_name, &key_case);
    size_t kept = 1;
    for (size_t i = 1; i < mapping->n_entries; i++) {
        hv_mapping_entry *winner = &entries[kept - 1];
        if (compare_names(winner, &entries[i], key_case) != 0)
            entries[kept++] = entries[i];
        else if (winner->owner == entries[i].owner)
            return hv_tree_fail(tree, entries[i].key, error,
                                "'%.60s' is repeated; it is already given on line %u",
                                entries[i].name, winner->key->place.line);
        else if (entries[i].position < winner->position)
            winner->position = entries[i].position;
    }
    mapping->n_entries = kept;
    qsort(entries, kept, sizeof *entries, by_position);
    return HYBVP_OK;
}

hybvp_status hv_mapping_read(const hv_tree *tree, const hv_tree_node *node, hv_key_case key_case,
                             const char *form, hv_mapping *mapping, hybvp_error *error)
{
    collector from = {.tree = tree, .form = form, .error = error};
    hybvp_status status = collect(&from, node, 0, false, 0);
    *mapping = (hv_mapping){(hv_mapping_entry *)(void *)from.entries.bytes, from.n_entries};
    if (status != HYBVP_OK || from.n_entries < 2)
        return status;
    return drop_overridden(tree, key_case, mapping, error);
}
