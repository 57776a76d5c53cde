/* Sorting segments into those that can share a binding. */
#include "core/problem/binding.h"

/* The next entry that a binding depends on: it sees names and texts, but no constant's value. */
static const hv_entry *next_relevant(const hv_entry *entry)
{
    while (entry && entry->kind != HV_ENTRY_CONSTANT && entry->kind != HV_ENTRY_DEFINITION &&
           entry->kind != HV_ENTRY_EQUATION)
        entry = entry->next;
    return entry;
}

static const char *relevant_text(const hv_entry *entry)
{
    return entry->kind == HV_ENTRY_CONSTANT ? NULL : entry->source.text;
}

static uint64_t hash_of(const hybvp_segment *segment)
{
    uint64_t hash = hv_hash_mix((uintptr_t)segment->plugin.text, (uintptr_t)segment->descriptor);
    hash = hv_hash_mix(hash, (uintptr_t)segment->user_data);
    for (const hv_entry *at = next_relevant(segment->first); at; at = next_relevant(at->next))
        hash = hv_hash_mix(hv_hash_mix(hash, (uintptr_t)at->name), (uintptr_t)relevant_text(at));
    return hash;
}

static bool serves(const void *binding, const void *key)
{
    const hybvp_segment *first = ((const hv_binding *)binding)->first;
    const hybvp_segment *segment = key;
    const hv_entry *a = next_relevant(first->first);
    const hv_entry *b = next_relevant(segment->first);
    for (; a && b; a = next_relevant(a->next), b = next_relevant(b->next))
        if (a->name != b->name || relevant_text(a) != relevant_text(b))
            return false;
    return !a && !b && first->plugin.text == segment->plugin.text &&
           first->descriptor == segment->descriptor && first->user_data == segment->user_data;
}

static hybvp_status check_equation_count(const hybvp_segment *segment, hybvp_error *error)
{
    const hybvp_problem *problem = segment->problem;
    size_t n_states = problem->model.n_states;
    if (segment->plugin.text || segment->descriptor || segment->n_equations == n_states)
        return HYBVP_OK;
    if (!segment->n_equations)
        return hv_refuse(error, problem, segment->equations_place,
                         "segment %u needs `equations`, one for each state, or a `plugin`",
                         segment->index + 1);
    return hv_refuse(error, problem, segment->equations_place,
                     "segment %u has %u equation%s, but the problem has %zu state%s and needs one "
                     "for each",
                     segment->index + 1, segment->n_equations, hv_plural(segment->n_equations),
                     n_states, hv_plural(n_states));
}

/* What hv_model_partials needs: room to difference, or to rearrange the plugin's partials. */
static size_t scratch_per_point(const hv_model *model, const hv_binding *binding)
{
    if (!binding->library->plugin.partials)
        return model->n_slots + 2 * model->n_states;
    if (binding->problem_parameters)
        return 0;
    return model->n_states * (model->n_slots + binding->n_parameters);
}

static hybvp_status create_binding(hybvp_problem *problem, hybvp_segment *segment, uint64_t hash,
                                   hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    hv_binding *binding = hv_arena_take(&compiled->arena, 1, sizeof *binding);
    if (!binding || !hv_hash_table_add(&compiled->bindings, hash, binding))
        return hv_no_memory(error);
    binding->first = segment;
    segment->binding = binding;
    hybvp_status status = check_equation_count(segment, error);
    if (status == HYBVP_OK)
        status = hv_library_of(problem, segment, &binding->library, error);
    if (status == HYBVP_OK)
        status = hv_match_arguments(problem, binding, error);
    if (status != HYBVP_OK)
        return status;
    size_t scratch = scratch_per_point(&problem->model, binding);
    if (scratch > compiled->scratch_per_point)
        compiled->scratch_per_point = scratch;
    return HYBVP_OK;
}

hybvp_status hv_bind_segments(hybvp_problem *problem, hybvp_error *error)
{
    hv_compiled *compiled = &problem->compiled;
    for (size_t i = 0; i < problem->segments.count; i++) {
        hybvp_segment *segment = hv_segment_at(problem, i);
        uint64_t hash = hash_of(segment);
        segment->binding = hv_hash_table_find(&compiled->bindings, hash, serves, segment);
        hybvp_status status =
            segment->binding ? HYBVP_OK : create_binding(problem, segment, hash, error);
        if (status != HYBVP_OK)
            return status;
        segment->arguments =
            hv_arena_take(&compiled->arena, hv_argument_count(segment->binding), sizeof(double));
        if (!segment->arguments)
            return hv_no_memory(error);
    }
    return HYBVP_OK;
}
