/* The first stage of the relative method: each piece's coefficients are eliminated on their own,
 * on several threads where that pays. No result depends on the number of threads. */
#ifndef HV_BLOCKS_H
#define HV_BLOCKS_H

#include "core/solver/linear.h"

static inline hv_block hv_stored_block(const hv_solver *solver, size_t piece)
{
    return hv_block_at(solver, piece, solver->cells[piece].factors);
}

hybvp_status hv_blocks_factor(hv_solver *solver);

/* Scale the pieces' rows of -residual and reduce them, into solver->reduced. */
void hv_blocks_reduce(hv_solver *solver, const double *residual);

#endif
