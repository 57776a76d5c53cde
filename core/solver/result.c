/* The iterate as a solution, with the figures that describe how it was found. */
#include "core/solver/ladder.h"

#include <float.h>
#include <string.h>

static size_t rows_of(const hv_solver *solver, size_t piece)
{
    return solver->n_states * hv_points_for(solver, solver->now.pieces[piece].terms);
}

/* The matrix as the method sees it once continuity and the conditions are built in. In the relative
 * method a piece's rows reach its own free coefficients and the junctions at its ends. */
static void describe_matrix(const hv_solver *solver, hybvp_solution *solution)
{
    size_t unknowns = hv_count_unknowns(solver);
    size_t columns = unknowns - solver->n_parameters;
    size_t rows = 0;
    size_t column = 0;
    double entries = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t before = (solver->n_outer + 1) / 2;
        size_t first = column > before ? column - before : 0;
        column += solver->n_states * solver->now.pieces[p].terms;
        size_t end = column + solver->n_outer - before < columns ? column + solver->n_outer - before
                                                                 : columns;
        if (solution->method == HV_RELATIVE)
            memcpy(solution->blocks[p], (size_t[]){rows, first, rows_of(solver, p), end - first},
                   sizeof *solution->blocks);
        rows += rows_of(solver, p);
    }
    size_t *last = solution->blocks[solution->n_blocks - 1];
    if (solution->method == HV_CASCADE)
        memcpy(last, (size_t[]){0, 0, rows, unknowns}, sizeof *solution->blocks);
    else if (solver->n_parameters)
        memcpy(last, (size_t[]){0, columns, rows, solver->n_parameters}, sizeof *solution->blocks);
    for (size_t b = 0; b < solution->n_blocks; b++)
        entries += (double)solution->blocks[b][2] * (double)solution->blocks[b][3];
    solution->figures[HYBVP_UNKNOWNS] = (double)unknowns;
    solution->figures[HYBVP_MATRIX_ROWS] = (double)rows;
    solution->figures[HYBVP_MATRIX_FILL] = entries / ((double)rows * (double)unknowns);
}

static void copy_pieces(const hv_solver *solver, hybvp_solution *solution)
{
    const hv_iterate *now = &solver->now;
    memcpy(solution->data, now->data, now->n_data * sizeof(double));
    for (size_t j = 0; j < solver->n_parameters; j++)
        solution->parameters[j] = now->parameters[j];
    for (size_t p = 0; p < now->n_pieces; p++) {
        const hv_piece *piece = &now->pieces[p];
        solution->pieces[p] = (hv_solution_piece){now->knots[p], now->knots[p + 1], piece->segment,
                                                  piece->terms, piece->data};
        solution->breakpoints[piece->segment + 1] = now->knots[p + 1];
    }
    solution->breakpoints[0] = now->knots[0];
}

/* A state that grows as no polynomial does has no far field. */
static void add_far_fields(const hv_solver *solver, hybvp_solution *solution)
{
    for (size_t side = 0; side < 2; side++) {
        size_t end = side ? solution->n_segments : 0;
        double *far = solution->far_field + side * solver->n_slots;
        if (!isinf(solver->model->breakpoints[end].value))
            continue;
        solution->breakpoints[end] = solver->model->breakpoints[end].value;
        hv_far_field(solver, &solver->now, side, solution->scales, far);
        for (size_t slot = 0; slot < solver->n_slots && solver->unbounded; slot++)
            far[slot] = NAN;
    }
}

hybvp_status hv_make_result(hv_solver *solver, hybvp_solution **out)
{
    const hv_model *model = solver->model;
    bool relative = model->options.method == HV_RELATIVE;
    hv_solution_shape shape = {.title = model->title,
                               .variable = model->variable,
                               .n_states = model->n_states,
                               .states = model->states,
                               .n_parameters = model->n_parameters,
                               .parameter_names = model->parameter_names,
                               .n_segments = model->n_segments,
                               .n_pieces = solver->now.n_pieces,
                               .n_data = solver->now.n_data,
                               .n_blocks =
                                   relative ? solver->now.n_pieces + (model->n_parameters > 0) : 1};
    hybvp_solution *solution = NULL;
    HV_TRY(hv_solution_create(&shape, &solution, &solver->fault));
    solution->method = model->options.method;
    solution->basis = model->options.basis;
    copy_pieces(solver, solution);
    add_far_fields(solver, solution);
    for (size_t v = 0; v < solver->n_variables; v++)
        solution->scales[v] = isnormal(solver->scale[v]) ? solver->scale[v] : 1;
    describe_matrix(solver, solution);
    double *figures = solution->figures;
    figures[HYBVP_ITERATIONS] = (double)solver->iterations;
    figures[HYBVP_PIECES] = (double)solver->now.n_pieces;
    figures[HYBVP_MESHES] = (double)solver->meshes;
    figures[HYBVP_RESIDUAL] = solver->largest_residual;
    figures[HYBVP_ERROR_ESTIMATE] = solver->estimate;
    figures[HYBVP_TOLERANCE] = model->options.tolerance;
    figures[HYBVP_CONDITION] =
        isnan(solver->noise)
            ? NAN
            : hv_max(1, hv_max(solver->noise, solver->feedback) / (DBL_EPSILON / 4));
    *out = solution;
    return HYBVP_OK;
}
