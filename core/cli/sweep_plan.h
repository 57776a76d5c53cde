/* The cases of a sweep: every combination of its ranges and its table's rows. */
#ifndef HV_CLI_SWEEP_PLAN_H
#define HV_CLI_SWEEP_PLAN_H

#include "core/cli/arguments.h"
#include "core/cli/text.h"

/* A constant that varies. Case i has its value number i / period % count. */
typedef struct hv_varied {
    const char *name;
    size_t count, period;
    bool from_table;
    size_t column;
    double start, stop;
    bool geometric;
} hv_varied;

typedef struct hv_sweep_plan {
    size_t n_varied;
    hv_varied *varied;
    hybvp_table *table;
    size_t n_cases;
    size_t line_length; /* cases along the last range or table, which changes fastest */
} hv_sweep_plan;

/* The plan borrows names from the problem. Release it whatever the outcome. */
bool hv_plan_create(hv_sweep_plan *plan, const hv_arguments *arguments, hybvp_problem *problem);
void hv_plan_release(hv_sweep_plan *plan);

void hv_plan_values(const hv_sweep_plan *plan, size_t index, double *values);

/* The value that lies `share` of the way from one value of a constant to another. */
double hv_varied_between(const hv_varied *varied, double from, double to, double share);

/* As they start a row, "1,0.5,", and as a message gives them, "k = 1, c = 0.5". */
void hv_plan_add_cells(const hv_sweep_plan *plan, const double *values, hv_text *row);
void hv_plan_add_words(const hv_sweep_plan *plan, size_t count, const double *values,
                       hv_text *text);

#endif
