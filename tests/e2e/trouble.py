"""y'' = k^2 y with y(0) = 1 and y'(1) = 0, so y(1) = 1 / cosh(k): as formulas, and as a plugin
that misbehaves in the way that the variable TROUBLE names, once k reaches TROUBLE_FROM."""
import os
from pathlib import Path

from harness import build_plugin

FORMULAS = """\
constants: {k: 1, length: 1}
states: {y: 2}
segments:
  - {from: 0, to: length, equations: ["y'' = k^2 * y"]}
conditions: [y(0) = 1, y'(length) = 0]
"""

PLUGIN = r"""
#include <hybvp/plugin.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static pthread_t loading_thread;
static int asked(const char *trouble)
{
    return getenv("TROUBLE") && strcmp(getenv("TROUBLE"), trouble) == 0;
}
__attribute__((constructor)) static void load(void)
{
    loading_thread = pthread_self();
    if (asked("load"))
        abort();
}
static int descend(volatile char *above)
{
    volatile char frame[1024] = {above[0]};
    return above[0] ? descend(frame) + frame[1] : 0;
}
/* Each of two ranks leaves a file, and waits for the other's. */
static int meet(void)
{
    int rank = atoi(getenv("OMPI_COMM_WORLD_RANK"));
    const char *own = rank ? "rank-1" : "rank-0", *other = rank ? "rank-0" : "rank-1";
    if (access(own, F_OK) == 0)
        return 1;
    fclose(fopen(own, "w"));
    for (int tries = 0; tries < 60000 && access(other, F_OK) != 0; tries++)
        usleep(1000);
    return access(other, F_OK) == 0;
}
static int32_t residual(const hybvp_batch *batch, double *out)
{
    double k = batch->constants[0];
    if (getenv("TROUBLE") && k >= atof(getenv("TROUBLE_FROM"))) {
        int in_first_thread = pthread_equal(pthread_self(), loading_thread);
        if (asked("null"))
            *(volatile int *)batch->instance = 1;
        if (asked("overflow") || (asked("overflow in a job") && !in_first_thread))
            descend("1");
        if (asked("overflow in a job"))
            usleep(1000);
        if (asked("meet") && !meet())
            return HYBVP_FATAL;
        if (asked("exit"))
            exit(0);
        if (asked("print"))
            puts("debugging");
        if (asked("interrupt"))
            raise(SIGINT);
        if (asked("kill"))
            raise(SIGKILL);
        if (asked("fatal")) {
            snprintf(batch->message, batch->message_size, "out of \033[2J range");
            return HYBVP_FATAL;
        }
    }
    for (size_t i = 0; i < batch->n_points; i++)
        out[i] = hybvp_slot(batch, 2)[i] - k * k * hybvp_slot(batch, 0)[i];
    return HYBVP_DONE;
}
static const hybvp_plugin_state states[] = {{"y", 2}};
static const hybvp_plugin_constant constants[] = {{"k", 2.5, "rate of decay"}};
const hybvp_plugin hybvp_plugin_descriptor = {
    HYBVP_PLUGIN_HEADER, .name = "decay", .equations = "y'' = k^2 y", .n_states = 1,
    .states = states, .n_constants = 1, .constants = constants, .residual = residual};
"""


def write_problem(folder: Path) -> Path:
    """Build decay.so in the folder, and return a problem file that uses it."""
    (folder / "decay.c").write_text(PLUGIN)
    build_plugin(folder / "decay.c", folder / "decay.so")
    problem = folder / "decay.yaml"
    problem.write_text(FORMULAS.replace("""equations: ["y'' = k^2 * y"]""", "plugin: ./decay.so"))
    return problem


def many_segments(count: int) -> str:
    """The line from (0, 0) to (count, 1)."""
    return (f"states: {{y: 2}}\nconditions: [y(0) = 0, y({count}) = 1]\n"
            "segments:\n  - {from: 0, to: 1, equations: &e [y'' = 0]}\n"
            + "".join(f"  - {{to: {i + 1}, equations: *e}}\n" for i in range(1, count)))


def environment(trouble: str, start: float = 0) -> dict[str, str]:
    return os.environ | {"TROUBLE": trouble, "TROUBLE_FROM": str(start)}
