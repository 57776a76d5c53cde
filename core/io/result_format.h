/* What the writer and the reader of results agree on. docs/results.md describes the format. */
#ifndef HV_RESULT_FORMAT_H
#define HV_RESULT_FORMAT_H

#include "core/solution/solution.h"

enum {
    HV_RESULT_FORMAT = 1
};

static inline const char *hv_figure_key(size_t figure)
{
    static const char *const keys[HV_N_FIGURES] = {
        [HYBVP_ITERATIONS] = "iterations",   [HYBVP_UNKNOWNS] = "unknowns",
        [HYBVP_PIECES] = "pieces",           [HYBVP_MESHES] = "meshes",
        [HYBVP_RESIDUAL] = "residual",       [HYBVP_ERROR_ESTIMATE] = "error_estimate",
        [HYBVP_TOLERANCE] = "tolerance",     [HYBVP_CONDITION] = "condition",
        [HYBVP_MATRIX_ROWS] = "matrix_rows", [HYBVP_MATRIX_FILL] = "matrix_fill",
        [HYBVP_SECONDS] = "seconds",         [HYBVP_TRUE_ERROR] = "true_error"};
    return keys[figure];
}

static inline const char *hv_basis_word(hv_basis basis)
{
    return basis == HV_CHEBYSHEV ? "chebyshev" : "legendre";
}

static inline const char *hv_end_key(size_t end)
{
    return end == HYBVP_LEFT ? "left" : "right";
}

#endif
