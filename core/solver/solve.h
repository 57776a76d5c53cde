/* The solver's entry points beyond the public ones. */
#ifndef HV_SOLVE_H
#define HV_SOLVE_H

#include <hybvp/hybvp.h>

/* The iterate that a solve would start from. */
hybvp_status hv_starting_guess(hybvp_problem *problem, hybvp_solution **out, hybvp_error *error);

#endif
