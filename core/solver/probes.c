/* The point values and integrals that conditions read, and their derivatives. */
#include "core/basis/series.h"
#include "core/solver/linear.h"

#include <string.h>

/* A place in the mesh. */
typedef struct spot {
    size_t piece;
    double offset;
    const hv_position *loose; /* NULL on a breakpoint, which moves with the mesh */
} spot;

static hybvp_status locate(hv_solver *solver, const hv_position *position, hybvp_side side,
                           spot *out)
{
    const hv_iterate *now = &solver->now;
    if (position->breakpoint != HV_NO_BREAKPOINT) {
        size_t knot = solver->segment_start[position->breakpoint - now->pieces[0].segment];
        bool before = knot == now->n_pieces || (side == HYBVP_LEFT && knot > 0);
        *out =
            before ? (spot){knot - 1, hv_piece_width(now, knot - 1), NULL} : (spot){knot, 0, NULL};
        return HYBVP_OK;
    }
    double x = hv_model_position(solver->model, position, now->parameters, NULL);
    if (!(x >= now->knots[0] && x <= now->knots[now->n_pieces]))
        return hv_fail(&solver->fault, HYBVP_NOT_FINITE,
                       "a condition reads the solution at %s = %g, outside the domain [%g, %g]",
                       solver->model->variable, x, now->knots[0], now->knots[now->n_pieces]);
    size_t piece = hv_iterate_find(now, x);
    *out = (spot){piece, x - now->knots[piece], position};
    return HYBVP_OK;
}

/* Add `rate` times the speed of a loose spot through its piece's polynomial. */
static void add_slip(const hv_solver *solver, spot at, double rate, double *scratch,
                     hv_term_writer *writer)
{
    size_t n = solver->n_parameters;
    double share = at.offset / hv_piece_width(&solver->now, at.piece);
    if (!at.loose || n == 0)
        return;
    (void)hv_model_position(solver->model, at.loose, solver->now.parameters, scratch);
    for (size_t j = 0; j < n; j++)
        writer->by_parameter[j] += rate * scratch[j];
    if (hv_piece_motion(solver, at.piece, scratch))
        for (size_t j = 0; j < n; j++)
            writer->by_parameter[j] -= rate * (scratch[j] + share * scratch[n + j]);
}

static double *add_row(hv_solver *solver, size_t piece, hv_term_writer *writer)
{
    size_t size = hv_piece_size(solver->model, solver->now.pieces[piece].terms);
    double *row = solver->term_rows + writer->n_row_entries;
    solver->terms[writer->n_terms++] =
        (hv_term){HV_WHOLE_PIECE, piece, writer->n_row_entries, writer->weight};
    writer->n_row_entries += size;
    return memset(row, 0, size * sizeof *row);
}

/* An outer value on a breakpoint is one of the chain's unknowns. */
static double read_outer(hv_solver *solver, spot at, size_t state, size_t d, hv_term_writer *writer)
{
    if (at.offset > 0 && hv_joined(solver, at.piece))
        at = (spot){at.piece + 1, 0, NULL};
    size_t outer = hv_first_outer(solver->model, state) + d;
    if (writer)
        solver->terms[writer->n_terms++] =
            (hv_term){at.offset > 0 ? HV_RIGHT_END : HV_LEFT_END, at.piece, outer, writer->weight};
    return at.offset > 0 ? solver->cells[at.piece].ends[outer + state]
                         : hv_state_data(solver, solver->now.data, at.piece, state)[d];
}

static double read_inner(hv_solver *solver, spot at, size_t state, size_t d, double *scratch,
                         hv_term_writer *writer)
{
    hv_basis basis = solver->model->options.basis;
    size_t order = solver->model->states[state].order;
    size_t terms = solver->now.pieces[at.piece].terms;
    const double *data = hv_state_data(solver, solver->now.data, at.piece, state);
    double width = hv_piece_width(&solver->now, at.piece);
    double z = 2 * at.offset / width - 1;
    double values[HV_MAX_ORDER + 2];
    hv_series_evaluate(basis, order, terms, data, width, at.offset, values);
    if (!writer)
        return values[d];

    double *row = add_row(solver, at.piece, writer) + hv_state_offset(solver->model, state, terms);
    double taylor = 1;
    double power = 1;
    for (size_t j = d; j < order; j++) {
        row[j] = taylor;
        taylor *= at.offset / (double)(j - d + 1);
        power *= width / 2;
    }
    hv_basis_row(basis, terms, order - d, z, row + order);
    for (size_t j = 0; j < terms; j++)
        row[order + j] *= power;

    hv_series_differentiate(basis, terms, data + order, scratch);
    values[order + 1] = hv_series_sum(basis, terms - 1, scratch, z) * 2 / width;
    add_slip(solver, at, writer->weight * values[d + 1], scratch, writer);
    if (solver->moving && hv_piece_motion(solver, at.piece, scratch)) {
        double rate = writer->weight * hv_stretch(order, d, data, values[d], at.offset, width);
        for (size_t j = 0; j < solver->n_parameters; j++)
            writer->by_parameter[j] += rate * scratch[solver->n_parameters + j];
    }
    return values[d];
}

/* weights[point] += factor * (the m-fold integral up to z of the fit of a unit value there) */
static void add_fit_weights(const hv_table *table, size_t m, double z, double factor,
                            double *weights)
{
    double row[HV_MAX_SERIES];
    hv_basis_row(table->key.basis, table->key.terms, m, z, row);
    for (size_t q = 0; q < table->key.points; q++)
        for (size_t j = 0; j < table->key.terms; j++)
            weights[q] += factor * row[j] * table->fit[q * hv_padded(table->key.terms) + j];
}

/* The row of sum_point weights[point] * f(point), given the partials of f. */
static void fill_integral_row(const hv_solver *solver, size_t piece, const double *weights,
                              double *partials, double *row)
{
    const hv_table *table = solver->cells[piece].table;
    size_t points = table->key.points;
    size_t terms = table->key.terms;
    double half_width = hv_piece_width(&solver->now, piece) / 2;
    for (size_t i = 0; i < solver->n_states; i++) {
        size_t order = solver->model->states[i].order;
        double *own = row + hv_state_offset(solver->model, i, terms);
        for (size_t d = 0; d <= order; d++) {
            double *weighted = partials + (solver->model->states[i].first_slot + d) * points;
            double power = 1;
            for (size_t q = 0; q < points; q++)
                weighted[q] *= weights[q];
            for (size_t j = d; j < order; j++) {
                own[j] += power * hv_dot(points, weighted, table->powers + (j - d) * table->stride);
                power *= half_width;
            }
            const double *integrals = table->integrals + (order - d) * terms * table->stride;
            for (size_t j = 0; j < terms; j++)
                own[order + j] += power * hv_dot(points, weighted, integrals + j * table->stride);
        }
    }
}

/* The share of one piece in the integral between two spots. */
static hybvp_status integrate_piece(hv_solver *solver, const hv_probe *probe, const spot limits[2],
                                    size_t piece, double *scratch, hv_term_writer *writer,
                                    double *sum)
{
    const hv_table *table = solver->cells[piece].table;
    size_t count = table->key.points;
    double width = hv_piece_width(&solver->now, piece);
    double *values = scratch + hv_padded(count);
    double *weights = values + count;
    double *partials = weights + count;
    double *motion = partials + (solver->n_variables + 1) * count;
    hv_points points = hv_stored_points(solver, piece, scratch);
    HV_TRY(hv_model_integrand(solver->model, probe, &points, values, writer ? partials : NULL,
                              &solver->fault));
    for (size_t side = 0; side < 2 && writer; side++) {
        if (limits[side].piece == piece && limits[side].loose) {
            memset(weights, 0, count * sizeof *weights);
            add_fit_weights(table, 0, 2 * limits[side].offset / width - 1, side ? 1 : -1, weights);
            add_slip(solver, limits[side], writer->weight * hv_dot(count, weights, values), motion,
                     writer);
        }
    }

    bool cut_right = limits[1].piece == piece && limits[1].offset < width;
    for (size_t q = 0; q < count; q++)
        weights[q] = cut_right ? 0 : table->weights[q] * width / 2;
    if (cut_right)
        add_fit_weights(table, 1, 2 * limits[1].offset / width - 1, width / 2, weights);
    if (limits[0].piece == piece && limits[0].offset > 0)
        add_fit_weights(table, 1, 2 * limits[0].offset / width - 1, -width / 2, weights);
    double share = hv_dot(count, weights, values);
    *sum += share;
    if (!writer)
        return HYBVP_OK;

    size_t n = solver->n_parameters;
    bool moves = solver->moving && hv_piece_motion(solver, piece, motion);
    hv_relax(solver, count, partials);
    if (moves)
        hv_add_motion(solver, piece, motion, partials + solver->n_variables * count, partials);
    for (size_t j = 0; j < n; j++)
        writer->by_parameter[j] +=
            writer->weight * (hv_dot(count, weights, partials + (solver->n_slots + j) * count) +
                              (moves ? share / width * motion[n + j] : 0));
    fill_integral_row(solver, piece, weights, partials, add_row(solver, piece, writer));
    return HYBVP_OK;
}

static hybvp_status read_integral(hv_solver *solver, const hv_probe *probe, double *scratch,
                                  hv_term_writer *writer, double *value)
{
    spot limits[2];
    HV_TRY(locate(solver, &probe->at, HYBVP_RIGHT, &limits[0]));
    HV_TRY(locate(solver, &probe->to, HYBVP_RIGHT, &limits[1]));
    bool reversed = limits[0].piece > limits[1].piece ||
                    (limits[0].piece == limits[1].piece && limits[0].offset > limits[1].offset);
    HV_TRY(locate(solver, reversed ? &probe->to : &probe->at, HYBVP_RIGHT, &limits[0]));
    HV_TRY(locate(solver, reversed ? &probe->at : &probe->to, HYBVP_LEFT, &limits[1]));
    if (writer && reversed)
        writer->weight = -writer->weight;
    double sum = 0;
    for (size_t piece = limits[0].piece; piece <= limits[1].piece; piece++)
        HV_TRY(integrate_piece(solver, probe, limits, piece, scratch, writer, &sum));
    *value = reversed ? -sum : sum;
    return HYBVP_OK;
}

hybvp_status hv_probe_read(hv_solver *solver, const hv_probe *probe, double *scratch,
                           hv_term_writer *writer, double *value)
{
    if (probe->integrand)
        return read_integral(solver, probe, scratch, writer, value);
    spot at;
    HV_TRY(locate(solver, &probe->at, probe->side, &at));
    size_t state = hv_slot_state(solver->model, probe->slot);
    size_t d = probe->slot - solver->model->states[state].first_slot;
    *value = !at.loose && d < solver->model->states[state].order
                 ? read_outer(solver, at, state, d, writer)
                 : read_inner(solver, at, state, d, scratch, writer);
    return HYBVP_OK;
}
