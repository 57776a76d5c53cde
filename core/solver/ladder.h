/* From a problem to a solution: where to start, and what to try when that fails. */
#ifndef HV_LADDER_H
#define HV_LADDER_H

#include "core/solution/solution.h"
#include "core/solver/adapt.h"

/* ---- polynomial.c ---- */

enum {
    HV_GUESS_TERMS = 14
};

/* The default guess: for each state, coefficients[j * n_states + state] of t^j, where t runs
 * over [-1, 1] as x runs over [from, to]. They last until solver->aside is used again. */
hybvp_status hv_default_polynomials(hv_solver *solver, double from, double to,
                                    const double **coefficients);

/* ---- start.c ---- */

/* Set solver->now to the guess and lay it out. `guess` may be NULL. A nonzero `nudge` adds a smooth
 * disturbance of that relative size. */
hybvp_status hv_start(hv_solver *solver, const hybvp_solution *guess, double nudge);

/* ---- amplitude.c ---- */

/* If all but one condition are homogeneous, and the equations too, scale the iterate to meet it. */
hybvp_status hv_fit_amplitude(hv_solver *solver);

/* ---- span.c, far_field.c, far.c: infinite ends ---- */

bool hv_is_infinite(const hv_model *model, size_t side);
bool hv_has_infinite_end(const hv_model *model);
/* The finite point that an infinite segment runs out from. */
double hv_anchor(const hv_solver *solver, size_t side);
/* Where the first mesh is cut off, or the domain's own ends. */
void hv_first_span(const hv_solver *solver, double span[2]);
/* How often the cuts' distances must grow by this factor to pass the equations' last feature. */
int hv_steps_to_features(const hv_solver *solver, double growth);
/* values[slot]: the Taylor polynomials that continue an iterate past one end. */
void hv_far_field(const hv_solver *solver, const hv_iterate *iterate, size_t side, double *scratch,
                  double *values);
/* Move the cut-offs outwards until that no longer changes the solution. */
hybvp_status hv_reach_infinity(hv_solver *solver, const hv_effort *effort);

/* ---- idle.c ---- */

/* After an adaptive solve: HYBVP_SINGULAR if a condition holds for other solutions too. */
hybvp_status hv_check_conditions(hv_solver *solver);

/* ---- march.c ---- */

/* If the conditions make an initial-value problem, replace the guess by a solution found piece by
 * piece. Otherwise change nothing and clear *applies. */
hybvp_status hv_march(hv_solver *solver, bool *applies);
/* Replace the guess by the initial-value solution from its own left values and parameters. */
hybvp_status hv_shoot(hv_solver *solver);

/* ---- continuation.c, arclength.c ---- */

/* Solve a problem whose highest derivatives dominate, and follow it to the real one. */
hybvp_status hv_relax_and_follow(hv_solver *solver, const hybvp_solution *guess);

hybvp_status hv_solve_stage(hv_solver *solver, double relaxation);
/* Go on from the iterate, which is also in `reached`, where the relaxation cannot simply fall. */
hybvp_status hv_follow_arc(hv_solver *solver, hv_iterate *reached);

/* ---- regularise.c ---- */

/* Bring the iterate near enough for Newton's method by regularised steps. */
hybvp_status hv_approach(hv_solver *solver);

/* ---- ladder.c ---- */

/* Whether another strategy could do better than this failure. */
bool hv_worth_retrying(hybvp_status status);
/* Whoever lowered max_iterations asked for less work, not for other starts to make up for it. */
bool hv_is_rationed(const hv_model *model, hybvp_status status);
hybvp_status hv_climb(hv_solver *solver, const hybvp_solution *guess);

/* ---- result.c ---- */

hybvp_status hv_make_result(hv_solver *solver, hybvp_solution **out);

#endif
