/* Reading a condition's point values and integrals from a solution. */
#ifndef HV_PROBE_H
#define HV_PROBE_H

#include "core/solution/solution.h"

/* Doubles of scratch that hv_solution_read_probe needs. */
size_t hv_probe_scratch_size(const hv_model *model);

/* The probe's value, which is NaN outside the domain. `magnitude` takes what it changes by when
 * every slot and parameter changes by its scale. */
double hv_solution_read_probe(const hybvp_solution *solution, const hv_model *model,
                              const hv_probe *probe, double *scratch, double *magnitude);

/* The first piece of a segment; past the last segment, the number of pieces. */
size_t hv_solution_first_piece(const hybvp_solution *solution, size_t segment);

/* Point `index` of n_gaps + 1 Chebyshev points on a piece, ends included. */
double hv_piece_sample(const hv_solution_piece *piece, size_t index, size_t n_gaps);

#endif
