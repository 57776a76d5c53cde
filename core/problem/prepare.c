/* From declarations to a model: the order of the steps, and which of them a change repeats. */
#include "core/problem/binding.h"
#include "core/problem/scope.h"

void hv_discard_compiled(hybvp_problem *problem)
{
    hv_compiled *compiled = &problem->compiled;
    problem->is_compiled = problem->has_numbers = false;
    problem->n_current_constants = 0;
    if (!compiled->arena.last)
        return;
    hv_destroy_instances(problem);
    hv_close_libraries(problem);
    hv_array *arrays[] = {&compiled->restatements, &compiled->probes,    &compiled->probe_sources,
                          &compiled->inequalities, &compiled->libraries, &compiled->plugin_files};
    for (size_t i = 0; i < sizeof arrays / sizeof arrays[0]; i++)
        hv_array_release(arrays[i]);
    hv_hash_table_release(&compiled->libraries_by_name);
    hv_hash_table_release(&compiled->bindings);
    hv_arena_release(&compiled->arena);
    *compiled = (hv_compiled){0};
}

static hybvp_status check_outline(hybvp_problem *problem, hybvp_error *error)
{
    if (!problem->entries[HV_ENTRY_STATE].count)
        return hv_refuse(error, problem, problem->conditions_place,
                         "the problem needs `states`, such as {y: 2}");
    if (!problem->segments.count)
        return hv_refuse(error, problem, problem->conditions_place, "the problem needs `segments`");
    hv_span variable = hv_span_of(problem->model.variable);
    const hv_entry *clash = hv_find_entry(problem, NULL, HV_ENTRY_STATE, variable);
    clash = clash ? clash : hv_find_in_any_segment(problem, variable);
    if (clash)
        return hv_refuse(error, problem, clash->name_place,
                         "the name '%s' is repeated: it is the independent variable, unless "
                         "`variable` names another",
                         clash->name);
    for (int kind = HV_ENTRY_STATE; kind <= HV_ENTRY_PARAMETER; kind++) {
        for (size_t i = 0; i < problem->entries[kind].count; i++) {
            const char *name = hv_top_entry(problem, (hv_entry_kind)kind, i)->name;
            clash = hv_find_in_any_segment(problem, hv_span_of(name));
            if (clash)
                return hv_refuse(error, problem, clash->name_place,
                                 "segment %u: the name '%s' is repeated: it is already a %s",
                                 clash->segment->index + 1, name,
                                 hv_kind_name((hv_entry_kind)kind));
        }
    }
    return HYBVP_OK;
}

static hybvp_status lay_out_unknowns(hybvp_problem *problem, hybvp_error *error)
{
    hv_model *model = &problem->model;
    hv_arena *arena = &problem->compiled.arena;
    model->n_states = problem->entries[HV_ENTRY_STATE].count;
    model->n_parameters = problem->entries[HV_ENTRY_PARAMETER].count;
    hv_state *states = hv_arena_take(arena, model->n_states, sizeof *states);
    const char **names = hv_arena_take(arena, model->n_parameters, sizeof *names);
    if (!states || !names)
        return hv_no_memory(error);
    model->n_slots = 0;
    for (size_t i = 0; i < model->n_states; i++) {
        states[i] = (hv_state){hybvp_problem_state_name(problem, i),
                               hybvp_problem_state_order(problem, i), model->n_slots};
        model->n_slots += states[i].order + 1;
    }
    for (size_t i = 0; i < model->n_parameters; i++)
        names[i] = hybvp_problem_parameter_name(problem, i);
    model->states = states;
    model->parameter_names = names;
    return HYBVP_OK;
}

static hybvp_status lay_out_numbers(hybvp_problem *problem, hybvp_error *error)
{
    hv_model *model = &problem->model;
    hv_compiled *compiled = &problem->compiled;
    hv_arena *arena = &compiled->arena;
    model->n_segments = problem->segments.count;
    size_t n_values = problem->entries[HV_ENTRY_CONSTANT].count;
    for (size_t i = 0; i < model->n_segments; i++) {
        hybvp_segment *segment = hv_segment_at(problem, i);
        segment->first_value = n_values;
        n_values += segment->n_constants;
    }
    compiled->values = hv_arena_take(arena, n_values, sizeof(double));
    model->parameter_starts = compiled->parameter_starts =
        hv_arena_take(arena, model->n_parameters, sizeof(double));
    model->scales = compiled->scales =
        hv_arena_take(arena, model->n_slots + model->n_parameters, sizeof(double));
    model->released = compiled->released =
        hv_arena_take(arena, model->n_segments + 1, model->n_slots * sizeof(bool));
    if (!compiled->values || !model->parameter_starts || !model->scales || !model->released)
        return hv_no_memory(error);
    return HYBVP_OK;
}

static hybvp_status check_definition(hybvp_problem *problem, hv_entry *entry, hybvp_error *error)
{
    if (entry->kind != HV_ENTRY_DEFINITION || entry->used)
        return HYBVP_OK;
    hv_scope scope = {
        .problem = problem, .segment = entry->segment, .entry = entry, .role = "a definition"};
    hybvp_status status = hv_scope_open(&scope, error);
    if (status != HYBVP_OK)
        return status;
    hv_scope_definition(&scope, entry);
    /* At the top level it may be meant for segments that declare what it lacks. */
    status = !entry->segment && hv_scope_varies(&scope) ? HYBVP_OK : hv_scope_status(&scope, error);
    entry->used = status == HYBVP_OK;
    return status;
}

static hybvp_status check_unused_definitions(hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < problem->entries[HV_ENTRY_DEFINITION].count && status == HYBVP_OK; i++)
        status = check_definition(problem, hv_top_entry(problem, HV_ENTRY_DEFINITION, i), error);
    for (size_t i = 0; i < problem->segments.count; i++)
        for (hv_entry *own = hv_segment_at(problem, i)->first; own && status == HYBVP_OK;
             own = own->next)
            status = check_definition(problem, own, error);
    return status;
}

typedef hybvp_status (*step)(hybvp_problem *problem, hybvp_error *error);

static hybvp_status run_steps(hybvp_problem *problem, const step *steps, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    for (; *steps && status == HYBVP_OK; steps++)
        status = (*steps)(problem, error);
    return status;
}

hybvp_status hybvp_problem_prepare(hybvp_problem *problem, hybvp_error *error)
{
    static const step compiling[] = {check_outline,
                                     lay_out_unknowns,
                                     lay_out_numbers,
                                     hv_update_values,
                                     hv_compile_breakpoints,
                                     hv_bind_segments,
                                     hv_compile_conditions,
                                     hv_compile_requirements,
                                     hv_compile_profiles,
                                     check_unused_definitions,
                                     hv_check_constants_are_used,
                                     NULL};
    static const step numbering[] = {hv_place_breakpoints, hv_place_probes, hv_update_instances,
                                     NULL};
    hybvp_status status = HYBVP_OK;
    if (!problem->is_compiled) {
        hv_discard_compiled(problem);
        status = run_steps(problem, compiling, error);
        problem->is_compiled = status == HYBVP_OK;
        problem->model.probes = problem->compiled.probes.items;
    } else if (!problem->has_numbers) {
        status = hv_update_values(problem, error);
    }
    if (status == HYBVP_OK && !problem->has_numbers)
        status = run_steps(problem, numbering, error);
    problem->has_numbers = status == HYBVP_OK;
    return status == HYBVP_OK ? hv_check_options(problem, error) : status;
}

hybvp_status hv_problem_model(hybvp_problem *problem, const hv_model **out, hybvp_error *error)
{
    hybvp_status status = hybvp_problem_prepare(problem, error);
    if (status == HYBVP_OK)
        *out = &problem->model;
    return status;
}
