#include "core/cli/result.h"

#include "core/cli/load.h"
#include "core/cli/plot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_SAMPLES = 101
};

typedef hybvp_status (*text_writer)(const hybvp_solution *, size_t, const double *, char **,
                                    hybvp_error *);

bool hv_result_sample(hv_result *result, const hv_run *run)
{
    hv_sampling points = run->points;
    if (points.count == 0)
        points.count = DEFAULT_SAMPLES;
    result->n_samples = points.count;
    result->x = hv_allocate(points.count, sizeof *result->x);
    const hybvp_solution *solution = result->solution;
    bool must_reach = points.at && hybvp_solution_status(solution) == HYBVP_OK;
    double *values = hv_allocate(hybvp_solution_n_slots(solution), sizeof *values);
    bool ok = true;
    for (size_t i = 0; ok && i < points.count; i++) {
        hybvp_error error;
        hybvp_status status =
            hv_sampling_point(&points, i, run->problem, solution, &result->x[i], &error);
        if (status == HYBVP_OK && must_reach)
            status = hybvp_solution_evaluate(solution, result->x[i], HYBVP_LEFT, values, &error);
        ok = hv_option_succeeded("at", points.at ? points.at[i] : "", status, &error);
    }
    free(values);
    return ok;
}

void hv_result_release(hv_result *result)
{
    hybvp_solution_free(result->solution);
    free(result->x);
}

static bool write_text(const hv_result *result, text_writer write, const hv_output *output)
{
    if (!output->kind)
        return true;
    char *text = NULL;
    hybvp_error error;
    bool ok = hv_succeeded(write(result->solution, result->n_samples, result->x, &text, &error),
                           &error) &&
              hv_output_write(output, text, strlen(text));
    hybvp_text_free(text);
    return ok;
}

bool hv_result_write(const hv_result *result, const hv_run *run)
{
    bool json = write_text(result, hybvp_solution_to_json, &run->json);
    bool csv = write_text(result, hybvp_solution_to_csv, &run->csv);
    bool plot = !run->plot.kind || hv_plot_solution(&run->plot, hv_result_title(result, run),
                                                    result->solution, run->problem);
    return json && csv && plot;
}

void hv_result_explain(const hv_result *result, const char *subject)
{
    hybvp_status status = hybvp_solution_status(result->solution);
    const char *message = hybvp_solution_message(result->solution);
    if (status != HYBVP_OK)
        hv_say("%s: not solved (%s): %s", subject, hybvp_status_name(status), message);
    else if (message[0])
        hv_say("%s: warning: %s", subject, message);
}

void hv_result_advise(const hv_result *result, const hv_run *run)
{
    hybvp_status status = hybvp_solution_status(result->solution);
    if (status != HYBVP_OK && status != HYBVP_CANCELLED && status != HYBVP_TOO_LARGE)
        hv_suggest_check(run->arguments, run->problem);
}

const char *hv_result_title(const hv_result *result, const hv_run *run)
{
    const char *title = hybvp_solution_title(result->solution);
    return title && title[0] ? title : run->arguments->operand;
}

const char *hv_figure_text(const hybvp_solution *solution, hybvp_figure figure,
                           char text[HV_FIGURE_SIZE])
{
    double value = solution ? hybvp_solution_figure(solution, figure) : NAN;
    if (isnan(value))
        return "-";
    switch (figure) {
    case HYBVP_ITERATIONS:
    case HYBVP_UNKNOWNS:
    case HYBVP_PIECES:
    case HYBVP_MESHES:
    case HYBVP_MATRIX_ROWS:
        snprintf(text, HV_FIGURE_SIZE, "%.0f", value);
        break;
    case HYBVP_MATRIX_FILL:
        snprintf(text, HV_FIGURE_SIZE, "%.3g%%", 100 * value);
        break;
    case HYBVP_SECONDS:
        snprintf(text, HV_FIGURE_SIZE, value < 0.999 ? "%.3g ms" : "%.2f s",
                 value < 0.999 ? 1e3 * value : value);
        break;
    case HYBVP_TOLERANCE:
        snprintf(text, HV_FIGURE_SIZE, "%g", value);
        break;
    default:
        snprintf(text, HV_FIGURE_SIZE, "%.1e", value);
    }
    return text;
}
