#include "core/cli/signals.h"

#include "core/cli/message.h"

#include <dlfcn.h>
#include <link.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* `timeout` and `mpirun` send one request twice; a person's second comes later than this. */
static const double SECOND_INTERRUPT_DELAY = 0.5;

static const struct {
    int number;
    const char *words;
} crashes[] = {
    {SIGSEGV, "crashed (invalid memory access or stack overflow)"},
    {SIGBUS, "crashed (bus error)"},
    {SIGFPE, "crashed (arithmetic fault, such as an integer division by zero)"},
    {SIGILL, "crashed (illegal instruction)"},
    {SIGTRAP, "crashed (trap)"},
    {SIGABRT, "crashed (abort or failed assertion)"},
};
enum {
    N_CRASHES = sizeof crashes / sizeof *crashes
};

/* A solve's own threads watch nothing, and fall back on the main thread's problem. */
static _Thread_local const hybvp_problem *watched;
static const hybvp_problem *_Atomic watched_by_main;
static _Thread_local bool is_main_thread;
static const struct link_map *last_library; /* whatever is loaded after it is being listed */
static _Atomic double interrupted_at;

/* The libraries that a plugin brings with it end in a version. */
static const char *listed_plugin(void)
{
    const char *name = NULL;
    for (const struct link_map *map = last_library; map && (map = map->l_next);) {
        const char *suffix = strrchr(map->l_name, '.');
        name = suffix && strcmp(suffix, ".so") == 0 ? map->l_name : name;
    }
    return name;
}

static size_t append(char *line, size_t used, size_t size, const char *text)
{
    for (; *text && used < size; text++)
        line[used++] = *text;
    return used;
}

/* Safe in a signal handler. */
static bool blame_running_plugin(const char *deed)
{
    const hybvp_problem *problem = watched ? watched : watched_by_main;
    const char *plugin = problem ? hybvp_problem_running_plugin(problem) : listed_plugin();
    if (!plugin)
        return false;
    char line[2048];
    size_t used = 0;
    const char *parts[] = {"hybvp: plugin ", plugin, " ", deed};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        used = append(line, used, sizeof line - 1, parts[i]);
    line[used] = '\0';
    hv_make_printable(line);
    line[used++] = '\n';
    return write(STDERR_FILENO, line, used) != 0;
}

static void die_of(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void on_crash(int number)
{
    for (size_t i = 0; i < N_CRASHES; i++)
        if (crashes[i].number == number)
            blame_running_plugin(crashes[i].words);
    die_of(number);
}

/* A plugin's exit(0) must not pass for convergence. */
static void on_exit_call(void)
{
    if (blame_running_plugin("called exit; it should return HYBVP_FATAL instead"))
        _Exit(HV_EXIT_NOT_SOLVED);
}

static void on_interrupt(int number)
{
    double now = hv_now();
    if (!hv_interrupted())
        interrupted_at = now;
    else if (now - interrupted_at > SECOND_INTERRUPT_DELAY)
        die_of(number);
}

static void handle(int number, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_flags = flags};
    action.sa_handler = handler;
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void hv_signals_install(void)
{
    is_main_thread = true;
    for (size_t i = 0; i < N_CRASHES; i++)
        handle(crashes[i].number, on_crash, SA_ONSTACK);
    handle(SIGPIPE, SIG_IGN, 0);
    handle(SIGXFSZ, SIG_IGN, 0);
    atexit(on_exit_call);
}

void hv_signals_watch(const hybvp_problem *problem)
{
    /* After a stack overflow the handler needs a stack of its own. */
    static _Thread_local char spare_stack[64 * 1024];
    stack_t present;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE))
        sigaltstack(&(stack_t){.ss_sp = spare_stack, .ss_size = sizeof spare_stack}, NULL);
    watched = problem;
    if (is_main_thread)
        watched_by_main = problem;
}

void hv_signals_watch_listing(bool listing)
{
    struct link_map *map = NULL;
    void *program = listing ? dlopen(NULL, RTLD_NOW) : NULL;
    if (program && dlinfo(program, RTLD_DI_LINKMAP, &map) == 0)
        while (map->l_next)
            map = map->l_next;
    last_library = map;
}

void hv_signals_defer_interrupts(void)
{
    static const int requests[] = {SIGINT, SIGTERM};
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        struct sigaction present;
        if (sigaction(requests[i], NULL, &present) == 0 && present.sa_handler != SIG_IGN)
            handle(requests[i], on_interrupt, SA_RESTART);
    }
}

bool hv_interrupted(void)
{
    return interrupted_at > 0;
}

double hv_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
