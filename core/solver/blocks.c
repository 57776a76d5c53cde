#include "core/solver/blocks.h"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

enum {
    MOST_THREADS = 64,
    /* Multiply-adds, about half a millisecond's worth, that make a thread worth starting. */
    WORK_PER_THREAD = 4000000
};

/* A run of pieces, and what one thread needs for them. */
typedef struct share {
    const hv_solver *solver;
    const double *residual; /* NULL to factor */
    size_t first, end;
    double *scratch;
    size_t singular; /* the first piece without a pivot, or SIZE_MAX */
} share;

static size_t block_room(const hv_solver *solver)
{
    return hv_block_size(solver, solver->most_stride, solver->n_states * solver->most_terms, true);
}

static size_t scratch_room(const hv_solver *solver)
{
    bool needed = solver->transient || hv_uses_qr(solver, solver->most_stride);
    return hv_padded(solver->n_slots) + (needed ? block_room(solver) : 0);
}

/* QR does not pivot, so each state's continuity rows go on the diagonal of its first columns. */
static void order_rows(const hv_solver *solver, const hv_block *block)
{
    size_t terms = block->n_coefficients / solver->n_states;
    size_t next_equation = 0;
    size_t next_continuity = block->n_rows - solver->n_outer;
    size_t n_equations = next_continuity;
    for (size_t place = 0; place < block->n_rows; place++) {
        bool heavy = solver->least_squares && place < block->n_coefficients &&
                     place % terms < solver->model->states[place / terms].order;
        block->order[place] =
            (uint32_t)(heavy || next_equation == n_equations ? next_continuity++ : next_equation++);
    }
}

static bool factor_piece(const hv_solver *solver, size_t piece, double *scratch)
{
    hv_block block = hv_stored_block(solver, piece);
    if (solver->transient)
        block.w = scratch + hv_padded(solver->n_slots);
    hv_scale_rows(solver, piece, solver->least_squares, scratch);
    hv_assemble(solver, piece, &block);
    if (!hv_uses_qr(solver, block.stride))
        return solver->kernels->eliminate(&block);
    order_rows(solver, &block);
    return hv_block_qr(&block, scratch);
}

static void reduce_piece(const hv_solver *solver, size_t piece, const double *residual,
                         double *scratch)
{
    const hv_cell *cell = &solver->cells[piece];
    hv_block block = hv_stored_block(solver, piece);
    double *b = solver->reduced + cell->rows;
    solver->kernels->negate_scaled(block.stride, solver->row_scale + cell->rows,
                                   residual + cell->rows, b);
    /* Where values jump, the piece ends on a node of its own, and the defects come after that. */
    if (!hv_joined(solver, piece))
        for (size_t row = block.n_rows - solver->n_outer; row < block.n_rows; row++)
            b[row] = 0;
    if (solver->transient) {
        block = hv_block_at(solver, piece, scratch);
        hv_assemble(solver, piece, &block);
        block.n_outer = 0;
        (void)solver->kernels->eliminate(&block); /* it succeeded when the mesh was factored */
    }
    if (hv_uses_qr(solver, block.stride))
        hv_block_qr_reduce(&block, b, scratch);
    else
        solver->kernels->reduce(&block, b);
}

static void *run_share(void *argument)
{
    share *own = argument;
    for (size_t p = own->first; p < own->end && own->singular == SIZE_MAX; p++) {
        if (own->residual)
            reduce_piece(own->solver, p, own->residual, own->scratch);
        else if (!factor_piece(own->solver, p, own->scratch))
            own->singular = p;
    }
    return NULL;
}

static size_t usable_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return (size_t)CPU_COUNT(&cores);
#endif
    long online = sysconf(_SC_NPROCESSORS_ONLN);
    return online > 0 ? (size_t)online : 1;
}

static size_t count_threads(const hv_solver *solver)
{
    size_t columns = (solver->now.n_data / solver->now.n_pieces) + solver->n_outer;
    size_t worthwhile = solver->n_rows * columns * columns / WORK_PER_THREAD;
    if (worthwhile < 2)
        return 1;
    size_t count = solver->model->options.threads ? solver->model->options.threads : usable_cores();
    count = count < worthwhile ? count : worthwhile;
    count = count < solver->now.n_pieces ? count : solver->now.n_pieces;
    return count < MOST_THREADS ? count : MOST_THREADS;
}

/* Returns the first singular piece, or SIZE_MAX. */
static size_t run_all(const hv_solver *solver, const double *residual, size_t n_threads)
{
    share shares[MOST_THREADS];
    pthread_t threads[MOST_THREADS];
    bool started[MOST_THREADS];
    size_t n_pieces = solver->now.n_pieces;
    double *scratch = hv_aligned(solver->threads.block);
    for (size_t t = 0; t < n_threads; t++) {
        size_t first = t ? shares[t - 1].end : 0;
        size_t end = t + 1 == n_threads ? n_pieces : n_pieces * (t + 1) / n_threads;
        shares[t] = (share){solver, residual, first, end, scratch, SIZE_MAX};
        scratch += scratch_room(solver);
        started[t] = t > 0 && pthread_create(&threads[t], NULL, run_share, &shares[t]) == 0;
    }
    size_t singular = SIZE_MAX;
    for (size_t t = 0; t < n_threads; t++) {
        if (started[t])
            (void)pthread_join(threads[t], NULL);
        else
            run_share(&shares[t]);
        singular = shares[t].singular < singular ? shares[t].singular : singular;
    }
    return singular;
}

hybvp_status hv_blocks_factor(hv_solver *solver)
{
    void *scratch = NULL;
    solver->n_threads = count_threads(solver);
    HV_TRY(hv_reserve(solver, &solver->threads,
                      solver->n_threads * scratch_room(solver) * sizeof(double), &scratch));
    size_t singular = run_all(solver, NULL, solver->n_threads);
    return singular == SIZE_MAX ? HYBVP_OK : hv_singular_piece(solver, singular);
}

void hv_blocks_reduce(hv_solver *solver, const double *residual)
{
    (void)run_all(solver, residual, solver->transient ? solver->n_threads : 1);
}
