/* Shared by the even scan of every piece and the close look at single points. */
#ifndef HV_SCAN_H
#define HV_SCAN_H

#include "core/solver/adapt.h"

/* The residual may exceed its prediction by this much: it peaks at the ends of a piece. */
#define HV_SCAN_MARGIN 50

/* Parts of solver->scratch. */
typedef struct hv_scanner {
    hv_solver *solver;
    double *slack; /* [variable]: the error that each may have in the current piece */
    double *slots, *residual, *partials, *scratch; /* at a single point */
} hv_scanner;

static inline double hv_weighted_sum(size_t count, const double *partials, const double *sizes)
{
    double sum = 0;
    for (size_t v = 0; v < count; v++)
        sum += fabs(partials[v]) * sizes[v];
    return sum;
}

void hv_find_slack(const hv_scanner *scanner, size_t piece);

/* Each of these may set a piece's flaw. */
hybvp_status hv_look_at(const hv_scanner *scanner, double x);
/* Points ever nearer to one end of a piece. */
hybvp_status hv_look_towards_end(const hv_scanner *scanner, size_t piece, size_t side);
/* Where the equations say that they have a kink or a narrow feature, around and between those. */
hybvp_status hv_look_at_features(const hv_scanner *scanner, size_t segment);

#endif
