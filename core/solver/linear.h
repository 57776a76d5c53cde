/* The problem on one mesh: its residual, its linearisation, and the step that each method takes. */
#ifndef HV_LINEAR_H
#define HV_LINEAR_H

#include "core/solver/solver.h"

/* The most points that a scan evaluates at once, padding included. */
enum {
    HV_SCAN_BATCH = 280,
    HV_NAME_SIZE = 80
};

/* ---- equations.c ---- */

/* A piece's points at a table's nodes, with values[slot * points + point] made from the iterate.
 * `x` and `values` are padded. `ends`, unless NULL, takes the right end, and the iterate's
 * magnitudes then grow to include the piece. */
hv_points hv_sample(hv_solver *solver, size_t piece, const hv_table *table, double *x,
                    double *values, double *ends);
/* The points that hv_evaluate last stored for a piece. */
hv_points hv_stored_points(const hv_solver *solver, size_t piece, double *x);

/* The equations at points whose `y` is `values`, which this may change within the tolerance. */
hybvp_status hv_residual(hv_solver *solver, const hv_points *points, double *values,
                         double *residual);
/* The values, magnitudes, scales and residual of the iterate. */
hybvp_status hv_evaluate(hv_solver *solver);
/* The derivatives of the residual, at the iterate last evaluated. */
hybvp_status hv_linearise(hv_solver *solver);
/* hv_model_partials, for the relaxed problem. */
hybvp_status hv_partials(hv_solver *solver, const hv_points *points, double *scratch,
                         double *partials);
/* Multiply the highest derivatives in values[slot * count + point] by the relaxation. By the chain
 * rule, the same serves a function's partials. */
void hv_relax(const hv_solver *solver, size_t count, double *values);

/* Whether a piece's outer value continues into the next piece. */
static inline bool hv_continues(const hv_solver *solver, size_t piece, size_t slot)
{
    const hv_piece *at = &solver->now.pieces[piece];
    return piece + 1 < solver->now.n_pieces &&
           (at[1].segment == at->segment ||
            !solver->model->released[at[1].segment * solver->n_slots + slot]);
}

/* Whether a piece is followed by one that it shares all outer values with. */
bool hv_joined(const hv_solver *solver, size_t piece);

/* ---- motion.c: breakpoints that depend on the parameters ---- */

/* Put the knots where the parameters say, scaling those in `old_knots`. Returns the first segment
 * that shrinks too fast or turns over, or SIZE_MAX. */
size_t hv_move_knots(hv_solver *solver, const double *old_knots);

/* The derivatives of a piece's left end and width by the parameters, into motion[0 .. n) and
 * motion[n .. 2n). Returns whether it moves. */
bool hv_piece_motion(const hv_solver *solver, size_t piece, double *motion);

/* d(value)/d(width) at a fixed share of the piece, where `value` is derivative d at `offset`. */
double hv_stretch(size_t order, size_t d, const double *state, double value, double offset,
                  double width);

/* Add the effect of the motion to a function's derivatives by the parameters at a piece's nodes.
 * by_x[point] is its derivative by the independent variable. */
void hv_add_motion(const hv_solver *solver, size_t piece, const double *motion, const double *by_x,
                   double *partials);

/* ---- conditions.c, probes.c ---- */

typedef struct hv_condition_room {
    size_t conditions, terms, rows, scratch;
} hv_condition_room;

hv_condition_room hv_conditions_room(const hv_solver *solver);
/* Their residuals or, with `linearise`, their terms. */
hybvp_status hv_conditions_evaluate(hv_solver *solver, bool linearise);
/* The model's condition in this row, or NULL for a pinned value. */
const hv_condition *hv_condition_in_row(const hv_solver *solver, size_t row);

/* The one breakpoint that a condition reads, or HV_NO_BREAKPOINT. */
size_t hv_sole_breakpoint(const hv_model *model, const hv_condition *condition);

/* Collects weight * (derivatives of a probe). */
typedef struct hv_term_writer {
    size_t n_terms, n_row_entries;
    double weight;
    double *by_parameter;
} hv_term_writer;

/* A probe's value and, unless `writer` is NULL, its terms. Uses solver->scratch from `scratch`. */
hybvp_status hv_probe_read(hv_solver *solver, const hv_probe *probe, double *scratch,
                           hv_term_writer *writer, double *value);

/* ---- assemble.c ---- */

/* Doubles in a block: its outer columns, its order and scale and, if asked, its coefficients'. */
static inline size_t hv_block_size(const hv_solver *solver, size_t stride, size_t coefficients,
                                   bool with_coefficients)
{
    size_t columns = 2 * solver->n_outer + solver->n_parameters + 1;
    return stride * (columns + (with_coefficients ? coefficients + 2 : 0)) + hv_padded(stride / 2);
}

static inline bool hv_uses_qr(const hv_solver *solver, size_t stride)
{
    return solver->least_squares || stride > HV_KERNEL_ROWS ||
           solver->model->options.kernels == HV_KERNELS_GSL;
}

/* A piece's block in `memory`. The outer unknowns are its left values, the values at its right
 * end, and the parameters. */
static inline hv_block hv_block_at(const hv_solver *solver, size_t piece, double *memory)
{
    const hv_cell *cell = &solver->cells[piece];
    size_t n_outer = 2 * solver->n_outer + solver->n_parameters;
    double *scale = memory + n_outer * cell->stride;
    return (hv_block){.n_rows = solver->n_states * cell->table->key.points + solver->n_outer,
                      .n_coefficients = solver->n_states * cell->table->key.terms,
                      .n_outer = n_outer,
                      .stride = cell->stride,
                      .x = memory,
                      .scale = scale,
                      .order = (uint32_t *)(void *)(scale + cell->stride),
                      .w = scale + cell->stride + hv_padded(cell->stride / 2)};
}

/* In least squares, the weight that makes a row exact: its share of the misfit falls with the
 * square, to rounding. */
#define HV_EXACT_WEIGHT 0x1p26

/* Choose solver->row_scale for a piece: for pivoting, or as the weights of least squares. */
void hv_scale_rows(const hv_solver *solver, size_t piece, bool least_squares, double *scratch);
/* Fill a piece's block with its scaled rows. */
void hv_assemble(const hv_solver *solver, size_t piece, const hv_block *block);
/* The change in a right end value that a step predicts. */
double hv_end_change(const hv_solver *solver, size_t piece, size_t outer, const double *data,
                     const double *parameters);
/* out = residual + Jacobian * step */
void hv_predict_residual(hv_solver *solver, const double *residual, const double *step,
                         double *out);
/* One row's part from its terms and the parameters; with `absolute`, the sum of their sizes. */
double hv_condition_apply(const hv_solver *solver, size_t row, const double *data,
                          const double *parameters, bool absolute);

/* ---- relative.c, cascade.c: Jacobian * step = -residual ---- */

hybvp_status hv_relative_factor(hv_solver *solver);
void hv_relative_solve(hv_solver *solver, const double *residual, double *step);
hybvp_status hv_cascade_factor(hv_solver *solver);
void hv_cascade_solve(hv_solver *solver, const double *residual, double *step);

/* ---- linear.c ---- */

/* Linearise and factor, by the method chosen. */
hybvp_status hv_factor(hv_solver *solver);
void hv_solve_step(hv_solver *solver, const double *residual, double *step);

/* ---- diagnosis.c: each sets the fault and returns its status ---- */

hybvp_status hv_singular_piece(hv_solver *solver, size_t piece);
hybvp_status hv_singular_variable(hv_solver *solver, size_t variable, double x);
hybvp_status hv_singular_condition(hv_solver *solver, size_t row);
/* Newton gave up. Names the worst residual of the iterate last evaluated. */
hybvp_status hv_not_converging(hv_solver *solver, hybvp_status status, const char *cause,
                               const char *advice);
/* "y''" or a parameter's name, in `name`. */
const char *hv_quantity_name(const hv_solver *solver, size_t variable,
                             char name[static HV_NAME_SIZE]);

/* ---- scales.c ---- */

/* The scales that the magnitudes and floors give. */
void hv_update_scales(hv_solver *solver);
/* The magnitudes and scales of the iterate, without its residual. */
void hv_measure_iterate(hv_solver *solver);
void hv_measure(hv_solver *solver, const double *step, hv_sizes *sizes);
/* Weights for a step of these sizes: the scales, or the step itself where it is larger. */
void hv_weigh(hv_solver *solver, const hv_sizes *sizes);
/* The largest size over its weight; infinite if any is NaN. `worst`, unless NULL, takes the
 * variable. */
double hv_largest_norm(const hv_solver *solver, const hv_sizes *sizes, const double *weights,
                       size_t *worst);
double hv_mean_norm(const hv_solver *solver, const hv_sizes *sizes);
/* A step in which each state and parameter is of the size given, and varies over the domain. */
void hv_fill_with_sizes(const hv_solver *solver, const double *sizes, double *step);
/* At most 1: how much less an error counts far out, where the slot outgrows its scale. */
double hv_far_discount(const hv_solver *solver, size_t piece, size_t state, size_t d);

/* ---- modes.c ---- */

/* Bytes for solver->room_for_modes. */
size_t hv_modes_room(const hv_solver *solver);

/* ---- noise.c ---- */

/* With the matrix factored: set solver->noise, solver->feedback and the floors. Overwrites
 * solver->response. */
void hv_estimate_noise(hv_solver *solver);
/* Set solver->response to that of a smooth load, and solver->weight to its sizes. */
void hv_respond_to_load(hv_solver *solver);
/* Whether some quantity could be nothing but rounding. */
bool hv_may_vanish(const hv_solver *solver);
/* HYBVP_SINGULAR if the last estimate says so. */
hybvp_status hv_check_regular(hv_solver *solver);

#endif
