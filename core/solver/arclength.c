/* Continuation round folds. Where the solutions turn back in the relaxation, the path is followed
 * by its own length instead, with s = log(relaxation) as one more unknown. An S-shaped path, as in
 * ignition, then turns again and reaches s = 0. */
#include "core/solver/ladder.h"

#include <string.h>

enum {
    /* Lengths and angles use each state's values at this many places, which no mesh changes. */
    SAMPLES = 24,
    MOST_STEPS = 800,
    CORRECTIONS = 6
};

static const double FIRST_LENGTH = 0.02;
static const double LONGEST = 0.4;
static const double SHORTEST = 1e-5;
static const double ACCURACY = 1e-5;
/* A path that has gone this far back in s is not coming round. */
static const double FURTHEST_BACK = 12;

typedef struct path {
    size_t size;     /* of a vector: the samples, the parameters, and s */
    double *tangent; /* of length 1 */
    double *slope;   /* the change of everything with s */
    double *step;
    double *slots;
    double s;
} path;

static void sample(const hv_solver *solver, const path *p, double *step, double change_of_s,
                   double *out)
{
    hv_iterate view = solver->now;
    double span = view.knots[view.n_pieces] - view.knots[0];
    view.data = step;
    for (size_t k = 0; k < SAMPLES; k++) {
        double x = view.knots[0] + span * (1 - cos(M_PI * ((double)k + 0.5) / SAMPLES)) / 2;
        size_t piece = hv_iterate_find(&view, x);
        hv_iterate_evaluate(&view, solver->model, piece, x - view.knots[piece], p->slots);
        for (size_t i = 0; i < solver->n_states; i++) {
            size_t slot = solver->model->states[i].first_slot;
            *out++ = p->slots[slot] / (solver->scale[slot] * sqrt(SAMPLES));
        }
    }
    for (size_t j = 0; j < solver->n_parameters; j++)
        *out++ = step[view.n_data + j] / solver->scale[solver->n_slots + j];
    *out = change_of_s;
}

/* Factor at the iterate, and put its derivative by s in solver->correction and p->slope. */
static hybvp_status linearise_path(hv_solver *solver, const path *p)
{
    solver->relaxation = exp(p->s);
    HV_TRY(hv_evaluate(solver));
    HV_TRY(hv_factor(solver));
    memset(solver->perturbation, 0, (solver->n_rows + solver->n_conditions) * sizeof(double));
    for (size_t piece = 0; piece < solver->now.n_pieces; piece++) {
        const hv_cell *cell = &solver->cells[piece];
        size_t points = cell->table->key.points;
        for (size_t pair = 0; pair < solver->n_states * solver->n_states; pair++) {
            size_t e = pair / solver->n_states;
            const hv_state *state = &solver->model->states[pair % solver->n_states];
            size_t slot = state->first_slot + state->order;
            /* Both the partial and the value hold the relaxation; dF/ds has it once. */
            for (size_t q = 0; q < points && state->order; q++)
                solver->perturbation[cell->rows + e * points + q] +=
                    cell->partials[(e * solver->n_variables + slot) * points + q] *
                    cell->values[slot * points + q] / solver->relaxation;
        }
    }
    hv_solve_step(solver, solver->perturbation, solver->correction);
    sample(solver, p, solver->correction, 1, p->slope);
    return HYBVP_OK;
}

/* iterate += solver->step + change * (its derivative by s) */
static hybvp_status advance(hv_solver *solver, path *p, double change)
{
    for (size_t i = 0; i < solver->now.n_data + solver->n_parameters; i++)
        solver->step[i] += change * solver->correction[i];
    p->s += change;
    hv_save_base(solver);
    return hv_move(solver, 1) == SIZE_MAX && isfinite(p->s) ? HYBVP_OK : HYBVP_STALLED;
}

/* Go along the tangent, then back to the path at right angles, in *count corrections. */
static hybvp_status take_step(hv_solver *solver, path *p, double length, size_t *count)
{
    HV_TRY(linearise_path(solver, p));
    double unit = copysign(1 / sqrt(hv_dot(p->size, p->slope, p->slope)),
                           hv_dot(p->size, p->slope, p->tangent));
    for (size_t i = 0; i < p->size; i++)
        p->tangent[i] = unit * p->slope[i];
    memset(solver->step, 0, (solver->now.n_data + solver->n_parameters) * sizeof(double));
    HV_TRY(advance(solver, p, length * unit));
    double last = length / 2 + ACCURACY;
    for (*count = 1; *count <= CORRECTIONS; ++*count) {
        HV_TRY(linearise_path(solver, p));
        hv_solve_step(solver, solver->residual, solver->step);
        sample(solver, p, solver->step, 0, p->step);
        double change =
            -hv_dot(p->size, p->tangent, p->step) / hv_dot(p->size, p->tangent, p->slope);
        for (size_t i = 0; i < p->size; i++)
            p->step[i] += change * p->slope[i];
        double size = sqrt(hv_dot(p->size, p->step, p->step));
        if (!(size < last / 2 + ACCURACY))
            break;
        HV_TRY(advance(solver, p, change));
        solver->iterations++;
        HV_TRY(hv_report(solver, HYBVP_EVENT_ITERATION, size, 1, ""));
        if (size < ACCURACY)
            return HYBVP_OK;
        last = size;
    }
    return HYBVP_STALLED;
}

static hybvp_status refit_mesh(hv_solver *solver, size_t most_pieces)
{
    if (solver->model->options.terms ||
        hv_find_tails(solver, solver->now.data, solver->scale) <= ACCURACY / 10)
        return HYBVP_OK;
    return hv_refine(solver, solver->now.data, ACCURACY / 100, most_pieces, true);
}

hybvp_status hv_follow_arc(hv_solver *solver, hv_iterate *reached)
{
    path p = {.size = SAMPLES * solver->n_states + solver->n_parameters + 1,
              .s = log(solver->relaxation)};
    void *block = NULL;
    HV_TRY(hv_reserve(solver, &solver->aside, (3 * p.size + solver->n_slots) * sizeof(double),
                      &block));
    p.tangent = memset(block, 0, p.size * sizeof(double));
    p.slope = p.tangent + p.size;
    p.step = p.slope + p.size;
    p.slots = p.step + p.size;
    p.tangent[p.size - 1] = -1;

    size_t most = hv_runaway_pieces(solver, 2 * solver->now.n_pieces);
    double limit = p.s + FURTHEST_BACK;
    double length = FIRST_LENGTH;
    for (size_t steps = 0; steps < MOST_STEPS && length > SHORTEST && p.s < limit; steps++) {
        double s = p.s;
        size_t corrections = 0;
        hybvp_status status = take_step(solver, &p, length, &corrections);
        if (status == HYBVP_OK && p.s <= 0) {
            status = hv_solve_stage(solver, 1);
            if (status == HYBVP_OK)
                return HYBVP_OK;
        }
        if (status != HYBVP_OK && !hv_worth_retrying(status))
            return status;
        if (status == HYBVP_OK)
            HV_TRY(refit_mesh(solver, most));
        HV_TRY(status == HYBVP_OK ? hv_keep_copy(solver, reached) : hv_return_to(solver, reached));
        p.s = status == HYBVP_OK ? p.s : s;
        length = status != HYBVP_OK ? length / 2
                                    : hv_min(LONGEST, length * (corrections <= 3 ? 1.5 : 1));
        solver->closest_relaxation = hv_min(solver->closest_relaxation, exp(p.s));
    }
    return hv_fail(&solver->fault, HYBVP_STALLED, "continuation stalled");
}
