/* Evaluating all that a prepared problem has compiled. */
#ifndef HV_FUZZ_EXERCISE_H
#define HV_FUZZ_EXERCISE_H

#include <hybvp/hybvp.h>

/* Prepare the problem and, if it is valid, evaluate its equations, conditions and guesses. */
void fuzz_exercise(hybvp_problem *problem);

#endif
