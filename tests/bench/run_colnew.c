/* COLNEW (Bader and Ascher), from the library that BENCH_COLNEW names. Settings: k, tolerance.
 * Its workspace is allocated outside the timing. */
#include "tests/bench/runner.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_INTERVALS = 10000,
    MAX_K = 7
};

typedef void point_callback(const double *x, const double *z, double *out);
typedef void condition_callback(const int *i, const double *z, double *out);
typedef void guess_callback(const double *x, double *z, double *highest);
typedef void colnew_function(const int *ncomp, const int *m, const double *a, const double *b,
                             const double *zeta, int *ipar, const int *ltol, const double *tol,
                             const double *fixpnt, int *ispace, double *fspace, int *iflag,
                             point_callback *f, point_callback *df, condition_callback *g,
                             condition_callback *dg, guess_callback *guess);
typedef void appsln_function(const double *x, double *z, const double *fspace, const int *ispace);

typedef struct colnew_runner {
    const bench_course *course;
    colnew_function *colnew;
    appsln_function *appsln;
    int k, n_integers, n_reals;
    double tolerance;
    int *integers;
    double *reals;
} colnew_runner;

/* COLNEW's callbacks have no user pointer. */
static const bench_course *current;

static const bench_segment *segment_at(double x)
{
    size_t index = 0;
    while (index + 1 < current->n_segments && x > current->breakpoints[index + 1])
        index++;
    return &current->segments[index];
}

static void highest(const double *x, const double *z, double *out)
{
    const bench_segment *segment = segment_at(*x);
    segment->equation->highest(*x, z, segment->constants, out);
}

/* COLNEW zeroes `out` first. */
static void jacobian(const double *x, const double *z, double *out)
{
    const bench_segment *segment = segment_at(*x);
    segment->equation->jacobian(*x, z, segment->constants, out);
}

static void condition(const int *i, const double *z, double *out)
{
    *out = z[current->conditions[*i - 1].index] - current->conditions[*i - 1].value;
}

static void condition_gradient(const int *i, const double *z, double *out)
{
    (void)z;
    for (size_t j = 0; j < current->n_values; j++)
        out[j] = j == current->conditions[*i - 1].index ? 1 : 0;
}

static void guess(const double *x, double *z, double *top)
{
    const bench_segment *segment = segment_at(*x);
    for (size_t state = 0; state < current->n_states; state++) {
        const double *c = segment->guess[state];
        double derivatives[] = {c[0] + *x * (c[1] + *x * (c[2] + *x * c[3])),
                                c[1] + *x * (2 * c[2] + *x * 3 * c[3]), 2 * c[2] + *x * 6 * c[3],
                                6 * c[3], 0};
        size_t order = current->states[state].order;
        memcpy(z, derivatives, order * sizeof *z);
        z += order;
        top[state] = derivatives[order];
    }
}

static void *create(bench_course *course)
{
    colnew_runner *runner = bench_allocate(1, sizeof *runner);
    *runner = (colnew_runner){.course = course, .k = MAX_K, .tolerance = 1e-10};
    const char *path = getenv("BENCH_COLNEW");
    void *library = path ? dlopen(path, RTLD_LAZY) : NULL;
    if (library) {
        *(void **)&runner->colnew = dlsym(library, "colnew_");
        *(void **)&runner->appsln = dlsym(library, "appsln_");
    }
    return runner;
}

static void set(void *data, const char *key, const char *value)
{
    colnew_runner *runner = data;
    if (strcmp(key, "k") == 0)
        runner->k = (int)bench_number(value);
    else if (strcmp(key, "tolerance") == 0)
        runner->tolerance = bench_number(value);
    else
        bench_fail("COLNEW has no setting", key);
    if (runner->k < 1 || runner->k > MAX_K)
        bench_fail("k is not between 1 and 7", value);
}

static void allocate_workspace(colnew_runner *runner)
{
    const bench_course *course = runner->course;
    int m = (int)course->n_values;
    int kd = runner->k * (int)course->n_states;
    int right = 0;
    for (size_t i = 0; i < course->n_values; i++)
        right += course->conditions[i].x > course->breakpoints[0];
    runner->n_integers = MAX_INTERVALS * (3 + kd + m) + m;
    runner->n_reals = MAX_INTERVALS * (4 + 3 * m + (5 + kd) * (kd + m) + 2 * m * (2 * m - right)) +
                      2 * m * right + 5 * m + 3;
    runner->integers = bench_allocate((size_t)runner->n_integers, sizeof(int));
    runner->reals = bench_allocate((size_t)runner->n_reals, sizeof(double));
}

/* Returns iflag. */
static int call_colnew(const colnew_runner *runner)
{
    const bench_course *course = runner->course;
    int n_states = (int)course->n_states;
    int orders[BENCH_MAX_STATES];
    int controlled[BENCH_MAX_VALUES];
    double tolerances[BENCH_MAX_VALUES];
    double zeta[BENCH_MAX_VALUES];
    int nonlinear = 0;
    for (size_t i = 0; i < course->n_segments; i++)
        nonlinear |= !course->segments[i].equation->linear;
    for (size_t i = 0; i < course->n_states; i++)
        orders[i] = (int)course->states[i].order;
    for (size_t i = 0; i < course->n_values; i++) {
        controlled[i] = (int)i + 1;
        tolerances[i] = runner->tolerance;
        zeta[i] = course->conditions[i].x;
    }
    int ipar[] = {nonlinear,
                  runner->k,
                  0 /* 5 intervals */,
                  (int)course->n_values,
                  runner->n_reals,
                  runner->n_integers,
                  1 /* quiet */,
                  0,
                  nonlinear /* guess */,
                  0,
                  (int)course->n_segments - 1};
    int flag = 0;
    current = course;
    runner->colnew(&n_states, orders, course->breakpoints, course->breakpoints + course->n_segments,
                   zeta, ipar, controlled, tolerances, course->breakpoints + 1, runner->integers,
                   runner->reals, &flag, highest, jacobian, condition, condition_gradient, guess);
    return flag;
}

static void evaluate(void *data, double x, double *z)
{
    const colnew_runner *runner = data;
    runner->appsln(&x, z, runner->reals, runner->integers);
}

static void solve(void *data, bench_outcome *outcome)
{
    static const char *const statuses[] = {"converged", "singular", "mesh_limit", "stalled",
                                           "bad_input"};
    colnew_runner *runner = data;
    if (!runner->colnew || !runner->appsln) {
        outcome->status = "missing";
        return;
    }
    if (!runner->reals)
        allocate_workspace(runner);
    int flag = call_colnew(runner);
    if (!outcome)
        return;
    outcome->status = statuses[1 - flag];
    if (flag == 1) {
        outcome->error = bench_course_error(runner->course, evaluate, runner);
        outcome->pieces = runner->integers[0];
    }
}

static void destroy(void *data)
{
    colnew_runner *runner = data;
    free(runner->integers);
    free(runner->reals);
    free(runner);
}

const bench_solver bench_colnew = {"colnew", create, set, solve, destroy};
