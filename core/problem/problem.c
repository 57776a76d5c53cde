/* Creating a problem, telling it its origin, and asking it what was declared. */
#include "core/problem/problem.h"
#include "core/problem/origin.h"

#include <stdlib.h>

hybvp_status hybvp_problem_create(hybvp_problem **out, hybvp_error *error)
{
    hybvp_problem *problem = calloc(1, sizeof *problem);
    if (!problem)
        return hv_no_memory(error);
    problem->model = (hv_model){.problem = problem,
                                .tables = &problem->tables,
                                .title = "",
                                .variable = "x",
                                .options = hv_default_options()};
    atomic_init(&problem->running_plugin, NULL);
    *out = problem;
    return HYBVP_OK;
}

void hybvp_problem_free(hybvp_problem *problem)
{
    if (!problem)
        return;
    hv_discard_compiled(problem);
    hv_tables_clear(&problem->tables);
    for (size_t i = 0; i < problem->entries[HV_ENTRY_CONSTANT].count; i++) {
        const hv_entry *constant = hv_top_entry(problem, HV_ENTRY_CONSTANT, i);
        if (constant->owns_text)
            free((void *)constant->source.text);
    }
    for (size_t kind = 0; kind < HV_N_ENTRY_KINDS; kind++)
        hv_array_release(&problem->entries[kind]);
    hv_array_release(&problem->segments);
    hv_hash_table_release(&problem->texts);
    hv_hash_table_release(&problem->names);
    hv_hash_table_release(&problem->segment_names);
    hv_graph_release(&problem->graph);
    hv_arena_release(&problem->arena);
    free(problem);
}

void hybvp_problem_forbid_plugins(hybvp_problem *problem)
{
    hv_discard_compiled(problem);
    problem->plugins_forbidden = true;
}

hybvp_status hv_problem_set_origin(hybvp_problem *problem, const char *file, hybvp_error *error)
{
    const char *copy = file ? hv_intern(problem, file) : NULL;
    if (file && !copy)
        return hv_no_memory(error);
    hv_discard_compiled(problem);
    problem->model.file = copy;
    return HYBVP_OK;
}

void hv_problem_set_places(hybvp_problem *problem, hv_place name, hv_place text)
{
    hv_problem_set_segment_places(problem, name, text, text);
}

void hv_problem_set_segment_places(hybvp_problem *problem, hv_place segment, hv_place from,
                                   hv_place to)
{
    problem->name_place = segment;
    problem->from_place = from;
    problem->text_place = to;
}

void hv_problem_set_conditions_place(hybvp_problem *problem, hv_place place)
{
    problem->conditions_place = place;
}

void hv_segment_set_equations_place(hybvp_segment *segment, hv_place place)
{
    segment->equations_place = place;
}

const char *hybvp_problem_title(const hybvp_problem *problem)
{
    return problem->model.title;
}

const char *hybvp_problem_variable(const hybvp_problem *problem)
{
    return problem->model.variable;
}

size_t hybvp_problem_n_segments(const hybvp_problem *problem)
{
    return problem->segments.count;
}

static const char *name_at(const hybvp_problem *problem, hv_entry_kind kind, size_t index)
{
    return index < problem->entries[kind].count ? hv_top_entry(problem, kind, index)->name : NULL;
}

const char *hybvp_problem_state_name(const hybvp_problem *problem, size_t state)
{
    return name_at(problem, HV_ENTRY_STATE, state);
}

size_t hybvp_problem_state_order(const hybvp_problem *problem, size_t state)
{
    if (state >= problem->entries[HV_ENTRY_STATE].count)
        return 0;
    return (size_t)hv_top_entry(problem, HV_ENTRY_STATE, state)->source.value;
}

const char *hybvp_problem_parameter_name(const hybvp_problem *problem, size_t parameter)
{
    return name_at(problem, HV_ENTRY_PARAMETER, parameter);
}

const char *hybvp_problem_constant_name(const hybvp_problem *problem, size_t constant)
{
    return name_at(problem, HV_ENTRY_CONSTANT, constant);
}

const char *hybvp_problem_plugin_file(const hybvp_problem *problem, size_t index)
{
    const hv_array *files = &problem->compiled.plugin_files;
    return index < files->count ? hv_array_pointer(files, index) : NULL;
}

const char *hybvp_problem_running_plugin(const hybvp_problem *problem)
{
    return atomic_load_explicit(&problem->running_plugin, memory_order_relaxed);
}
