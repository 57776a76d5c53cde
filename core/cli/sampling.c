#include "core/cli/sampling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_SAMPLES = 10000000
};

bool hv_sampling_parse(hv_sampling *points, const hv_arguments *arguments)
{
    *points = (hv_sampling){0};
    if (!arguments->value[HV_OPT_AT])
        return hv_arguments_count(arguments, HV_OPT_SAMPLES, MOST_SAMPLES, &points->count);
    if (arguments->value[HV_OPT_SAMPLES])
        return HV_REFUSE("give --at or --samples, not both");

    for (size_t i = 0; i < arguments->n_given; i++)
        if (arguments->given[i].id == HV_OPT_AT)
            hv_text_add(&points->words, "%s%s", points->words.size ? "," : "",
                        arguments->given[i].value);
    points->at = hv_allocate(points->words.size + 1, sizeof *points->at);
    for (char *rest = points->words.bytes; rest; points->count++) {
        points->at[points->count] = hv_next_field(&rest, ',');
        if (!points->at[points->count][0])
            return HV_REFUSE("--at: point %zu is empty", points->count + 1);
    }
    return true;
}

void hv_sampling_release(hv_sampling *points)
{
    free(points->at);
    hv_text_release(&points->words);
}

static hybvp_status text_value(const char *text, hybvp_problem *problem, double *x,
                               hybvp_error *error)
{
    if (strcasecmp(text + (text[0] == '-' || text[0] == '+'), "inf") == 0) {
        *x = text[0] == '-' ? -INFINITY : INFINITY;
        return HYBVP_OK;
    }
    /* A sweep asks for each point in each case, and most are plain numbers. */
    char *end = NULL;
    *x = strtod(text, &end);
    if (!*end && isfinite(*x) && !strpbrk(text, "xX"))
        return HYBVP_OK;
    return hybvp_formula_value(problem, text, x, error);
}

static bool is_parameter(const hybvp_problem *problem, const char *text)
{
    const char *name = NULL;
    for (size_t i = 0; problem && (name = hybvp_problem_parameter_name(problem, i)); i++)
        if (strcmp(name, text) == 0)
            return true;
    return false;
}

bool hv_sampling_check(const hv_sampling *points, hybvp_problem *problem)
{
    for (size_t i = 0; points->at && i < points->count; i++) {
        const char *text = points->at[i];
        double x = 0;
        hybvp_error error;
        if (!is_parameter(problem, text) &&
            !hv_option_succeeded("at", text, text_value(text, problem, &x, &error), &error))
            return false;
    }
    return true;
}

hybvp_status hv_sampling_point(const hv_sampling *points, size_t index, hybvp_problem *problem,
                               const hybvp_solution *solution, double *x, hybvp_error *error)
{
    if (!points->at) {
        double from = 0;
        double to = 0;
        hybvp_solution_span(solution, &from, &to);
        size_t last = points->count - 1;
        *x = index == 0      ? from
             : index == last ? to
                             : from + (to - from) * (double)index / (double)last;
        return HYBVP_OK;
    }
    for (size_t i = 0; i < hybvp_solution_n_parameters(solution); i++) {
        if (strcmp(hybvp_solution_parameter_name(solution, i), points->at[index]) == 0) {
            *x = hybvp_solution_parameters(solution)[i];
            return HYBVP_OK;
        }
    }
    return text_value(points->at[index], problem, x, error);
}
