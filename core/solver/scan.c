/* The residual between the nodes. A feature that no node fell on leaves no trace in the series, so
 * a residual far above what the series explain is the only sign of it. */
#include "core/solver/scan.h"

enum {
    LEAST_POINTS = 7,
    MOST_POINTS = HV_SCAN_BATCH - HV_LANES - 1
};

typedef struct batch {
    double *x, *values, *residual;
    size_t count;
} batch;

/* The first and last points hug the ends. Move one back onto its neighbour. */
static void retreat(const hv_solver *solver, const batch *b, size_t side)
{
    size_t edge = side ? b->count - 1 : 0;
    size_t next = side ? b->count - 2 : 1;
    b->x[edge] = b->x[next];
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        b->values[slot * b->count + edge] = b->values[slot * b->count + next];
}

static hybvp_status evaluate_batch(hv_solver *solver, size_t piece, const hv_table *table,
                                   const batch *b)
{
    const double *knots = solver->now.knots + piece;
    hv_points points = hv_sample(solver, piece, table, b->x, b->values, NULL);
    b->x[0] = b->x[0] > knots[0] ? b->x[0] : nextafter(knots[0], knots[1]);
    b->x[b->count - 1] =
        b->x[b->count - 1] < knots[1] ? b->x[b->count - 1] : nextafter(knots[1], knots[0]);
    hybvp_status status = hv_residual(solver, &points, b->values, b->residual);
    if (status != HYBVP_NOT_FINITE)
        return status;
    retreat(solver, b, 0);
    retreat(solver, b, 1);
    return hv_residual(solver, &points, b->values, b->residual);
}

static hybvp_status scan_equation(const hv_scanner *s, size_t piece, size_t equation,
                                  const batch *b)
{
    hv_solver *solver = s->solver;
    const hv_cell *cell = &solver->cells[piece];
    size_t points = cell->table->key.points;
    for (size_t v = 0; v < solver->n_variables; v++)
        s->partials[v] = solver->kernels->largest(
            points, cell->partials + (equation * solver->n_variables + v) * points);
    double terms = hv_weighted_sum(solver->n_slots, s->partials, solver->scale);
    double allowed = HV_SCAN_MARGIN * hv_weighted_sum(solver->n_variables, s->partials, s->slack);
    const double *residual = b->residual + equation * b->count;
    double largest = solver->kernels->largest(b->count - 2, residual + 1);
    if (largest > solver->largest_residual * terms)
        solver->largest_residual = largest / hv_max(terms, largest);

    for (size_t q = 1; q + 1 < b->count && !(largest <= allowed); q++)
        if (fabs(residual[q]) == largest)
            HV_TRY(hv_look_at(s, b->x[q]));
    for (size_t side = 0; side < 2; side++)
        if (fabs(residual[side ? b->count - 1 : 0]) > allowed)
            HV_TRY(hv_look_towards_end(s, piece, side));
    return HYBVP_OK;
}

/* A piece's share of the points, rounded up to fill the vectors. */
static size_t points_for(const hv_solver *solver, size_t piece)
{
    double share =
        hv_in_core(solver, piece) ? hv_piece_width(&solver->now, piece) / solver->length : 0;
    double wanted = hv_min(share, 1) * (double)solver->model->options.scan_points + 2;
    return hv_padded((wanted > LEAST_POINTS ? (size_t)wanted : LEAST_POINTS) + 1) - 1;
}

static hybvp_status scan_piece(const hv_scanner *s, size_t piece, batch *b)
{
    hv_solver *solver = s->solver;
    size_t points = points_for(solver, piece);
    b->count = points < MOST_POINTS ? points : MOST_POINTS;
    hv_table_key key = {.basis = solver->model->options.basis,
                        .scan = true,
                        .terms = solver->now.pieces[piece].terms,
                        .points = b->count,
                        .depth = solver->depth};
    const hv_table *table = hv_tables_get(solver->tables, &key);
    if (!table)
        return hv_no_memory(&solver->fault);
    /* Too wide for its share of the points in one batch. */
    solver->tails[piece].flaw = points > MOST_POINTS && !solver->model->options.terms ? 0.5 : -1;
    hybvp_status status = evaluate_batch(solver, piece, table, b);
    /* A solution may touch the edge of the equations' domain, which says nothing of its error. */
    if (status != HYBVP_OK)
        return status == HYBVP_NOT_FINITE ? HYBVP_OK : status;
    hv_find_slack(s, piece);
    for (size_t e = 0; e < solver->n_states; e++)
        HV_TRY(scan_equation(s, piece, e, b));
    return HYBVP_OK;
}

hybvp_status hv_scan(hv_solver *solver, size_t *n_flaws)
{
    batch b = {.x = solver->scratch};
    b.values = b.x + HV_SCAN_BATCH;
    b.residual = b.values + solver->n_slots * HV_SCAN_BATCH;
    hv_scanner s = {.solver = solver, .slack = b.residual + solver->n_states * HV_SCAN_BATCH};
    s.slots = s.slack + solver->n_variables;
    s.residual = s.slots + solver->n_slots;
    s.partials = s.residual + solver->n_states;
    s.scratch = s.partials + solver->n_states * solver->n_variables;
    solver->largest_residual = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        HV_TRY(scan_piece(&s, p, &b));
    for (size_t segment = 0; segment < solver->model->n_segments; segment++)
        HV_TRY(hv_look_at_features(&s, segment));
    *n_flaws = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        *n_flaws += solver->tails[p].flaw >= 0;
    return HYBVP_OK;
}
