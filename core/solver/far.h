/* Between the moves of the cuts towards infinity, and the iterate's far field that serves them. */
#ifndef HV_FAR_H
#define HV_FAR_H

#include "core/solver/ladder.h"

/* The solution before the cuts last moved. */
typedef struct hv_earlier {
    hv_iterate iterate;
    hv_iterate first, furthest; /* before they moved at all, and before a leap */
    bool leaping;
    double *far[2], *old, *new;
} hv_earlier;

/* How much the solution changed. */
typedef struct hv_change {
    double anywhere;
    double inside;  /* where it was known, leaving out the far part of what grows outwards */
    double bounded; /* anywhere, leaving out the same */
} hv_change;

/* Note the iterate in `before`, and add pieces that each end `growth` times further out. */
hybvp_status hv_extend(hv_solver *solver, hv_earlier *before, int n_pieces, double growth);
hv_change hv_compare(const hv_solver *solver, const hv_earlier *before);
/* Keep only the pieces that the tolerance holds for. */
hybvp_status hv_drop_remote_pieces(hv_solver *solver);

#endif
