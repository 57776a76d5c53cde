/* Calling a segment's plugin, and checking what comes back. */
#include "core/problem/binding.h"
#include "core/problem/outputs.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* One call of a plugin's `residual` or `partials`. */
typedef struct call {
    const hv_model *model;
    const hybvp_segment *segment;
    const hv_points *points;
    size_t per_equation; /* rows of output: 0 for the residual, else the variables */
    double *outputs;
} call;

static hybvp_status report_outcome(const call *made, int32_t outcome, const char *message,
                                   hybvp_error *error)
{
    const hybvp_segment *segment = made->segment;
    const hv_points *points = made->points;
    char what[64] = "failed";
    if (outcome == HYBVP_OUTSIDE_DOMAIN)
        (void)snprintf(what, sizeof what, "reports values outside its domain");
    else if (outcome != HYBVP_FATAL)
        (void)snprintf(what, sizeof what, "returned the unknown code %d", (int)outcome);
    hybvp_status status = outcome == HYBVP_OUTSIDE_DOMAIN ? HYBVP_NOT_FINITE : HYBVP_PLUGIN_FAILED;
    return hv_fail_at(error, status, made->model->file, segment->plugin.place,
                      "segment %u: %s %s in `%s`, for %s from %.9g to %.9g%s%s", segment->index + 1,
                      segment->binding->library->label, what,
                      made->per_equation ? "partials" : "residual", made->model->variable,
                      points->x[0], points->x[points->count - 1], *message ? ": " : "", message);
}

static hybvp_status report_output(const call *made, size_t index, hybvp_error *error)
{
    const hv_model *model = made->model;
    const hybvp_segment *segment = made->segment;
    const hv_library *library = segment->binding->library;
    size_t row = index / made->points->count;
    size_t equation = made->per_equation ? row / made->per_equation : row;
    char name[HV_MAX_NAME + HV_MAX_ORDER + 1];
    char what[sizeof name + 64];
    if (made->per_equation)
        (void)snprintf(what, sizeof what, "the partial of equation %zu by %s", equation + 1,
                       hv_variable_name(model,
                                        library->plugin.n_states ? library->plugin.parameters
                                                                 : model->parameter_names,
                                        row % made->per_equation, name, sizeof name));
    else
        (void)snprintf(what, sizeof what, "the residual of equation %zu", equation + 1);

    double value = made->outputs[index];
    double x = made->points->x[index % made->points->count];
    const char *fault = isnan(value) ? "NaN" : "infinite";
    if (segment->n_equations)
        return hv_fail_at(error, HYBVP_NOT_FINITE, model->file,
                          hv_equation_at(segment, equation)->source.place,
                          "segment %u: %s is %s at %s = %.9g", segment->index + 1, what, fault,
                          model->variable, x);
    if (hv_is_preset(value))
        return hv_fail_at(error, HYBVP_PLUGIN_FAILED, model->file, segment->plugin.place,
                          "segment %u: %s left %s unwritten at %s = %.9g: write every entry, "
                          "zeros included",
                          segment->index + 1, library->label, what, model->variable, x);
    return hv_fail_at(error, HYBVP_NOT_FINITE, model->file, segment->plugin.place,
                      "segment %u: %s: %s is %s at %s = %.9g", segment->index + 1, library->label,
                      what, fault, model->variable, x);
}

static hybvp_status call_with(const call *made, const double *parameters, hybvp_error *error)
{
    const hybvp_segment *segment = made->segment;
    const hv_library *library = segment->binding->library;
    char message[HV_PLUGIN_MESSAGE_SIZE];
    message[0] = '\0';
    hybvp_batch batch = {.struct_size = sizeof batch,
                         .n_points = made->points->count,
                         .n_slots = made->model->n_slots,
                         .n_parameters = segment->binding->n_parameters,
                         .x = made->points->x,
                         .y = made->points->y,
                         .parameters = parameters,
                         .constants = segment->arguments,
                         .instance = segment->instance,
                         .message = message,
                         .message_size = sizeof message};
    size_t size =
        made->model->n_states * (made->per_equation ? made->per_equation : 1) * batch.n_points;
    if (!segment->n_equations) /* the formula plugin is known to write everything */
        hv_preset(made->outputs, size);
    hv_set_running(segment->problem, library);
    int32_t outcome = made->per_equation ? library->plugin.partials(&batch, made->outputs)
                                         : library->plugin.residual(&batch, made->outputs);
    hv_set_running(segment->problem, NULL);
    if (outcome != HYBVP_DONE) {
        message[sizeof message - 1] = '\0';
        return report_outcome(made, outcome, message, error);
    }
    if (hv_all_finite(made->outputs, size))
        return HYBVP_OK;
    return report_output(made, hv_first_unusable(made->outputs, size), error);
}

const double *hv_own_parameters(const hybvp_segment *segment, const double *parameters,
                                double own[HV_MAX_PARAMETERS])
{
    const hv_binding *binding = segment->binding;
    for (size_t i = 0; i < binding->n_parameters; i++) {
        size_t position = binding->n_constants + i;
        const hv_argument *argument = &binding->arguments[position];
        own[i] = argument->source == HV_FROM_PARAMETERS ? parameters[argument->index]
                                                        : segment->arguments[position];
    }
    return binding->n_parameters ? own : NULL;
}

__attribute__((noinline)) static hybvp_status call_with_own_parameters(const call *made,
                                                                       hybvp_error *error)
{
    double own[HV_MAX_PARAMETERS];
    return call_with(made, hv_own_parameters(made->segment, made->points->parameters, own), error);
}

static hybvp_status call_plugin(const call *made, hybvp_error *error)
{
    if (!made->points->count)
        return HYBVP_OK;
    return made->segment->binding->problem_parameters
               ? call_with(made, made->points->parameters, error)
               : call_with_own_parameters(made, error);
}

hybvp_status hv_model_residual(const hv_model *model, const hv_points *points, double *residual,
                               hybvp_error *error)
{
    call made = {model, hv_segment_at(model->problem, points->segment), points, 0, residual};
    return call_plugin(&made, error);
}

size_t hv_model_scratch_size(const hv_model *model, size_t count)
{
    return model->problem->compiled.scratch_per_point * count + model->n_parameters;
}

/* From partials over the plugin's parameters to partials over the problem's. */
static void rearrange(const call *made, double *partials)
{
    const hv_model *model = made->model;
    const hv_binding *binding = made->segment->binding;
    size_t count = made->points->count;
    size_t n_slots = model->n_slots;
    for (size_t equation = 0; equation < model->n_states; equation++) {
        const double *from = made->outputs + equation * made->per_equation * count;
        double *to = partials + equation * (n_slots + model->n_parameters) * count;
        memcpy(to, from, n_slots * count * sizeof *to);
        memset(to + n_slots * count, 0, model->n_parameters * count * sizeof *to);
        for (size_t i = 0; i < binding->n_parameters; i++) {
            const hv_argument *argument = &binding->arguments[binding->n_constants + i];
            if (argument->source == HV_FROM_PARAMETERS)
                memcpy(to + (n_slots + argument->index) * count, from + (n_slots + i) * count,
                       count * sizeof *to);
        }
    }
}

hybvp_status hv_model_partials(const hv_model *model, const hv_points *points,
                               const double *typical, double *scratch, double *partials,
                               hybvp_error *error)
{
    const hybvp_segment *segment = hv_segment_at(model->problem, points->segment);
    const hv_binding *binding = segment->binding;
    if (!binding->library->plugin.partials)
        return hv_difference_partials(model, points, typical, scratch, partials, error);
    call made = {model, segment, points, model->n_slots + binding->n_parameters,
                 binding->problem_parameters ? partials : scratch};
    hybvp_status status = call_plugin(&made, error);
    if (status == HYBVP_OK && !binding->problem_parameters)
        rearrange(&made, partials);
    return status;
}
