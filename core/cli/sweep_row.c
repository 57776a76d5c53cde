#include "core/cli/sweep_row.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* "(0.5)" for a point of --at, "[3]" for one of --samples. */
static void add_point_name(hv_text *header, const hv_sampling *points, size_t index)
{
    if (!points->at) {
        hv_text_add(header, "[%zu]", index);
        return;
    }
    hv_text_add(header, "(");
    for (const char *c = points->at[index]; *c; c++)
        if (!isspace((unsigned char)*c))
            hv_text_add_bytes(header, *c == ',' ? " " : c, 1);
    hv_text_add(header, ")");
}

static size_t name_samples(hv_text *header, const hv_run *run, size_t index)
{
    size_t count = 0;
    if (!run->points.at) {
        hv_text_add(header, ",%s", hybvp_problem_variable(run->problem));
        add_point_name(header, &run->points, index);
        count++;
    }
    const char *name = NULL;
    for (size_t state = 0; (name = hybvp_problem_state_name(run->problem, state)); state++) {
        for (size_t order = 0; order <= hybvp_problem_state_order(run->problem, state); order++) {
            hv_text_add(header, ",%s", name);
            for (size_t prime = 0; prime < order; prime++)
                hv_text_add(header, "'");
            add_point_name(header, &run->points, index);
            count++;
        }
    }
    return count;
}

static bool add_name(hv_text *header, const char *before, const char *name, const char *after)
{
    hv_text_add(header, "%s%s%s", before, name, after);
    return strcmp(name, "status") != 0 ||
           HV_REFUSE("a sweep has its own column 'status'; rename the constant or parameter");
}

bool hv_row_name_columns(hv_sweep *sweep)
{
    hv_text *header = &sweep->header;
    for (size_t i = 0; i < sweep->plan.n_varied; i++)
        if (!add_name(header, "", sweep->plan.varied[i].name, ","))
            return false;
    hv_text_add(header, "status");
    const char *name = NULL;
    for (; (name = hybvp_problem_parameter_name(sweep->run.problem, sweep->n_results));
         sweep->n_results++)
        if (!add_name(header, ",", name, ""))
            return false;
    for (size_t i = 0; i < sweep->run.points.count; i++)
        sweep->n_results += name_samples(header, &sweep->run, i);
    hv_text_add(header, "\n");
    return true;
}

static hybvp_status take_results(const hv_sampling *points, hybvp_problem *problem,
                                 const hybvp_solution *solution, double *results,
                                 hybvp_error *error)
{
    for (size_t i = 0; i < hybvp_solution_n_parameters(solution); i++)
        *results++ = hybvp_solution_parameters(solution)[i];
    hybvp_status outcome = HYBVP_OK;
    for (size_t i = 0; i < points->count; i++) {
        double x = NAN;
        hybvp_status status = hv_sampling_point(points, i, problem, solution, &x, error);
        if (!points->at)
            *results++ = x;
        if (status == HYBVP_OK)
            status = hybvp_solution_evaluate(solution, x, HYBVP_LEFT, results, error);
        results += hybvp_solution_n_slots(solution);
        outcome = status == HYBVP_OK ? outcome : status;
    }
    return outcome;
}

hybvp_status hv_row_add(hv_text *rows, const hv_sweep *sweep, hybvp_problem *problem,
                        const double *values, hybvp_status status, const hybvp_solution *solution,
                        hybvp_error *error)
{
    double *results = hv_allocate(sweep->n_results, sizeof *results);
    for (size_t i = 0; i < sweep->n_results; i++)
        results[i] = NAN;
    hybvp_status sampled =
        solution ? take_results(&sweep->run.points, problem, solution, results, error) : HYBVP_OK;
    hv_plan_add_cells(&sweep->plan, values, rows);
    const char *word = hybvp_status_name(status);
    hv_text_add_bytes(rows, word, strlen(word));
    for (size_t i = 0; i < sweep->n_results; i++) {
        hv_text_add_bytes(rows, ",", 1);
        hv_text_add_number(rows, results[i]);
    }
    hv_text_add_bytes(rows, "\n", 1);
    free(results);
    return sampled;
}

bool hv_row_read(const char **text, const hv_sweep *sweep, bool *converged, double *results)
{
    const char *c = *text;
    for (size_t i = 0; i < sweep->plan.n_varied; i++) {
        c += strcspn(c, ",\n");
        if (*c++ != ',')
            return false;
    }
    size_t length = strspn(c, "abcdefghijklmnopqrstuvwxyz_");
    const char *success = hybvp_status_name(HYBVP_OK);
    *converged = length == strlen(success) && strncmp(c, success, length) == 0;
    c += length;
    for (size_t i = 0; i < sweep->n_results; i++) {
        if (*c++ != ',')
            return false;
        char *end = NULL;
        results[i] = strtod(c, &end);
        if (end == c)
            return false;
        c = end;
    }
    *text = c + 1;
    return length > 0 && *c == '\n';
}
