/* How much rounding does to the solution. Each equation and condition is disturbed by the rounding
 * of its own terms, and the factored matrix gives the response.
 *
 * A quantity no larger than its response is either zero or undetermined. Disturbing the equations
 * by the rounding of the response tells which: that shrinks by the precision in a regular problem,
 * and not at all in a singular one. Neither test depends on units. */
#include "core/solver/linear.h"

#include <float.h>
#include <string.h>

/* Within this factor of its response, a quantity cannot be told from zero. */
static const double INDISTINCT = 1e3;
/* Above this, rounding decides the solution: at most five digits mean anything. */
static const double SINGULAR = 1e-5;

/* Between a quarter and a half of the precision, with either sign; the same in every solve. */
static double rounding(uint32_t *seed)
{
    *seed = *seed * 1664525U + 1013904223U;
    double unit = (double)(int32_t)*seed * (0x1p-33 * DBL_EPSILON);
    return unit + copysign(DBL_EPSILON / 4, unit);
}

/* A rounded constant errs alike at every point; the arithmetic errs anew at each. A slot is rounded
 * as if it were no smaller than least[slot]. */
static void disturb_equation(hv_solver *solver, size_t piece, size_t equation, const double *values,
                             const double *least, const double *parameters, uint32_t *seed,
                             double *out)
{
    size_t points = solver->cells[piece].table->key.points;
    const double *partials =
        solver->cells[piece].partials + equation * solver->n_variables * points;
    for (size_t q = 0; q < points; q++) {
        double size = 0;
        double alike = 0;
        for (size_t slot = 0; slot < solver->n_slots; slot++) {
            double term = partials[slot * points + q] * values[slot * points + q];
            size += hv_max(fabs(term), fabs(partials[slot * points + q]) * least[slot]);
            alike = term - alike;
        }
        for (size_t j = 0; j < solver->n_parameters; j++) {
            double term = partials[(solver->n_slots + j) * points + q] * parameters[j];
            size += solver->moving ? 0 : fabs(term);
            alike = term - alike;
        }
        out[q] = size * rounding(seed) + alike * (DBL_EPSILON / 8);
    }
}

/* Set solver->perturbation to the rounding of the terms that these values make. */
static void disturb(hv_solver *solver, const double *data, const double *parameters, uint32_t seed)
{
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        size_t points = cell->table->key.points;
        double *out = solver->perturbation + cell->rows;
        double *defects = out + solver->n_states * points;
        double *least = solver->scratch;
        double *values = least + hv_padded(solver->n_slots);
        for (size_t i = 0; i < solver->n_states; i++) {
            const hv_state *state = &solver->model->states[i];
            hv_extent extents[HV_MAX_ORDER + 1];
            solver->kernels->values(cell->table, state->order, state->order + 1,
                                    hv_state_data(solver, data, p, i), cell->half_width,
                                    values + state->first_slot * points, extents);
            /* The series is summed from terms as large as its largest value. */
            for (size_t d = 0; d <= state->order; d++)
                least[state->first_slot + d] = d == state->order ? extents[d].largest / 2 : 0;
            for (size_t d = 0; d < state->order; d++)
                *defects++ = hv_continues(solver, p, state->first_slot + d)
                                 ? extents[d].largest * rounding(&seed) / 2
                                 : 0;
        }
        while (defects < out + cell->stride)
            *defects++ = 0;
        for (size_t e = 0; e < solver->n_states; e++)
            disturb_equation(solver, p, e, values, least, parameters, &seed, out + e * points);
    }
    for (size_t row = 0; row < solver->n_conditions; row++)
        solver->perturbation[solver->n_rows + row] =
            hv_condition_apply(solver, row, data, parameters, true) * rounding(&seed);
}

static void respond(hv_solver *solver, hv_sizes *sizes)
{
    hv_solve_step(solver, solver->perturbation, solver->response);
    hv_measure(solver, solver->response, sizes);
}

/* Respond to the rounding of the last response. */
static void echo(hv_solver *solver, hv_sizes *second)
{
    /* A null vector that no term holds, such as a free constant, leaves no rounding. It shows in
     * the part of the disturbance that the response failed to cancel. */
    double *missed = solver->missed;
    hv_predict_residual(solver, solver->perturbation, solver->response, missed);
    disturb(solver, solver->response, solver->response + solver->now.n_data, 2);
    for (size_t row = 0; row < solver->n_rows + solver->n_conditions; row++)
        solver->perturbation[row] += missed[row];
    respond(solver, second);
}

static double share_of(const hv_solver *solver, const hv_sizes *first, const hv_sizes *second,
                       size_t v)
{
    if (!(first->largest[v] > HV_TINY))
        return 0;
    return isnan(second->squares[v])
               ? 1
               : second->largest[v] / hv_max(first->largest[v], DBL_EPSILON * solver->magnitude[v]);
}

/* How much of the last response, whose sizes are `first`, its own rounding brings back. What the
 * linear algebra leaks into an undisturbed quantity comes back whole, but only once. A null vector
 * does so every time. */
static double feedback(hv_solver *solver, const hv_sizes *first)
{
    hv_sizes *second = &solver->sizes[3];
    hv_sizes *third = &solver->sizes[4];
    double largest = 0;
    echo(solver, second);
    echo(solver, third);
    for (size_t v = 0; v < solver->n_variables; v++)
        largest = hv_max(largest, hv_min(share_of(solver, first, second, v),
                                         share_of(solver, second, third, v)));
    return largest;
}

/* The response to the rounding of terms of these sizes, whatever the iterate holds. */
static void respond_to_sizes(hv_solver *solver, const double *given, hv_sizes *sizes)
{
    double *seed = solver->response;
    hv_fill_with_sizes(solver, given, seed);
    disturb(solver, seed, seed + solver->now.n_data, 3);
    respond(solver, sizes);
}

static bool is_measured(const hv_solver *solver, size_t variable)
{
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        if (state->order && variable == state->first_slot + state->order)
            return false;
    }
    return true;
}

/* A parameter that only grew, until rounding hid its effect, is on its way to infinity. */
static bool has_run_away(const hv_solver *solver, size_t variable)
{
    double start = variable < solver->n_slots
                       ? 0
                       : solver->model->parameter_starts[variable - solver->n_slots];
    return start != 0 && solver->magnitude[variable] > fabs(start);
}

/* How far rounding moves the quantities that count as zero, were they as large as their floors. */
static double doubt_of_floors(hv_solver *solver)
{
    hv_sizes *response = &solver->sizes[3];
    respond_to_sizes(solver, solver->floor, response);
    double largest = 0;
    for (size_t v = 0; v < solver->n_variables; v++)
        if (solver->floor[v] > HV_TINY)
            largest = hv_max(largest, response->largest[v] / solver->floor[v]);
    return largest;
}

void hv_estimate_noise(hv_solver *solver)
{
    hv_sizes *noise = &solver->sizes[2];
    disturb(solver, solver->now.data, solver->now.parameters, 1);
    respond(solver, noise);
    bool indistinct = false;
    bool silent = false;
    for (size_t v = 0; v < solver->n_variables; v++) {
        bool small = solver->magnitude[v] <= INDISTINCT * noise->largest[v] + HV_TINY &&
                     is_measured(solver, v) && !has_run_away(solver, v);
        solver->floor[v] = small ? noise->largest[v] / DBL_EPSILON : 0;
        indistinct |= small && noise->largest[v] > HV_TINY;
        silent |= small && noise->largest[v] <= HV_TINY;
    }
    solver->feedback = indistinct ? feedback(solver, noise) : 0;
    if (indistinct && solver->feedback <= SINGULAR)
        solver->feedback = hv_max(solver->feedback, doubt_of_floors(solver));
    if (!(solver->feedback <= SINGULAR))
        memset(solver->floor, 0, solver->n_variables * sizeof(double));
    hv_update_scales(solver);
    solver->noise = hv_largest_norm(solver, noise, solver->scale, &solver->noisiest);
    /* Exact zeros have no rounding to start from. Across a well, the iterate's own terms are far
     * too small for the mesh to have got them right. */
    if (!(silent || solver->has_well) || !(solver->feedback <= SINGULAR))
        return;
    respond_to_sizes(solver, solver->scale, noise);
    if (solver->has_well)
        solver->feedback =
            hv_max(solver->feedback, hv_largest_norm(solver, noise, solver->scale, NULL));
    if (silent)
        solver->feedback = hv_max(solver->feedback, feedback(solver, noise));
}

void hv_respond_to_load(hv_solver *solver)
{
    const hv_iterate *now = &solver->now;
    double stretch = 1 / (now->knots[now->n_pieces] - now->knots[0]);
    memset(solver->perturbation, 0, (solver->n_rows + solver->n_conditions) * sizeof(double));
    for (size_t p = 0; p < now->n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        size_t points = cell->table->key.points;
        double start = 1 + (now->knots[p] - now->knots[0]) * stretch;
        /* What a sloping change of every highest derivative would do to the equations. */
        for (size_t e = 0; e < solver->n_states; e++) {
            for (size_t i = 0; i < solver->n_states; i++) {
                size_t slot = solver->model->states[i].first_slot + solver->model->states[i].order;
                const double *partial = cell->partials + (e * solver->n_variables + slot) * points;
                for (size_t q = 0; q < points; q++)
                    solver->perturbation[cell->rows + e * points + q] +=
                        partial[q] * solver->scale[slot] *
                        (start + cell->half_width * stretch * cell->table->rise[q]);
            }
        }
    }
    respond(solver, &solver->sizes[2]);
    for (size_t v = 0; v < solver->n_variables; v++)
        solver->weight[v] = hv_max(solver->sizes[2].largest[v], 1e-8 * solver->scale[v]);
}

bool hv_may_vanish(const hv_solver *solver)
{
    if (solver->n_states > 1 || solver->n_parameters > 0)
        return true;
    for (size_t d = 1; d < solver->model->states[0].order; d++)
        if (solver->magnitude[d] * solver->length < 1e-6 * solver->magnitude[d - 1])
            return true;
    return false;
}

hybvp_status hv_check_regular(hv_solver *solver)
{
    if (solver->noise <= SINGULAR && solver->feedback <= SINGULAR)
        return HYBVP_OK;
    return hv_singular_variable(solver, solver->noisiest, NAN);
}
