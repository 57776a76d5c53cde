/* An iterate past its cuts: how it continues there, and how well that foretold the next. */
#include "core/solver/far.h"

#include <string.h>

/* A state that grows as no polynomial does is solved out to this many lengths of the core. */
static const double TRUSTED_LENGTHS = 1e6;

/* The lowest derivative of a state that a condition reads at this end, or SIZE_MAX. */
static size_t lowest_read(const hv_model *model, size_t side, const hv_state *state)
{
    size_t lowest = SIZE_MAX;
    for (size_t i = 0; i < model->n_probes; i++) {
        const hv_probe *probe = &model->probes[i];
        size_t d = probe->slot - state->first_slot;
        if (!probe->integrand && probe->at.breakpoint == (side ? model->n_segments : 0) &&
            d <= state->order && d < lowest)
            lowest = d;
    }
    return lowest;
}

static void evaluate_at(const hv_solver *solver, const hv_iterate *iterate, double x,
                        double *values)
{
    size_t piece = hv_iterate_find(iterate, x);
    hv_iterate_evaluate(iterate, solver->model, piece, x - iterate->knots[piece], values);
}

/* A derivative that a condition reads has a limit, so those above it vanish. Otherwise the degree
 * is that of the highest derivative which has levelled off. */
void hv_far_field(const hv_solver *solver, const hv_iterate *iterate, size_t side, double *scratch,
                  double *values)
{
    double end = iterate->knots[side ? iterate->n_pieces : 0];
    evaluate_at(solver, iterate, end, values);
    evaluate_at(solver, iterate, (end + hv_anchor(solver, side)) / 2, scratch);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        double *own = values + state->first_slot;
        size_t degree = lowest_read(solver->model, side, state);
        for (size_t d = state->order; d > 0 && d != degree; d--) {
            bool level = fabs(own[d] - scratch[state->first_slot + d]) < 0.01 * fabs(own[d]) &&
                         fabs(own[d]) > 1e-9 * solver->scale[state->first_slot + d];
            if (degree == SIZE_MAX && level)
                break;
            own[d] = 0;
        }
    }
}

static void follow_far_field(const hv_solver *solver, const double *far, double offset,
                             double *values)
{
    for (size_t i = 0; i < solver->n_states; i++) {
        size_t first = solver->model->states[i].first_slot;
        size_t last = first + solver->model->states[i].order;
        for (size_t slot = first; slot <= last; slot++) {
            values[slot] = 0;
            for (size_t j = last + 1; j-- > slot;)
                values[slot] = far[j] + values[slot] * offset / (double)(j - slot + 1);
        }
    }
}

static hybvp_status add_far_piece(hv_solver *solver, const hv_earlier *before, size_t side,
                                  double to)
{
    const hv_iterate *now = &solver->now;
    hv_piece piece = now->pieces[side ? now->n_pieces - 1 : 0];
    double from = solver->spare.knots[solver->spare.n_pieces];
    piece.kept = before->leaping;
    if (!solver->model->options.terms)
        piece.terms =
            (uint16_t)(before->leaping ? hv_most_terms(solver)
                                       : hv_usual_terms(solver, solver->model->options.tolerance));
    double *data = hv_iterate_append(&solver->spare, solver->model, piece, to);
    if (!data)
        return hv_no_memory(&solver->fault);
    follow_far_field(solver, before->far[side], from - now->knots[side ? now->n_pieces : 0],
                     before->old);
    for (size_t i = 0; i < solver->n_states; i++)
        memcpy(data + hv_state_offset(solver->model, i, piece.terms),
               before->old + solver->model->states[i].first_slot,
               (solver->model->states[i].order + 1) * sizeof *data);
    return HYBVP_OK;
}

hybvp_status hv_extend(hv_solver *solver, hv_earlier *before, int n_pieces, double growth)
{
    const hv_iterate *now = &solver->now;
    double anchors[2] = {hv_anchor(solver, 0), hv_anchor(solver, 1)};
    double reaches[2] = {now->knots[0] - anchors[0], now->knots[now->n_pieces] - anchors[1]};
    HV_TRY(hv_keep_copy(solver, &before->iterate));
    for (size_t side = 0; side < 2; side++)
        if (hv_is_infinite(solver->model, side))
            hv_far_field(solver, now, side, before->old, before->far[side]);
    HV_TRY(hv_coarsen(solver, solver->model->options.tolerance));
    HV_TRY(hv_begin_mesh(solver));
    if (hv_is_infinite(solver->model, 0)) {
        solver->spare.knots[0] = anchors[0] + reaches[0] * pow(growth, n_pieces);
        for (int k = n_pieces - 1; k >= 0; k--)
            HV_TRY(add_far_piece(solver, before, 0,
                                 k ? anchors[0] + reaches[0] * pow(growth, k) : now->knots[0]));
    }
    for (size_t p = 0; p < now->n_pieces; p++)
        HV_TRY(
            hv_add_part(solver, p, now->knots[p + 1], now->pieces[p].terms, now->pieces[p].kept));
    for (int k = 1; k <= n_pieces && hv_is_infinite(solver->model, 1); k++)
        HV_TRY(add_far_piece(solver, before, 1, anchors[1] + reaches[1] * pow(growth, k)));
    return hv_adopt_mesh(solver);
}

static bool is_remote(const hv_solver *solver, double x, size_t side)
{
    return hv_is_infinite(solver->model, side) &&
           (side ? 1 : -1) * (x - hv_anchor(solver, side)) > TRUSTED_LENGTHS * solver->length;
}

static void compare_at(const hv_solver *solver, const hv_earlier *before, double x,
                       hv_change *found)
{
    const hv_iterate *old = &before->iterate;
    size_t side = hv_is_infinite(solver->model, 1) && x > hv_anchor(solver, 1);
    double end = old->knots[side ? old->n_pieces : 0];
    bool beyond = hv_is_infinite(solver->model, side) && (side ? x > end : x < end);
    bool remote = is_remote(solver, x, side);
    if (beyond)
        follow_far_field(solver, before->far[side], x - end, before->old);
    else
        evaluate_at(solver, old, x, before->old);
    evaluate_at(solver, &solver->now, x, before->new);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &solver->model->states[i];
        for (size_t slot = state->first_slot; slot < state->first_slot + hv_n_measured(state);
             slot++) {
            double size = fabs(before->new[slot] - before->old[slot]) /
                          hv_max(solver->scale[slot], fabs(before->new[slot]));
            bool outgrown = fabs(before->new[slot]) > 1.5 * solver->scale[slot];
            found->anywhere = hv_max(found->anywhere, size);
            found->bounded = hv_max(found->bounded, remote && outgrown ? 0 : size);
            found->inside = hv_max(found->inside, beyond || outgrown ? 0 : size);
        }
    }
}

hv_change hv_compare(const hv_solver *solver, const hv_earlier *before)
{
    const hv_iterate *now = &solver->now;
    hv_change found = {0};
    for (size_t p = 0; p < now->n_pieces; p++) {
        compare_at(solver, before, now->knots[p] + hv_piece_width(now, p) / 2, &found);
        if (p + 1 < now->n_pieces ? now->pieces[p + 1].segment == now->pieces[p].segment
                                  : hv_is_infinite(solver->model, 1))
            compare_at(solver, before, now->knots[p + 1], &found);
    }
    if (hv_is_infinite(solver->model, 0))
        compare_at(solver, before, now->knots[0], &found);
    for (size_t j = 0; j < solver->n_parameters; j++)
        found.bounded =
            hv_max(found.bounded, fabs(now->parameters[j] - before->iterate.parameters[j]) /
                                      solver->scale[solver->n_slots + j]);
    found.anywhere = hv_max(found.anywhere, found.bounded);
    return found;
}

hybvp_status hv_drop_remote_pieces(hv_solver *solver)
{
    const hv_iterate *now = &solver->now;
    size_t first = 0;
    size_t end = now->n_pieces;
    while (is_remote(solver, now->knots[first], 0))
        first++;
    while (is_remote(solver, now->knots[end], 1))
        end--;
    HV_TRY(hv_begin_mesh(solver));
    solver->spare.knots[0] = now->knots[first];
    for (size_t p = first; p < end; p++)
        HV_TRY(hv_add_part(solver, p, now->knots[p + 1], now->pieces[p].terms, false));
    return hv_adopt_mesh(solver);
}
