/* Carrying the iterate over to another mesh. */
#include "core/basis/series.h"
#include "core/basis/switching.h"
#include "core/solver/adapt.h"

#include <string.h>

hybvp_status hv_begin_mesh(hv_solver *solver)
{
    if (!hv_iterate_begin(&solver->spare, solver->model, solver->now.knots[0],
                          solver->now.parameters))
        return hv_no_memory(&solver->fault);
    return HYBVP_OK;
}

hybvp_status hv_adopt_mesh(hv_solver *solver)
{
    hv_iterate_swap(&solver->now, &solver->spare);
    return hv_lay_out(solver);
}

/* The highest derivative of an old piece at the nodes [first, end) of a new one. */
static void sample_highest(const hv_solver *solver, size_t piece, size_t state,
                           const hv_table *table, double from, double width, double *values)
{
    const hv_iterate *now = &solver->now;
    double ratio = width / hv_piece_width(now, piece);
    double start = 2 * (from - now->knots[piece]) / hv_piece_width(now, piece) - 1;
    double z[HV_MAX_SERIES];
    size_t count = (table->key.points + 3) / 4 * 4;
    for (size_t q = 0; q < count; q++)
        z[q] = hv_max(-1, hv_min(1, start + ratio * table->rise[q]));
    hv_series_sums(table->key.basis, now->pieces[piece].terms,
                   hv_state_data(solver, now->data, piece, state) +
                       solver->model->states[state].order,
                   count, z, values);
}

static void fit(const hv_solver *solver, const hv_table *table, const double *values,
                double *series)
{
    double padded[HV_MAX_SERIES];
    solver->kernels->multiply(hv_padded(table->key.terms), table->key.points, table->fit, values,
                              padded);
    memcpy(series, padded, table->key.terms * sizeof *series);
}

hybvp_status hv_add_part(hv_solver *solver, size_t piece, double to, size_t terms, bool kept)
{
    const hv_iterate *now = &solver->now;
    const hv_piece *old = &now->pieces[piece];
    double from = solver->spare.knots[solver->spare.n_pieces];
    bool whole = from == now->knots[piece] && to == now->knots[piece + 1];
    const hv_table *table = whole ? NULL : hv_gauss_table(solver, terms);
    double *data = hv_iterate_append(
        &solver->spare, solver->model,
        (hv_piece){.segment = old->segment, .terms = (uint16_t)terms, .kept = kept}, to);
    if (!data || (!whole && !table))
        return hv_no_memory(&solver->fault);
    for (size_t i = 0; i < solver->n_states; i++) {
        size_t order = solver->model->states[i].order;
        const double *source = hv_state_data(solver, now->data, piece, i);
        double *own = data + hv_state_offset(solver->model, i, terms);
        if (whole) {
            memcpy(own, source, (order + (terms < old->terms ? terms : old->terms)) * sizeof *own);
            continue;
        }
        double values[HV_MAX_SERIES];
        hv_series_evaluate(table->key.basis, order, old->terms, source, hv_piece_width(now, piece),
                           from - now->knots[piece], own);
        sample_highest(solver, piece, i, table, from, to - from, values);
        fit(solver, table, values, own + order);
    }
    return HYBVP_OK;
}

/* One state of two pieces as a single constrained expression: the fit of its highest derivative is
 * the free function, and the old values at both ends are the constraints. Returns its error. */
static double merge_state(const hv_solver *solver, size_t piece, size_t state,
                          const hv_table *table, double *own)
{
    const hv_iterate *now = &solver->now;
    const hv_state *shape = &solver->model->states[state];
    size_t order = shape->order;
    size_t terms = table->key.terms;
    hv_basis basis = table->key.basis;
    double from = now->knots[piece];
    double width = now->knots[piece + 2] - from;
    double values[2][HV_MAX_SERIES];
    for (size_t side = 0; side < 2; side++)
        sample_highest(solver, piece + side, state, table, from, width, values[side]);
    for (size_t q = 0; q < terms; q++)
        values[0][q] = values[table->rise[q] * width > 2 * hv_piece_width(now, piece)][q];
    fit(solver, table, values[0], own + order);

    const double *second = hv_state_data(solver, now->data, piece + 1, state);
    double ends[2 * HV_MAX_ORDER + 1];
    double found[HV_MAX_ORDER + 1];
    double old[HV_MAX_ORDER + 1];
    memcpy(own, hv_state_data(solver, now->data, piece, state), order * sizeof *own);
    memcpy(ends, own, order * sizeof *own);
    hv_series_evaluate(basis, order, now->pieces[piece + 1].terms, second,
                       hv_piece_width(now, piece + 1), hv_piece_width(now, piece + 1),
                       ends + order);
    if (terms >= order)
        hv_constrain(basis, order, terms, width, &(hv_constraints){order, order, ends}, own);

    hv_series_evaluate(basis, order, terms, own, width, hv_piece_width(now, piece), found);
    hv_series_evaluate(basis, order, now->pieces[piece + 1].terms, second, 1, 0, old);
    size_t wider = piece + (hv_piece_width(now, piece + 1) > hv_piece_width(now, piece));
    double error = 2 * hv_tail_factor(solver, wider, state, solver->scale) *
                   (fabs(own[order + terms - 1]) + fabs(own[order + terms - 2])) / (double)terms;
    for (size_t d = 0; d < hv_n_measured(shape); d++)
        error = hv_max(error, fabs(found[d] - old[d]) / solver->scale[shape->first_slot + d]);
    return error;
}

hybvp_status hv_try_merging(hv_solver *solver, size_t piece, size_t terms, double limit,
                            bool *merged)
{
    hv_iterate *next = &solver->spare;
    const hv_table *table = hv_gauss_table(solver, terms);
    hv_piece shape = {.segment = solver->now.pieces[piece].segment, .terms = (uint16_t)terms};
    double *data = hv_iterate_append(next, solver->model, shape, solver->now.knots[piece + 2]);
    if (!table || !data)
        return hv_no_memory(&solver->fault);
    *merged = true;
    for (size_t i = 0; i < solver->n_states && *merged; i++)
        *merged = merge_state(solver, piece, i, table,
                              data + hv_state_offset(solver->model, i, terms)) <= limit;
    if (!*merged)
        next->n_data = next->pieces[--next->n_pieces].data;
    return HYBVP_OK;
}

hybvp_status hv_add_terms(hv_solver *solver, size_t count)
{
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        const hv_piece *piece = &solver->now.pieces[p];
        HV_TRY(hv_add_part(solver, p, solver->now.knots[p + 1], piece->terms + count, piece->kept));
    }
    return hv_adopt_mesh(solver);
}

hybvp_status hv_keep_copy(hv_solver *solver, hv_iterate *copy)
{
    if (!hv_iterate_copy(copy, solver->model, &solver->now))
        return hv_no_memory(&solver->fault);
    return HYBVP_OK;
}

hybvp_status hv_return_to(hv_solver *solver, const hv_iterate *copy)
{
    if (!hv_iterate_copy(&solver->now, solver->model, copy))
        return hv_no_memory(&solver->fault);
    return hv_lay_out(solver);
}
