/* The library as a guest: under its host's locale, and on several of its threads at once. */
#include "tests/support/harness.h"

#include <ftw.h>
#include <limits.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    N_THREADS = 4,
    N_ROUNDS = 5
};

/* y = sin(1.5 x), with the frequency as an eigenvalue. */
static const char PROBLEM[] = "TITLE: A string\n"
                              "constants: {half: 0.5, slope: 1.5D0}\n"
                              "parameters: {w: 1.4}\n"
                              "states: {y: 2.0}\n"
                              "segments:\n"
                              "  - {from: 0, to: 0.75, equations: &wave [y'' = -2.0*half*w^2*y]}\n"
                              "  - {to: pi/1.5, equations: *wave}\n"
                              "conditions: [y(0) = 0, y'(0) = slope, y(pi/1.5) = 0]\n"
                              "guess: {y: x*(2.1 - x)}\n"
                              "solver: {tolerance: 1.5e-10}\n";

/* One whole use of the library. CUnit is not thread-safe, so the checks come afterwards. */
typedef struct session {
    const char *method;
    const hybvp_solution *guess; /* shared between threads */
    hybvp_status status;
    hybvp_error error;
    hybvp_solution *reopened;
    char *csv;
    double cell;
} session;

static hybvp_status solve(session *use, hybvp_solution **solution)
{
    hybvp_problem *problem = NULL;
    hybvp_error *error = &use->error;
    hybvp_status status = hybvp_problem_create(&problem, error);
    if (status == HYBVP_OK)
        status = hybvp_problem_read_text(problem, "p.yaml", PROBLEM, strlen(PROBLEM), error);
    if (status == HYBVP_OK)
        status = hybvp_problem_set_option(problem, "method", use->method, error);
    if (status == HYBVP_OK)
        status = hybvp_problem_set_constant_value(problem, "half", 0.5, error);
    if (status == HYBVP_OK)
        status = hybvp_solve_from(problem, use->guess, solution, error);
    hybvp_problem_free(problem);
    return status;
}

static void run_session(session *use)
{
    static const char cells[] = "k;c\n0,5;2,25\n";
    const double x[] = {0.25, 1.5};
    hybvp_error *error = &use->error;
    hybvp_solution *solution = NULL;
    hybvp_table *table = NULL;
    char *json = NULL;
    hybvp_status status = solve(use, &solution);
    if (status == HYBVP_OK)
        status = hybvp_solution_to_json(solution, 2, x, &json, error);
    if (status == HYBVP_OK)
        status = hybvp_solution_read_text("r.json", json, strlen(json), &use->reopened, error);
    if (status == HYBVP_OK)
        status = hybvp_solution_to_csv(use->reopened, 2, x, &use->csv, error);
    if (status == HYBVP_OK)
        status = hybvp_table_read_text("t.csv", cells, strlen(cells), &table, error);
    if (status == HYBVP_OK)
        use->cell = hybvp_table_row(table, 0)[1];
    use->status = status;
    hybvp_table_free(table);
    hybvp_text_free(json);
    hybvp_solution_free(solution);
}

static void check_session(session *use)
{
    REQUIRE_OK(use->status, &use->error);
    double values[3];
    REQUIRE_OK(hybvp_solution_evaluate(use->reopened, 1, HYBVP_LEFT, values, NULL), NULL);
    CHECK_NEAR(values[0], sin(1.5), 1e-9);
    CHECK_NEAR(hybvp_solution_parameters(use->reopened)[0], 1.5, 1e-9);
    CHECK_CONTAINS(use->csv, "\n0.25,0.36627");
    CHECK(use->cell == 2.25);
}

static void end_session(session *use)
{
    hybvp_solution_free(use->reopened);
    hybvp_text_free(use->csv);
}

static void *run_rounds(void *sessions)
{
    for (size_t round = 0; round < N_ROUNDS; round++)
        run_session((session *)sessions + round);
    return NULL;
}

static void threads_get_the_same_results_as_one(void)
{
    session first = {.method = "relative"};
    run_session(&first);
    check_session(&first);
    static session sessions[N_THREADS][N_ROUNDS];
    pthread_t threads[N_THREADS];
    for (size_t t = 0; t < N_THREADS; t++) {
        for (size_t round = 0; round < N_ROUNDS; round++)
            sessions[t][round] = (session){.method = round % 2 ? "cascade" : "relative",
                                           .guess = round > 2 ? first.reopened : NULL};
        REQUIRE(pthread_create(&threads[t], NULL, run_rounds, sessions[t]) == 0);
    }
    for (size_t t = 0; t < N_THREADS; t++)
        REQUIRE(pthread_join(threads[t], NULL) == 0);
    for (size_t t = N_THREADS; t-- > 0;) {
        for (size_t round = 0; round < N_ROUNDS; round++) {
            check_session(&sessions[t][round]);
            CU_ASSERT_STRING_EQUAL(sessions[t][round].csv, sessions[0][round].csv);
            end_session(&sessions[t][round]);
        }
    }
    end_session(&first);
}

/* Turkish has a decimal comma, and an I that is no capital i. */
static bool build_turkish_locale(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/host", folder);
    char *command[] = {"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", path, NULL};
    pid_t child = 0;
    int status = 0;
    return posix_spawnp(&child, command[0], NULL, NULL, command, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk)
{
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

static bool prints_a_comma(void)
{
    char text[8];
    snprintf(text, sizeof text, "%.1f", 2.5);
    return strcmp(text, "2,5") == 0;
}

static void the_hosts_locale_changes_nothing(void)
{
    char folder[] = "locale-XXXXXX";
    REQUIRE(mkdtemp(folder));
    CHECK_THAT(build_turkish_locale(folder), "localedef failed; Debian has it in `locales`");
    setenv("LOCPATH", folder, 1);
    CHECK(setlocale(LC_ALL, "host"));
    unsetenv("LOCPATH");
    CHECK(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS) == 0);
    REQUIRE(prints_a_comma());

    session use = {.method = "RELATIVE"};
    run_session(&use);
    check_session(&use);
    double values[3];
    CHECK(hybvp_solution_evaluate(use.reopened, -0.5, HYBVP_LEFT, values, &use.error) != HYBVP_OK);
    CHECK_CONTAINS(use.error.message, "x = -0.5 ");
    end_session(&use);
    threads_get_the_same_results_as_one();
    CHECK(prints_a_comma());
    setlocale(LC_ALL, "C");
}

HV_TESTS(HV_TEST(threads_get_the_same_results_as_one), HV_TEST(the_hosts_locale_changes_nothing));
