/* The cascade method. No junction value is an unknown: continuity gives each in terms of all that
 * comes before it, and the conditions are solved for as many columns as they number. The free
 * coefficients that remain reach every row, and GSL factors that matrix whole. */
#include "core/linalg/dense.h"
#include "core/solver/linear.h"

#include <string.h>

/* A dense QR of this many columns takes seconds and a few hundred megabytes. */
enum {
    MOST_UNKNOWNS = 4000
};

/* The columns are the parameters and then, piece by piece, the left values that continuity does not
 * give and the coefficients. */
typedef struct hv_cascade {
    size_t n_columns, n_equations;
    double *equations;  /* [n_equations][n_columns]; then the factors over the free columns */
    double *by_fixed;   /* [n_equations][n_conditions]: the equations in the fixed columns */
    double *conditions; /* [n_conditions][n_columns], solved for the fixed columns */
    double *mixing;     /* [n_conditions][n_conditions]: the row operations that did it */
    size_t *fixed;      /* [n_conditions]: the column that each row is solved for */
    bool *is_fixed;
    double *sizes;        /* of each column's unknown */
    double *left, *right; /* [n_outer][n_columns]: the values at a piece's ends */
    double *block, *unknowns, *b, *predicted, *scratch;
    hv_dense dense;
} hv_cascade;

static bool is_inherited(const hv_solver *solver, size_t piece, size_t slot)
{
    return piece > 0 && hv_continues(solver, piece - 1, slot);
}

static void carve(const hv_solver *solver, hv_carver *carver, hv_cascade *c)
{
    size_t n_conditions = solver->n_conditions;
    size_t n_free = c->n_columns - n_conditions;
    size_t block =
        hv_block_size(solver, solver->most_stride, solver->n_states * solver->most_terms, true);
    c->equations = hv_carve_doubles(carver, c->n_equations * c->n_columns);
    c->by_fixed = hv_carve_doubles(carver, c->n_equations * n_conditions);
    c->conditions = hv_carve_doubles(carver, n_conditions * c->n_columns);
    c->mixing = hv_carve_doubles(carver, n_conditions * n_conditions);
    c->fixed = hv_carve(carver, n_conditions, sizeof(size_t));
    c->is_fixed = hv_carve(carver, c->n_columns, sizeof(bool));
    c->sizes = hv_carve_doubles(carver, c->n_columns);
    c->left = hv_carve_doubles(carver, solver->n_outer * c->n_columns);
    c->right = hv_carve_doubles(carver, solver->n_outer * c->n_columns);
    c->block = hv_carve_doubles(carver, block);
    c->unknowns = hv_carve_doubles(carver, c->n_columns);
    c->b = hv_carve_doubles(carver, c->n_equations + n_conditions);
    c->predicted = hv_carve_doubles(carver, solver->n_rows + n_conditions);
    c->scratch = hv_carve_doubles(carver, hv_dense_scratch(n_free));
    c->dense =
        (hv_dense){c->n_equations, n_free, c->equations, hv_carve_doubles(carver, n_free), NULL};
    c->dense.scale = hv_carve_doubles(carver, n_free);
}

static hybvp_status allocate(hv_solver *solver)
{
    size_t n_free = hv_count_unknowns(solver) - solver->n_parameters;
    if (n_free + solver->n_conditions > MOST_UNKNOWNS)
        return hv_fail(&solver->fault, HYBVP_TOO_LARGE,
                       "the cascade method factors one full matrix, of at most %d coefficients and "
                       "conditions; this mesh of %zu pieces has %zu. Use the relative method",
                       MOST_UNKNOWNS, solver->now.n_pieces, n_free + solver->n_conditions);
    hv_cascade plan = {.n_columns = n_free + solver->n_conditions};
    for (size_t p = 0; p < solver->now.n_pieces; p++)
        plan.n_equations += solver->n_states * solver->cells[p].table->key.points;
    hv_carver carver = {0};
    void *block = NULL;
    (void)hv_carve(&carver, 1, sizeof plan);
    carve(solver, &carver, &plan);
    HV_TRY(hv_reserve(solver, &solver->method, carver.used, &block));
    memset(block, 0, carver.used);
    carver = (hv_carver){block, 0};
    solver->cascade = hv_carve(&carver, 1, sizeof plan);
    carve(solver, &carver, &plan);
    *solver->cascade = plan;
    return HYBVP_OK;
}

static void add_multiple(size_t count, double factor, const double *row, double *sum)
{
    for (size_t j = 0; j < count && factor != 0; j++)
        sum[j] += factor * row[j];
}

/* Start a piece from the end of the last one. Returns the column of its first coefficient. */
static size_t enter_piece(const hv_solver *solver, size_t piece, size_t column)
{
    hv_cascade *c = solver->cascade;
    size_t terms = solver->now.pieces[piece].terms;
    for (size_t outer = 0; outer < solver->n_outer; outer++) {
        size_t slot = hv_outer_slot(solver, outer);
        double *left = c->left + outer * c->n_columns;
        memset(left, 0, c->n_columns * sizeof *left);
        if (is_inherited(solver, piece, slot)) {
            memcpy(left, c->right + outer * c->n_columns, c->n_columns * sizeof *left);
        } else {
            left[column] = 1;
            c->sizes[column++] = solver->pivoting[slot];
        }
    }
    for (size_t j = 0; j < solver->n_states * terms; j++) {
        const hv_state *state = &solver->model->states[j / terms];
        c->sizes[column + j] = solver->pivoting[state->first_slot + state->order];
    }
    return column;
}

/* out = factor * (a row of the block, less its right end), over all columns */
static void expand_row(const hv_solver *solver, const hv_block *block, size_t row, size_t column,
                       double factor, double *out)
{
    const hv_cascade *c = solver->cascade;
    memset(out, 0, c->n_columns * sizeof *out);
    for (size_t outer = 0; outer < solver->n_outer; outer++)
        add_multiple(column, factor * block->x[outer * block->stride + row],
                     c->left + outer * c->n_columns, out);
    for (size_t j = 0; j < solver->n_parameters; j++)
        out[j] += factor * block->x[(2 * solver->n_outer + j) * block->stride + row];
    for (size_t j = 0; j < block->n_coefficients; j++)
        out[column + j] = factor * block->w[j * block->stride + row];
}

static void expand_term(const hv_solver *solver, const hv_term *term, size_t column, double *out)
{
    const hv_cascade *c = solver->cascade;
    if (term->kind != HV_WHOLE_PIECE) {
        const double *values = term->kind == HV_LEFT_END ? c->left : c->right;
        add_multiple(c->n_columns, term->weight, values + term->index * c->n_columns, out);
        return;
    }
    size_t terms = solver->now.pieces[term->piece].terms;
    const double *entry = solver->term_rows + term->index;
    for (size_t i = 0; i < solver->n_states; i++) {
        for (size_t d = 0; d < solver->model->states[i].order; d++)
            add_multiple(column, term->weight * *entry++,
                         c->left + (hv_first_outer(solver->model, i) + d) * c->n_columns, out);
        add_multiple(terms, term->weight, entry, out + column + i * terms);
        entry += terms;
    }
}

static void expand_all(hv_solver *solver)
{
    hv_cascade *c = solver->cascade;
    size_t n = solver->n_parameters;
    double *equation = c->equations;
    size_t column = n;
    for (size_t j = 0; j < n; j++) {
        c->sizes[j] = solver->pivoting[solver->n_slots + j];
        for (size_t row = 0; row < solver->n_conditions; row++)
            c->conditions[row * c->n_columns + j] = solver->condition_by_parameter[row * n + j];
    }
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        hv_block block = hv_block_at(solver, p, c->block);
        size_t n_equations = block.n_rows - solver->n_outer;
        const double *scale = solver->row_scale + solver->cells[p].rows;
        hv_scale_rows(solver, p, solver->least_squares, solver->scratch);
        hv_assemble(solver, p, &block);
        column = enter_piece(solver, p, column);
        for (size_t row = 0; row < n_equations; row++, equation += c->n_columns)
            expand_row(solver, &block, row, column, 1, equation);
        for (size_t row = n_equations; row < block.n_rows; row++)
            expand_row(solver, &block, row, column, 1 / scale[row],
                       c->right + (row - n_equations) * c->n_columns);
        for (size_t row = 0; row < solver->n_conditions; row++)
            for (size_t t = solver->first_term[row]; t < solver->first_term[row + 1]; t++)
                if (solver->terms[t].piece == p)
                    expand_term(solver, &solver->terms[t], column,
                                c->conditions + row * c->n_columns);
        column += block.n_coefficients;
    }
}

/* Gauss-Jordan on the conditions, each solved for the column that matters most to it. */
static hybvp_status solve_conditions(hv_solver *solver)
{
    hv_cascade *c = solver->cascade;
    size_t n = solver->n_conditions;
    for (size_t row = 0; row < n; row++)
        c->mixing[row * n + row] = 1;
    for (size_t row = 0; row < n; row++) {
        double *own = c->conditions + row * c->n_columns;
        size_t best = 0;
        for (size_t j = 1; j < c->n_columns; j++)
            if (fabs(own[j]) * c->sizes[j] > fabs(own[best]) * c->sizes[best])
                best = j;
        if (!isnormal(own[best]))
            return hv_singular_condition(solver, row);
        c->fixed[row] = best;
        c->is_fixed[best] = true;
        double pivot = own[best];
        for (size_t j = 0; j < c->n_columns; j++)
            own[j] /= pivot;
        for (size_t j = 0; j < n; j++)
            c->mixing[row * n + j] /= pivot;
        for (size_t other = 0; other < n; other++) {
            double factor = other == row ? 0 : -c->conditions[other * c->n_columns + best];
            add_multiple(c->n_columns, factor, own, c->conditions + other * c->n_columns);
            add_multiple(n, factor, c->mixing + row * n, c->mixing + other * n);
        }
    }
    return HYBVP_OK;
}

hybvp_status hv_cascade_factor(hv_solver *solver)
{
    HV_TRY(allocate(solver));
    expand_all(solver);
    HV_TRY(solve_conditions(solver));
    hv_cascade *c = solver->cascade;
    double *packed = c->equations;
    for (size_t i = 0; i < c->n_equations; i++) {
        double *equation = c->equations + i * c->n_columns;
        for (size_t row = 0; row < solver->n_conditions; row++) {
            double factor = c->by_fixed[i * solver->n_conditions + row] = equation[c->fixed[row]];
            add_multiple(c->n_columns, -factor, c->conditions + row * c->n_columns, equation);
        }
        for (size_t j = 0; j < c->n_columns; j++)
            if (!c->is_fixed[j])
                *packed++ = equation[j];
    }
    return hv_dense_factor(&c->dense, c->scratch) ? HYBVP_OK
                                                  : hv_singular_variable(solver, SIZE_MAX, NAN);
}

/* The step that the columns' values give, with the continuity defects closed. */
static void cascade_step(const hv_solver *solver, const double *residual, double *step)
{
    const double *unknown = solver->cascade->unknowns;
    double *parameters = step + solver->now.n_data;
    for (size_t j = 0; j < solver->n_parameters; j++)
        parameters[j] = *unknown++;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t terms = solver->now.pieces[p].terms;
        double *data = step + solver->now.pieces[p].data;
        for (size_t outer = 0; outer < solver->n_outer; outer++) {
            size_t slot = hv_outer_slot(solver, outer);
            double *left = &data[outer + (slot - outer) * terms];
            if (!is_inherited(solver, p, slot)) {
                *left = *unknown++;
                continue;
            }
            const hv_cell *before = &solver->cells[p - 1];
            *left = residual[before->rows + solver->n_states * before->table->key.points + outer] +
                    hv_end_change(solver, p - 1, outer, step, parameters);
        }
        for (size_t i = 0; i < solver->n_states; i++, unknown += terms)
            memcpy(data + hv_state_offset(solver->model, i, terms) + solver->model->states[i].order,
                   unknown, terms * sizeof *unknown);
    }
}

void hv_cascade_solve(hv_solver *solver, const double *residual, double *step)
{
    hv_cascade *c = solver->cascade;
    size_t n = solver->n_conditions;
    memset(c->unknowns, 0, c->n_columns * sizeof(double));
    cascade_step(solver, residual, step);
    hv_predict_residual(solver, residual, step, c->predicted);

    /* What the conditions ask of the fixed columns while the free ones are zero. */
    double *asked = c->b + c->n_equations;
    for (size_t row = 0; row < n; row++) {
        asked[row] = 0;
        for (size_t j = 0; j < n; j++)
            asked[row] -= c->mixing[row * n + j] * c->predicted[solver->n_rows + j];
    }
    for (size_t p = 0, i = 0; p < solver->now.n_pieces; p++) {
        const hv_cell *cell = &solver->cells[p];
        for (size_t r = cell->rows; r < cell->rows + solver->n_states * cell->table->key.points;
             r++, i++) {
            c->b[i] = -solver->row_scale[r] * c->predicted[r];
            for (size_t row = 0; row < n; row++)
                c->b[i] -= c->by_fixed[i * n + row] * asked[row];
        }
    }
    hv_dense_solve(&c->dense, c->b);
    for (size_t j = 0, next = 0; j < c->n_columns; j++)
        c->unknowns[j] = c->is_fixed[j] ? 0 : c->b[next++];
    for (size_t row = 0; row < n; row++)
        for (size_t j = 0; j < c->n_columns; j++)
            asked[row] -= c->conditions[row * c->n_columns + j] * c->unknowns[j];
    for (size_t row = 0; row < n; row++)
        c->unknowns[c->fixed[row]] = asked[row];
    cascade_step(solver, residual, step);
}
