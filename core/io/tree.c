#include "core/io/tree.h"

#include "core/io/anchors.h"
#include "core/io/flow_commas.h"
#include "core/io/limits.h"
#include "core/io/yaml_fault.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

/* A list or mapping whose end has not come yet. */
typedef struct collection {
    size_t node;
    size_t n_children;
    size_t n_plain; /* how many of the last children are plain scalars with no anchor */
    size_t weight_before;
    hv_anchor *anchor;
    hv_flow_entry last;
    bool flow, mapping;
} collection;

typedef struct builder {
    hv_tree *tree;
    hybvp_error *error;
    const char *line; /* the start of line `line_number` of the source, which only advances */
    size_t line_number;
    hv_anchors anchors;
    size_t weight; /* bytes of the nodes and texts so far, with aliases written out */
    size_t depth;
    collection open[HV_MAX_NESTING + 1]; /* [0] is the stream */
} builder;

#define refuse(build, place, ...)                                                                  \
    hv_fail_at((build)->error, HYBVP_BAD_INPUT, (build)->tree->file, place, __VA_ARGS__)

static hv_place place_of(const yaml_mark_t *mark)
{
    return (hv_place){(uint32_t)mark->line + 1, (uint32_t)mark->column + 1};
}

static size_t n_nodes(const builder *build)
{
    return build->tree->nodes.size / sizeof(hv_tree_node);
}

static hybvp_status add_node(builder *build, hv_tree_node node, size_t weight)
{
    collection *parent = &build->open[build->depth];
    if (++parent->n_children > (size_t)HV_MAX_ENTRIES * (parent->mapping ? 2 : 1))
        return refuse(build, node.place, "more than the limit of %d entries", HV_MAX_ENTRIES);
    build->weight += sizeof node + weight;
    if (build->weight > HV_MAX_EXPANDED_BYTES)
        return refuse(build, node.place,
                      "with its aliases written out, the file is larger than the limit of %d MiB",
                      HV_MAX_EXPANDED_BYTES / HV_MEBIBYTE);
    hv_buffer_append(&build->tree->nodes, &node, sizeof node);
    return build->tree->nodes.failed || build->tree->texts.failed ? hv_no_memory(build->error)
                                                                  : HYBVP_OK;
}

/* The anchor and tag of the node about to be added. Standard tags say nothing new. */
static hybvp_status add_properties(builder *build, const yaml_char_t *name, const yaml_char_t *tag,
                                   hv_place place, hv_anchor **anchor)
{
    static const char standard[] = "tag:yaml.org,2002:";
    if (tag && strncmp((const char *)tag, standard, sizeof standard - 1) != 0)
        return refuse(build, place, "the tag '%.60s' is not supported", (const char *)tag);
    *anchor = name ? hv_anchors_define(&build->anchors, (const char *)name, n_nodes(build)) : NULL;
    return name && !*anchor ? hv_no_memory(build->error) : HYBVP_OK;
}

/* A block scalar's text starts on the line after its | or >. */
static hv_place block_text_place(builder *build, hv_place indicator)
{
    for (; build->line_number <= indicator.line && *build->line; build->line_number++) {
        build->line += strcspn(build->line, "\n");
        build->line += *build->line != '\0';
    }
    return (hv_place){indicator.line + 1, (uint32_t)strspn(build->line, " ") + 1};
}

static hv_tree_node scalar_node(builder *build, const yaml_event_t *event)
{
    hv_tree_node node = {HV_NODE_QUOTED, (uint32_t)build->tree->texts.size,
                         place_of(&event->start_mark)};
    yaml_scalar_style_t style = event->data.scalar.style;
    if (style == YAML_PLAIN_SCALAR_STYLE)
        node.kind = HV_NODE_PLAIN;
    else if (style == YAML_LITERAL_SCALAR_STYLE)
        node.kind = HV_NODE_LITERAL;
    if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE) {
        node.place = block_text_place(build, node.place);
        return node;
    }
    if (event->data.scalar.anchor)
        node.place.column += (uint32_t)strlen((const char *)event->data.scalar.anchor) + 2;
    node.place.column += node.kind == HV_NODE_QUOTED;
    return node;
}

/* In {k: max(1, 2)} the rest of a formula arrives as a key with no value. */
static void mend_commas(builder *build, collection *parent, bool empty)
{
    size_t n_parts = parent->mapping ? 3 : 2;
    bool complete = !parent->mapping || parent->n_children % 2 == 0;
    if (!complete)
        return;
    size_t first = n_nodes(build) - n_parts;
    if (parent->n_plain >= n_parts && parent->mapping == empty &&
        hv_flow_rejoin(build->tree, first, parent->mapping, &parent->last)) {
        parent->n_children -= n_parts - 1;
        parent->n_plain -= n_parts - 1;
    } else {
        parent->last = (hv_flow_entry){0};
    }
}

static hybvp_status add_scalar(builder *build, const yaml_event_t *event)
{
    const char *text = (const char *)event->data.scalar.value;
    size_t length = event->data.scalar.length;
    hv_tree_node node = scalar_node(build, event);
    if (strlen(text) != length)
        return refuse(build, node.place, "the text holds a NUL character");
    while (length > 0 && text[length - 1] == '\n')
        length--;
    hv_anchor *anchor = NULL;
    hybvp_status status = add_properties(build, event->data.scalar.anchor, event->data.scalar.tag,
                                         node.place, &anchor);
    if (status != HYBVP_OK)
        return status;
    if (anchor)
        anchor->weight = length + 1;
    hv_buffer_append(&build->tree->texts, text, length);
    hv_buffer_append(&build->tree->texts, "", 1);
    status = add_node(build, node, length + 1);
    collection *parent = &build->open[build->depth];
    parent->n_plain = node.kind == HV_NODE_PLAIN && !anchor ? parent->n_plain + 1 : 0;
    if (status != HYBVP_OK || !parent->flow)
        return status;
    mend_commas(build, parent, length == 0);
    return build->tree->texts.failed ? hv_no_memory(build->error) : HYBVP_OK;
}

static hybvp_status add_alias(builder *build, const yaml_event_t *event)
{
    const char *name = (const char *)event->data.alias.anchor;
    hv_place place = place_of(&event->start_mark);
    const hv_anchor *anchor = hv_anchors_find(&build->anchors, name);
    if (!anchor)
        return refuse(build, place, "no anchor '&%.60s' comes before this alias", name);
    if (anchor->weight == 0)
        return refuse(build, place, "the alias '*%.60s' is inside its own anchor", name);
    build->open[build->depth].n_plain = 0;
    return add_node(build, (hv_tree_node){HV_NODE_ALIAS, (uint32_t)anchor->node, place},
                    anchor->weight);
}

static hybvp_status open_collection(builder *build, const yaml_event_t *event)
{
    hv_place place = place_of(&event->start_mark);
    if (build->depth == HV_MAX_NESTING)
        return refuse(build, place, "nested deeper than the limit of %d levels", HV_MAX_NESTING);
    collection inner = {.node = n_nodes(build), .weight_before = build->weight};
    hybvp_status status = HYBVP_OK;
    if (event->type == YAML_MAPPING_START_EVENT) {
        inner.mapping = true;
        inner.flow = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
        status = add_properties(build, event->data.mapping_start.anchor,
                                event->data.mapping_start.tag, place, &inner.anchor);
    } else {
        inner.flow = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
        status = add_properties(build, event->data.sequence_start.anchor,
                                event->data.sequence_start.tag, place, &inner.anchor);
    }
    if (status != HYBVP_OK)
        return status;
    build->open[build->depth].n_plain = 0;
    status = add_node(build,
                      (hv_tree_node){inner.mapping ? HV_NODE_MAPPING : HV_NODE_LIST, 0, place}, 0);
    build->open[++build->depth] = inner;
    return status;
}

static void close_collection(builder *build)
{
    const collection *inner = &build->open[build->depth--];
    hv_tree_root(build->tree)[inner->node].link = (uint32_t)(n_nodes(build) - inner->node - 1);
    if (inner->anchor && inner->anchor->node == inner->node)
        inner->anchor->weight = build->weight - inner->weight_before;
}

static hybvp_status add_event(builder *build, const yaml_event_t *event)
{
    if (event->type == YAML_SEQUENCE_END_EVENT || event->type == YAML_MAPPING_END_EVENT) {
        close_collection(build);
        return HYBVP_OK;
    }
    bool scalar = event->type == YAML_SCALAR_EVENT;
    bool opens =
        event->type == YAML_SEQUENCE_START_EVENT || event->type == YAML_MAPPING_START_EVENT;
    /* A spare `---` makes an empty document, which hides nothing. */
    bool empty_document = build->depth == 0 && scalar && event->data.scalar.length == 0;
    if (empty_document || !(scalar || opens || event->type == YAML_ALIAS_EVENT))
        return HYBVP_OK;
    if (build->depth == 0 && n_nodes(build) > 0)
        return refuse(build, place_of(&event->start_mark),
                      "a second document follows '---'; a file holds one problem");
    if (scalar)
        return add_scalar(build, event);
    return opens ? open_collection(build, event) : add_alias(build, event);
}

hybvp_status hv_tree_parse(hv_tree *tree, const hv_buffer *text, hybvp_error *error)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser))
        return hv_no_memory(error);
    yaml_parser_set_input_string(&parser, (const unsigned char *)text->bytes, text->size);
    builder build = {.tree = tree, .error = error, .line = text->bytes, .line_number = 1};
    /* Room for an ordinary file at once: pages never used cost nothing, and copies do. */
    (void)hv_buffer_reserve(&tree->texts, text->size);
    (void)hv_buffer_reserve(&tree->nodes, 2 * text->size);
    hybvp_status status = tree->texts.failed || tree->nodes.failed ? hv_no_memory(error) : HYBVP_OK;
    for (bool ended = false; !ended && status == HYBVP_OK;) {
        yaml_event_t event;
        if (!yaml_parser_parse(&parser, &event)) {
            status = hv_yaml_fault(&parser, tree->file, text->bytes, error);
            break;
        }
        ended = event.type == YAML_STREAM_END_EVENT;
        status = add_event(&build, &event);
        yaml_event_delete(&event);
    }
    hv_anchors_free(&build.anchors);
    yaml_parser_delete(&parser);
    return status;
}

void hv_tree_free(hv_tree *tree)
{
    free(tree->nodes.bytes);
    free(tree->texts.bytes);
}

bool hv_tree_is_null(const hv_tree *tree, const hv_tree_node *node)
{
    if (node->kind != HV_NODE_PLAIN)
        return false;
    const char *text = hv_tree_text(tree, node);
    return !*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0;
}
