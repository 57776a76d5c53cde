/* The table of options, from which both the parser and the help work. */
#ifndef HV_CLI_OPTIONS_H
#define HV_CLI_OPTIONS_H

typedef enum hv_option_id {
    HV_OPT_VARY,
    HV_OPT_TABLE,
    HV_OPT_CONTINUE,
    HV_OPT_JOBS,
    HV_OPT_MPI,
    HV_OPT_RESUME,
    HV_OPT_SET,
    HV_OPT_NO_PLUGINS,
    HV_OPT_GUESS,
    HV_OPT_AT,
    HV_OPT_SAMPLES,
    HV_OPT_JSON,
    HV_OPT_CSV,
    HV_OPT_PLOT,
    HV_OPT_VERBOSE,
    HV_OPT_REPEAT,
    HV_OPT_METHOD,
    HV_OPT_TOLERANCE,
    HV_OPT_TERMS,
    HV_OPT_POINTS,
    HV_OPT_BASIS,
    HV_OPT_NODES,
    HV_OPT_MAX_ITERATIONS,
    HV_OPT_MAX_MESHES,
    HV_OPT_MAX_PIECES,
    HV_OPT_MAX_SECONDS,
    HV_OPT_SCAN_POINTS,
    HV_OPT_THREADS,
    HV_OPT_KERNELS,
    HV_N_OPTIONS
} hv_option_id;

/* The commands that take options, as bits. */
enum {
    HV_FOR_SOLVE = 1,
    HV_FOR_COMPARE = 2,
    HV_FOR_CHECK = 4,
    HV_FOR_EVAL = 8,
    HV_FOR_SWEEP = 16
};

typedef struct hv_option {
    const char *name;
    const char *value; /* as the help shows it; NULL for a switch */
    unsigned commands;
    const char *help;
    const char *solver_key; /* the key of the file's `solver` section that it overrides */
} hv_option;

extern const hv_option hv_option_table[HV_N_OPTIONS];

#endif
