/* How fast must a pendulum start from the bottom to be horizontal after half a second?
 *
 *     cc pendulum.c $(pkg-config --cflags --libs hybvp) -lm -o pendulum */
#include <hybvp/hybvp.h>

#include <math.h>
#include <stdio.h>

/* angle'' + (g / length) sin(angle) = 0 */
static int32_t residual(const hybvp_batch *batch, double *out)
{
    const double *g_over_length = batch->instance;
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = hybvp_slot(batch, 2)[i] + *g_over_length * sin(hybvp_slot(batch, 0)[i]);
    return HYBVP_DONE;
}

static const hybvp_plugin_state states[] = {{"angle", 2}};
static const hybvp_plugin pendulum = {HYBVP_PLUGIN_HEADER, .name = "pendulum", .n_states = 1,
                                      .states = states, .residual = residual};

int main(void)
{
    double g_over_length = 9.81;
    hybvp_problem *problem = NULL;
    hybvp_segment *swing = NULL;
    hybvp_solution *solution = NULL;
    hybvp_error error;
    double slots[3]; /* angle, angle', angle'' */

    int failed = hybvp_problem_create(&problem, &error) ||
                 hybvp_problem_add_state(problem, "angle", 2, &error) ||
                 hybvp_problem_add_segment_between(problem, 0, 0.5, &swing, &error) ||
                 hybvp_segment_set_callbacks(swing, &pendulum, &g_over_length, &error) ||
                 hybvp_problem_add_condition(problem, "angle(0) = 0", &error) ||
                 hybvp_problem_add_condition(problem, "angle(0.5) = pi/2", &error) ||
                 hybvp_solve(problem, &solution, &error) ||
                 hybvp_solution_evaluate(solution, 0, HYBVP_RIGHT, slots, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("%.10f rad/s\n", slots[1]);

    hybvp_solution_free(solution);
    hybvp_problem_free(problem);
    return failed;
}
