/* The threads of a sweep. Each has a problem of its own. */
#include "core/cli/load.h"
#include "core/cli/signals.h"
#include "core/cli/sweep_case.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Cases may turn slow at any point, and those dealt cannot be taken back. */
static const double MOST_AT_ONCE = 128;

typedef struct job {
    const hv_sweep *sweep;
    const hv_dealer *dealer;
    pthread_t thread;
    bool loaded;
} job;

static void empty(hv_batch *batch)
{
    batch->cases.count = batch->rows.size = batch->notes.size = 0;
}

static bool hand_in(const hv_dealer *dealer, hv_batch *batch)
{
    bool go_on = batch->cases.count == 0 || dealer->collect(dealer->context, batch);
    empty(batch);
    return go_on;
}

static bool solve_cases(hv_worker *worker, const hv_dealer *dealer, hv_cases cases, hv_batch *batch)
{
    double handed_in = hv_now();
    bool go_on = true;
    for (size_t index = cases.first; go_on && index < cases.first + cases.count; index++) {
        go_on = hv_worker_solve(worker, index, batch);
        /* A resumed continuation retraces its line, to arrive at the same solution. */
        if (index < worker->sweep->n_kept)
            empty(batch);
        if (go_on && hv_now() - handed_in > dealer->seconds) {
            go_on = hand_in(dealer, batch);
            handed_in = hv_now();
        }
    }
    return hand_in(dealer, batch) && go_on;
}

static void work(const hv_sweep *sweep, const hv_dealer *dealer, hybvp_problem *problem)
{
    /* The cases already fill the cores. */
    const char *const *value = sweep->run.arguments->value;
    if ((sweep->n_jobs > 1 || value[HV_OPT_MPI]) && !value[HV_OPT_THREADS])
        hybvp_problem_set_option_value(problem, "threads", 1, NULL);
    hv_worker worker;
    hv_worker_start(&worker, sweep, problem);
    hv_batch batch = {0};
    hv_cases cases;
    for (size_t wanted = 1; dealer->deal(dealer->context, wanted, &cases);) {
        double start = hv_now();
        if (!solve_cases(&worker, dealer, cases, &batch))
            break;
        double growth = fmin(dealer->seconds / (hv_now() - start), 2);
        wanted = (size_t)fmin(fmax(growth * (double)cases.count, 1), MOST_AT_ONCE);
    }
    hv_text_release(&batch.rows);
    hv_text_release(&batch.notes);
    hv_worker_release(&worker);
}

static void *run_job(void *argument)
{
    job *own = argument;
    hybvp_problem *problem = hv_load_problem(own->sweep->run.arguments);
    own->loaded = problem != NULL;
    if (problem)
        work(own->sweep, own->dealer, problem);
    hv_unload_problem(problem);
    return NULL;
}

bool hv_sweep_work(const hv_sweep *sweep, const hv_dealer *dealer)
{
    job *jobs = hv_allocate(sweep->n_jobs, sizeof *jobs);
    size_t n_started = 0;
    for (; n_started + 1 < sweep->n_jobs; n_started++) {
        jobs[n_started] = (job){.sweep = sweep, .dealer = dealer};
        int fault = pthread_create(&jobs[n_started].thread, NULL, run_job, &jobs[n_started]);
        if (fault) {
            hv_say("warning: running only %zu of %zu jobs: %s", n_started + 1, sweep->n_jobs,
                   strerror(fault));
            break;
        }
    }
    work(sweep, dealer, sweep->run.problem);
    bool ok = true;
    for (size_t i = 0; i < n_started; i++) {
        pthread_join(jobs[i].thread, NULL);
        ok = ok && jobs[i].loaded;
    }
    free(jobs);
    return ok;
}
