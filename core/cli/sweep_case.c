#include "core/cli/sweep_case.h"

#include "core/cli/signals.h"
#include "core/cli/sweep_row.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Continuation stops when a step fails that is this share of the way between two cases, */
static const double SMALL_SHARE = 1.0 / 256;
/* and changes no constant by more than this share of its value; */
static const double SMALL_CHANGE = 1e-5;
/* or, as near a value of zero, when the step is this share of the way. */
static const double TINY_SHARE = 1e-9;

enum {
    MOST_STEPS = 1000 /* between two cases */
};

void hv_worker_start(hv_worker *worker, const hv_sweep *sweep, hybvp_problem *problem)
{
    size_t n = sweep->plan.n_varied;
    double *values = hv_allocate(5 * n, sizeof *values);
    *worker = (hv_worker){.sweep = sweep,
                          .problem = problem,
                          .target = values,
                          .reached = values + n,
                          .origin = values + 2 * n,
                          .trial = values + 3 * n,
                          .blocked_at = values + 4 * n};
}

void hv_worker_release(hv_worker *worker)
{
    hybvp_solution_free(worker->last);
    free(worker->target);
}

static void copy_values(const hv_worker *worker, double *to, const double *from)
{
    memcpy(to, from, worker->sweep->plan.n_varied * sizeof *to);
}

/* An answer that breaks a `require` still solves the equations, so it can lead to the next. */
static bool on_the_branch(hybvp_status status)
{
    return status == HYBVP_OK || status == HYBVP_REQUIREMENT_VIOLATED;
}

static bool shorter_step_may_help(hybvp_status status)
{
    return status >= HYBVP_STALLED && status != HYBVP_CANCELLED && status != HYBVP_TOO_LARGE &&
           !hv_interrupted();
}

static hybvp_status solve_at(hv_worker *worker, const double *values, hybvp_error *error)
{
    const hv_sweep *sweep = worker->sweep;
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; status == HYBVP_OK && i < sweep->plan.n_varied; i++)
        status = hybvp_problem_set_constant_value(worker->problem, sweep->plan.varied[i].name,
                                                  values[i], error);
    hybvp_solution *solution = NULL;
    if (status == HYBVP_OK)
        status = hybvp_solve_from(worker->problem, worker->last ? worker->last : sweep->run.guess,
                                  &solution, error);
    if (!on_the_branch(status)) {
        hybvp_solution_free(solution);
        return status;
    }
    hybvp_solution_free(worker->last);
    worker->last = solution;
    worker->blocked = false;
    copy_values(worker, worker->reached, values);
    return status;
}

/* Whether the target lies beyond the place where continuation has already stopped. */
static bool behind_the_block(const hv_worker *worker)
{
    if (!worker->blocked)
        return false;
    for (size_t i = 0; i < worker->sweep->plan.n_varied; i++) {
        double ahead = worker->target[i] - worker->reached[i];
        double blocked = worker->blocked_at[i] - worker->reached[i];
        if ((ahead > 0) != (blocked > 0) || (ahead < 0) != (blocked < 0))
            return false;
    }
    return true;
}

static bool step_is_negligible(const hv_worker *worker, double share)
{
    bool small = share <= SMALL_SHARE;
    for (size_t i = 0; small && i < worker->sweep->plan.n_varied; i++)
        small =
            fabs(worker->trial[i] - worker->reached[i]) <= SMALL_CHANGE * fabs(worker->reached[i]);
    return small || share <= TINY_SHARE;
}

/* The whole step has failed: halve it after each failure, and double it after two successes.
 * Returns the status of the last attempt, and whether that reached the target. */
static hybvp_status creep(hv_worker *worker, bool *arrived, hybvp_error *error)
{
    const hv_plan *plan = &worker->sweep->plan;
    copy_values(worker, worker->origin, worker->reached);
    hybvp_status status = HYBVP_OK;
    double done = 0;
    double step = 0.5;
    for (size_t attempt = 0, successes = 0; attempt < MOST_STEPS && done < 1; attempt++) {
        step = fmin(step, 1 - done);
        for (size_t i = 0; i < plan->n_varied; i++)
            worker->trial[i] = hv_varied_between(&plan->varied[i], worker->origin[i],
                                                 worker->target[i], done + step);
        status = solve_at(worker, worker->trial, error);
        if (on_the_branch(status)) {
            done += step;
            step *= ++successes >= 2 ? 2 : 1;
        } else if (shorter_step_may_help(status) && !step_is_negligible(worker, step)) {
            step /= 2;
            successes = 0;
        } else {
            break;
        }
    }
    *arrived = done >= 1;
    return status;
}

static void note_stop(const hv_worker *worker, hv_text *notes)
{
    const hv_plan *plan = &worker->sweep->plan;
    hv_text_add(notes, "%ccontinuation stopped at ", HV_NOTE_ALWAYS);
    hv_plan_add_words(plan, plan->n_varied, worker->reached, notes);
    hv_text_add(notes, ", the last value reached: probably a fold or the end of the branch\n");
}

static hybvp_status reach_target(hv_worker *worker, hv_text *notes, hybvp_error *error)
{
    hybvp_status whole_step = solve_at(worker, worker->target, error);
    if (on_the_branch(whole_step) || !worker->last || !shorter_step_may_help(whole_step) ||
        behind_the_block(worker))
        return whole_step;
    bool arrived = false;
    hybvp_error last_error;
    hybvp_status status = creep(worker, &arrived, &last_error);
    if (arrived && status != HYBVP_OK)
        *error = last_error;
    if (arrived || hv_interrupted())
        return status;
    worker->blocked = true;
    copy_values(worker, worker->blocked_at, worker->target);
    note_stop(worker, notes);
    return whole_step;
}

static void note_case(const hv_worker *worker, hybvp_status status, char *remark, hv_text *notes)
{
    const hv_sweep *sweep = worker->sweep;
    bool verbose = sweep->run.arguments->value[HV_OPT_VERBOSE] != NULL;
    if (!verbose && !remark[0])
        return;
    hv_make_printable(remark);
    hv_text_add(notes, "%c", verbose ? HV_NOTE_ALWAYS : HV_NOTE_FIRST_FEW);
    hv_plan_add_words(&sweep->plan, sweep->plan.n_varied, worker->target, notes);
    hv_text_add(notes, ": %s%s%s\n", hybvp_status_name(status), remark[0] ? ": " : "", remark);
}

bool hv_worker_solve(hv_worker *worker, size_t index, hv_batch *batch)
{
    const hv_sweep *sweep = worker->sweep;
    if (!sweep->continuing || index % sweep->plan.line_length == 0) {
        hybvp_solution_free(worker->last);
        worker->last = NULL;
    }
    hv_plan_values(&sweep->plan, index, worker->target);
    hybvp_error error;
    hybvp_status status = reach_target(worker, &batch->notes, &error);
    if (hv_interrupted())
        return false;

    const hybvp_solution *solution = status == HYBVP_OK ? worker->last : NULL;
    if (hv_row_add(&batch->rows, sweep, worker->problem, worker->target, status, solution,
                   &error) == HYBVP_OK &&
        solution)
        snprintf(error.message, sizeof error.message, "%s", hybvp_solution_message(solution));
    /* Past a stop, which has been reported, failure is no news. */
    if (!worker->blocked || sweep->run.arguments->value[HV_OPT_VERBOSE])
        note_case(worker, status, error.message, &batch->notes);
    if (batch->cases.count++ == 0)
        batch->cases.first = index;
    return true;
}
