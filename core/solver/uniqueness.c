/* A singular problem shows in the matrix only if the mesh resolves its null vector, which the
 * solution in hand need not contain. These refinements serve the three ways in which that happens.
 */
#include "core/solver/adapt.h"

/* With the terms of the estimate, Gauss collocation keeps the phase to 1e-12 over this many radians
 * a term. */
static const double RADIANS_PER_TERM = 0.8;
/* Collocation gets the ends of pieces right to about the square of this. */
static const double LOAD_TARGET = 1e-6;

enum {
    LOAD_MESHES = 8
};

static bool plan_oscillation(hv_solver *solver, size_t piece, hv_plan *plan)
{
    double followed = RADIANS_PER_TERM * solver->now.pieces[piece].terms;
    if (!hv_in_core(solver, piece))
        return false;
    hv_modes modes =
        hv_modes_at_node(solver, piece, solver->cells[piece].table->key.points / 2, followed);
    double radians = modes.frequency * hv_piece_width(&solver->now, piece);
    if (!(radians > followed))
        return false;
    double parts = ceil(radians / (RADIANS_PER_TERM * (double)hv_most_terms(solver)));
    plan->n_cuts = 0;
    plan->singular_end = HV_NEITHER_END;
    plan->equal_parts = (size_t)hv_min(parts, 1e9);
    plan->terms[0] = hv_bounded_terms(solver, radians / parts / RADIANS_PER_TERM + 1);
    return true;
}

/* A fast oscillation may fit the conditions. */
static hybvp_status resolve_oscillations(hv_solver *solver, bool *changed)
{
    hv_plan plan;
    size_t pieces = 0;
    bool needed = false;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        bool coarse = plan_oscillation(solver, p, &plan);
        pieces += coarse ? plan.equal_parts : 1;
        needed |= coarse;
    }
    if (!needed || pieces > hv_most_pieces(solver))
        return HYBVP_OK;
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        HV_TRY(plan_oscillation(solver, p, &plan) ? hv_follow_plan(solver, p, &plan, true, changed)
                                                  : hv_keep_piece(solver, p));
    return *changed ? hv_adopt_mesh(solver) : HYBVP_OK;
}

/* Whether a stiff mode dies away from that side, near the given end of a piece. */
static bool flows_at(hv_solver *solver, size_t piece, size_t end, size_t side)
{
    size_t node = end ? solver->cells[piece].table->key.points - 2 : 1;
    hv_modes modes = hv_modes_at_node(solver, piece, node, HV_STIFF);
    return hv_flows(&modes, side, hv_piece_width(&solver->now, piece));
}

/* Where stiff modes die away towards one point from both sides, the two sides may be coupled only
 * by exponentially small terms. Collocation hands those modes across undamped, and so invents a
 * coupling, unless each is resolved where it enters. */
static hybvp_status resolve_wells(hv_solver *solver, bool *changed)
{
    size_t n_pieces = solver->now.n_pieces;
    size_t first = 0;
    size_t end = n_pieces;
    while (first < n_pieces && !(hv_in_core(solver, first) && flows_at(solver, first, 0, 0)))
        first++;
    while (end > first && !(hv_in_core(solver, end - 1) && flows_at(solver, end - 1, 1, 1)))
        end--;
    if (end == first || n_pieces + HV_MOST_CUTS > hv_most_pieces(solver))
        return HYBVP_OK;
    HV_TRY(hv_begin_mesh(solver));
    for (size_t p = 0; p < n_pieces; p++) {
        hv_plan plan;
        bool sides[] = {p == first, p + 1 == end};
        if (sides[0] || sides[1])
            hv_plan_inflows(solver, p, sides, &plan);
        HV_TRY(sides[0] || sides[1] ? hv_follow_plan(solver, p, &plan, true, changed)
                                    : hv_keep_piece(solver, p));
    }
    return *changed ? hv_adopt_mesh(solver) : HYBVP_OK;
}

/* Without any, the homogeneous solutions are polynomials that every mesh holds. */
static bool has_lower_terms(const hv_solver *solver)
{
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t points = solver->cells[p].table->key.points;
        for (size_t e = 0; e < solver->n_states; e++) {
            const double *partials = solver->cells[p].partials + e * solver->n_variables * points;
            for (size_t i = 0; i < solver->n_states; i++) {
                const hv_state *state = &solver->model->states[i];
                if (solver->kernels->largest(state->order * points,
                                             partials + state->first_slot * points) > 0)
                    return true;
            }
        }
    }
    return false;
}

/* A solution such as zero says nothing of the equations, so the response to a smooth load must be
 * resolved in its place. */
static hybvp_status resolve_load(hv_solver *solver, bool *changed)
{
    hv_respond_to_load(solver);
    if (hv_find_tails(solver, solver->response, solver->weight) <= LOAD_TARGET)
        return HYBVP_OK;
    hybvp_status status =
        hv_refine(solver, solver->response, LOAD_TARGET, hv_most_pieces(solver), false);
    *changed = status == HYBVP_OK;
    return status == HYBVP_MESH_LIMIT ? HYBVP_OK : status;
}

hybvp_status hv_resolve_operator(hv_solver *solver, bool trivial, hv_uniqueness *done,
                                 bool *changed)
{
    *changed = false;
    if (!has_lower_terms(solver))
        return HYBVP_OK;
    HV_TRY(resolve_oscillations(solver, changed));
    if (!*changed && !done->wells_followed) {
        done->wells_followed = true;
        HV_TRY(resolve_wells(solver, changed));
        solver->has_well = *changed;
    }
    if (!*changed && trivial && done->loads++ < LOAD_MESHES)
        HV_TRY(resolve_load(solver, changed));
    done->meshes += *changed;
    return HYBVP_OK;
}
