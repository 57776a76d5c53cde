/* Formulas as a graph in which equal subexpressions are one node. Nodes are simplified as they are
 * made, and operands always come before the nodes that use them. */
#ifndef HV_GRAPH_H
#define HV_GRAPH_H

#include "core/formula/operation.h"

typedef uint32_t hv_node;

enum {
    HV_ZERO = 0,
    HV_ONE = 1,
    HV_MAX_NODES = 2000000
};

/* Where a value lies. Up to HV_BANK_PARAMETER it is the same at every point of a batch. */
typedef enum hv_bank {
    HV_BANK_UNIFORM_REGISTER,
    HV_BANK_UNIFORM_OUTPUT,
    HV_BANK_NUMBER,
    HV_BANK_CONSTANT,
    HV_BANK_PARAMETER,
    HV_BANK_VARIABLE,
    HV_BANK_SLOT,
    HV_BANK_PROBE,
    HV_BANK_REGISTER,
    HV_BANK_OUTPUT,
    HV_N_BANKS
} hv_bank;

/* Sets of inputs. */
enum {
    HV_USES_CONSTANTS = 1U << HV_BANK_CONSTANT,
    HV_USES_PARAMETERS = 1U << HV_BANK_PARAMETER,
    HV_USES_VARIABLE = 1U << HV_BANK_VARIABLE,
    HV_USES_SLOTS = 1U << HV_BANK_SLOT,
    HV_USES_PROBES = 1U << HV_BANK_PROBE
};

typedef struct hv_graph_node {
    uint64_t hash; /* of the expression: the same in any graph */
    double value;  /* of a number */
    uint32_t a, b; /* the operands, equal if there is one; of a leaf, its bank and index */
    uint8_t operation;
    uint8_t uses;
    bool steep; /* a derivative that can be infinite where its function is finite */
    /* Scratch of the pass that is running. */
    uint8_t bank;
    uint32_t index, mark;
} hv_graph_node;

typedef enum hv_graph_state {
    HV_GRAPH_SOUND,
    HV_GRAPH_NO_MEMORY,
    HV_GRAPH_TOO_LARGE
} hv_graph_state;

/* After a failure, which `state` keeps, every new node is HV_ZERO. */
typedef struct hv_graph {
    hv_graph_state state;
    hv_graph_node *nodes;
    uint32_t n_nodes, capacity;
    hv_node *table; /* open addressing over table_size entries; 0 is empty */
    uint32_t table_size;
    void *program; /* the last one compiled */
    size_t program_capacity;
} hv_graph;

/* Empty a zeroed or used graph, keeping its memory. Returns false without memory. */
bool hv_graph_reset(hv_graph *graph);
void hv_graph_release(hv_graph *graph);

hv_node hv_graph_number(hv_graph *graph, double value);
hv_node hv_graph_input(hv_graph *graph, hv_bank bank, size_t index);
hv_node hv_graph_unary(hv_graph *graph, hv_operation operation, hv_node a);
hv_node hv_graph_binary(hv_graph *graph, hv_operation operation, hv_node a, hv_node b);

bool hv_graph_is_number(const hv_graph *graph, hv_node node);
/* Whether the node is of degree at most one in the given inputs. */
bool hv_graph_is_affine(hv_graph *graph, hv_node node, unsigned inputs);

/* From `first` to the last root, which is returned, set `mark` to the last node that uses a node
 * on the way to a root (a root counts as its own user), and to 0 where there is none. */
hv_node hv_graph_mark_needed(hv_graph *graph, hv_node first, size_t n_roots, const hv_node *roots);

/* derivatives[root * stride] = d roots[root] / d input. */
void hv_graph_differentiate(hv_graph *graph, size_t n_roots, const hv_node *roots, hv_node input,
                            hv_node *derivatives, size_t stride);

#endif
