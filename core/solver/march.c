/* Initial-value problems, one piece at a time. Each piece starts from the end of the last, so
 * Newton always has a good guess; the result is then the guess for the whole problem. */
#include "core/solver/ladder.h"

#include <float.h>
#include <string.h>

typedef struct march {
    size_t *first; /* [breakpoint]: where its conditions begin in `order` */
    size_t *order;
    double *pinned, *end, *largest;
    hv_iterate guess, path;
    double target;
    size_t most_pieces;
    bool shooting; /* from the guess's left values, with no conditions */
} march;

static bool reads_only_starts(const hv_model *model)
{
    for (size_t c = 0; c < model->n_conditions; c++)
        if (hv_sole_breakpoint(model, &model->conditions[c]) >= model->n_segments)
            return false;
    return model->n_parameters == 0 && model->n_conditions > 0 &&
           !isinf(model->breakpoints[0].value);
}

/* Sort the conditions by breakpoint. Returns whether each has as many as it has free values. */
static bool sort_conditions(const hv_solver *solver, march *m)
{
    const hv_model *model = solver->model;
    for (size_t c = 0; c < model->n_conditions; c++)
        m->first[hv_sole_breakpoint(model, &model->conditions[c]) + 2]++;
    for (size_t b = 0; b < model->n_segments; b++) {
        size_t free_values = b ? 0 : solver->n_outer;
        for (size_t slot = 0; slot < model->n_slots && b; slot++)
            free_values += model->released[b * model->n_slots + slot];
        if (m->first[b + 2] != free_values)
            return false;
        m->first[b + 2] += m->first[b + 1];
    }
    for (size_t c = 0; c < model->n_conditions; c++)
        m->order[m->first[hv_sole_breakpoint(model, &model->conditions[c]) + 1]++] = c;
    return true;
}

static bool append_copy(const hv_model *model, hv_iterate *to, const hv_iterate *from, size_t piece)
{
    double *data = hv_iterate_append(to, model, from->pieces[piece], from->knots[piece + 1]);
    if (data)
        memcpy(data, from->data + from->pieces[piece].data,
               hv_piece_size(model, from->pieces[piece].terms) * sizeof *data);
    return data != NULL;
}

/* The window is the new piece, and at a jump the one before, for the conditions to read. */
static hybvp_status open_window(hv_solver *solver, march *m, size_t segment, double to)
{
    const hv_model *model = solver->model;
    const hv_iterate *path = &m->path;
    size_t n = path->n_pieces;
    bool entering = n == 0 || path->pieces[n - 1].segment != segment;
    size_t n_chosen = entering ? m->first[segment + 1] - m->first[segment] : 0;
    bool jump = n > 0 && n_chosen > 0;
    solver->window =
        (hv_window){n || m->shooting ? m->pinned : NULL, m->order + m->first[segment], n_chosen};
    hv_piece piece = {.segment = (uint32_t)segment,
                      .terms = (uint16_t)hv_usual_terms(solver, m->target)};
    if (!hv_iterate_begin(&solver->now, model, path->knots[n - jump], m->guess.parameters) ||
        (jump && !append_copy(model, &solver->now, path, n - 1)))
        return hv_no_memory(&solver->fault);
    double *data = hv_iterate_append(&solver->now, model, piece, to);
    if (!data)
        return hv_no_memory(&solver->fault);
    for (size_t i = 0; i < solver->n_states; i++) {
        const hv_state *state = &model->states[i];
        memcpy(data + hv_state_offset(model, i, piece.terms), m->end + state->first_slot,
               hv_n_measured(state) * sizeof *data);
        memcpy(m->pinned + hv_first_outer(model, i), hv_state_data(solver, solver->now.data, 0, i),
               state->order * sizeof *data);
    }
    solver->length = to - path->knots[n];
    solver->curvature = INFINITY;
    return hv_lay_out(solver);
}

/* Solve one piece. *error takes its tail, or infinity when Newton fails. */
static hybvp_status try_piece(hv_solver *solver, march *m, size_t segment, double to, double *error)
{
    /* A shorter piece is the better cure, except for conditions that the guess does not meet. */
    HV_TRY(open_window(solver, m, segment, to));
    hv_effort effort = {solver->model->options.max_iterations, 1e-3, 0, false};
    if (solver->window.n_chosen == 0)
        effort = (hv_effort){effort.iterations < 20 ? effort.iterations : 20, 0.01, 0, false};
    /* Stiff modes carry what the iteration leaves from piece to piece, so it must leave little. */
    hybvp_status status = hv_newton(solver, &effort, hv_max(1e-3 * m->target, DBL_EPSILON), NULL);
    *error = INFINITY;
    if (status != HYBVP_OK)
        return hv_worth_retrying(status) ? HYBVP_OK : status;
    /* A state that has died away need not be followed further down. */
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        solver->weight[slot] = hv_max(solver->scale[slot], 1e-3 * m->largest[slot]);
    (void)hv_find_tails(solver, solver->now.data, solver->weight);
    if (solver->tails[solver->now.n_pieces - 1].error > 1e-3 && hv_may_vanish(solver)) {
        hv_estimate_noise(solver);
        for (size_t slot = 0; slot < solver->n_slots; slot++)
            solver->weight[slot] = hv_max(solver->weight[slot], solver->floor[slot]);
        (void)hv_find_tails(solver, solver->now.data, solver->weight);
    }
    *error = solver->tails[solver->now.n_pieces - 1].error;
    return HYBVP_OK;
}

static hybvp_status march_segment(hv_solver *solver, march *m, size_t segment, double end,
                                  double *width)
{
    const hv_model *model = solver->model;
    double whole = end - m->path.knots[m->path.n_pieces];
    for (double x = m->path.knots[m->path.n_pieces]; x < end;) {
        if (m->path.n_pieces >= m->most_pieces)
            return hv_fail(&solver->fault, HYBVP_MESH_LIMIT,
                           "marching from the initial values needs more than max_pieces (%zu) "
                           "pieces, in segment %zu at %s = %g. Raise that limit",
                           model->options.max_pieces, segment + 1, model->variable, x);
        if (*width < hv_max(1e3 * DBL_EPSILON * fabs(x), 1e-25 * whole))
            return hv_fail(&solver->fault, HYBVP_STALLED,
                           "marching from the initial values stopped in segment %zu at %s = %.10g. "
                           "The solution may blow up or leave the equations' domain there",
                           segment + 1, model->variable, x);
        double to = x + 1.2 * *width >= end ? end : x + *width;
        double error = 0;
        HV_TRY(try_piece(solver, m, segment, to, &error));
        size_t last = solver->now.n_pieces - 1;
        double factor = 0.85 * pow(m->target / error, 1.0 / solver->now.pieces[last].terms);
        if (!(error <= m->target)) {
            bool decaying = isfinite(error) && solver->tails[last].decay < HV_SLOW_DECAY;
            *width = (to - x) * (decaying ? hv_max(0.25, hv_min(0.7, factor)) : 0.25);
            continue;
        }
        if (!append_copy(model, &m->path, &solver->now, last))
            return hv_no_memory(&solver->fault);
        hv_iterate_evaluate(&solver->now, model, last, to - x, m->end);
        for (size_t slot = 0; slot < solver->n_slots; slot++)
            m->largest[slot] = hv_max(m->largest[slot], solver->magnitude[slot]);
        /* A tail that does not decay is a stiff mode passing through, whatever the width. */
        factor = hv_max(solver->tails[last].decay > HV_SLOW_DECAY ? 2 : 0.8, hv_min(4, factor));
        *width = hv_max(to == end ? *width : 0, (to - x) * factor);
        x = to;
    }
    return HYBVP_OK;
}

static void take_jumps_from_guess(const hv_solver *solver, march *m, size_t segment)
{
    size_t piece = hv_iterate_find(&m->guess, m->path.knots[m->path.n_pieces]) + 1;
    double *values = m->pinned;
    hv_iterate_evaluate(&m->guess, solver->model, piece, 0, values);
    for (size_t slot = 0; slot < solver->n_slots; slot++)
        if (solver->model->released[segment * solver->n_slots + slot])
            m->end[slot] = values[slot];
}

static hybvp_status march_all(hv_solver *solver, march *m)
{
    const hv_model *model = solver->model;
    if (!hv_iterate_begin(&m->path, model, m->guess.knots[0], m->guess.parameters))
        return hv_no_memory(&solver->fault);
    hv_iterate_evaluate(&m->guess, model, 0, 0, m->end);
    double width = INFINITY;
    for (size_t segment = 0; segment < model->n_segments; segment++) {
        double end = hv_min(hv_breakpoint(solver, segment + 1), m->guess.knots[m->guess.n_pieces]);
        width = hv_max(width, 1e-3 * (end - m->path.knots[m->path.n_pieces]));
        if (m->shooting && segment > 0)
            take_jumps_from_guess(solver, m, segment);
        HV_TRY(march_segment(solver, m, segment, end, &width));
    }
    return HYBVP_OK;
}

static hybvp_status allocate(hv_solver *solver, march *m)
{
    void *block = NULL;
    size_t n = solver->n_slots;
    size_t breakpoints = solver->model->n_segments + 2;
    size_t bytes =
        3 * n * sizeof(double) + (breakpoints + solver->model->n_conditions) * sizeof(size_t);
    HV_TRY(hv_reserve(solver, &solver->aside, bytes, &block));
    m->pinned = memset(block, 0, bytes);
    m->end = m->pinned + n;
    m->largest = m->end + n;
    m->first = (size_t *)(void *)(m->largest + n);
    m->order = m->first + breakpoints;
    return HYBVP_OK;
}

static hybvp_status replace_guess(hv_solver *solver, march *m)
{
    double length = solver->length;
    bool moving = solver->moving;
    HV_TRY(hv_keep_copy(solver, &m->guess));
    solver->moving = false;
    hybvp_status status = march_all(solver, m);
    hv_iterate_swap(&solver->now, status == HYBVP_OK ? &m->path : &m->guess);
    hv_iterate_free(&m->guess);
    hv_iterate_free(&m->path);
    solver->window = (hv_window){0};
    solver->length = length;
    solver->moving = moving;
    solver->curvature = INFINITY;
    memset(solver->floor, 0, solver->n_variables * sizeof(double));
    hybvp_status laid_out = hv_lay_out(solver);
    return laid_out == HYBVP_OK ? status : laid_out;
}

hybvp_status hv_march(hv_solver *solver, bool *applies)
{
    const hv_model *model = solver->model;
    march m = {.target = hv_max(0.03 * model->options.tolerance, 1e-14),
               .most_pieces = hv_most_pieces(solver)};
    *applies = !model->options.terms && reads_only_starts(model);
    if (!*applies)
        return HYBVP_OK;
    HV_TRY(allocate(solver, &m));
    *applies = sort_conditions(solver, &m);
    if (!*applies)
        return HYBVP_OK;
    HV_TRY(hv_report(solver, HYBVP_EVENT_STRATEGY, NAN, NAN, "marching from the initial values"));
    return replace_guess(solver, &m);
}

hybvp_status hv_shoot(hv_solver *solver)
{
    /* A shot that needs more pieces than this has left the solution far behind. */
    size_t most = solver->model->n_segments + 1000;
    march m = {.target = 1e-6,
               .most_pieces = most < hv_most_pieces(solver) ? most : hv_most_pieces(solver),
               .shooting = true};
    HV_TRY(allocate(solver, &m));
    return replace_guess(solver, &m);
}
