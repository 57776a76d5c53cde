/* The values and the instance that a plugin gets for each segment. */
#include "core/problem/binding.h"
#include "core/problem/scope.h"

#include <string.h>

static double argument_value(const hybvp_segment *segment, const hv_argument *argument)
{
    const double *values = segment->problem->compiled.values;
    switch (argument->source) {
    case HV_FROM_SEGMENT:
        return values[segment->first_value + argument->index];
    case HV_FROM_TOP_LEVEL:
        return values[argument->index];
    case HV_FROM_DEFAULT:
        return segment->binding->library->plugin.constants[argument->index].value;
    default:
        return 0;
    }
}

/* Returns whether a constant has changed. */
static bool update_arguments(hybvp_segment *segment)
{
    const hv_binding *binding = segment->binding;
    bool changed = false;
    for (size_t i = 0; i < hv_argument_count(binding); i++) {
        double value = argument_value(segment, &binding->arguments[i]);
        changed |= i < binding->n_constants && value != segment->arguments[i];
        segment->arguments[i] = value;
    }
    return changed;
}

/* The arrays of a setup, which `arena` owns. */
static bool describe_segment(const hybvp_segment *segment, hv_arena *arena,
                             hybvp_plugin_setup *setup)
{
    const hv_model *model = &segment->problem->model;
    const hv_binding *binding = segment->binding;
    const hybvp_plugin *plugin = &binding->library->plugin;
    hybvp_plugin_state *states = hv_arena_take(arena, model->n_states, sizeof *states);
    hybvp_plugin_constant *constants =
        hv_arena_take(arena, binding->n_constants, sizeof *constants);
    hybvp_plugin_definition *definitions =
        hv_arena_take(arena, binding->n_definitions, sizeof *definitions);
    const char **equations = hv_arena_take(arena, segment->n_equations, sizeof *equations);
    if (!states || !constants || !definitions || !equations)
        return false;
    for (size_t i = 0; i < model->n_states; i++)
        states[i] = (hybvp_plugin_state){model->states[i].name, (uint32_t)model->states[i].order};
    for (size_t i = 0; i < binding->n_constants; i++)
        constants[i] =
            (hybvp_plugin_constant){binding->arguments[i].name, segment->arguments[i], NULL};
    for (size_t i = 0; i < binding->n_definitions; i++)
        definitions[i] = (hybvp_plugin_definition){binding->definitions[i]->name,
                                                   binding->definitions[i]->source.text};
    for (const hv_entry *own = segment->first; own; own = own->next)
        if (own->kind == HV_ENTRY_EQUATION)
            equations[own->index] = own->source.text;
    *setup = (hybvp_plugin_setup){.struct_size = sizeof *setup,
                                  .user_data = segment->user_data,
                                  .variable = model->variable,
                                  .n_states = model->n_states,
                                  .states = states,
                                  .n_parameters = binding->n_parameters,
                                  .parameters = plugin->n_states ? plugin->parameters
                                                                 : model->parameter_names,
                                  .n_constants = binding->n_constants,
                                  .constants = constants,
                                  .n_definitions = binding->n_definitions,
                                  .definitions = definitions,
                                  .n_equations = segment->n_equations,
                                  .equations = equations};
    return true;
}

static hybvp_status refuse_setup(const hybvp_segment *segment, const hybvp_plugin_setup *setup,
                                 hybvp_error *error)
{
    const hybvp_problem *problem = segment->problem;
    const hv_binding *binding = segment->binding;
    size_t index = *setup->fault_index;
    const hv_entry *faulty = index < binding->n_definitions
                                 ? binding->definitions[index]
                                 : hv_equation_at(segment, index - binding->n_definitions);
    if (faulty)
        return hv_refuse_formula(problem, segment, faulty, &faulty->source,
                                 strnlen(faulty->source.text, *setup->fault_offset), setup->message,
                                 error);
    /* The text was parsed before, so nothing else can stop the formula plugin. */
    if (segment->n_equations)
        return hv_no_memory(error);
    return hv_fail_at(error, HYBVP_BAD_PLUGIN, problem->model.file, segment->plugin.place,
                      "segment %u: %s failed in `create`: %s", segment->index + 1,
                      binding->library->label, *setup->message ? setup->message : "no cause given");
}

static hybvp_status create_instance(hybvp_segment *segment, hybvp_error *error)
{
    const hv_library *library = segment->binding->library;
    hv_arena arena = {0};
    hybvp_plugin_setup setup;
    if (!describe_segment(segment, &arena, &setup)) {
        hv_arena_release(&arena);
        return hv_no_memory(error);
    }
    char message[HV_PLUGIN_MESSAGE_SIZE] = "";
    size_t fault[2] = {SIZE_MAX, 0};
    setup.message = message;
    setup.message_size = sizeof message;
    setup.fault_index = &fault[0];
    setup.fault_offset = &fault[1];
    segment->instance = NULL;
    hv_set_running(segment->problem, library);
    segment->owns_instance = library->plugin.create(&setup, &segment->instance) == HYBVP_DONE;
    hv_set_running(segment->problem, NULL);
    hv_arena_release(&arena);
    message[sizeof message - 1] = '\0';
    return segment->owns_instance ? HYBVP_OK : refuse_setup(segment, &setup, error);
}

static void destroy_instance(hybvp_segment *segment)
{
    if (!segment->owns_instance)
        return;
    const hv_library *library = segment->binding->library;
    hv_set_running(segment->problem, library);
    library->plugin.destroy(segment->instance);
    hv_set_running(segment->problem, NULL);
    segment->owns_instance = false;
}

static hybvp_status update_instance(hybvp_segment *segment, hybvp_error *error)
{
    const hv_binding *binding = segment->binding;
    const hybvp_plugin *plugin = &binding->library->plugin;
    bool shared = (plugin->flags & HYBVP_SHARED_INSTANCE) != 0;
    if (update_arguments(segment) && !shared)
        destroy_instance(segment);
    if (!plugin->create)
        segment->instance = segment->user_data;
    else if (shared && segment != binding->first)
        segment->instance = binding->first->instance;
    else if (!segment->owns_instance)
        return create_instance(segment, error);
    return HYBVP_OK;
}

hybvp_status hv_update_instances(hybvp_problem *problem, hybvp_error *error)
{
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; i < problem->segments.count && status == HYBVP_OK; i++)
        status = update_instance(hv_segment_at(problem, i), error);
    return status;
}

void hv_destroy_instances(hybvp_problem *problem)
{
    for (size_t i = 0; i < problem->segments.count; i++)
        destroy_instance(hv_segment_at(problem, i));
}
