#include "core/solution/probe.h"

#include <gsl/gsl_integration.h>
#include <math.h>

enum {
    GAUSS_POINTS = 20,  /* GSL has a table for this many, so it allocates nothing */
    TERMS_PER_PANEL = 8 /* the rule is then exact for a product of several states */
};

size_t hv_probe_scratch_size(const hv_model *model)
{
    return 2 * model->n_slots + model->n_parameters + 1;
}

size_t hv_solution_first_piece(const hybvp_solution *solution, size_t segment)
{
    size_t low = 0;
    size_t high = solution->n_pieces;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (solution->pieces[middle].segment < segment)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

double hv_piece_sample(const hv_solution_piece *piece, size_t index, size_t n_gaps)
{
    double share = (1 - cos(M_PI * (double)index / (double)n_gaps)) / 2;
    return index == n_gaps ? piece->to : piece->from + share * (piece->to - piece->from);
}

static double position_in(const hybvp_solution *solution, const hv_model *model,
                          const hv_position *position)
{
    if (position->breakpoint != HV_NO_BREAKPOINT)
        return solution->breakpoints[position->breakpoint];
    return hv_model_position(model, position, solution->parameters, NULL);
}

typedef struct quadrature {
    const hybvp_solution *solution;
    const hv_model *model;
    const hv_probe *probe;
    const gsl_integration_glfixed_table *rule;
    double *scratch;
    double sum, magnitude;
} quadrature;

static void add_panel(quadrature *integral, size_t piece, double from, double to)
{
    const hybvp_solution *solution = integral->solution;
    double *partials = integral->scratch + solution->n_slots;
    for (size_t i = 0; i < GAUSS_POINTS; i++) {
        double x = 0;
        double weight = 0;
        double value = 0;
        gsl_integration_glfixed_point(from, to, i, &x, &weight, integral->rule);
        hv_solution_evaluate_piece(solution, piece, x, integral->scratch);
        hv_points point = {solution->pieces[piece].segment, 1, &x, integral->scratch,
                           solution->parameters};
        hybvp_status status =
            hv_model_integrand(integral->model, integral->probe, &point, &value, partials, NULL);
        integral->sum += weight * value;
        for (size_t j = 0; status == HYBVP_OK && j < solution->n_slots + solution->n_parameters;
             j++)
            integral->magnitude += weight * fabs(partials[j]) * solution->scales[j];
    }
}

static void integrate(quadrature *integral, double from, double to)
{
    const hybvp_solution *solution = integral->solution;
    for (size_t i = hv_solution_find_piece(solution, from, HYBVP_LEFT);
         i < solution->n_pieces && solution->pieces[i].from < to; i++) {
        const hv_solution_piece *piece = &solution->pieces[i];
        double start = fmax(piece->from, from);
        size_t n_panels = 1 + piece->n_terms / TERMS_PER_PANEL;
        double width = (fmin(piece->to, to) - start) / (double)n_panels;
        for (size_t panel = 0; panel < n_panels && width > 0; panel++)
            add_panel(integral, i, start + (double)panel * width,
                      start + (double)(panel + 1) * width);
    }
}

double hv_solution_read_probe(const hybvp_solution *solution, const hv_model *model,
                              const hv_probe *probe, double *scratch, double *magnitude)
{
    double x = position_in(solution, model, &probe->at);
    *magnitude = solution->scales[probe->slot];
    if (hybvp_solution_evaluate(solution, x, probe->side, scratch, NULL) != HYBVP_OK)
        return (double)NAN;
    if (!probe->integrand)
        return scratch[probe->slot];
    double to = position_in(solution, model, &probe->to);
    if (hybvp_solution_evaluate(solution, to, HYBVP_LEFT, scratch, NULL) != HYBVP_OK)
        return (double)NAN;
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(GAUSS_POINTS);
    quadrature integral = {solution, model, probe, rule, scratch, 0, 0};
    integrate(&integral, fmin(x, to), fmax(x, to));
    gsl_integration_glfixed_table_free(rule);
    *magnitude = integral.magnitude;
    return x <= to ? integral.sum : -integral.sum;
}
