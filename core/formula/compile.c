/* From a graph to a program: only what the roots need, in as few registers as its order allows. */
#include "core/formula/program.h"

#include <stdlib.h>
#include <string.h>

enum {
    UNPLACED = HV_N_BANKS
};

/* Free registers are kept by the dead nodes that held them, linked through `mark`. */
typedef struct register_pool {
    hv_node free;
    uint32_t size;
} register_pool;

typedef struct compiler {
    hv_graph_node *nodes;
    hv_program *program;
    hv_instruction *instructions;
    register_pool pools[2]; /* for values that vary over the batch, and for uniform ones */
} compiler;

static bool is_uniform(const hv_graph_node *node)
{
    return node->uses < HV_USES_VARIABLE;
}

static void free_if_dead(compiler *state, hv_node operand, hv_node user)
{
    hv_graph_node *node = &state->nodes[operand];
    bool in_register = node->bank == HV_BANK_REGISTER || node->bank == HV_BANK_UNIFORM_REGISTER;
    if (in_register && node->mark == user) {
        register_pool *pool = &state->pools[is_uniform(node)];
        node->mark = pool->free;
        pool->free = operand;
    }
}

static void take_register(compiler *state, hv_graph_node *node)
{
    register_pool *pool = &state->pools[is_uniform(node)];
    node->bank = is_uniform(node) ? HV_BANK_UNIFORM_REGISTER : HV_BANK_REGISTER;
    if (pool->free) {
        node->index = state->nodes[pool->free].index;
        pool->free = state->nodes[pool->free].mark;
    } else {
        node->index = pool->size++;
    }
}

static void emit(compiler *state, const hv_graph_node *result)
{
    const hv_graph_node *a = &state->nodes[result->a];
    const hv_graph_node *b = &state->nodes[result->b];
    state->instructions[state->program->n_instructions++] = (hv_instruction){
        result->operation, {result->bank, a->bank, b->bank}, {result->index, a->index, b->index}};
}

static void place_node(compiler *state, hv_node id)
{
    hv_graph_node *node = &state->nodes[id];
    if (node->operation == HV_LEAF) {
        node->bank = (uint8_t)node->a;
        node->index = node->b;
        if (node->bank == HV_BANK_NUMBER) {
            node->index = state->program->n_numbers++;
            state->program->numbers[node->index] = node->value;
        }
        return;
    }
    free_if_dead(state, node->a, id);
    if (node->b != node->a)
        free_if_dead(state, node->b, id);
    if (node->bank == UNPLACED)
        take_register(state, node);
    emit(state, node);
}

/* A computed root is written straight into its first output. */
static void claim_outputs(compiler *state, size_t n_roots, const hv_node *roots)
{
    for (size_t i = 0; i < n_roots; i++) {
        hv_graph_node *node = &state->nodes[roots[i]];
        if (node->operation != HV_LEAF && node->bank == UNPLACED) {
            node->bank = is_uniform(node) ? HV_BANK_UNIFORM_OUTPUT : HV_BANK_OUTPUT;
            node->index = (uint32_t)i;
        }
    }
}

static void copy_other_outputs(compiler *state, size_t n_roots, const hv_node *roots)
{
    for (size_t i = 0; i < n_roots; i++) {
        const hv_graph_node *node = &state->nodes[roots[i]];
        if (roots[i] == HV_ZERO)
            state->program->has_zeros = true;
        else if (node->operation == HV_LEAF || node->index != i)
            emit(state, &(hv_graph_node){.operation = HV_COPY,
                                         .a = roots[i],
                                         .b = roots[i],
                                         .bank = HV_BANK_OUTPUT,
                                         .index = (uint32_t)i});
    }
}

static bool reserve_program(hv_graph *graph, size_t size)
{
    if (size <= graph->program_capacity)
        return true;
    void *memory = realloc(graph->program, size);
    if (!memory) {
        graph->state = HV_GRAPH_NO_MEMORY;
        return false;
    }
    graph->program = memory;
    graph->program_capacity = size;
    return true;
}

const hv_program *hv_compile(hv_graph *graph, size_t n_roots, const hv_node *roots)
{
    if (graph->state != HV_GRAPH_SOUND)
        return NULL;
    hv_node last = hv_graph_mark_needed(graph, HV_ZERO, n_roots, roots);
    size_t n_numbers = 0;
    size_t most_instructions = last;
    for (hv_node i = 0; i <= last; i++) {
        graph->nodes[i].bank = UNPLACED;
        n_numbers += graph->nodes[i].mark && hv_graph_is_number(graph, i);
    }
    for (size_t i = 0; i < n_roots; i++)
        most_instructions += roots[i] != HV_ZERO;
    size_t head = sizeof(hv_program) + n_numbers * sizeof(double);
    if (!reserve_program(graph, head + most_instructions * sizeof(hv_instruction)))
        return NULL;

    hv_program *program = graph->program;
    *program = (hv_program){.n_outputs = (uint32_t)n_roots};
    compiler state = {.nodes = graph->nodes,
                      .program = program,
                      .instructions = (void *)(program->numbers + n_numbers)};
    claim_outputs(&state, n_roots, roots);
    for (hv_node i = 0; i <= last; i++)
        if (graph->nodes[i].mark)
            place_node(&state, i);
    copy_other_outputs(&state, n_roots, roots);

    if (state.pools[0].size + state.pools[1].size > HV_MAX_REGISTERS) {
        graph->state = HV_GRAPH_TOO_LARGE;
        return NULL;
    }
    program->n_registers = (uint16_t)state.pools[0].size;
    program->n_uniform_registers = (uint16_t)state.pools[1].size;
    program->size = (uint32_t)(head + program->n_instructions * sizeof(hv_instruction));
    return program;
}

const hv_program *hv_compile_jacobian(hv_graph *graph, size_t n_roots, const hv_node *roots,
                                      size_t n_runs, const hv_input_run *runs)
{
    size_t n_inputs = 0;
    for (size_t run = 0; run < n_runs; run++)
        n_inputs += runs[run].count;
    hv_node *derivatives = calloc(n_roots * n_inputs + 1, sizeof *derivatives);
    if (!derivatives) {
        graph->state = HV_GRAPH_NO_MEMORY;
        return NULL;
    }
    hv_node *column = derivatives;
    for (size_t run = 0; run < n_runs; run++) {
        for (size_t i = 0; i < runs[run].count && graph->state == HV_GRAPH_SOUND; i++) {
            hv_node input = hv_graph_input(graph, runs[run].bank, i);
            hv_graph_differentiate(graph, n_roots, roots, input, column++, n_inputs);
        }
    }
    const hv_program *program = hv_compile(graph, n_roots * n_inputs, derivatives);
    free(derivatives);
    return program;
}

hv_program *hv_copy_program(const hv_program *program)
{
    hv_program *copy = program ? malloc(program->size) : NULL;
    return copy ? memcpy(copy, program, program->size) : NULL;
}

hv_program *hv_graph_take_program(hv_graph *graph)
{
    hv_program *program = graph->program;
    graph->program = NULL;
    graph->program_capacity = 0;
    return program;
}
