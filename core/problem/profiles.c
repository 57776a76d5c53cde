/* Compiling `guess` and `exact` formulas. One written at the top level is compiled once, unless
 * it uses a name that segments declare. */
#include "core/problem/scope.h"

#include <string.h>

static const hv_program *keep_profile(hv_scope *scope, hv_node node, size_t n_derivatives)
{
    hv_graph *graph = &scope->problem->graph;
    hv_node nodes[HV_MAX_ORDER + 1] = {node};
    for (size_t i = 0; i < n_derivatives; i++)
        hv_graph_differentiate(graph, 1, &nodes[i], hv_graph_input(graph, HV_BANK_VARIABLE, 0),
                               &nodes[i + 1], 1);
    return hv_keep_values(scope, n_derivatives + 1, nodes);
}

/* With `per_segment`, decline a formula whose meaning depends on the segment, and say so. */
static hybvp_status compile_profile(hybvp_problem *problem, const hv_entry *entry,
                                    const hybvp_segment *segment, hv_profile *profiles,
                                    bool *per_segment, hybvp_error *error)
{
    hv_entry *state = NULL;
    hybvp_status status = hv_require_entry(problem, HV_ENTRY_STATE, hv_span_of(entry->name),
                                           entry->name_place, &state, error);
    if (status != HYBVP_OK)
        return status;
    hv_profile *profile = &profiles[state->index];
    bool is_guess = entry->kind == HV_ENTRY_GUESS;
    if (is_guess)
        *profile = (hv_profile){.guess_entry = entry, .exact = profile->exact};
    if (entry->callback)
        return HYBVP_OK;
    hv_scope scope = {.problem = problem,
                      .segment = segment,
                      .entry = entry,
                      .role = is_guess ? "a guess" : "an exact formula",
                      .allowed = HV_USES_PARAMETERS | HV_USES_VARIABLE};
    status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    hv_node node = hv_scope_formula(&scope, &entry->source);
    if (per_segment && hv_scope_varies(&scope)) {
        *per_segment = true;
        return HYBVP_OK;
    }
    if (is_guess)
        profile->guess = keep_profile(&scope, node, 0);
    else
        profile->exact = keep_profile(&scope, node, problem->model.states[state->index].order);
    return hv_scope_status(&scope, error);
}

static bool is_profile(const hv_entry *entry)
{
    return entry->kind == HV_ENTRY_GUESS || entry->kind == HV_ENTRY_EXACT;
}

/* `varying` holds the top-level entries that each segment compiles for itself. */
static hybvp_status compile_segment(hybvp_problem *problem, hybvp_segment *segment,
                                    const hv_profile *shared, const hv_array *varying,
                                    hybvp_error *error)
{
    const hv_entry *own = segment->first;
    while (own && !is_profile(own))
        own = own->next;
    segment->profiles = shared;
    if (!own && !varying->count)
        return HYBVP_OK;
    size_t n_states = problem->model.n_states;
    hv_profile *profiles = hv_arena_take(&problem->compiled.arena, n_states, sizeof *profiles);
    if (!profiles)
        return hv_no_memory(error);
    segment->profiles = memcpy(profiles, shared, n_states * sizeof *profiles);
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < varying->count && status == HYBVP_OK; i++) {
        const hv_entry *top = hv_array_pointer(varying, i);
        if (!hv_find_entry(problem, segment, (hv_entry_kind)top->kind, hv_span_of(top->name)))
            status = compile_profile(problem, top, segment, profiles, NULL, error);
    }
    for (; own && status == HYBVP_OK; own = own->next)
        if (is_profile(own))
            status = compile_profile(problem, own, segment, profiles, NULL, error);
    return status;
}

static hybvp_status compile_top_level(hybvp_problem *problem, hv_entry_kind kind,
                                      hv_profile *shared, hv_array *varying, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < problem->entries[kind].count && status == HYBVP_OK; i++) {
        hv_entry *entry = hv_top_entry(problem, kind, i);
        bool per_segment = false;
        status = compile_profile(problem, entry, NULL, shared, &per_segment, error);
        if (per_segment && !hv_array_append_pointer(varying, entry))
            status = hv_no_memory(error);
    }
    return status;
}

hybvp_status hv_compile_profiles(hybvp_problem *problem, hybvp_error *error)
{
    hv_profile *shared =
        hv_arena_take(&problem->compiled.arena, problem->model.n_states, sizeof *shared);
    if (!shared)
        return hv_no_memory(error);
    hv_array varying = {0};
    hybvp_status status = compile_top_level(problem, HV_ENTRY_GUESS, shared, &varying, error);
    if (status == HYBVP_OK)
        status = compile_top_level(problem, HV_ENTRY_EXACT, shared, &varying, error);
    for (size_t i = 0; i < problem->segments.count && status == HYBVP_OK; i++)
        status = compile_segment(problem, hv_segment_at(problem, i), shared, &varying, error);
    hv_array_release(&varying);
    return status;
}
