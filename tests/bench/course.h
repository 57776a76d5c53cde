/* A course: one problem as every solver gets it, with its true solution. courses.py writes it. */
#ifndef BENCH_COURSE_H
#define BENCH_COURSE_H

#include "tests/bench/equations.h"

enum {
    BENCH_MAX_SEGMENTS = 2,
    BENCH_GUESS_TERMS = 4,
    BENCH_MAX_SAMPLES = 4096
};

typedef struct bench_segment {
    const bench_equation *equation;
    double constants[BENCH_CONSTANTS];
    double guess[BENCH_MAX_STATES][BENCH_GUESS_TERMS]; /* coefficients of 1, x, x^2, ... */
} bench_segment;

/* z[index] = value at x, which is an end. Those at the left end come first. */
typedef struct bench_condition {
    double x, value;
    size_t index;
} bench_condition;

typedef struct bench_course {
    const hybvp_plugin_state *states;
    size_t n_states, n_values, n_segments, n_samples;
    bool has_guess; /* constants from the problem file; otherwise the guess is hybvp's default */
    double breakpoints[BENCH_MAX_SEGMENTS + 1];
    bench_segment segments[BENCH_MAX_SEGMENTS];
    bench_condition conditions[BENCH_MAX_VALUES];
    double scales[BENCH_MAX_VALUES];
    double x[BENCH_MAX_SAMPLES];
    double truth[BENCH_MAX_SAMPLES][BENCH_MAX_VALUES];
} bench_course;

void bench_course_read(bench_course *course, const char *path);

/* The largest scaled error of an answer, which `evaluate` samples into z. */
double bench_course_error(const bench_course *course,
                          void (*evaluate)(void *answer, double x, double *z), void *answer);

/* Print both texts and exit. */
_Noreturn void bench_fail(const char *what, const char *detail);
void *bench_allocate(size_t count, size_t size);
double bench_number(const char *text);

#endif
