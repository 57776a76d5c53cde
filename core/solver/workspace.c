/* The memory of a solve. Nothing else in the solver allocates while it iterates on one mesh. */
#include "core/solver/linear.h"

#include <stdlib.h>
#include <string.h>

/* No one array of a solve may be larger. */
static const size_t LARGEST_BUFFER = (size_t)1 << (sizeof(size_t) > 4 ? 33 : 30);

/* Past this many doubles of small blocks, making their factors again beats fetching them. */
enum {
    STORED_FACTORS = 1 << 20,
    SMALL_BLOCK = 64
};

hybvp_status hv_reserve(hv_solver *solver, hv_store *buffer, size_t size, void **out)
{
    *out = NULL;
    if (size > LARGEST_BUFFER)
        return hv_fail(&solver->fault, HYBVP_TOO_LARGE,
                       "a mesh of %zu pieces would need %.0f GB of memory. Use fewer parameters or "
                       "coupled conditions, or a looser tolerance",
                       solver->now.n_pieces, (double)size / 1e9);
    if (size > buffer->size || !buffer->block) {
        free(buffer->block);
        /* The next mesh is usually larger. Pages that stay untouched cost nothing. */
        buffer->size = size < LARGEST_BUFFER / 16 && buffer != &solver->fixed ? 2 * size : size;
        buffer->block = malloc(buffer->size + HV_LANES * sizeof(double));
        if (!buffer->block)
            return hv_no_memory(&solver->fault);
    }
    *out = hv_aligned(buffer->block);
    return HYBVP_OK;
}

static hybvp_status choose_kernels(hv_solver *solver)
{
    hv_kernels wanted = solver->model->options.kernels;
    if (wanted == HV_KERNELS_AVX512 || wanted == HV_KERNELS_AUTO)
        solver->kernels = hv_kernels_avx512();
    if (wanted == HV_KERNELS_AVX2 || (wanted == HV_KERNELS_AUTO && !solver->kernels))
        solver->kernels = hv_kernels_avx2();
    if (!solver->kernels && (wanted == HV_KERNELS_AVX2 || wanted == HV_KERNELS_AVX512))
        return hv_fail(&solver->fault, HYBVP_BAD_INPUT,
                       "kernels: this processor has no %s; use auto",
                       wanted == HV_KERNELS_AVX2 ? "avx2" : "avx512");
    if (!solver->kernels)
        solver->kernels = hv_kernels_portable();
    return HYBVP_OK;
}

hybvp_status hv_solver_open(hv_solver *solver, const hv_model *model)
{
    solver->model = model;
    solver->tables = model->tables;
    solver->n_states = model->n_states;
    solver->n_slots = model->n_slots;
    solver->n_outer = model->n_slots - model->n_states;
    solver->n_parameters = model->n_parameters;
    solver->n_variables = model->n_slots + model->n_parameters;
    solver->relaxation = 1;
    solver->curvature = INFINITY;
    solver->estimate = solver->largest_residual = solver->noise = NAN;
    for (size_t i = 0; i < model->n_states; i++)
        if (model->states[i].order > solver->depth)
            solver->depth = model->states[i].order;
    for (size_t b = 0; b <= model->n_segments && model->n_parameters; b++)
        solver->moving |= model->breakpoints[b].formula != NULL;
    HV_TRY(choose_kernels(solver));

    double **arrays[] = {&solver->magnitude, &solver->floor,    &solver->scale,
                         &solver->weight,    &solver->pivoting, &solver->earlier};
    size_t n_arrays = sizeof arrays / sizeof *arrays;
    size_t n_sizes = sizeof solver->sizes / sizeof *solver->sizes;
    size_t n = solver->n_variables;
    size_t bytes = (n_arrays + 2 * n_sizes) * n * sizeof(double);
    void *block = NULL;
    size_t modes = hv_modes_room(solver);
    HV_TRY(hv_reserve(solver, &solver->fixed, modes + bytes, &block));
    solver->room_for_modes = block;
    double *next = memset(solver->room_for_modes + modes, 0, bytes);
    for (size_t i = 0; i < n_arrays; i++, next += n)
        *arrays[i] = next;
    for (size_t i = 0; i < n_sizes; i++, next += 2 * n)
        solver->sizes[i] = (hv_sizes){next, next + n};
    return HYBVP_OK;
}

void hv_solver_close(hv_solver *solver)
{
    hv_iterate_free(&solver->now);
    hv_iterate_free(&solver->spare);
    free(solver->fixed.block);
    free(solver->workspace.block);
    free(solver->staging.block);
    free(solver->method.block);
    free(solver->threads.block);
    free(solver->aside.block);
}

const hv_table *hv_gauss_table(hv_solver *solver, size_t terms)
{
    hv_table_key key = {solver->model->options.basis, HV_GAUSS, false, terms, terms, solver->depth};
    return hv_tables_get(solver->tables, &key);
}

size_t hv_points_for(const hv_solver *solver, size_t terms)
{
    const hv_options *options = &solver->model->options;
    size_t points = options->points > terms ? options->points : terms;
    return options->nodes != HV_GAUSS && points < 2 ? 2 : points;
}

/* Assembly writes whole vectors from the last equation's first row on. */
static size_t stride_for(const hv_solver *solver, size_t points)
{
    size_t rows = solver->n_states * points + solver->n_outer;
    size_t written = (solver->n_states - 1) * points + hv_padded(points);
    return hv_padded(rows > written ? rows : written);
}

typedef struct totals {
    size_t values, partials, factors, small_factors;
} totals;

static totals add_up(hv_solver *solver)
{
    totals sum = {0};
    solver->n_rows = solver->most_terms = 0;
    solver->least_squares = false;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t terms = solver->now.pieces[p].terms;
        size_t points = hv_points_for(solver, terms);
        size_t stride = stride_for(solver, points);
        size_t coefficients = solver->n_states * terms;
        solver->least_squares |= points > terms;
        solver->most_terms = terms > solver->most_terms ? terms : solver->most_terms;
        solver->n_rows += stride;
        sum.values += solver->n_slots * (points + 1);
        sum.partials += solver->n_states * solver->n_variables * points;
        sum.factors += hv_block_size(solver, stride, coefficients, true);
        sum.small_factors += hv_block_size(solver, stride, coefficients, false);
    }
    sum.partials += solver->now.n_pieces * solver->n_outer * solver->n_parameters;
    solver->most_points = hv_points_for(solver, solver->most_terms);
    solver->most_stride = stride_for(solver, solver->most_points);
    solver->transient = sum.factors > STORED_FACTORS && solver->most_stride <= SMALL_BLOCK &&
                        !hv_uses_qr(solver, solver->most_stride);
    if (solver->transient)
        sum.factors = sum.small_factors;
    if (solver->model->options.method == HV_CASCADE)
        sum.factors = 0;
    return sum;
}

/* Room for what any one step of the solver does with one piece, a scan included. */
static size_t scratch_size(const hv_solver *solver)
{
    size_t points = hv_padded(solver->most_points + 1);
    size_t scanned = points > HV_SCAN_BATCH ? points : HV_SCAN_BATCH;
    return hv_model_scratch_size(solver->model, points) + 8 * HV_MAX_SERIES +
           (solver->n_variables + solver->n_slots + 3 * solver->n_states + 8) * scanned +
           (solver->n_states + 8) * solver->n_variables;
}

static void carve_arrays(hv_solver *solver, hv_carver *carver, const hv_condition_room *room)
{
    size_t n_pieces = solver->now.n_pieces;
    size_t residual = solver->n_rows + solver->n_conditions;
    size_t step = solver->now.n_data + solver->n_parameters;
    size_t n_segments =
        solver->now.pieces[n_pieces - 1].segment - solver->now.pieces[0].segment + 1;
    solver->cells = hv_carve(carver, n_pieces, sizeof(hv_cell));
    solver->tails = hv_carve(carver, n_pieces, sizeof(hv_tail));
    solver->segment_start = hv_carve(carver, n_segments + 1, sizeof(size_t));
    solver->residual = hv_carve_doubles(carver, residual);
    solver->perturbation = hv_carve_doubles(carver, residual);
    solver->missed = hv_carve_doubles(carver, residual);
    solver->row_scale = hv_carve_doubles(carver, solver->n_rows);
    solver->reduced = hv_carve_doubles(carver, solver->n_rows);
    solver->step = hv_carve_doubles(carver, step);
    solver->correction = hv_carve_doubles(carver, step);
    solver->response = hv_carve_doubles(carver, step);
    solver->base = hv_carve_doubles(carver, step + n_pieces + 1);
    solver->first_term = hv_carve(carver, solver->n_conditions + 1, sizeof(size_t));
    solver->terms = hv_carve(carver, room->terms, sizeof(hv_term));
    solver->term_rows = hv_carve_doubles(carver, room->rows);
    solver->condition_by_parameter =
        hv_carve_doubles(carver, solver->n_conditions * solver->n_parameters);
    solver->scratch = hv_carve_doubles(carver, scratch_size(solver) + room->scratch);
}

static hybvp_status fill_cells(hv_solver *solver, double *values, double *partials, double *factors)
{
    const hv_options *options = &solver->model->options;
    const hv_piece *pieces = solver->now.pieces;
    const hv_table *table = NULL;
    size_t rows = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        size_t terms = pieces[p].terms;
        size_t points = hv_points_for(solver, terms);
        hv_table_key key = {options->basis, options->nodes, false, terms, points, solver->depth};
        if (!table || table->key.terms != terms)
            table = hv_tables_get(solver->tables, &key);
        if (!table)
            return hv_no_memory(&solver->fault);
        hv_cell *cell = &solver->cells[p];
        *cell = (hv_cell){.table = table,
                          .rows = rows,
                          .stride = stride_for(solver, points),
                          .ends = values,
                          .values = values + solver->n_slots,
                          .partials = partials,
                          .end_motion = partials + solver->n_states * solver->n_variables * points,
                          .factors = factors};
        rows += cell->stride;
        values = cell->values + solver->n_slots * points;
        partials = cell->end_motion + solver->n_outer * solver->n_parameters;
        if (options->method == HV_RELATIVE)
            factors +=
                hv_block_size(solver, cell->stride, solver->n_states * terms, !solver->transient);
        if (p == 0 || pieces[p].segment != pieces[p - 1].segment)
            solver->segment_start[pieces[p].segment - pieces[0].segment] = p;
        solver->segment_start[pieces[p].segment - pieces[0].segment + 1] = p + 1;
        solver->tails[p].flaw = -1;
    }
    return HYBVP_OK;
}

hybvp_status hv_lay_out(hv_solver *solver)
{
    totals sum = add_up(solver);
    hv_condition_room room = hv_conditions_room(solver);
    solver->n_conditions = room.conditions;
    solver->factored = false;
    solver->remainder = INFINITY;

    /* Kernels read and write up to a vector past the last values and partials. */
    hv_carver carver = {0};
    void *block = NULL;
    size_t values = hv_padded(sum.values + HV_LANES);
    size_t partials = hv_padded(sum.partials + HV_LANES);
    size_t own = (values + partials + sum.factors) * sizeof(double);
    carve_arrays(solver, &carver, &room);
    HV_TRY(hv_reserve(solver, &solver->workspace, own + carver.used, &block));
    carver = (hv_carver){(char *)block + own, 0};
    carve_arrays(solver, &carver, &room);
    memset(solver->residual, 0, solver->n_rows * sizeof(double));
    double *first = block;
    memset(first + values + sum.partials, 0, HV_LANES * sizeof(double));
    return fill_cells(solver, first, first + values, first + values + partials);
}
