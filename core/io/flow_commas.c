#include "core/io/flow_commas.h"

#include "core/formula/names.h"

#include <string.h>

static const char RELATIONS[] = "=<>\xE2"; /* E2 starts the typographic ones */

static void scan(const char *text, hv_flow_entry *entry)
{
    for (; text[entry->length]; entry->length++) {
        char c = text[entry->length];
        entry->open_brackets += (c == '(') - (c == ')');
        entry->n_characters += ((unsigned char)c & 0xC0) != 0x80;
        entry->has_relation = entry->has_relation || strchr(RELATIONS, c);
    }
}

bool hv_flow_rejoin(hv_tree *tree, size_t first, bool in_mapping, hv_flow_entry *entry)
{
    const hv_tree_node *head = hv_tree_root(tree) + first;
    const hv_tree_node *tail = head + 1;
    const char *head_text = hv_tree_text(tree, head);
    const char *tail_text = hv_tree_text(tree, tail);
    scan(head_text, entry);
    bool touching = tail->place.line == head->place.line &&
                    tail->place.column == head->place.column + entry->n_characters + 1;
    /* [y(0)=0,2*y(1)=1] is two whole entries. */
    bool both_whole = !in_mapping && entry->has_relation && strpbrk(tail_text, RELATIONS);
    bool decimal = touching && !both_whole && entry->length > 0 &&
                   hv_is_digit((unsigned char)head_text[entry->length - 1]) &&
                   hv_is_digit((unsigned char)tail_text[0]);
    if (entry->open_brackets <= 0 && !decimal)
        return false;

    size_t tail_size = strlen(tail_text) + 1;
    size_t gap = !touching;
    if (!hv_buffer_reserve(&tree->texts, gap))
        return false;
    /* The texts are adjacent, so the comma takes the place of the NUL between them. */
    char *comma = tree->texts.bytes + tail->link - 1;
    memmove(comma + 1 + gap, comma + 1, tail_size);
    memcpy(comma, ", ", 1 + gap);
    tree->texts.size = tail->link + gap + tail_size;
    tree->nodes.size = (first + 1) * sizeof *head;
    return true;
}
