/* A runner: one solver, with its settings, ready to solve a course again and again. */
#ifndef BENCH_RUNNER_H
#define BENCH_RUNNER_H

#include "tests/bench/course.h"

typedef struct bench_outcome {
    const char *status;                                 /* "converged", "missing" or a failure */
    double error, meshes, iterations, pieces, unknowns; /* 0 where not known */
} bench_outcome;

typedef struct bench_solver {
    const char *name;
    void *(*create)(bench_course *course);
    void (*set)(void *runner, const char *key, const char *value);
    /* One whole solve from scratch. `outcome` is NULL when it is timed. */
    void (*solve)(void *runner, bench_outcome *outcome);
    void (*destroy)(void *runner);
} bench_solver;

extern const bench_solver bench_hybvp, bench_colnew;

#endif
