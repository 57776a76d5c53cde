/* The messages of failures: the cause, the place and what to try. */
#include "core/problem/outputs.h"
#include "core/solver/linear.h"

const char *hv_quantity_name(const hv_solver *solver, size_t variable,
                             char name[static HV_NAME_SIZE])
{
    return hv_variable_name(solver->model, solver->model->parameter_names, variable, name,
                            HV_NAME_SIZE);
}

static double middle_of(const hv_solver *solver, size_t piece)
{
    return solver->now.knots[piece] + hv_piece_width(&solver->now, piece) / 2;
}

hybvp_status hv_singular_piece(hv_solver *solver, size_t piece)
{
    return hv_fail(&solver->fault, HYBVP_SINGULAR,
                   "the equations of segment %u do not determine its states near %s = %g. Check "
                   "that each state's highest derivative (or value, for order 0) appears, with a "
                   "factor that is not zero at the guess",
                   solver->now.pieces[piece].segment + 1, solver->model->variable,
                   middle_of(solver, piece));
}

hybvp_status hv_singular_variable(hv_solver *solver, size_t variable, double x)
{
    static const char advice[] =
        "so it has no solution or many. Look for resonance, a condition that repeats another, or a "
        "free constant or parameter; if it is nonlinear, try another guess";
    char buffer[HV_NAME_SIZE];
    const char *name =
        variable == SIZE_MAX ? "the solution" : hv_quantity_name(solver, variable, buffer);
    if (isnan(x))
        return hv_fail(&solver->fault, HYBVP_SINGULAR,
                       "the problem is singular, or nearly: its conditions do not determine %s, %s",
                       name, advice);
    return hv_fail(&solver->fault, HYBVP_SINGULAR,
                   "the problem is singular: its conditions do not determine %s at %s = %g, %s",
                   name, solver->model->variable, x, advice);
}

hybvp_status hv_singular_condition(hv_solver *solver, size_t row)
{
    const hv_condition *condition = hv_condition_in_row(solver, row);
    if (!condition)
        return hv_singular_variable(solver, SIZE_MAX, NAN);
    return hv_fail(&solver->fault, HYBVP_SINGULAR,
                   "the problem is singular: condition %zu (%.200s) repeats others, or nothing "
                   "changes it at the guess. Replace it, or try another guess",
                   (size_t)(condition - solver->model->conditions) + 1, condition->text);
}

/* The largest residual beside the terms of its equation. */
typedef struct misfit {
    double size;
    size_t piece, index; /* piece is SIZE_MAX for a condition */
    double x;
} misfit;

static void note_piece(const hv_solver *solver, size_t piece, misfit *worst)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    for (size_t row = 0; row < solver->n_states * points; row++) {
        size_t e = row / points;
        size_t q = row % points;
        double residual = fabs(solver->residual[cell->rows + row]);
        double terms = residual;
        for (size_t slot = 0; slot < solver->n_slots; slot++)
            terms += fabs(cell->partials[(e * solver->n_variables + slot) * points + q]) *
                     solver->scale[slot];
        if (residual > worst->size * terms)
            *worst = (misfit){residual / terms, piece, e,
                              solver->now.knots[piece] + cell->half_width * cell->table->rise[q]};
    }
}

hybvp_status hv_not_converging(hv_solver *solver, hybvp_status status, const char *cause,
                               const char *advice)
{
    misfit worst = {.x = middle_of(solver, 0)};
    double *scales = solver->response;
    hv_fill_with_sizes(solver, solver->scale, scales);
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        note_piece(solver, p, &worst);
    for (size_t row = 0; row < solver->n_conditions; row++) {
        double residual = fabs(solver->residual[solver->n_rows + row]);
        double terms =
            residual + hv_condition_apply(solver, row, scales, scales + solver->now.n_data, true);
        if (residual > worst.size * terms && hv_condition_in_row(solver, row))
            worst = (misfit){residual / terms, SIZE_MAX, row, NAN};
    }
    solver->largest_residual = worst.size;
    if (worst.piece == SIZE_MAX) {
        const hv_condition *condition = hv_condition_in_row(solver, worst.index);
        return hv_fail(
            &solver->fault, status, "%s; furthest from met is condition %zu (%.200s). %s", cause,
            (size_t)(condition - solver->model->conditions) + 1, condition->text, advice);
    }
    return hv_fail(&solver->fault, status,
                   "%s; furthest from met is equation %zu of segment %u, at %s = %g. %s", cause,
                   worst.index + 1, solver->now.pieces[worst.piece].segment + 1,
                   solver->model->variable, worst.x, advice);
}
