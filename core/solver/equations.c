/* The differential equations and continuity, on every piece: residuals and derivatives. */
#include "core/basis/series.h"
#include "core/solver/linear.h"

#include <float.h>
#include <string.h>

bool hv_joined(const hv_solver *solver, size_t piece)
{
    const hv_piece *at = &solver->now.pieces[piece];
    if (piece + 1 == solver->now.n_pieces)
        return false;
    for (size_t slot = 0; slot < solver->n_slots && at[1].segment != at->segment; slot++)
        if (!hv_continues(solver, piece, slot))
            return false;
    return true;
}

static hv_points place_points(const hv_solver *solver, size_t piece, const hv_table *table,
                              double *x, const double *values)
{
    const hv_iterate *now = &solver->now;
    solver->kernels->place(table, now->knots[piece], hv_piece_width(now, piece) / 2, x);
    return (hv_points){now->pieces[piece].segment, table->key.points, x, values, now->parameters};
}

hv_points hv_stored_points(const hv_solver *solver, size_t piece, double *x)
{
    return place_points(solver, piece, solver->cells[piece].table, x, solver->cells[piece].values);
}

/* Far from the origin a node is rounded by a visible share of its piece. The equation sees the
 * rounded x, so the values are moved there too, to first order. */
static bool rounding_shows(const hv_solver *solver, size_t piece)
{
    double rounding = DBL_EPSILON * fabs(solver->now.knots[piece]);
    double width = hv_piece_width(&solver->now, piece);
    return rounding > 1e-3 * solver->model->options.tolerance * width && rounding < 1e-5 * width &&
           rounding > 16 * DBL_EPSILON * width;
}

static void follow_rounding(const hv_solver *solver, size_t piece, const hv_table *table,
                            size_t state, const double *x, double *values)
{
    size_t order = solver->model->states[state].order;
    size_t points = table->key.points;
    size_t terms = table->key.terms;
    double half_width = hv_piece_width(&solver->now, piece) / 2;
    double derivative[HV_MAX_SERIES];
    hv_series_differentiate(table->key.basis, terms,
                            hv_state_data(solver, solver->now.data, piece, state) + order,
                            derivative);
    for (size_t first = 0; first < points; first += HV_LANES) {
        double slope[HV_LANES] = {0};
        for (size_t j = 0; j + 1 < terms; j++)
            for (size_t lane = 0; lane < HV_LANES; lane++)
                slope[lane] += derivative[j] * table->integrals[j * table->stride + first + lane];
        for (size_t q = first; q < first + HV_LANES && q < points; q++) {
            double shift = (x[q] - solver->now.knots[piece]) - half_width * table->rise[q];
            for (size_t d = 0; d < order; d++)
                values[d * points + q] += shift * values[(d + 1) * points + q];
            values[order * points + q] += shift * slope[q - first] / half_width;
        }
    }
}

void hv_relax(const hv_solver *solver, size_t count, double *values)
{
    for (size_t i = 0; i < solver->n_states && solver->relaxation != 1; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t q = 0; q < count && state->order; q++)
            values[(state->first_slot + state->order) * count + q] *= solver->relaxation;
    }
}

hv_points hv_sample(hv_solver *solver, size_t piece, const hv_table *table, double *x,
                    double *values, double *ends)
{
    const hv_iterate *now = &solver->now;
    hv_points points = place_points(solver, piece, table, x, values);
    bool in_core = hv_in_core(solver, piece);
    bool rounded = rounding_shows(solver, piece);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        const double *data = hv_state_data(solver, now->data, piece, i);
        double *own = values + state->first_slot * points.count;
        hv_extent extents[HV_MAX_ORDER + 1];
        solver->kernels->values(table, state->order, state->order + 1, data,
                                hv_piece_width(now, piece) / 2, own, ends ? extents : NULL);
        if (rounded)
            follow_rounding(solver, piece, table, i, x, own);

        for (size_t d = 0; d <= state->order && ends; d++) {
            double *magnitude = &solver->magnitude[state->first_slot + d];
            double left = d < state->order ? fabs(data[d]) : 0;
            ends[state->first_slot + d] = extents[d].end;
            if (in_core)
                *magnitude = hv_max(*magnitude, hv_max(extents[d].largest, left));
        }
    }
    hv_relax(solver, points.count, values);
    return points;
}

static void continuity_defects(const hv_solver *solver, size_t piece, double *defects)
{
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t d = 0; d < state->order; d++) {
            size_t slot = state->first_slot + d;
            *defects++ = hv_continues(solver, piece, slot)
                             ? solver->cells[piece].ends[slot] -
                                   hv_state_data(solver, solver->now.data, piece + 1, i)[d]
                             : 0;
        }
    }
}

/* Make one slot's values positive where they are barely below zero. Returns the most that one was,
 * and marks them in `flipped`. */
static double mirror(const hv_solver *solver, size_t slot, size_t count, double *values,
                     bool *flipped)
{
    double limit = hv_max(solver->model->options.tolerance, solver->leniency);
    double most = 0;
    for (size_t q = 0; q < count; q++) {
        double below = -values[slot * count + q] / solver->scale[slot];
        flipped[q] = below > 0 && below <= limit;
        if (flipped[q]) {
            most = hv_max(most, below);
            values[slot * count + q] *= -1;
        }
    }
    return most;
}

/* A solution may run along the edge of the equations' domain, as y = 0 does for y^1.5, and its
 * error then takes it outside. A value within the tolerance of zero may as well be positive. Other
 * slots may be rightly negative, so each is tried alone before all are together. */
hybvp_status hv_residual(hv_solver *solver, const hv_points *points, double *values,
                         double *residual)
{
    hybvp_status status = hv_model_residual(solver->model, points, residual, &solver->fault);
    double overstep = 0;
    for (size_t trial = 0; status == HYBVP_NOT_FINITE && trial < 2 * solver->n_slots; trial++) {
        bool flipped[HV_MAX_POINTS];
        bool alone = trial < solver->n_slots;
        size_t slot = alone ? trial : trial - solver->n_slots;
        double most = mirror(solver, slot, points->count, values, flipped);
        if (most == 0)
            continue;
        status = hv_model_residual(solver->model, points, residual, &solver->fault);
        bool undo = alone && status == HYBVP_NOT_FINITE;
        for (size_t q = 0; q < points->count && undo; q++)
            values[slot * points->count + q] *= flipped[q] ? -1 : 1;
        overstep = undo ? 0 : hv_max(overstep, most);
    }
    solver->overstep = hv_max(solver->overstep, overstep);
    return status;
}

hybvp_status hv_evaluate(hv_solver *solver)
{
    solver->overstep = 0;
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        solver->magnitude[slot] = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        double *residual = solver->residual + cell->rows;
        hv_points points =
            hv_sample(solver, p, cell->table, solver->scratch, cell->values, cell->ends);
        HV_TRY(hv_residual(solver, &points, cell->values, residual));
        continuity_defects(solver, p, residual + solver->n_states * points.count);
    }
    hv_update_scales(solver);
    return hv_conditions_evaluate(solver, false);
}

hybvp_status hv_partials(hv_solver *solver, const hv_points *points, double *scratch,
                         double *partials)
{
    HV_TRY(
        hv_model_partials(solver->model, points, solver->scale, scratch, partials, &solver->fault));
    for (size_t e = 0; e < solver->n_states && solver->relaxation != 1; e++)
        hv_relax(solver, points->count, partials + e * solver->n_variables * points->count);
    return HYBVP_OK;
}

/* dF/dx by central differences that stay inside the piece. It is exactly zero when F has no x. */
static hybvp_status difference_in_x(hv_solver *solver, size_t piece, hv_points points,
                                    double *scratch, double *by_x)
{
    size_t count = points.count;
    const double *x = points.x;
    double *ahead = scratch;
    double *behind = ahead + count;
    double *residual = behind + count;
    const double *ends = solver->now.knots + piece;
    double usual = 1e-5 * (ends[1] - ends[0]);
    for (size_t q = 0; q < count; q++) {
        /* At an end the difference is one-sided, so a shorter step is more accurate. */
        bool inside = x[q] - usual >= ends[0] && x[q] + usual <= ends[1];
        double step = hv_max(inside ? usual : usual / 100, 2 * DBL_EPSILON * fabs(x[0]));
        ahead[q] = hv_min(x[q] + step, ends[1]);
        behind[q] = hv_max(x[q] - step, ends[0]);
    }
    points.x = ahead;
    HV_TRY(hv_model_residual(solver->model, &points, by_x, &solver->fault));
    points.x = behind;
    HV_TRY(hv_model_residual(solver->model, &points, residual, &solver->fault));
    for (size_t e = 0; e < solver->n_states; e++)
        for (size_t q = 0; q < count; q++)
            by_x[e * count + q] =
                (by_x[e * count + q] - residual[e * count + q]) / (ahead[q] - behind[q]);
    return HYBVP_OK;
}

static hybvp_status linearise_motion(hv_solver *solver, size_t piece, const hv_points *points,
                                     double *scratch)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t n = solver->n_parameters;
    double *motion = scratch;
    double *by_x = motion + 2 * n;
    memset(cell->end_motion, 0, solver->n_outer * n * sizeof(double));
    if (!solver->moving || !hv_piece_motion(solver, piece, motion))
        return HYBVP_OK;
    HV_TRY(difference_in_x(solver, piece, *points, by_x + solver->n_states * points->count, by_x));
    double width = 2 * cell->half_width;
    double *end_motion = cell->end_motion;
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        hv_add_motion(solver, piece, motion, by_x + i * points->count,
                      cell->partials + i * solver->n_variables * points->count);
        for (size_t d = 0; d < state->order; d++) {
            double stretch =
                hv_stretch(state->order, d, hv_state_data(solver, solver->now.data, piece, i),
                           cell->ends[state->first_slot + d], width, width);
            for (size_t j = 0; j < n; j++)
                *end_motion++ = stretch * motion[n + j];
        }
    }
    return HYBVP_OK;
}

hybvp_status hv_linearise(hv_solver *solver)
{
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        hv_cell *cell = &solver->cells[p];
        hv_points points = hv_stored_points(solver, p, solver->scratch);
        double *scratch = solver->scratch + hv_padded(points.count);
        cell->half_width = hv_piece_width(&solver->now, p) / 2;
        HV_TRY(hv_partials(solver, &points, scratch, cell->partials));
        if (solver->n_parameters)
            HV_TRY(linearise_motion(solver, p, &points, scratch));
    }
    return hv_conditions_evaluate(solver, true);
}
