/* Conditions that say nothing, although the matrix is regular.
 *
 * At an infinite or singular end, solutions that vanish there meet any homogeneous condition. The
 * mesh hides this, since it holds neither infinity nor x^1.5, so the conditions are counted against
 * the modes that they can see. And one such as tanh(y) = 1 has a slope that its value, rounded,
 * no longer shows. */
#include "core/solver/ladder.h"

#include <float.h>
#include <string.h>

/* A mode that fades more slowly than this power of the distance counts as seen. */
static const double MARGIN = 0.25;
/* A power this near a whole number is one. */
static const double WHOLE = 0.02;
/* A singular coefficient changes by more than this between the two nodes next to its end. */
static const double STEEP = 2;
/* Any condition that is computed to a few hundred roundings shows this relative change. */
static const double LEAST_MOVE = 1e-12;

/* The conditions that read one end and nothing else. */
typedef struct end {
    size_t side, piece;
    size_t n_conditions;    /* less the parameters that they may serve to find */
    size_t lowest, highest; /* derivatives read */
} end;

static bool reads_only(const hv_model *model, const hv_condition *condition, size_t side)
{
    return hv_sole_breakpoint(model, condition) == (side ? model->n_segments : 0);
}

static bool feels_parameter(const hv_solver *solver, const end *at, size_t j)
{
    const hv_cell *cell = &solver->cells[at->piece];
    size_t points = cell->table->key.points;
    for (size_t e = 0; e < solver->n_states; e++)
        if (solver->kernels->largest(
                points, cell->partials + (e * solver->n_variables + solver->n_slots + j) * points) >
            0)
            return true;
    for (size_t c = 0; c < solver->n_conditions; c++)
        if (solver->condition_by_parameter[c * solver->n_parameters + j] != 0 &&
            reads_only(solver->model, &solver->model->conditions[c], at->side))
            return true;
    return false;
}

static void count_conditions(const hv_solver *solver, end *at)
{
    const hv_model *model = solver->model;
    at->lowest = SIZE_MAX;
    for (size_t c = 0; c < model->n_conditions; c++) {
        const hv_condition *condition = &model->conditions[c];
        if (!reads_only(model, condition, at->side))
            continue;
        at->n_conditions++;
        for (size_t i = 0; i < condition->n_probes; i++) {
            size_t slot = model->probes[condition->first_probe + i].slot;
            size_t d = slot - model->states[hv_slot_state(model, slot)].first_slot;
            at->lowest = d < at->lowest ? d : at->lowest;
            at->highest = d > at->highest ? d : at->highest;
        }
    }
    for (size_t j = 0; j < solver->n_parameters && at->n_conditions; j++)
        at->n_conditions -= feels_parameter(solver, at, j);
}

static bool looks_singular(const hv_solver *solver, const end *at)
{
    const hv_cell *cell = &solver->cells[at->piece];
    size_t points = cell->table->key.points;
    for (size_t i = 0; i < solver->n_states * solver->n_variables; i++) {
        const double *pair = cell->partials + i * points + (at->side ? points - 2 : 0);
        if (fabs(pair[0]) > STEEP * fabs(pair[1]) || fabs(pair[1]) > STEEP * fabs(pair[0]))
            return true;
    }
    return false;
}

/* In a system one state may be another's derivative, which shifts its power by one. */
static double doubt(const hv_solver *solver, const hv_powers *powers)
{
    return (double)(solver->n_states - 1) + 1e-4 * powers->bound;
}

static bool is_power(double complex power, double whole)
{
    return cabs(power - whole) < WHOLE;
}

/* The power of the mode that fades fastest, and of the one that makes the unseen ones too many.
 * Conditions on a derivative do not see the polynomials below it either. */
static void rank_powers(const hv_powers *powers, const end *at, size_t too_many, double found[2])
{
    for (size_t degree = 0; degree < at->lowest; degree++) {
        bool present = false;
        for (size_t i = 0; i < powers->count; i++)
            present |= is_power(powers->values[i], (double)degree);
        too_many -= present && too_many > 1;
    }
    found[0] = found[1] = INFINITY;
    for (size_t i = 0; i < powers->count; i++) {
        double power = creal(powers->values[i]);
        size_t faster = 0;
        for (size_t j = 0; j < powers->count; j++)
            faster += creal(powers->values[j]) <= power;
        found[0] = hv_min(found[0], power);
        found[1] = faster >= too_many ? hv_min(found[1], power) : found[1];
    }
}

/* Boundary-layer theory rejects algebraic decay where there is exponential decay too, and so does
 * the cut. An exponential's power doubles with the distance. */
static bool is_idle_at_infinity(hv_solver *solver, const end *at, size_t too_many)
{
    double anchor = hv_anchor(solver, at->side);
    double distance = solver->now.knots[at->piece + at->side] - anchor;
    double near[2];
    double far[2];
    hv_powers powers = hv_powers_at(solver, anchor, distance / 4);
    rank_powers(&powers, at, too_many, near);
    powers = hv_powers_at(solver, anchor, distance / 2);
    rank_powers(&powers, at, too_many, far);
    return far[1] < -MARGIN - doubt(solver, &powers) &&
           (far[1] < 1.7 * hv_min(near[1], -1) || far[0] > 1.3 * hv_min(near[0], -1));
}

/* Whole powers are polynomials, which the matrix sees, or logarithms, which convention rejects. */
static size_t unseen_near(hv_solver *solver, const end *at, double share)
{
    double x = solver->now.knots[at->piece + at->side];
    double distance =
        hv_max(share * hv_piece_width(&solver->now, at->piece), 1e4 * DBL_EPSILON * fabs(x));
    hv_powers powers = hv_powers_at(solver, x, at->side ? -distance : distance);
    size_t count = 0;
    bool whole = true;
    for (size_t i = 0; i < powers.count; i++) {
        double power = creal(powers.values[i]);
        if (power > (double)at->highest + MARGIN + doubt(solver, &powers)) {
            count++;
            whole &= is_power(powers.values[i], round(power));
        }
    }
    return whole ? 0 : count;
}

static hybvp_status check_end(hv_solver *solver, size_t side)
{
    const hv_model *model = solver->model;
    end at = {.side = side, .piece = side ? solver->now.n_pieces - 1 : 0};
    bool infinite = hv_is_infinite(model, side);
    if (!infinite && !looks_singular(solver, &at))
        return HYBVP_OK;
    count_conditions(solver, &at);
    if (at.n_conditions == 0 || at.n_conditions > solver->n_outer)
        return HYBVP_OK;
    size_t too_many = solver->n_outer + 1 - at.n_conditions;
    if (infinite ? !is_idle_at_infinity(solver, &at, too_many)
                 : unseen_near(solver, &at, 1e-6) < too_many ||
                       unseen_near(solver, &at, 1e-9) < too_many)
        return HYBVP_OK;
    return hv_fail(
        &solver->fault, HYBVP_SINGULAR,
        "the problem has many solutions: so many of the equations' modes vanish at %s = %g "
        "that a condition there holds for all of them. Replace it by one elsewhere",
        model->variable, hv_breakpoint(solver, side ? model->n_segments : 0));
}

/* Move all that a condition reads by the tolerance, each in the direction that raises it. */
static hybvp_status check_response(hv_solver *solver, size_t index)
{
    const hv_model *model = solver->model;
    const hv_condition *condition = &model->conditions[index];
    const hv_probe *probes = &model->probes[condition->first_probe];
    size_t n = condition->n_probes;
    double *values = solver->scratch; /* of the probes, then the parameters */
    double *gradient = values + n + solver->n_parameters;
    double residuals[2];
    for (size_t i = 0; i < n; i++)
        HV_TRY(hv_probe_read(solver, &probes[i], gradient, NULL, &values[i]));
    memcpy(values + n, solver->now.parameters, solver->n_parameters * sizeof *values);
    if (hv_model_condition(model, index, values, values + n, &residuals[0], gradient, NULL))
        return HYBVP_OK;
    for (size_t i = 0; i < n + solver->n_parameters; i++) {
        double scale = i >= n                ? solver->scale[solver->n_slots + i - n]
                       : probes[i].integrand ? 0
                                             : solver->scale[probes[i].slot];
        if (scale == 0 && values[i] == 0)
            return HYBVP_OK;
        values[i] += copysign(hv_max(scale, fabs(values[i])), gradient[i]) *
                     hv_max(model->options.tolerance, LEAST_MOVE);
    }
    if (hv_model_condition(model, index, values, values + n, &residuals[1], NULL, NULL) ||
        residuals[1] != residuals[0])
        return HYBVP_OK;
    return hv_fail(&solver->fault, HYBVP_SINGULAR,
                   "condition %zu (%.200s) is met, but as well by values that are off by more than "
                   "the tolerance: rounding hides the difference. It may hold only in a limit; "
                   "otherwise write it without the cancellation",
                   index + 1, condition->text);
}

hybvp_status hv_check_conditions(hv_solver *solver)
{
    /* In these cases the stored values and partials are not those of the mesh that is kept. */
    if (solver->model->options.terms || solver->unbounded)
        return HYBVP_OK;
    for (size_t c = 0; c < solver->model->n_conditions; c++)
        if (!solver->model->conditions[c].linear || solver->n_parameters)
            HV_TRY(check_response(solver, c));
    HV_TRY(check_end(solver, 0));
    return check_end(solver, 1);
}
