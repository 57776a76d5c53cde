#include "core/cli/plot.h"

#include "core/cli/trace.h"

#include <math.h>
#include <stdlib.h>

/* A gap between a junction's sides is drawn as a jump if it is this share of the curve's range, */
static const double VISIBLE_JUMP = 5e-3;
/* and more than the noise of a constant. */
static const double NOISE = 1e-9;

typedef struct panel_slot {
    size_t slot, state;
} panel_slot;

/* Every slot if there is room; else those below each state's order; else the states alone. */
static size_t choose_slots(const hybvp_solution *solution, size_t room, panel_slot *chosen)
{
    size_t n_states = hybvp_solution_n_states(solution);
    size_t count = SIZE_MAX;
    for (int detail = 2; detail >= 0 && count > room; detail--) {
        count = 0;
        for (size_t state = 0, first = 0; state < n_states; state++) {
            size_t order = hybvp_solution_state_order(solution, state);
            size_t shown = detail == 2 ? order + 1 : detail == 1 && order ? order : 1;
            for (size_t i = 0; i < shown; i++, count++)
                if (count < room)
                    chosen[count] = (panel_slot){first + i, state};
            first += order + 1;
        }
    }
    if (count > room)
        hv_say("--plot: only the first %zu of %zu states are drawn", room, n_states);
    return count < room ? count : room;
}

/* Each jump's place, and its two sides. */
static size_t find_jumps(const hv_curve *curve, double *x, double *sides)
{
    double low = INFINITY;
    double high = -INFINITY;
    for (size_t i = 0; i < curve->count; i++) {
        low = fmin(low, curve->y[i * curve->stride]);
        high = fmax(high, curve->y[i * curve->stride]);
    }
    double least = fmax(VISIBLE_JUMP * (high - low), NOISE * fmax(fabs(low), fabs(high)));
    size_t count = 0;
    for (size_t i = 1; i + 1 < curve->count; i++) {
        double left = curve->y[(i - 1) * curve->stride];
        double right = curve->y[(i + 1) * curve->stride];
        if (!isnan(curve->x[i]) || !(fabs(right - left) > least))
            continue;
        x[count] = curve->x[i - 1];
        sides[2 * count] = left;
        sides[2 * count++ + 1] = right;
    }
    return count;
}

static void add_slot(hv_picture *picture, const hv_trace *trace, panel_slot shown)
{
    hv_panel panel = hv_trace_panel(trace, hybvp_solution_slot_name(trace->solution, shown.slot));
    hv_curve curves[3] = {{NULL, HV_LINE, shown.state, trace->count, trace->n_slots, trace->x,
                           trace->values + shown.slot}};
    double x[HV_MOST_JUNCTIONS_MARKED];
    double sides[2 * HV_MOST_JUNCTIONS_MARKED];
    size_t n_jumps = panel.n_junctions ? find_jumps(curves, x, sides) : 0;
    /* A sample on a junction takes the left side, so that one is filled. */
    curves[1] = (hv_curve){NULL, HV_DOTS, shown.state, n_jumps, 2, x, sides};
    curves[2] = (hv_curve){NULL, HV_RINGS, shown.state, n_jumps, 2, x, sides + 1};
    panel.n_curves = n_jumps ? 3 : 1;
    panel.curves = curves;
    hv_picture_add(picture, &panel);
}

/* The title, after the status of a solution that has not converged. */
static char *marked_title(const char *title, const hybvp_solution *solution)
{
    hybvp_status status = hybvp_solution_status(solution);
    if (status == HYBVP_OK)
        return hv_format("%s", title);
    return hv_format("NOT SOLVED (%s): %s", hybvp_status_name(status), title);
}

bool hv_plot_solution(const hv_output *output, const char *title, const hybvp_solution *solution,
                      hybvp_problem *problem)
{
    size_t n_error_panels = problem && hybvp_problem_has_exact(problem);
    panel_slot chosen[HV_MOST_PANELS] = {0};
    size_t count = choose_slots(solution, HV_MOST_PANELS - n_error_panels, chosen);
    hv_trace trace;
    hv_trace_take(&trace, solution);
    hv_picture picture;
    char *heading = marked_title(title, solution);
    hv_picture_begin(&picture, output, heading, count + n_error_panels, count > 3 ? 0.5 : 0.45);
    free(heading);
    for (size_t i = 0; i < count; i++)
        add_slot(&picture, &trace, chosen[i]);
    if (n_error_panels)
        hv_trace_add_errors(&trace, problem, "", &picture);
    hv_trace_release(&trace);
    return hv_picture_finish(&picture);
}

static void add_matrix(hv_picture *picture, const hybvp_solution *solution, size_t colour)
{
    size_t block[4];
    size_t n_blocks = 0;
    while (hybvp_solution_matrix_block(solution, n_blocks, block))
        n_blocks++;
    /* Four corners and a break for each. */
    size_t count = 5 * n_blocks;
    double *x = hv_allocate(2 * count, sizeof *x);
    double *y = x + count;
    for (size_t i = 0; i < count; i++) {
        size_t corner = i % 5;
        hybvp_solution_matrix_block(solution, i / 5, block);
        x[i] = corner == 4 ? NAN : (double)(block[1] + (corner == 1 || corner == 2 ? block[3] : 0));
        y[i] = (double)(block[0] + (corner >= 2 ? block[2] : 0));
    }
    char *label = n_blocks
                      ? hv_format("%s: unknowns (%.3g%% filled)", hybvp_solution_method(solution),
                                  100 * hybvp_solution_figure(solution, HYBVP_MATRIX_FILL))
                      : hv_format("%s: no matrix", hybvp_solution_method(solution));
    hv_curve curve = {NULL, HV_AREAS, colour, count, 1, x, y};
    hv_picture_add(picture, &(hv_panel){.x_label = label,
                                        .y_label = "equations",
                                        .matrix = true,
                                        .n_curves = 1,
                                        .curves = &curve});
    free(label);
    free(x);
}

bool hv_plot_comparison(const hv_output *output, const char *title,
                        const hybvp_solution *const solutions[2], hybvp_problem *problem)
{
    hv_picture picture;
    hv_picture_begin(&picture, output, title, 4, 0.7);
    for (size_t i = 0; i < 2; i++) {
        hv_trace trace;
        hv_trace_take(&trace, solutions[i]);
        char *prefix = hv_format("%s%s: ", hybvp_solution_method(solutions[i]),
                                 hybvp_solution_status(solutions[i]) ? " (NOT SOLVED)" : "");
        hv_trace_add_errors(&trace, problem, prefix, &picture);
        free(prefix);
        hv_trace_release(&trace);
    }
    for (size_t i = 0; i < 2; i++)
        add_matrix(&picture, solutions[i], i);
    return hv_picture_finish(&picture);
}
