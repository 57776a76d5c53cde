/* hybvp sweep */
#include "core/cli/commands.h"
#include "core/cli/load.h"
#include "core/cli/signals.h"
#include "core/cli/sweep_ledger.h"
#include "core/cli/sweep_ranks.h"
#include "core/cli/sweep_row.h"

enum {
    MOST_JOBS = 1024,
    MOST_POINTS = 100000,
    POINTS_FOR_A_PLOT = 3 /* when there is nothing else to draw */
};

/* Each job and rank reads the inputs for itself, which a pipe does not allow. */
static bool can_read_again(const char *path)
{
    struct stat file;
    return !path || stat(path, &file) != 0 || S_ISREG(file.st_mode) ||
           HV_REFUSE("%s is not a regular file, which --jobs and --mpi need", path);
}

static bool check_options(hv_sweep *sweep)
{
    const hv_arguments *arguments = sweep->run.arguments;
    const char *const *value = arguments->value;
    sweep->continuing = value[HV_OPT_CONTINUE] != NULL;
    sweep->n_jobs = 1;
    if (!hv_arguments_count(arguments, HV_OPT_JOBS, MOST_JOBS, &sweep->n_jobs))
        return false;
    if (sweep->run.points.count > MOST_POINTS)
        return HV_REFUSE("a sweep takes at most %d sample points", MOST_POINTS);
    if (value[HV_OPT_MPI])
        return can_read_again(hv_input_path(arguments)) && can_read_again(value[HV_OPT_TABLE]) &&
               can_read_again(value[HV_OPT_GUESS]);
    return sweep->n_jobs == 1 || can_read_again(hv_input_path(arguments));
}

static bool load_cases(hv_sweep *sweep)
{
    hv_run *run = &sweep->run;
    if (!check_options(sweep) || !hv_run_load(run) ||
        !hv_plan_create(&sweep->plan, run->arguments, run->problem))
        return false;
    if (run->arguments->value[HV_OPT_PLOT] && run->points.count == 0 &&
        !hybvp_problem_parameter_name(run->problem, 0))
        run->points.count = POINTS_FOR_A_PLOT;
    size_t n_tasks = sweep->plan.n_cases / (sweep->continuing ? sweep->plan.line_length : 1);
    sweep->n_jobs = sweep->n_jobs < n_tasks ? sweep->n_jobs : n_tasks;
    return hv_row_name_columns(sweep);
}

/* The ranks after the first have no outputs. */
static bool load_as_follower(hv_sweep *sweep)
{
    hv_signals_defer_interrupts();
    return hv_sampling_parse(&sweep->run.points, sweep->run.arguments) && load_cases(sweep);
}

static bool load_as_leader(hv_sweep *sweep)
{
    const hv_arguments *arguments = sweep->run.arguments;
    const char *csv = arguments->value[HV_OPT_CSV];
    if (!hv_run_open(&sweep->run, arguments, csv ? csv : "-"))
        return false;
    if (arguments->value[HV_OPT_RESUME] && sweep->run.csv.kind != HV_OUTPUT_FILE)
        return HV_REFUSE("--resume needs --csv FILE, the file that holds the rows so far");
    return load_cases(sweep);
}

static hv_exit conclude(const hv_sweep *sweep, const hv_ledger *ledger)
{
    size_t n_cases = sweep->plan.n_cases;
    if (ledger->n_written < n_cases) {
        hv_say("interrupted after %zu of %zu cases%s", ledger->n_written, n_cases,
               sweep->run.csv.kind == HV_OUTPUT_FILE ? "; --resume does the rest" : "");
        return HV_EXIT_NOT_SOLVED;
    }
    bool drawn = !sweep->run.plot.kind || hv_sweep_plot(sweep, &ledger->rows);
    bool all = ledger->n_converged == n_cases;
    if (hv_run_may_print(&sweep->run)) {
        printf("%zu of %zu case%s converged", ledger->n_converged, n_cases, hv_plural(n_cases));
        printf(sweep->n_kept ? " (%zu kept from before)\n" : "\n", sweep->n_kept);
    } else if (!all) {
        hv_say("%zu of %zu case%s converged", ledger->n_converged, n_cases, hv_plural(n_cases));
    }
    if (!all)
        hv_suggest_check(sweep->run.arguments, sweep->run.problem);
    return !drawn ? HV_EXIT_BAD_INPUT : all ? HV_EXIT_OK : HV_EXIT_NOT_SOLVED;
}

static hv_exit lead(const hv_ranks *ranks, hv_sweep *sweep)
{
    if (!load_as_leader(sweep)) {
        hv_ranks_lead(ranks, sweep, NULL);
        return HV_EXIT_BAD_INPUT;
    }
    hv_ledger ledger;
    bool opened = hv_ledger_open(&ledger, sweep);
    hv_signals_defer_interrupts();
    hv_dealer dealer = hv_ledger_dealer(&ledger);
    bool worked = hv_ranks_lead(ranks, sweep, opened ? &dealer : NULL);
    bool written = hv_ledger_close(&ledger);
    hv_exit outcome = worked && written ? conclude(sweep, &ledger) : HV_EXIT_BAD_INPUT;
    hv_text_release(&ledger.rows);
    return outcome;
}

static hv_exit run_sweep(const hv_arguments *arguments)
{
    hv_sweep sweep = {.run.arguments = arguments};
    hv_ranks ranks = {0};
    hv_exit outcome = HV_EXIT_BAD_INPUT;
    if (!arguments->value[HV_OPT_MPI] || hv_ranks_start(&ranks)) {
        if (ranks.rank == 0)
            outcome = lead(&ranks, &sweep);
        else if (hv_ranks_follow(&ranks, &sweep, load_as_follower))
            outcome = HV_EXIT_OK;
    }
    hv_ranks_finish(&ranks);
    hv_plan_release(&sweep.plan);
    hv_text_release(&sweep.header);
    return hv_run_close(&sweep.run, outcome);
}

const hv_command hv_sweep_command = {
    .name = "sweep",
    .operand = "FILE",
    .bit = HV_FOR_SWEEP,
    .summary = "solve over a range or a table of constants",
    .description = "Solve the problem in FILE for many values of its constants. Writes a CSV row\n"
                   "per case, in order: the constants, status, the parameters and the samples.",
    .example = "hybvp sweep bratu.yaml --vary lambda=0.5:4:36 --continue --at 0.5 --csv bratu.csv",
    .run = run_sweep,
};
