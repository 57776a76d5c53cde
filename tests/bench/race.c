/* The stopwatch. Each line of input is a race, with tabs between its fields:
 *     COURSE  SECONDS  SOLVER,KEY=VALUE,...  SOLVER,...
 * Each runner gets a line of output: status, seconds, error, meshes, iterations, pieces, unknowns.
 *
 * Runners take short turns for SECONDS in all, and each one's fastest turn counts: other work on
 * the machine can only add time. With SECONDS 0 there is one turn. */
#include "tests/bench/runner.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    MAX_RUNNERS = 16,
    MIN_TURNS = 5
};

/* Long enough to warm the caches, short enough to fit between two interruptions. */
static const double TURN_SECONDS = 5e-4;

typedef struct entry {
    const bench_solver *solver;
    void *runner;
    bench_outcome outcome;
    double seconds;
} entry;

static double read_clock(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* The first solve, which is not timed, also prepares the problem. */
static entry enter(bench_course *course, char *settings)
{
    const char *name = strsep(&settings, ",");
    entry result = {.seconds = HUGE_VAL, .outcome.error = HUGE_VAL};
    result.solver = strcmp(name, bench_colnew.name) == 0 ? &bench_colnew : &bench_hybvp;
    if (strcmp(name, result.solver->name) != 0)
        bench_fail("unknown solver", name);
    result.runner = result.solver->create(course);
    while (settings) {
        char *value = strsep(&settings, ",");
        const char *key = strsep(&value, "=");
        result.solver->set(result.runner, key, value ? value : "");
    }
    result.solver->solve(result.runner, &result.outcome);
    return result;
}

/* Processor time, where it is less, leaves out what other programs took from a long turn. */
static void take_turn(entry *racer)
{
    double used = read_clock(CLOCK_PROCESS_CPUTIME_ID);
    double start = read_clock(CLOCK_MONOTONIC);
    double elapsed = 0;
    size_t solves = 0;
    for (; elapsed < TURN_SECONDS; solves++) {
        racer->solver->solve(racer->runner, NULL);
        elapsed = read_clock(CLOCK_MONOTONIC) - start;
    }
    elapsed = fmin(elapsed, read_clock(CLOCK_PROCESS_CPUTIME_ID) - used);
    racer->seconds = fmin(racer->seconds, elapsed / (double)solves);
}

static void race(bench_course *course, double seconds, char *fields)
{
    entry entries[MAX_RUNNERS];
    size_t count = 0;
    while (fields && count < MAX_RUNNERS)
        entries[count++] = enter(course, strsep(&fields, "\t"));
    if (fields)
        bench_fail("too many runners", fields);
    double end = read_clock(CLOCK_MONOTONIC) + seconds;
    for (int turn = 0; turn < (seconds > 0 ? MIN_TURNS : 1) || read_clock(CLOCK_MONOTONIC) < end;
         turn++)
        for (size_t i = 0; i < count; i++)
            if (isfinite(entries[i].outcome.error))
                take_turn(&entries[i]);
    for (size_t i = 0; i < count; i++) {
        const bench_outcome *outcome = &entries[i].outcome;
        printf("%s %g %g %g %g %g %g\n", outcome->status, entries[i].seconds, outcome->error,
               outcome->meshes, outcome->iterations, outcome->pieces, outcome->unknowns);
        entries[i].solver->destroy(entries[i].runner);
    }
    (void)fflush(stdout);
}

int main(void)
{
    bench_course *course = bench_allocate(1, sizeof *course);
    char *line = NULL;
    size_t size = 0;
    while (getline(&line, &size, stdin) > 0) {
        line[strcspn(line, "\n")] = '\0';
        char *fields = line;
        bench_course_read(course, strsep(&fields, "\t"));
        if (!fields)
            bench_fail("a race needs its seconds", line);
        double seconds = bench_number(strsep(&fields, "\t"));
        race(course, seconds, fields);
    }
    free(line);
    free(course);
    return 0;
}
