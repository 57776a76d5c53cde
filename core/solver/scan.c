/* The residual between the nodes. A feature that no node fell on leaves no trace in the series, so
 * a residual far above what the series explain is the only sign of it. */
#include "core/solver/adapt.h"

#include <float.h>

/* The residual may exceed its prediction by this much: it peaks at the ends of a piece. */
static const double MARGIN = 50;

enum {
    LEAST_POINTS = 7,
    MOST_POINTS = HV_SCAN_BATCH - HV_LANES - 1,
    /* A scan table's points next to the ends, on each side. */
    EDGE_POINTS = 2
};

typedef struct scan {
    double *x, *values, *residual;
    double *slack; /* [slot]: the error that each may have */
    double *partials, *scratch;
} scan;

/* The largest size of each of one equation's partials over the nodes. */
static void largest_partials(const hv_solver *solver, size_t piece, size_t equation, double *out)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    const double *partials = cell->partials + equation * solver->n_variables * points;
    for (size_t v = 0; v < solver->n_variables; v++)
        out[v] = solver->kernels->largest(points, partials + v * points);
}

static void find_slack(const hv_solver *solver, size_t piece, double *slack)
{
    size_t terms = solver->now.pieces[piece].terms;
    double gain = hv_piece_width(&solver->now, piece) / (double)(2 * terms);
    /* Rounding, and what the last Newton step leaves. */
    double relative = 4 * DBL_EPSILON + solver->remainder * hv_min(1, solver->contraction + 1e-6);
    for (size_t v = 0; v < solver->n_variables; v++)
        slack[v] = relative * solver->scale[v];
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        const double *last =
            hv_state_data(solver, solver->now.data, piece, i) + state->order + terms - 1;
        double tail = fabs(last[0]) + (terms > 1 ? fabs(last[-1]) : 0);
        for (size_t d = state->order + 1; d-- > 0;) {
            double *own = &slack[state->first_slot + d];
            *own = *own / hv_far_discount(solver, piece, i, d) + tail;
            tail *= gain;
        }
    }
}

static double weighted(size_t count, const double *partials, const double *sizes)
{
    double sum = 0;
    for (size_t v = 0; v < count; v++)
        sum += fabs(partials[v]) * sizes[v];
    return sum;
}

/* The error, relative to the scales, that a residual causes if it lasts over `length`. */
static double harm(const hv_solver *solver, const double *partials, double residual, double length)
{
    double terms = weighted(solver->n_slots, partials, solver->scale);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        size_t highest = state->first_slot + state->order;
        if (state->order)
            terms += fabs(partials[highest]) *
                     (solver->scale[highest - 1] / length - solver->scale[highest]);
    }
    return residual / terms;
}

/* Whether a large residual is real, and could matter. Coefficients may be singular at an end, so
 * it is judged by the partials at its own point. */
static bool is_flaw(hv_solver *solver, const hv_points *points, size_t piece, size_t equation,
                    size_t q, const scan *s)
{
    double residual = fabs(s->residual[equation * points->count + q]);
    double *values = s->scratch;
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        values[slot] = points->y[slot * points->count + q];
    hv_points point = {points->segment, 1, points->x + q, values, points->parameters};
    const double *partials = s->partials + equation * solver->n_variables;
    if (hv_partials(solver, &point, values + solver->n_slots, s->partials) != HYBVP_OK ||
        residual <= MARGIN * weighted(solver->n_variables, partials, s->slack))
        return false;
    /* Inside a wide piece it may be the far tail of something large, however small it is. */
    double width = hv_piece_width(&solver->now, piece);
    size_t from_end = q < points->count - 1 - q ? q : points->count - 1 - q;
    double length = from_end < EDGE_POINTS ? width * solver->cells[piece].table->rise[0] : width;
    if (from_end == 0)
        length = 1e-4 * width;
    return (from_end >= EDGE_POINTS && width > 1e-5 * solver->length) ||
           harm(solver, partials, residual, hv_max(length, 1e-4 * width)) >
               0.1 * solver->model->options.tolerance;
}

/* The points nearest the ends must not round onto them, nor come close to a singular end. */
static void guard_ends(const hv_solver *solver, size_t piece, size_t count, const scan *s)
{
    const hv_iterate *now = &solver->now;
    size_t segment = now->pieces[piece].segment;
    for (size_t side = 0; side < 2; side++) {
        size_t edge = side ? count - 1 : 0;
        size_t near = side ? count - 2 : 1;
        double knot = now->knots[piece + side];
        if (s->x[near] == knot)
            s->x[near] = nextafter(knot, now->knots[piece + 1 - side]);
        if (solver->segment_start[segment - now->pieces[0].segment + side] == piece + side ||
            s->x[edge] == knot) {
            s->x[edge] = s->x[near];
            for (size_t slot = 0; slot < solver->n_slots; slot++)
                s->values[slot * count + edge] = s->values[slot * count + near];
        }
    }
}

static hybvp_status scan_piece(hv_solver *solver, size_t piece, const hv_table *table,
                               const scan *s)
{
    size_t count = table->key.points;
    hv_points points = hv_sample(solver, piece, table, s->x, s->values, NULL);
    guard_ends(solver, piece, count, s);
    hybvp_status status = hv_residual(solver, &points, s->values, s->residual);
    /* A solution may touch the edge of the equations' domain, which says nothing of its error. */
    if (status != HYBVP_OK)
        return status == HYBVP_NOT_FINITE ? HYBVP_OK : status;
    find_slack(solver, piece, s->slack);
    for (size_t e = 0; e < solver->n_states; e++) {
        const double *residual = s->residual + e * count;
        double largest = solver->kernels->largest(count, residual);
        largest_partials(solver, piece, e, s->scratch);
        double terms = weighted(solver->n_slots, s->scratch, solver->scale);
        double allowed = MARGIN * weighted(solver->n_variables, s->scratch, s->slack);
        double inner = solver->kernels->largest(count - 2 * EDGE_POINTS, residual + EDGE_POINTS);
        if (inner > solver->largest_residual * terms)
            solver->largest_residual = inner / hv_max(terms, inner);
        for (size_t q = 0; q < count && largest > allowed; q++) {
            if (fabs(residual[q]) > allowed && is_flaw(solver, &points, piece, e, q, s)) {
                allowed = fabs(residual[q]);
                solver->tails[piece].flaw = table->rise[q] / 2;
            }
        }
    }
    return HYBVP_OK;
}

/* A piece's share of the points, rounded up to fill the vectors. */
static size_t points_for(const hv_solver *solver, size_t piece)
{
    double share =
        hv_in_core(solver, piece) ? hv_piece_width(&solver->now, piece) / solver->length : 0;
    double wanted = hv_min(share, 1) * (double)solver->model->options.scan_points + 2 * EDGE_POINTS;
    size_t points = wanted > LEAST_POINTS ? (size_t)wanted : LEAST_POINTS;
    return hv_padded(points + 1) - 1;
}

hybvp_status hv_scan(hv_solver *solver, size_t *n_flaws)
{
    scan s = {.x = solver->scratch};
    s.values = s.x + HV_SCAN_BATCH;
    s.residual = s.values + solver->n_slots * HV_SCAN_BATCH;
    s.slack = s.residual + solver->n_states * HV_SCAN_BATCH;
    s.partials = s.slack + solver->n_variables;
    s.scratch = s.partials + solver->n_states * solver->n_variables;
    solver->largest_residual = 0;
    *n_flaws = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t points = points_for(solver, p);
        hv_table_key key = {.basis = solver->model->options.basis,
                            .scan = true,
                            .terms = solver->now.pieces[p].terms,
                            .points = points < MOST_POINTS ? points : MOST_POINTS,
                            .depth = solver->depth};
        const hv_table *table = hv_tables_get(solver->tables, &key);
        if (!table)
            return hv_no_memory(&solver->fault);
        solver->tails[p].flaw = -1;
        HV_TRY(scan_piece(solver, p, table, &s));
        /* Too wide for its share of the points in one batch. */
        if (points > MOST_POINTS + HV_LANES && solver->model->options.terms == 0)
            solver->tails[p].flaw = 0.5;
        *n_flaws += solver->tails[p].flaw >= 0;
    }
    return HYBVP_OK;
}
