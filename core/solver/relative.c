/* The method of relative parameters. The values at every junction are unknowns, so each piece
 * touches only its own coefficients and its two ends. With the coefficients eliminated, a chain of
 * junctions is left; the whole matrix is never formed. */
#include "core/solver/blocks.h"

#include <string.h>

static const size_t LONG_ROW = SIZE_MAX;

/* Every piece is a stage of the chain. So is a junction with a jump, which has a node on each side
 * and a row for each value that does not jump. */
static bool has_jump_stage(const hv_solver *solver, size_t piece)
{
    return piece + 1 < solver->now.n_pieces &&
           solver->cells[piece + 1].node > solver->cells[piece].node + 1;
}

static size_t number_nodes(hv_solver *solver)
{
    size_t node = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        solver->cells[p].node = node;
        node += p + 1 == solver->now.n_pieces || hv_joined(solver, p) ? 1 : 2;
    }
    return node;
}

/* The stage that holds all nodes of a condition, or LONG_ROW. */
static size_t stage_of(const hv_solver *solver, size_t row)
{
    size_t last_stage = solver->chain.n_stages - 1;
    size_t low = last_stage;
    size_t high = 0;
    for (size_t t = solver->first_term[row]; t < solver->first_term[row + 1]; t++) {
        const hv_term *term = &solver->terms[t];
        size_t node = solver->cells[term->piece].node;
        size_t first = node + (term->kind == HV_RIGHT_END);
        size_t last = node + (term->kind != HV_LEFT_END);
        low = first < low ? first : low;
        high = last > high ? last : high;
    }
    return high <= low + 1 ? low : LONG_ROW;
}

static size_t n_leftover(const hv_solver *solver, size_t piece)
{
    const hv_table_key *key = &solver->cells[piece].table->key;
    return solver->n_states * (key->points - key->terms) + solver->n_outer;
}

/* Each stage has its own rows first and its conditions last. */
static void count_rows(hv_solver *solver, size_t *first_row)
{
    hv_chain *chain = &solver->chain;
    size_t *counts = first_row + 1;
    first_row[0] = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t node = solver->cells[p].node;
        counts[node] = n_leftover(solver, p);
        if (has_jump_stage(solver, p)) {
            counts[node + 1] = 0;
            for (size_t outer = 0; outer < solver->n_outer; outer++)
                counts[node + 1] += hv_continues(solver, p, hv_outer_slot(solver, outer));
        }
    }
    size_t *stages = solver->condition_row + solver->n_conditions;
    chain->n_long = 0;
    for (size_t row = 0; row < solver->n_conditions; row++) {
        stages[row] = stage_of(solver, row);
        solver->condition_row[row] =
            stages[row] == LONG_ROW ? chain->n_long++ : counts[stages[row]]++;
    }
    for (size_t stage = 0; stage < chain->n_stages; stage++)
        counts[stage] += first_row[stage];
    for (size_t row = 0; row < solver->n_conditions; row++)
        solver->condition_row[row] +=
            first_row[stages[row] == LONG_ROW ? chain->n_stages : stages[row]];
}

static hybvp_status plan_chain(hv_solver *solver)
{
    hv_chain *chain = &solver->chain;
    chain->width = solver->n_outer;
    chain->n_border = solver->n_parameters;
    chain->n_stages = number_nodes(solver);
    void *block = NULL;
    HV_TRY(hv_reserve(solver, &solver->staging,
                      (chain->n_stages + 1 + 2 * solver->n_conditions) * sizeof(size_t), &block));
    chain->first_row = block;
    solver->condition_row = (size_t *)block + chain->n_stages + 1;
    count_rows(solver, block);

    size_t rows = chain->first_row[chain->n_stages] + chain->n_long;
    size_t unknowns = (chain->n_stages + 1) * chain->width + chain->n_border;
    size_t own = 2 * rows + unknowns + solver->n_outer;
    HV_TRY(hv_reserve(solver, &solver->method, own * sizeof(double) + hv_chain_place(chain, NULL),
                      &block));
    solver->chain_scale = block;
    solver->chain_b = solver->chain_scale + rows;
    solver->chain_x = solver->chain_b + rows;
    solver->outer_scale = solver->chain_x + unknowns;
    (void)hv_chain_place(chain, solver->chain_scale + own);
    for (size_t outer = 0; outer < solver->n_outer; outer++)
        solver->outer_scale[outer] = solver->pivoting[hv_outer_slot(solver, outer)];
    return HYBVP_OK;
}

/* Scale a row over `n_nodes` nodes and the parameters to the given size. Returns the factor, which
 * is 0 for a row of zeros. */
static inline double normalise(const hv_solver *solver, size_t n_nodes, double size, double *row)
{
    size_t width = solver->n_outer;
    double sum = 0;
    for (size_t node = 0; node < n_nodes; node++)
        for (size_t c = 0; c < width; c++)
            sum += fabs(row[node * width + c]) * solver->outer_scale[c];
    for (size_t j = 0; j < solver->n_parameters; j++)
        sum += fabs(row[n_nodes * width + j]) * solver->pivoting[solver->n_slots + j];
    double factor = sum > 0 ? size / sum : 0;
    for (size_t c = 0; c < n_nodes * width + solver->n_parameters; c++)
        row[c] *= factor;
    return factor;
}

static double exact_size(const hv_solver *solver)
{
    return solver->least_squares ? HV_EXACT_WEIGHT : 1;
}

static void fill_piece_rows(hv_solver *solver, size_t piece)
{
    hv_block block = hv_stored_block(solver, piece);
    const size_t *first_row = solver->chain.first_row + solver->cells[piece].node;
    size_t r = first_row[0];
    for (size_t i = block.n_coefficients; i < block.n_rows; i++, r++) {
        double *row = solver->chain.rows + r * block.n_outer;
        for (size_t c = 0; c < block.n_outer; c++)
            row[c] = block.x[c * block.stride + block.order[i]];
        solver->chain_scale[r] = solver->least_squares ? 1 : normalise(solver, 2, 1, row);
    }
    if (!has_jump_stage(solver, piece))
        return;
    r = first_row[1];
    for (size_t outer = 0; outer < solver->n_outer; outer++) {
        if (!hv_continues(solver, piece, hv_outer_slot(solver, outer)))
            continue;
        double *row = solver->chain.rows + r * block.n_outer;
        memset(row, 0, block.n_outer * sizeof *row);
        row[outer] = 1;
        row[solver->n_outer + outer] = -1;
        solver->chain_scale[r++] = normalise(solver, 2, exact_size(solver), row);
    }
}

/* Add a row over a piece's data to one over its two nodes and the border. */
static void substitute_coefficients(const hv_solver *solver, const hv_term *term, double *nodes,
                                    double *border)
{
    hv_block block = hv_stored_block(solver, term->piece);
    size_t terms = solver->now.pieces[term->piece].terms;
    const double *entry = solver->term_rows + term->index;
    for (size_t i = 0; i < solver->n_states; i++) {
        for (size_t d = 0; d < solver->model->states[i].order; d++)
            nodes[hv_first_outer(solver->model, i) + d] += term->weight * *entry++;
        for (size_t j = i * terms; j < (i + 1) * terms; j++) {
            double factor = term->weight * *entry++ * block.scale[j];
            const double *x = block.x + block.order[j];
            for (size_t c = 0; c < 2 * solver->n_outer && factor != 0; c++)
                nodes[c] -= factor * x[c * block.stride];
            for (size_t c = 0; c < solver->n_parameters; c++)
                border[c] -= factor * x[(2 * solver->n_outer + c) * block.stride];
        }
    }
}

static hybvp_status fill_condition_row(hv_solver *solver, size_t condition)
{
    const hv_chain *chain = &solver->chain;
    size_t stage = solver->condition_row[solver->n_conditions + condition];
    size_t r = solver->condition_row[condition];
    size_t first_node = stage == LONG_ROW ? 0 : stage;
    size_t n_nodes = stage == LONG_ROW ? chain->n_stages + 1 : 2;
    size_t length = n_nodes * chain->width + chain->n_border;
    double *row = stage == LONG_ROW
                      ? chain->long_rows + (r - chain->first_row[chain->n_stages]) * length
                      : chain->rows + r * length;
    double *border = row + n_nodes * chain->width;
    for (size_t c = 0; c < n_nodes * chain->width; c++)
        row[c] = 0;
    for (size_t j = 0; j < chain->n_border; j++)
        border[j] = solver->condition_by_parameter[condition * chain->n_border + j];
    for (size_t t = solver->first_term[condition]; t < solver->first_term[condition + 1]; t++) {
        const hv_term *term = &solver->terms[t];
        size_t node = solver->cells[term->piece].node + (term->kind == HV_RIGHT_END);
        double *nodes = row + (node - first_node) * chain->width;
        if (term->kind == HV_WHOLE_PIECE)
            substitute_coefficients(solver, term, nodes, border);
        else
            nodes[term->index] += term->weight;
    }
    solver->chain_scale[r] = normalise(solver, n_nodes, exact_size(solver), row);
    return solver->chain_scale[r] > 0 ? HYBVP_OK : hv_singular_condition(solver, condition);
}

static hybvp_status singular_unknown(hv_solver *solver, size_t unknown)
{
    size_t at_nodes = (solver->chain.n_stages + 1) * solver->n_outer;
    if (unknown >= at_nodes)
        return hv_singular_variable(solver, solver->n_slots + unknown - at_nodes, NAN);
    size_t knot = 0;
    while (knot < solver->now.n_pieces && solver->cells[knot].node < unknown / solver->n_outer)
        knot++;
    return hv_singular_variable(solver, hv_outer_slot(solver, unknown % solver->n_outer),
                                solver->now.knots[knot]);
}

hybvp_status hv_relative_factor(hv_solver *solver)
{
    HV_TRY(hv_blocks_factor(solver));
    HV_TRY(plan_chain(solver));
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        fill_piece_rows(solver, p);
    for (size_t row = 0; row < solver->n_conditions; row++)
        HV_TRY(fill_condition_row(solver, row));
    size_t unknown = 0;
    return hv_chain_factor(&solver->chain, &unknown) ? HYBVP_OK : singular_unknown(solver, unknown);
}

static void gather_piece(hv_solver *solver, size_t piece, const double *residual)
{
    const hv_cell *cell = &solver->cells[piece];
    hv_block block = hv_stored_block(solver, piece);
    const size_t *first_row = solver->chain.first_row + cell->node;
    size_t r = first_row[0];
    for (size_t i = block.n_coefficients; i < block.n_rows; i++, r++)
        solver->chain_b[r] = solver->chain_scale[r] * solver->reduced[cell->rows + block.order[i]];
    if (!has_jump_stage(solver, piece))
        return;
    const double *defects = residual + cell->rows + block.n_rows - solver->n_outer;
    r = first_row[1];
    for (size_t outer = 0; outer < solver->n_outer; outer++) {
        if (hv_continues(solver, piece, hv_outer_slot(solver, outer))) {
            solver->chain_b[r] = -solver->chain_scale[r] * defects[outer];
            r++;
        }
    }
}

static void gather_condition(hv_solver *solver, size_t condition, double residual)
{
    for (size_t t = solver->first_term[condition]; t < solver->first_term[condition + 1]; t++) {
        const hv_term *term = &solver->terms[t];
        if (term->kind != HV_WHOLE_PIECE)
            continue;
        hv_block block = hv_stored_block(solver, term->piece);
        size_t terms = solver->now.pieces[term->piece].terms;
        const double *b = solver->reduced + solver->cells[term->piece].rows;
        const double *entry = solver->term_rows + term->index;
        for (size_t i = 0; i < solver->n_states; i++) {
            entry += solver->model->states[i].order;
            for (size_t j = i * terms; j < (i + 1) * terms; j++)
                residual += term->weight * *entry++ * block.scale[j] * b[block.order[j]];
        }
    }
    size_t r = solver->condition_row[condition];
    solver->chain_b[r] = -solver->chain_scale[r] * residual;
}

static void recover_piece(hv_solver *solver, size_t piece, const double *parameters, double *step)
{
    const hv_cell *cell = &solver->cells[piece];
    hv_block block = hv_stored_block(solver, piece);
    const double *nodes = solver->chain_x + cell->node * solver->n_outer;
    double *b = solver->reduced + cell->rows;
    size_t terms = cell->table->key.terms;
    solver->kernels->subtract(block.stride, 2 * solver->n_outer, block.x, nodes, b);
    if (solver->n_parameters)
        solver->kernels->subtract(block.stride, solver->n_parameters,
                                  block.x + 2 * solver->n_outer * block.stride, parameters, b);
    double *out = step + solver->now.pieces[piece].data;
    for (size_t i = 0; i < solver->n_states; i++) {
        for (size_t d = 0; d < solver->model->states[i].order; d++)
            *out++ = *nodes++;
        for (size_t j = i * terms; j < (i + 1) * terms; j++)
            *out++ = block.scale[j] * b[block.order[j]];
    }
}

void hv_relative_solve(hv_solver *solver, const double *residual, double *step)
{
    hv_blocks_reduce(solver, residual);
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        gather_piece(solver, p, residual);
    for (size_t row = 0; row < solver->n_conditions; row++)
        gather_condition(solver, row, residual[solver->n_rows + row]);
    hv_chain_solve(&solver->chain, solver->chain_b, solver->chain_x);
    const double *parameters = solver->chain_x + (solver->chain.n_stages + 1) * solver->n_outer;
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        recover_piece(solver, p, parameters, step);
    for (size_t j = 0; j < solver->n_parameters; j++)
        step[solver->now.n_data + j] = parameters[j];
}
