/* Running a program. Registers lie on the stack; a batch too long for them is taken in parts. */
#include "core/formula/program.h"

#include <math.h>
#include <string.h>

enum {
    SMALL_SCRATCH = 3072,  /* doubles: fits a first-level cache */
    SMALL_REGISTERS = 128, /* with more, the parts would be too short to pay for an instruction */
    LARGE_SCRATCH = HV_MAX_REGISTERS
};

/* Two doubles at any address. Every 64-bit processor has vectors this wide. */
typedef double pair __attribute__((vector_size(2 * sizeof(double)), aligned(8), may_alias));

#define INLINE static inline __attribute__((always_inline))

INLINE pair apply_to_pair(hv_operation operation, pair a, pair b)
{
    switch (operation) {
    case HV_ADD:
        return a + b;
    case HV_SUBTRACT:
        return a - b;
    case HV_MULTIPLY:
        return a * b;
    case HV_DIVIDE:
        return a / b;
    case HV_NEGATE:
        return -a;
    default:
        return a;
    }
}

/* An instruction's arrays. A step is 1, or 0 if uniform. The result may be an operand. */
typedef struct operands {
    double *result;
    const double *a, *b;
    size_t a_step, b_step, count;
} operands;

/* Inlined with the operation and the steps known, this is one tight loop. */
INLINE void arithmetic_loop(hv_operation operation, operands of, size_t a_step, size_t b_step)
{
    const pair a_uniform = {of.a[0], of.a[0]};
    const pair b_uniform = {of.b[0], of.b[0]};
    size_t i = 0;
#pragma GCC unroll 2
    for (; i + 2 <= of.count; i += 2)
        *(pair *)(of.result + i) =
            apply_to_pair(operation, a_step ? *(const pair *)(of.a + i) : a_uniform,
                          b_step ? *(const pair *)(of.b + i) : b_uniform);
    if (i < of.count)
        of.result[i] = hv_apply(operation, of.a[i * a_step], of.b[i * b_step]);
}

INLINE void arithmetic(hv_operation operation, operands of)
{
    if (!of.a_step)
        arithmetic_loop(operation, of, 0, 1);
    else if (!of.b_step)
        arithmetic_loop(operation, of, 1, 0);
    else
        arithmetic_loop(operation, of, 1, 1);
}

static void call_function(hv_operation operation, operands of)
{
    const hv_function *function = hv_function_of(operation);
    if (function->unary) {
        for (size_t i = 0; i < of.count; i++)
            of.result[i] = function->unary(of.a[i]);
    } else {
        for (size_t i = 0; i < of.count; i++)
            of.result[i] = function->binary(of.a[i * of.a_step], of.b[i * of.b_step]);
    }
}

INLINE void run_over_points(hv_operation operation, operands of)
{
    switch (operation) {
    case HV_ADD:
        arithmetic(HV_ADD, of);
        break;
    case HV_SUBTRACT:
        arithmetic(HV_SUBTRACT, of);
        break;
    case HV_MULTIPLY:
        arithmetic(HV_MULTIPLY, of);
        break;
    case HV_DIVIDE:
        arithmetic(HV_DIVIDE, of);
        break;
    case HV_NEGATE:
        arithmetic_loop(HV_NEGATE, of, 1, 1);
        break;
    case HV_COPY:
        arithmetic_loop(HV_COPY, of, 1, 1);
        break;
    default:
        call_function(operation, of);
    }
}

/* Value `index` of a bank starts at start[bank] + index * stride[bank], plus the part's first
 * point if it is stored for the whole batch. */
typedef struct banks {
    const double *start[HV_N_BANKS];
    size_t stride[HV_N_BANKS];
} banks;

INLINE const double *locate(const banks *memory, const hv_instruction *instruction, int operand)
{
    uint8_t bank = instruction->bank[operand];
    return memory->start[bank] + instruction->index[operand] * memory->stride[bank];
}

static void run_part(const hv_program *program, const banks *memory, size_t count)
{
    const hv_instruction *instruction = (const void *)(program->numbers + program->n_numbers);
    for (uint32_t i = 0; i < program->n_instructions; i++, instruction++) {
        hv_operation operation = (hv_operation)instruction->operation;
        operands of = {.result = (double *)locate(memory, instruction, 0),
                       .a = locate(memory, instruction, 1),
                       .b = locate(memory, instruction, 2),
                       .a_step = instruction->bank[1] > HV_BANK_PARAMETER,
                       .b_step = instruction->bank[2] > HV_BANK_PARAMETER,
                       .count = count};
        if (count > 1 && (of.a_step || of.b_step)) {
            run_over_points(operation, of);
            continue;
        }
        of.result[0] = hv_apply(operation, of.a[0], of.b[0]);
        if (count > 1 && instruction->bank[0] != HV_BANK_UNIFORM_REGISTER)
            arithmetic_loop(HV_COPY, (operands){of.result, of.result, of.result, 0, 0, count}, 0,
                            0);
    }
}

static void move_to_next_part(banks *memory, size_t length)
{
    static const hv_bank whole_batch[] = {HV_BANK_UNIFORM_OUTPUT, HV_BANK_VARIABLE, HV_BANK_SLOT,
                                          HV_BANK_PROBE, HV_BANK_OUTPUT};
    for (size_t i = 0; i < sizeof whole_batch / sizeof *whole_batch; i++)
        if (memory->start[whole_batch[i]])
            memory->start[whole_batch[i]] += length;
}

INLINE void run_in(const hv_program *program, const hv_inputs *inputs, const double *outputs,
                   const double *scratch, size_t scratch_size)
{
    size_t n = inputs->count;
    size_t room = scratch_size - program->n_uniform_registers;
    size_t part = n * program->n_registers > room ? room / program->n_registers : n;
    /* In the order of hv_bank. */
    banks memory = {{scratch + room, outputs, program->numbers, inputs->constants,
                     inputs->parameters, inputs->x, inputs->slots, inputs->probes, scratch,
                     outputs},
                    {1, n, 1, 1, 1, n, n, n, part, n}};
    for (; n > part; n -= part) {
        run_part(program, &memory, part);
        move_to_next_part(&memory, part);
    }
    run_part(program, &memory, n);
}

__attribute__((noinline)) static void run_large(const hv_program *program, const hv_inputs *inputs,
                                                double *outputs)
{
    double scratch[LARGE_SCRATCH];
    run_in(program, inputs, outputs, scratch, LARGE_SCRATCH);
}

void hv_run(const hv_program *program, const hv_inputs *inputs, double *outputs)
{
    if (!inputs->count)
        return;
    if (program->has_zeros)
        memset(outputs, 0, program->n_outputs * inputs->count * sizeof *outputs);
    if (program->n_registers + program->n_uniform_registers > SMALL_REGISTERS) {
        run_large(program, inputs, outputs);
        return;
    }
    double scratch[SMALL_SCRATCH];
    run_in(program, inputs, outputs, scratch, SMALL_SCRATCH);
}
