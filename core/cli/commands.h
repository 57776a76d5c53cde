/* The program's commands. */
#ifndef HV_CLI_COMMANDS_H
#define HV_CLI_COMMANDS_H

#include "core/cli/arguments.h"

extern const hv_command hv_solve_command, hv_compare_command, hv_check_command, hv_new_command,
    hv_plugins_command, hv_eval_command, hv_sweep_command;

#endif
