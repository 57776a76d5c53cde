/* Formulas compiled into a list of instructions, each of which runs over a batch of points. */
#ifndef HV_PROGRAM_H
#define HV_PROGRAM_H

#include "core/formula/graph.h"

enum {
    HV_MAX_REGISTERS = 32768 /* intermediate values alive at once */
};

/* What HV_GRAPH_TOO_LARGE means, given HV_MAX_NODES and HV_MAX_REGISTERS. */
#define HV_TOO_LARGE_FORMAT                                                                        \
    "too large with its derivatives: the limit is %d operations, and %d values alive at once"

/* Of the result, then of the two operands. */
typedef struct hv_instruction {
    uint8_t operation;
    uint8_t bank[3];
    uint32_t index[3];
} hv_instruction;

/* One block of `size` bytes with no pointers, so it may be copied: this, the numbers, then the
 * instructions. */
typedef struct hv_program {
    uint32_t size;
    uint32_t n_outputs, n_numbers, n_instructions;
    uint16_t n_registers, n_uniform_registers;
    bool has_zeros; /* outputs that no instruction writes */
    double numbers[];
} hv_program;

/* Banks that the program does not use may be NULL. */
typedef struct hv_inputs {
    size_t count;
    const double *x;      /* [point] */
    const double *slots;  /* [slot * count + point] */
    const double *probes; /* [probe * count + point] */
    const double *parameters;
    const double *constants;
} hv_inputs;

/* The first `count` inputs of a bank. */
typedef struct hv_input_run {
    hv_bank bank;
    size_t count;
} hv_input_run;

/* Both return a program that the graph owns until it next compiles, or NULL with the cause in the
 * graph's state. The Jacobian's outputs are [root * n_inputs + input]. */
const hv_program *hv_compile(hv_graph *graph, size_t n_roots, const hv_node *roots);
const hv_program *hv_compile_jacobian(hv_graph *graph, size_t n_roots, const hv_node *roots,
                                      size_t n_runs, const hv_input_run *runs);

/* The caller frees the copy. NULL without memory, or without a program. */
hv_program *hv_copy_program(const hv_program *program);

/* Take the last program from the graph. The caller frees it. */
hv_program *hv_graph_take_program(hv_graph *graph);

/* outputs[output * count + point]. Allocates nothing and changes nothing else. */
void hv_run(const hv_program *program, const hv_inputs *inputs, double *outputs);

#endif
