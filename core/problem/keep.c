/* Compiling what a scope has parsed into the problem's memory. */
#include "core/problem/scope.h"

#include <stdlib.h>
#include <string.h>

/* Copy a program, leaving room behind it. */
static hv_program *keep(hv_scope *scope, const hv_program *program, size_t room)
{
    if (!program)
        return NULL;
    hv_program *copy = hv_arena_take(&scope->problem->compiled.arena, 1, program->size + room);
    if (!copy) {
        scope->problem->graph.state = HV_GRAPH_NO_MEMORY;
        return NULL;
    }
    return memcpy(copy, program, program->size);
}

const hv_program *hv_keep_values(hv_scope *scope, size_t n_roots, const hv_node *roots)
{
    if (scope->fault.found)
        return NULL;
    return keep(scope, hv_compile(&scope->problem->graph, n_roots, roots), 0);
}

const hv_program *hv_keep_differentiated(hv_scope *scope, const hv_differentiated *wanted)
{
    hv_graph *graph = &scope->problem->graph;
    if (scope->fault.found ||
        !hv_compile_jacobian(graph, wanted->n_roots, wanted->roots, wanted->n_runs, wanted->runs))
        return NULL;
    hv_program *jacobian = hv_graph_take_program(graph);
    hv_program *values =
        keep(scope, hv_compile(graph, wanted->n_values, wanted->values), jacobian->size);
    if (values)
        memcpy((char *)values + values->size, jacobian, jacobian->size);
    free(jacobian);
    return values;
}

hv_point hv_keep_point(hv_scope *scope, hv_node node)
{
    hv_graph *graph = &scope->problem->graph;
    if (hv_graph_is_number(graph, node))
        return (hv_point){.value = graph->nodes[node].value};
    if (!(graph->nodes[node].uses & HV_USES_PARAMETERS))
        return (hv_point){.program = hv_keep_values(scope, 1, &node)};
    uint64_t key = graph->nodes[node].hash | 1U;
    bool affine = hv_graph_is_affine(graph, node, HV_USES_PARAMETERS);
    hv_input_run parameters = {HV_BANK_PARAMETER, scope->problem->model.n_parameters};
    hv_differentiated wanted = {1, 1, 1, &node, &node, &parameters};
    return (hv_point){
        .program = hv_keep_differentiated(scope, &wanted), .key = key, .affine = affine};
}
