/* The hybvp program: finds the command, and gives help. */
#include "core/cli/commands.h"
#include "core/cli/signals.h"
#include "core/cli/suggestion.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static const hv_command *const commands[] = {
    &hv_solve_command,   &hv_compare_command, &hv_check_command, &hv_new_command,
    &hv_plugins_command, &hv_eval_command,    &hv_sweep_command, NULL};

static void print_overview(FILE *stream)
{
    fputs("Usage: hybvp COMMAND [OPTION]...\n"
          "Solve boundary-value problems of hybrid systems.\n\nCommands:\n",
          stream);
    for (const hv_command *const *command = commands; *command; command++)
        fprintf(stream, "  %-8s%-13s%s\n", (*command)->name,
                (*command)->operand ? (*command)->operand : "", (*command)->summary);
    fputs("\n`hybvp COMMAND --help` gives a command's options, `hybvp --version` the version.\n"
          "Exit status: 0 converged, 1 not solved, 2 bad input or usage.\n\n"
          "Example:\n"
          "  hybvp new spring && make -C spring && hybvp solve spring/spring.yaml\n",
          stream);
}

static void print_options(const hv_command *command, bool of_solver, const char *heading)
{
    for (const hv_option *option = hv_option_table; option < hv_option_table + HV_N_OPTIONS;
         option++) {
        if (!(option->commands & command->bit) || (option->solver_key != NULL) != of_solver)
            continue;
        char usage[64];
        snprintf(usage, sizeof usage, "--%s %s", option->name, option->value ? option->value : "");
        printf("%s  %-*s %s\n", heading, command->bit == HV_FOR_SWEEP ? 28 : 21, usage,
               option->help);
        heading = "";
    }
}

static hv_exit print_help(const hv_command *command)
{
    printf("Usage: hybvp %s%s%s%s\n%s\n", command->name, command->operand ? " " : "",
           command->operand ? command->operand : "", command->bit ? " [OPTION]..." : "",
           command->description);
    print_options(command, false, "\nOptions:\n");
    print_options(command, true, "\nSolver options, which override the file's:\n");
    printf("\nExample:\n  %s\n", command->example);
    return HV_EXIT_OK;
}

static const hv_command *find_command(const char *name)
{
    hv_nearest_word suggestion = {.word = name};
    for (const hv_command *const *command = commands; *command; command++) {
        if (strcasecmp((*command)->name, name) == 0)
            return *command;
        hv_suggestion_consider(&suggestion, (*command)->name);
    }
    if (suggestion.nearest)
        hv_say("unknown command '%s'; did you mean '%s'?", name, suggestion.nearest);
    else if (strchr(name, '.'))
        hv_say("unknown command '%s'; did you mean `hybvp solve %s`?", name, name);
    else
        hv_say("unknown command '%s'; see `hybvp --help`", name);
    return NULL;
}

static hv_exit dispatch(char *const *words)
{
    if (strcasecmp(words[0], "--version") == 0) {
        printf("hybvp %s\n", hybvp_version());
        return HV_EXIT_OK;
    }
    bool help = strcasecmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                strcasecmp(words[0], "help") == 0;
    if (help && !words[1]) {
        print_overview(stdout);
        return HV_EXIT_OK;
    }
    const hv_command *command = find_command(words[help]);
    if (!command)
        return HV_EXIT_BAD_INPUT;
    if (help)
        return print_help(command);

    hv_arguments arguments;
    hv_exit outcome = HV_EXIT_BAD_INPUT;
    if (hv_arguments_parse(&arguments, command, words + 1))
        outcome = arguments.help ? print_help(command) : command->run(&arguments);
    hv_arguments_release(&arguments);
    return outcome;
}

/* Else the first file opened would take a closed stream's place, and get its messages. */
static void occupy_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0)
            return;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_overview(stderr);
        return HV_EXIT_BAD_INPUT;
    }
    occupy_closed_streams();
    hv_signals_install();
    hv_exit outcome = dispatch(argv + 1);
    if (fflush(stdout) != 0)
        hv_say("cannot write to standard output: %s", strerror(errno));
    else if (ferror(stdout))
        hv_say("cannot write to standard output");
    return ferror(stdout) ? HV_EXIT_BAD_INPUT : (int)outcome;
}
