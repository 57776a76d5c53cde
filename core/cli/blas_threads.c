/* Keep OpenBLAS on one thread, unless OPENBLAS_NUM_THREADS asks otherwise.
 *
 * While it loads, OpenBLAS starts a thread for each core, and each spins for a tenth of a second:
 * far longer than most solves, and on the cores that a sweep needs. By main it is too late to
 * object, and a variable set earlier is lost when the C library starts. But OpenBLAS counts only
 * the cores that the process may use, so allow it one until the libraries have loaded. */
#include <sched.h>
#include <stdbool.h>
#include <string.h>

#if defined(HAVE_OPENBLAS) && defined(__GLIBC__)

static cpu_set_t allowed_cores;
static bool confined;

static void confine_to_one_core(int argc, char **argv, char **environment)
{
    (void)argc;
    (void)argv;
    static const char setting[] = "OPENBLAS_NUM_THREADS=";
    for (char **entry = environment; *entry; entry++)
        if (strncmp(*entry, setting, sizeof setting - 1) == 0)
            return;

    int core = sched_getcpu();
    if (core < 0 || sched_getaffinity(0, sizeof allowed_cores, &allowed_cores) != 0)
        return;
    cpu_set_t one_core;
    CPU_ZERO(&one_core);
    CPU_SET((size_t)core, &one_core);
    confined = sched_setaffinity(0, sizeof one_core, &one_core) == 0;
}

/* A program's .preinit_array runs before any library's constructors, and its own after them. */
typedef void (*initialiser)(int, char **, char **);
__attribute__((section(".preinit_array"), used)) static const initialiser before_libraries =
    confine_to_one_core;

__attribute__((constructor)) static void restore_cores(void)
{
    if (confined)
        sched_setaffinity(0, sizeof allowed_cores, &allowed_cores);
}

#endif
