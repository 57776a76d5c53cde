/* Matching what a plugin asks for with what the problem declares. */
#include "core/problem/binding.h"
#include "core/problem/library.h"
#include "core/problem/scope.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static hv_argument argument_from(const hv_entry *entry, const char *name)
{
    hv_argument_source source = entry->segment ? HV_FROM_SEGMENT : HV_FROM_TOP_LEVEL;
    return (hv_argument){name, entry->kind == HV_ENTRY_PARAMETER ? HV_FROM_PARAMETERS : source,
                         entry->index};
}

/* For a plugin that fits any problem: pass it the constants and definitions among `named`. */
static hybvp_status pass_entries(hybvp_problem *problem, hv_binding *binding, const hv_array *named,
                                 hybvp_error *error)
{
    size_t counts[HV_N_ENTRY_KINDS] = {0};
    for (size_t i = 0; i < named->count; i++)
        counts[((const hv_entry *)hv_array_pointer(named, i))->kind]++;
    hv_arena *arena = &problem->compiled.arena;
    binding->arguments = hv_arena_take(arena, counts[HV_ENTRY_CONSTANT], sizeof(hv_argument));
    binding->definitions = hv_arena_take(arena, counts[HV_ENTRY_DEFINITION], sizeof(hv_entry *));
    if (!binding->arguments || !binding->definitions)
        return hv_no_memory(error);
    for (size_t i = 0; i < named->count; i++) {
        const hv_entry *entry = hv_array_pointer(named, i);
        if (entry->kind == HV_ENTRY_CONSTANT)
            binding->arguments[binding->n_constants++] = argument_from(entry, entry->name);
        else if (entry->kind == HV_ENTRY_DEFINITION)
            binding->definitions[binding->n_definitions++] = entry;
    }
    binding->n_parameters = problem->model.n_parameters;
    binding->problem_parameters = true;
    return HYBVP_OK;
}

/* The scope has stamped each state whose highest derivative it met. */
static hybvp_status check_highest_derivatives(const hv_scope *scope, hybvp_error *error)
{
    const hybvp_problem *problem = scope->problem;
    for (size_t i = 0; i < problem->model.n_states; i++) {
        const hv_state *state = &problem->model.states[i];
        if (hv_top_entry(problem, HV_ENTRY_STATE, i)->stamp != scope->stamp)
            return hv_refuse(error, problem, scope->segment->equations_place,
                             "segment %u: '%s' has order %zu in `states`, but no equation holds "
                             "%s%.*s",
                             scope->segment->index + 1, state->name, state->order, state->name,
                             (int)state->order, HV_PRIMES);
    }
    return HYBVP_OK;
}

/* Parsing here finds mistakes with every name in view, and keeps the plugin's arguments few. */
static hybvp_status name_used_entries(hybvp_problem *problem, const hybvp_segment *segment,
                                      hv_array *named, hybvp_error *error)
{
    hv_scope scope = {.problem = problem,
                      .segment = segment,
                      .role = "an equation",
                      .allowed = HV_USES_FIELD,
                      .named = named};
    hybvp_status status = hv_scope_open(&scope, error);
    for (const hv_entry *own = segment->first; own && status == HYBVP_OK; own = own->next) {
        if (own->kind != HV_ENTRY_EQUATION)
            continue;
        scope.entry = own;
        hv_parse_equation(hv_scope_parser(&scope, &own->source), own->source.text);
        status = hv_scope_status(&scope, error);
    }
    return status == HYBVP_OK ? check_highest_derivatives(&scope, error) : status;
}

static bool name_visible_entries(const hybvp_problem *problem, const hybvp_segment *segment,
                                 hv_array *named)
{
    for (int kind = HV_ENTRY_CONSTANT; kind <= HV_ENTRY_DEFINITION; kind++) {
        for (size_t i = 0; i < problem->entries[kind].count; i++) {
            hv_entry *top = hv_top_entry(problem, (hv_entry_kind)kind, i);
            if (!hv_find_entry(problem, segment, HV_ENTRY_CONSTANT, hv_span_of(top->name)) &&
                !hv_array_append_pointer(named, top))
                return false;
        }
    }
    for (hv_entry *own = segment->first; own; own = own->next)
        if (own->kind <= HV_ENTRY_DEFINITION && !hv_array_append_pointer(named, own))
            return false;
    return true;
}

static hybvp_status check_states(const hybvp_problem *problem, const hv_binding *binding,
                                 hybvp_error *error)
{
    const hybvp_plugin *plugin = &binding->library->plugin;
    const hybvp_segment *segment = binding->first;
    const hv_model *model = &problem->model;
    if (plugin->n_states != model->n_states)
        return hv_fail_at(error, HYBVP_BAD_PLUGIN, model->file, segment->plugin.place,
                          "segment %u: %s does not fit the states: it has %zu, the problem %zu",
                          segment->index + 1, binding->library->label, plugin->n_states,
                          model->n_states);
    for (size_t i = 0; i < model->n_states; i++)
        if (plugin->states[i].order != model->states[i].order)
            return hv_fail_at(error, HYBVP_BAD_PLUGIN, model->file, segment->plugin.place,
                              "segment %u: %s does not fit the states: its '%.100s' has order %u, "
                              "but the problem's '%s' has order %zu",
                              segment->index + 1, binding->library->label, plugin->states[i].name,
                              plugin->states[i].order, model->states[i].name,
                              model->states[i].order);
    return HYBVP_OK;
}

static hybvp_status refuse_missing(const hybvp_problem *problem, const hv_binding *binding,
                                   size_t index, hybvp_error *error)
{
    const hybvp_segment *segment = binding->first;
    const char *name = hv_argument_name(&binding->library->plugin, index);
    hv_suggestion suggestion = {.wanted = hv_span_of(name)};
    for (const hv_entry *own = segment->first; own; own = own->next)
        if (own->kind == HV_ENTRY_CONSTANT)
            hv_suggestion_offer(&suggestion, own->name);
    hv_offer_entries(problem, HV_ENTRY_CONSTANT, &suggestion);
    hv_offer_entries(problem, HV_ENTRY_PARAMETER, &suggestion);
    bool near = suggestion.best != NULL;
    return hv_refuse(error, problem, segment->plugin.place,
                     "segment %u: %s needs '%.200s': give it under %s%s%s%s", segment->index + 1,
                     binding->library->label, name,
                     index < binding->n_constants ? "`constants`" : "`parameters` or `constants`",
                     near ? " (is '" : "", near ? suggestion.best : "", near ? "' misspelt?)" : "");
}

/* The segment's constant, else the top level's or a parameter, else the default. */
static hybvp_status match_argument(const hybvp_problem *problem, hv_binding *binding, size_t index,
                                   hybvp_error *error)
{
    const hybvp_plugin *plugin = &binding->library->plugin;
    const hybvp_segment *segment = binding->first;
    const char *name = hv_argument_name(plugin, index);
    bool is_constant = index < plugin->n_constants;
    const hv_entry *entry = hv_find_entry(problem, segment, HV_ENTRY_CONSTANT, hv_span_of(name));
    if (!entry)
        entry = hv_find_entry(problem, NULL, HV_ENTRY_CONSTANT, hv_span_of(name));
    if (!entry || entry->kind == HV_ENTRY_STATE) {
        binding->arguments[index] = (hv_argument){name, HV_FROM_DEFAULT, (uint32_t)index};
        bool has_default = is_constant && !isnan(plugin->constants[index].value);
        return has_default ? HYBVP_OK : refuse_missing(problem, binding, index, error);
    }
    if (entry->kind == HV_ENTRY_DEFINITION || (is_constant && entry->kind == HV_ENTRY_PARAMETER))
        return hv_refuse(error, problem, segment->plugin.place,
                         "segment %u: %s takes '%s' as a %s, but the problem makes it a %s",
                         segment->index + 1, binding->library->label, entry->name,
                         is_constant ? "constant" : "parameter",
                         hv_kind_name((hv_entry_kind)entry->kind));
    binding->arguments[index] = argument_from(entry, name);
    if (entry->segment)
        binding->taken[entry->index] = true;
    return HYBVP_OK;
}

static hybvp_status match_declared(hybvp_problem *problem, hv_binding *binding, hybvp_error *error)
{
    const hybvp_plugin *plugin = &binding->library->plugin;
    hv_arena *arena = &problem->compiled.arena;
    binding->n_constants = plugin->n_constants;
    binding->n_parameters = plugin->n_parameters;
    size_t count = hv_argument_count(binding);
    binding->arguments = hv_arena_take(arena, count, sizeof *binding->arguments);
    binding->taken = hv_arena_take(arena, binding->first->n_constants, sizeof *binding->taken);
    if (!binding->arguments || !binding->taken)
        return hv_no_memory(error);
    hybvp_status status = check_states(problem, binding, error);
    for (size_t i = 0; i < count && status == HYBVP_OK; i++)
        status = match_argument(problem, binding, i, error);
    const hv_argument *parameters = binding->arguments + binding->n_constants;
    binding->problem_parameters = binding->n_parameters == problem->model.n_parameters;
    for (size_t i = 0; i < binding->n_parameters; i++)
        if (parameters[i].source != HV_FROM_PARAMETERS || parameters[i].index != i)
            binding->problem_parameters = false;
    return status;
}

hybvp_status hv_match_arguments(hybvp_problem *problem, hv_binding *binding, hybvp_error *error)
{
    const hybvp_segment *segment = binding->first;
    if (binding->library->plugin.n_states)
        return match_declared(problem, binding, error);
    hv_array named = {0};
    hybvp_status status = HYBVP_OK;
    if (segment->n_equations)
        status = name_used_entries(problem, segment, &named, error);
    else if (!name_visible_entries(problem, segment, &named))
        status = hv_no_memory(error);
    if (status == HYBVP_OK)
        status = pass_entries(problem, binding, &named, error);
    hv_array_release(&named);
    return status;
}

static hybvp_status refuse_unused(const hybvp_problem *problem, const hv_entry *constant,
                                  hybvp_error *error)
{
    const hv_library *library = constant->segment->binding->library;
    hv_suggestion suggestion = {.wanted = hv_span_of(constant->name)};
    char names[200] = "";
    for (size_t i = 0; i < library->plugin.n_constants + library->plugin.n_parameters; i++) {
        const char *name = hv_argument_name(&library->plugin, i);
        size_t used = strlen(names);
        hv_suggestion_offer(&suggestion, name);
        (void)snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", name);
    }
    return hv_refuse(error, problem, constant->name_place,
                     "segment %u: unknown constant '%s'%s: %s takes %s",
                     constant->segment->index + 1, constant->name, hv_suggestion_hint(&suggestion),
                     library->label, *names ? names : "none");
}

hybvp_status hv_check_constants_are_used(hybvp_problem *problem, hybvp_error *error)
{
    for (size_t i = 0; i < problem->segments.count; i++) {
        const hybvp_segment *segment = hv_segment_at(problem, i);
        const bool *taken = segment->binding->taken;
        for (const hv_entry *own = segment->first; own && taken; own = own->next)
            if (own->kind == HV_ENTRY_CONSTANT && !own->used && !taken[own->index])
                return refuse_unused(problem, own, error);
    }
    return HYBVP_OK;
}
