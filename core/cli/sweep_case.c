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

/* A step that changes the solution by more than this share is checked by stepping back, */
static const double SAFE_CHANGE = 0.05;
/* which must return to within this share. */
static const double SAME_SOLUTION = 1e-4;
/* One that changes it by more than this share is halved outright, */
static const double BOLD_CHANGE = 0.3;
/* down to this share of the way: a thin layer that moves changes much in any step. */
static const double BOLD_SHARE = 1.0 / 32;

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

/* An answer that breaks a `require` can still lead to the next. */
static bool solves_the_equations(hybvp_status status)
{
    return status == HYBVP_OK || status == HYBVP_REQUIREMENT_VIOLATED;
}

static bool shorter_step_may_help(hybvp_status status)
{
    bool ran = status == HYBVP_OK || status >= HYBVP_STALLED;
    return ran && status != HYBVP_TOO_LARGE && !hv_interrupted();
}

static hybvp_status set_values(const hv_worker *worker, const double *values, hybvp_error *error)
{
    const hv_sweep_plan *plan = &worker->sweep->plan;
    hybvp_status status = HYBVP_OK;
    for (size_t i = 0; status == HYBVP_OK && i < plan->n_varied; i++)
        status = hybvp_problem_set_constant_value(worker->problem, plan->varied[i].name, values[i],
                                                  error);
    return status;
}

/* *solution is NULL unless it solves the equations. */
static hybvp_status solve_at(const hv_worker *worker, const double *values,
                             const hybvp_solution *guess, hybvp_solution **solution,
                             hybvp_error *error)
{
    *solution = NULL;
    hybvp_status status = set_values(worker, values, error);
    if (status == HYBVP_OK)
        status = hybvp_solve_from(worker->problem, guess, solution, error);
    if (!solves_the_equations(status)) {
        hybvp_solution_free(*solution);
        *solution = NULL;
    }
    return status;
}

static double distance(const hybvp_solution *first, const hybvp_solution *second)
{
    double difference = NAN;
    hybvp_solution_difference(first, second, &difference, NULL);
    return difference;
}

/* A long step may converge on another branch. `share` is the step's share of the way. */
static bool stays_on_branch(const hv_worker *worker, const hybvp_solution *next, double share)
{
    double change = worker->last ? distance(worker->last, next) : 0;
    if (change <= SAFE_CHANGE)
        return true;
    if (change > BOLD_CHANGE && share > BOLD_SHARE)
        return false;
    hybvp_solution *back = NULL;
    solve_at(worker, worker->reached, next, &back, NULL);
    double same = fmax(SAME_SOLUTION, 10 * hybvp_solution_figure(next, HYBVP_TOLERANCE));
    bool returns = back && distance(worker->last, back) <= same;
    hybvp_solution_free(back);
    return returns;
}

static void advance(hv_worker *worker, hybvp_solution *solution, const double *values)
{
    hybvp_solution_free(worker->last);
    worker->last = solution;
    worker->blocked = false;
    copy_values(worker, worker->reached, values);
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
 * Returns whether the target is reached. */
static bool creep(hv_worker *worker)
{
    const hv_sweep_plan *plan = &worker->sweep->plan;
    copy_values(worker, worker->origin, worker->reached);
    double done = 0;
    double step = 0.5;
    for (size_t attempt = 0, successes = 0; attempt < MOST_STEPS && done < 1; attempt++) {
        step = fmin(step, 1 - done);
        for (size_t i = 0; i < plan->n_varied; i++)
            worker->trial[i] = hv_varied_between(&plan->varied[i], worker->origin[i],
                                                 worker->target[i], done + step);
        hybvp_solution *next = NULL;
        hybvp_status status = solve_at(worker, worker->trial, worker->last, &next, NULL);
        if (next && stays_on_branch(worker, next, step)) {
            advance(worker, next, worker->trial);
            done += step;
            step *= ++successes >= 2 ? 2 : 1;
            continue;
        }
        hybvp_solution_free(next);
        if (!shorter_step_may_help(status) || step_is_negligible(worker, step))
            break;
        step /= 2;
        successes = 0;
    }
    return done >= 1;
}

static void note_values(const hv_worker *worker, const char *before, const double *values,
                        const char *after, hv_text *notes)
{
    const hv_sweep_plan *plan = &worker->sweep->plan;
    hv_text_add(notes, "%c%s", HV_NOTE_ALWAYS, before);
    hv_plan_add_words(plan, plan->n_varied, values, notes);
    hv_text_add(notes, "%s\n", after);
}

/* Returns the case's status. If it has a solution, that is the worker's last. */
static hybvp_status reach_target(hv_worker *worker, hv_text *notes, hybvp_error *error)
{
    hybvp_solution *direct = NULL;
    const hybvp_solution *guess = worker->last ? worker->last : worker->sweep->run.guess;
    hybvp_status status = solve_at(worker, worker->target, guess, &direct, error);
    if (direct && stays_on_branch(worker, direct, 1)) {
        advance(worker, direct, worker->target);
        return status;
    }
    if (worker->last && shorter_step_may_help(status) && !behind_the_block(worker)) {
        if (creep(worker)) {
            hybvp_solution_free(direct);
            snprintf(error->message, sizeof error->message, "%s",
                     hybvp_solution_message(worker->last));
            return hybvp_solution_status(worker->last);
        }
        worker->blocked = true;
        copy_values(worker, worker->blocked_at, worker->target);
        note_values(worker, "continuation stopped at ", worker->reached,
                    ", the last value reached: probably a fold or the end of the branch", notes);
    }
    if (direct) {
        note_values(worker, "the rows from ", worker->target, " on follow another branch", notes);
        advance(worker, direct, worker->target);
    }
    return status;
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
    size_t notes_before = batch->notes.size;
    hybvp_error error;
    hybvp_status status = reach_target(worker, &batch->notes, &error);
    if (hv_interrupted()) {
        batch->notes.size = notes_before;
        return false;
    }

    /* Sample points may depend on the constants, which a step back has changed. */
    if (sweep->continuing)
        set_values(worker, worker->target, NULL);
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
