#include "core/formula/graph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 32,
    LARGEST_EXPANDED_POWER = 32 /* rounding grows with the number of multiplications */
};

static bool grow(hv_graph *graph)
{
    uint32_t capacity = graph->capacity ? 2 * graph->capacity : FIRST_CAPACITY;
    hv_graph_node *nodes = realloc(graph->nodes, capacity * sizeof *nodes);
    if (!nodes)
        return false;
    graph->nodes = nodes;
    hv_node *table = realloc(graph->table, 2 * (size_t)capacity * sizeof *table);
    if (!table)
        return false;
    graph->table = table;
    graph->capacity = capacity;
    return true;
}

static hv_node *find_entry(hv_graph *graph, const hv_graph_node *wanted)
{
    for (uint64_t at = wanted->hash;; at++) {
        hv_node *entry = &graph->table[at & (graph->table_size - 1)];
        const hv_graph_node *node = &graph->nodes[*entry];
        if (!*entry || (node->hash == wanted->hash && node->operation == wanted->operation &&
                        node->a == wanted->a && node->b == wanted->b))
            return entry;
    }
}

static void fill_table(hv_graph *graph, uint32_t size)
{
    graph->table_size = size;
    memset(graph->table, 0, size * sizeof *graph->table);
    for (hv_node node = HV_ONE; node < graph->n_nodes; node++)
        *find_entry(graph, &graph->nodes[node]) = node;
}

static hv_node intern(hv_graph *graph, const hv_graph_node *wanted)
{
    if (graph->state == HV_GRAPH_SOUND && graph->n_nodes == HV_MAX_NODES)
        graph->state = HV_GRAPH_TOO_LARGE;
    if (graph->state == HV_GRAPH_SOUND && graph->n_nodes == graph->capacity && !grow(graph))
        graph->state = HV_GRAPH_NO_MEMORY;
    if (graph->state != HV_GRAPH_SOUND)
        return HV_ZERO;
    if (2 * graph->n_nodes >= graph->table_size)
        fill_table(graph, 2 * graph->table_size);
    hv_node *entry = find_entry(graph, wanted);
    if (!*entry) {
        *entry = graph->n_nodes++;
        graph->nodes[*entry] = *wanted;
    }
    return *entry;
}

bool hv_graph_reset(hv_graph *graph)
{
    if (!graph->capacity && !grow(graph))
        return false;
    graph->state = HV_GRAPH_SOUND;
    graph->nodes[HV_ZERO] = (hv_graph_node){.a = HV_BANK_NUMBER};
    graph->n_nodes = 1;
    fill_table(graph, FIRST_CAPACITY);
    hv_graph_number(graph, 1);
    return true;
}

void hv_graph_release(hv_graph *graph)
{
    free(graph->nodes);
    free(graph->table);
    free(graph->program);
    *graph = (hv_graph){0};
}

hv_node hv_graph_number(hv_graph *graph, double value)
{
    if (value == 0)
        return HV_ZERO;
    /* The mix is one-to-one in the bits, so equal hashes are equal numbers. */
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    hv_graph_node node = {
        .hash = hv_hash_mix(HV_BANK_NUMBER, bits), .value = value, .a = HV_BANK_NUMBER};
    return intern(graph, &node);
}

hv_node hv_graph_input(hv_graph *graph, hv_bank bank, size_t index)
{
    hv_graph_node node = {.hash = hv_hash_mix(bank, index),
                          .a = bank,
                          .b = (uint32_t)index,
                          .uses = (uint8_t)(1U << bank)};
    return intern(graph, &node);
}

bool hv_graph_is_number(const hv_graph *graph, hv_node node)
{
    return graph->nodes[node].operation == HV_LEAF && !graph->nodes[node].uses;
}

static hv_node make(hv_graph *graph, hv_operation operation, hv_node a, hv_node b)
{
    const hv_graph_node *left = &graph->nodes[a];
    const hv_graph_node *right = &graph->nodes[b];
    if (hv_graph_is_number(graph, a) && hv_graph_is_number(graph, b))
        return hv_graph_number(graph, hv_apply(operation, left->value, right->value));
    bool commutes =
        operation == HV_ADD || operation == HV_MULTIPLY || operation == HV_GUARDED_PRODUCT;
    bool swap = commutes && left->hash > right->hash;
    hv_graph_node node = {.a = swap ? b : a,
                          .b = swap ? a : b,
                          .operation = (uint8_t)operation,
                          .uses = left->uses | right->uses,
                          .steep = left->steep || right->steep};
    node.hash = hv_hash_mix(hv_hash_mix(HV_N_BANKS + operation, graph->nodes[node.a].hash),
                            graph->nodes[node.b].hash);
    return intern(graph, &node);
}

/* Replace -u by u, and say whether that happened. */
static bool strip_sign(const hv_graph *graph, hv_node *node)
{
    if (graph->nodes[*node].operation != HV_NEGATE)
        return false;
    *node = graph->nodes[*node].a;
    return true;
}

static hv_node signed_node(hv_graph *graph, bool negative, hv_node node)
{
    if (!negative || strip_sign(graph, &node))
        return node;
    return make(graph, HV_NEGATE, node, node);
}

hv_node hv_graph_unary(hv_graph *graph, hv_operation operation, hv_node a)
{
    return operation == HV_NEGATE ? signed_node(graph, true, a) : make(graph, operation, a, a);
}

/* Signs move outwards, where they often cancel or turn a sum into a difference. */
static hv_node sum(hv_graph *graph, hv_node a, bool subtract, hv_node b)
{
    if (b == HV_ZERO)
        return a;
    if (a == HV_ZERO)
        return signed_node(graph, subtract, b);
    bool minus_a = strip_sign(graph, &a);
    bool minus_b = strip_sign(graph, &b) != subtract;
    if (minus_a == minus_b)
        return signed_node(graph, minus_a, make(graph, HV_ADD, a, b));
    return make(graph, HV_SUBTRACT, minus_a ? b : a, minus_a ? a : b);
}

static bool strip_factor_sign(const hv_graph *graph, hv_node *node)
{
    if (graph->nodes[*node].value != -1)
        return strip_sign(graph, node);
    *node = HV_ONE;
    return true;
}

/* A product or a quotient. */
static hv_node product(hv_graph *graph, hv_operation operation, hv_node a, hv_node b)
{
    if (hv_graph_is_number(graph, a) && hv_graph_is_number(graph, b))
        return make(graph, operation, a, b);
    bool dividing = operation == HV_DIVIDE;
    if (a == HV_ZERO || (b == HV_ZERO && !dividing))
        return HV_ZERO;
    bool minus_a = strip_factor_sign(graph, &a);
    bool negative = strip_factor_sign(graph, &b) != minus_a;
    if (b == HV_ONE)
        return signed_node(graph, negative, a);
    return signed_node(graph, negative,
                       a == HV_ONE && !dividing ? b : make(graph, operation, a, b));
}

static hv_node power(hv_graph *graph, hv_node base, hv_node exponent)
{
    double n = graph->nodes[exponent].value;
    if (!hv_graph_is_number(graph, exponent) || hv_graph_is_number(graph, base))
        return make(graph, HV_POWER, base, exponent);
    if (n == 0.5)
        return make(graph, HV_SQRT, base, base);
    if (n != floor(n) || fabs(n) > LARGEST_EXPANDED_POWER)
        return make(graph, HV_POWER, base, exponent);
    hv_node result = HV_ONE;
    for (unsigned bits = (unsigned)fabs(n); bits; bits >>= 1U) {
        if (bits & 1U)
            result = product(graph, HV_MULTIPLY, result, base);
        if (bits > 1)
            base = product(graph, HV_MULTIPLY, base, base);
    }
    return n < 0 ? product(graph, HV_DIVIDE, HV_ONE, result) : result;
}

hv_node hv_graph_binary(hv_graph *graph, hv_operation operation, hv_node a, hv_node b)
{
    switch (operation) {
    case HV_ADD:
    case HV_SUBTRACT:
        return sum(graph, a, operation == HV_SUBTRACT, b);
    case HV_MULTIPLY:
    case HV_GUARDED_PRODUCT:
    case HV_DIVIDE:
        return product(graph, operation, a, b);
    case HV_POWER:
        return power(graph, a, b);
    default:
        return make(graph, operation, a, b);
    }
}

/* 0, 1, or 2 for anything else, from the operands' degrees. */
static uint32_t degree_of(hv_operation operation, uint32_t a, uint32_t b)
{
    if (operation == HV_ADD || operation == HV_SUBTRACT || operation == HV_NEGATE)
        return a > b ? a : b;
    if ((operation == HV_MULTIPLY && a + b < 2) || (operation == HV_DIVIDE && !b))
        return a + b;
    return a || b ? 2 : 0;
}

bool hv_graph_is_affine(hv_graph *graph, hv_node node, unsigned inputs)
{
    hv_graph_node *nodes = graph->nodes;
    for (hv_node i = 0; i <= node; i++) {
        if (nodes[i].operation == HV_LEAF)
            nodes[i].mark = (nodes[i].uses & inputs) != 0;
        else
            nodes[i].mark = degree_of((hv_operation)nodes[i].operation, nodes[nodes[i].a].mark,
                                      nodes[nodes[i].b].mark);
    }
    return nodes[node].mark < 2;
}

hv_node hv_graph_mark_needed(hv_graph *graph, hv_node first, size_t n_roots, const hv_node *roots)
{
    hv_graph_node *nodes = graph->nodes;
    hv_node last = 0;
    for (size_t i = 0; i < n_roots; i++)
        last = roots[i] > last ? roots[i] : last;
    for (hv_node i = first; i <= last; i++)
        nodes[i].mark = 0;
    for (size_t i = 0; i < n_roots; i++)
        nodes[roots[i]].mark = roots[i];
    for (hv_node i = last; i > first; i--) {
        if (!nodes[i].mark || nodes[i].operation == HV_LEAF)
            continue;
        if (nodes[nodes[i].a].mark < i)
            nodes[nodes[i].a].mark = i;
        if (nodes[nodes[i].b].mark < i)
            nodes[nodes[i].b].mark = i;
    }
    return last;
}
