/* Levenberg-Marquardt steps. Newton's step meets every linearised condition at any price, and from
 * a rough guess the price may be a segment's whole width. These steps meet the linearised
 * equations, but leave the conditions a misfit r, chosen to minimise |r|^2 + mu^2 |step|^2. Each
 * condition's misfit moves the step along one response, so r solves a small dense problem. */
#include "core/linalg/dense.h"
#include "core/solver/ladder.h"

#include <string.h>

enum {
    MOST_CONDITIONS = 200,
    MOST_STEPS = 150,
    MOST_TRIALS = 12
};

static const double FIRST_MU = 0.3;
/* Newton's own step is safe once it is this small. */
static const double NEAR = 0.02;

typedef struct approach {
    size_t n_measures; /* of a step: left values, parameters, and the pieces' relative widths */
    double *sizes;     /* [condition]: of its terms */
    double *responses; /* [condition * n_measures]: to a misfit of that size */
    double *newton;    /* [n_measures]: Newton's step */
    double *b, *motion, *scratch;
    hv_dense dense;
    double mu;
} approach;

static void carve(const hv_solver *solver, hv_carver *carver, approach *a)
{
    size_t n = solver->n_conditions;
    a->n_measures = solver->now.n_pieces * (solver->n_outer + 1) + solver->n_parameters;
    a->sizes = hv_carve_doubles(carver, n);
    a->responses = hv_carve_doubles(carver, n * a->n_measures);
    a->newton = hv_carve_doubles(carver, a->n_measures);
    a->b = hv_carve_doubles(carver, a->n_measures + n);
    a->motion = hv_carve_doubles(carver, 2 * solver->n_parameters);
    a->scratch = hv_carve_doubles(carver, hv_dense_scratch(n));
    a->dense = (hv_dense){a->n_measures + n, n, hv_carve_doubles(carver, (a->n_measures + n) * n),
                          NULL, NULL};
    a->dense.tau = hv_carve_doubles(carver, n);
    a->dense.scale = hv_carve_doubles(carver, n);
}

static void measure(const hv_solver *solver, const approach *a, const double *step, double *out)
{
    const double *parameters = step + solver->now.n_data;
    size_t n = solver->n_parameters;
    double share = 1 / sqrt((double)solver->now.n_pieces);
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        for (size_t i = 0; i < solver->n_states; i++)
            for (size_t d = 0; d < solver->model->states[i].order; d++)
                *out++ = share * hv_state_data(solver, step, p, i)[d] /
                         solver->pivoting[solver->model->states[i].first_slot + d];
        double strain = 0;
        if (solver->moving && hv_piece_motion(solver, p, a->motion))
            for (size_t j = 0; j < n; j++)
                strain += a->motion[n + j] * parameters[j] / (2 * solver->cells[p].half_width);
        *out++ = share * strain;
    }
    for (size_t j = 0; j < n; j++)
        *out++ = parameters[j] / solver->pivoting[solver->n_slots + j];
}

static void find_responses(hv_solver *solver, approach *a)
{
    double *misfits = solver->perturbation + solver->n_rows;
    hv_fill_with_sizes(solver, solver->scale, solver->response);
    for (size_t c = 0; c < solver->n_conditions; c++)
        a->sizes[c] = hv_condition_apply(solver, c, solver->response,
                                         solver->response + solver->now.n_data, true);
    memset(solver->perturbation, 0, (solver->n_rows + solver->n_conditions) * sizeof(double));
    for (size_t c = 0; c < solver->n_conditions; c++) {
        misfits[c] = a->sizes[c];
        hv_solve_step(solver, solver->perturbation, solver->response);
        measure(solver, a, solver->response, a->responses + c * a->n_measures);
        misfits[c] = 0;
    }
}

static bool factor_for_mu(approach *a)
{
    size_t n = a->dense.n_columns;
    for (size_t c = 0; c < n; c++)
        for (size_t i = 0; i < a->n_measures + n; i++)
            a->dense.matrix[i * n + c] = i < a->n_measures
                                             ? a->mu * a->responses[c * a->n_measures + i]
                                             : i - a->n_measures == c;
    return hv_dense_factor(&a->dense, a->scratch);
}

/* The minimum for the iterate's residual, with the misfits left at the head of a->b. */
static double minimise(hv_solver *solver, approach *a)
{
    hv_solve_step(solver, solver->residual, solver->response);
    measure(solver, a, solver->response, a->newton);
    for (size_t i = 0; i < a->dense.n_rows; i++)
        a->b[i] = i < a->n_measures ? a->mu * a->newton[i] : 0;
    hv_dense_solve(&a->dense, a->b);
    double sum = 0;
    for (size_t i = a->dense.n_columns; i < a->dense.n_rows; i++)
        sum += a->b[i] * a->b[i];
    return sum;
}

/* Try one step, and keep it if the same minimum is smaller from there. */
static hybvp_status try_step(hv_solver *solver, approach *a, double damping, bool *accepted)
{
    *accepted = false;
    if (!factor_for_mu(a))
        return HYBVP_OK;
    double before = minimise(solver, a);
    for (size_t c = 0; c < solver->n_conditions; c++)
        solver->residual[solver->n_rows + c] -= a->b[c] * a->sizes[c];
    hv_solve_step(solver, solver->residual, solver->step);
    hv_save_base(solver);
    hybvp_status status =
        hv_move(solver, damping) == SIZE_MAX ? hv_evaluate(solver) : HYBVP_NOT_FINITE;
    *accepted = status == HYBVP_OK && minimise(solver, a) < before;
    if (*accepted)
        return HYBVP_OK;
    hv_restore_base(solver);
    return status == HYBVP_OK || status == HYBVP_NOT_FINITE ? hv_evaluate(solver) : status;
}

hybvp_status hv_approach(hv_solver *solver)
{
    approach a = {.mu = FIRST_MU};
    hv_carver carver = {0};
    void *block = NULL;
    if (solver->n_conditions == 0 || solver->n_conditions > MOST_CONDITIONS)
        return hv_fail(&solver->fault, HYBVP_STALLED, "regularised steps do not apply");
    carve(solver, &carver, &a);
    hybvp_status reserved = hv_reserve(solver, &solver->aside, carver.used, &block);
    if (!block)
        return reserved;
    carve(solver, &(hv_carver){block, 0}, &a);

    HV_TRY(hv_evaluate(solver));
    bool accepted = true;
    size_t limit = 3 * solver->model->options.max_iterations;
    for (size_t count = 0; count < MOST_STEPS && count < limit && accepted; count++) {
        HV_TRY(hv_factor(solver));
        hv_find_step(solver, solver->step, &solver->sizes[0]);
        double size = hv_largest_norm(solver, &solver->sizes[0], solver->scale, NULL);
        if (size < NEAR)
            break;
        find_responses(solver, &a);
        accepted = false;
        double damping = 1;
        for (size_t trial = 0; trial < MOST_TRIALS && !accepted; trial++) {
            HV_TRY(try_step(solver, &a, damping, &accepted));
            a.mu = accepted ? a.mu / 2 : hv_min(3 * a.mu, 10);
            damping /= !accepted && a.mu > 1 ? 2 : 1;
        }
        solver->iterations++;
        HV_TRY(hv_report(solver, HYBVP_EVENT_ITERATION, size, damping, ""));
    }
    return HYBVP_OK;
}
