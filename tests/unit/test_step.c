/* The linearisation against differences, and each method's step against the linearisation. */
#include "core/solver/ladder.h"
#include "tests/unit/noise.h"
#include "tests/unit/problem_text.h"

#include <stdlib.h>

/* Everything that has a derivative of its own: moving ends, x in an equation, mixed orders, a jump,
 * fixed and moving points inside pieces, a highest derivative, and integrals with moving limits. */
static const char crowded[] =
    "states: {u: 3, v: 1, w: 0}\n"
    "parameters: {a: 0.9, b: 2.1, c: 0.4}\n"
    "segments:\n"
    "  - from: c/4\n"
    "    to: a\n"
    "    equations: [\"u''' = c*sin(x*u) + v*u'\", \"v' = w*x - u''\", w^3 + w = u + a]\n"
    "  - to: 1.5\n"
    "    equations: [\"u''' = v\", \"v' = u*w\", w = cos(x*b)]\n"
    "  - to: b^2/2\n"
    "    equations: [\"(2 + u^2)*u''' = x\", \"v' = -v*b\", \"w = u'''\"]\n"
    "conditions:\n"
    "  - u(c/4) = 1\n"
    "  - u'(a+) = 2*u'(a-) + v(a)^2\n"
    "  - u(0.47)*w(0.7) = c\n"
    "  - u'''(b^2/2) = a\n"
    "  - u''(a*c) = v(b)\n"
    "  - integral(u^2*x + c*w) = 3\n"
    "  - integral(u'*v, c, 1.3*a + 0.6) = 1\n"
    "  - v(b^2/2) = u(c/4)*v(1.5)\n"
    "guess: {u: 1 + sin(x), v: exp(-x), w: cos(x)}\n";

static size_t step_size(const hv_solver *solver)
{
    return solver->now.n_data + solver->n_parameters;
}

/* Two pieces a segment, with random coefficients that do not even join up. */
static void open_solver(hv_solver *solver, const char *const *options)
{
    const hv_model *model = model_from(crowded);
    hybvp_error error;
    for (; *options; options += 2)
        REQUIRE_OK(hybvp_problem_set_option(model->problem, options[0], options[1], &error),
                   &error);
    REQUIRE_OK(hv_solver_open(solver, model_of(model->problem)), &solver->fault);
    REQUIRE_OK(hv_start(solver, NULL, 0), &solver->fault);
    REQUIRE_OK(hv_split_all(solver, 2), &solver->fault);
    uint64_t seed = 9;
    for (size_t i = 0; i < solver->now.n_data; i++)
        solver->now.data[i] += 0.01 * noise(&seed);
    REQUIRE_OK(hv_evaluate(solver), &solver->fault);
    REQUIRE_OK(hv_factor(solver), &solver->fault);
}

static void close_solver(hv_solver *solver)
{
    hv_solver_close(solver);
    hybvp_problem_free(solver->model->problem);
}

static void jacobian_matches_differences(void)
{
    const char *const settings[][5] = {
        {NULL}, {"basis", "chebyshev", "nodes", "legendre-lobatto", NULL}, {"points", "15", NULL}};
    for (size_t s = 0; s < 3; s++) {
        hv_solver solver = {0};
        open_solver(&solver, settings[s]);
        size_t rows = solver.n_rows + solver.n_conditions;
        double *zero = calloc(3 * rows, sizeof *zero);
        REQUIRE(zero);
        double *predicted = zero + rows;
        double *behind = predicted + rows;
        hv_save_base(&solver);
        for (size_t column = 0; column < step_size(&solver); column++) {
            const double h = 1e-6;
            memset(solver.step, 0, step_size(&solver) * sizeof(double));
            solver.step[column] = 1;
            hv_predict_residual(&solver, zero, solver.step, predicted);
            CHECK(hv_move(&solver, -h) == SIZE_MAX && hv_evaluate(&solver) == HYBVP_OK);
            memcpy(behind, solver.residual, rows * sizeof *behind);
            CHECK(hv_move(&solver, h) == SIZE_MAX && hv_evaluate(&solver) == HYBVP_OK);
            double worst = 0;
            for (size_t row = 0; row < rows; row++)
                worst = fmax(worst,
                             fabs((solver.residual[row] - behind[row]) / (2 * h) - predicted[row]));
            CHECK_THAT(worst < 2e-7, "setting %zu, column %zu: off by %g", s, column, worst);
        }
        free(zero);
        close_solver(&solver);
    }
}

/* The largest linearised residual after the method's step: in the equations, and in the rest. */
static void take_step(const char *const *options, double left[2], double *parameter)
{
    hv_solver solver = {0};
    open_solver(&solver, options);
    hv_solve_step(&solver, solver.residual, solver.step);
    hv_predict_residual(&solver, solver.residual, solver.step, solver.missed);
    left[0] = left[1] = 0;
    for (size_t p = 0; p < solver.now.n_pieces; p++) {
        const hv_cell *cell = &solver.cells[p];
        for (size_t r = 0; r < cell->stride; r++) {
            double *kind = &left[r >= solver.n_states * cell->table->key.points];
            *kind = fmax(*kind, fabs(solver.missed[cell->rows + r]));
        }
    }
    for (size_t row = 0; row < solver.n_conditions; row++)
        left[1] = fmax(left[1], fabs(solver.missed[solver.n_rows + row]));
    *parameter = solver.step[solver.now.n_data];
    close_solver(&solver);
}

static void every_method_takes_the_same_square_step(void)
{
    const char *const settings[][3] = {{"kernels", "gsl", NULL},
                                       {NULL},
                                       {"kernels", "portable", NULL},
                                       {"method", "cascade", NULL}};
    double parameters[4];
    for (size_t s = 0; s < 4; s++) {
        double left[2];
        take_step(settings[s], left, &parameters[s]);
        CHECK_NEAR(left[0], 0, 1e-11);
        CHECK_NEAR(left[1], 0, 1e-11);
        CHECK_NEAR(parameters[s], parameters[0], 1e-10 * fabs(parameters[0]));
    }
}

static void least_squares_trades_no_condition_or_continuity(void)
{
    const char *const methods[] = {"relative", "cascade"};
    for (size_t m = 0; m < 2; m++) {
        double left[2];
        double parameter = 0;
        take_step((const char *[]){"method", methods[m], "terms", "2", "points", "20", NULL}, left,
                  &parameter);
        CHECK(left[0] > 1e-4);
        CHECK_NEAR(left[1], 0, 1e-11);
    }
}

HV_TESTS(HV_TEST(jacobian_matches_differences), HV_TEST(every_method_takes_the_same_square_step),
         HV_TEST(least_squares_trades_no_condition_or_continuity));
