/* Asking a segment's plugin where its equations have narrow features. */
#include "core/problem/binding.h"
#include "core/problem/outputs.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

void hv_ask_for_features(hybvp_problem *problem, hv_library *library)
{
    if (!library->plugin.extension)
        return;
    hv_set_running(problem, library);
    const hybvp_features *table = library->plugin.extension(HYBVP_EXTENSION_FEATURES);
    if (table)
        library->features = *table;
    hv_set_running(problem, NULL);
}

typedef struct request {
    const hv_model *model;
    const hybvp_segment *segment;
    double from, to;
    size_t room;
    double *x;
} request;

static size_t ask_with(const request *asked, const double *parameters)
{
    const hybvp_segment *segment = asked->segment;
    const hv_library *library = segment->binding->library;
    char message[HV_PLUGIN_MESSAGE_SIZE];
    hybvp_batch batch = {.struct_size = sizeof batch,
                         .n_slots = asked->model->n_slots,
                         .n_parameters = segment->binding->n_parameters,
                         .parameters = parameters,
                         .constants = segment->arguments,
                         .instance = segment->instance,
                         .message = message,
                         .message_size = sizeof message};
    if (!segment->n_equations) /* the formula plugin is known to write all that it counts */
        hv_preset(asked->x, asked->room);
    hv_set_running(segment->problem, library);
    size_t count = library->features.locate(&batch, asked->from, asked->to, asked->room, asked->x);
    hv_set_running(segment->problem, NULL);
    return count < asked->room ? count : asked->room;
}

__attribute__((noinline)) static size_t ask_with_own_parameters(const request *asked,
                                                                const double *parameters)
{
    double own[HV_MAX_PARAMETERS];
    return ask_with(asked, hv_own_parameters(asked->segment, parameters, own));
}

/* Leave the points that are inside, ascending and distinct. */
static size_t tidy(double from, double to, size_t count, double *x)
{
    size_t n_inside = 0;
    for (size_t i = 0; i < count; i++)
        if (x[i] > from && x[i] < to)
            x[n_inside++] = x[i];
    if (n_inside < 2)
        return n_inside;
    gsl_sort(x, 1, n_inside);
    size_t n_distinct = 1;
    for (size_t i = 1; i < n_inside; i++)
        if (x[i] > x[n_distinct - 1])
            x[n_distinct++] = x[i];
    return n_distinct;
}

size_t hv_model_features(const hv_model *model, size_t segment, double from, double to,
                         const double *parameters, size_t room, double *x)
{
    request asked = {model, hv_segment_at(model->problem, segment), from, to, room, x};
    const hv_binding *binding = asked.segment->binding;
    if (!binding->library->features.locate || !room || !(from < to) || !isfinite(to - from))
        return 0;
    size_t count = binding->problem_parameters ? ask_with(&asked, parameters)
                                               : ask_with_own_parameters(&asked, parameters);
    return tidy(from, to, count, x);
}
