#include "core/formula/bounds.h"

#include <math.h>

enum {
    MOST_REGISTERS = 256 /* of each kind */
};

static const hv_range WHOLE_LINE = {-INFINITY, INFINITY};

static hv_range between(double a, double b)
{
    if (a <= b)
        return (hv_range){a, b};
    return b < a ? (hv_range){b, a} : WHOLE_LINE;
}

static hv_range joined(hv_range a, hv_range b)
{
    return (hv_range){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static hv_range magnitude(hv_range a)
{
    hv_range ends = between(fabs(a.low), fabs(a.high));
    return (hv_range){a.low < 0 && a.high > 0 ? 0 : ends.low, ends.high};
}

/* For an operation that is monotone in each operand. */
static inline hv_range at_corners(hv_operation operation, hv_range a, hv_range b)
{
    return joined(between(hv_apply(operation, a.low, b.low), hv_apply(operation, a.high, b.high)),
                  between(hv_apply(operation, a.low, b.high), hv_apply(operation, a.high, b.low)));
}

static hv_range at_ends(hv_operation operation, hv_range a)
{
    return between(hv_apply(operation, a.low, 0), hv_apply(operation, a.high, 0));
}

static bool holds_phase(hv_range a, double phase, double period)
{
    return phase + period * ceil((a.low - phase) / period) <= a.high;
}

static hv_range wave(hv_operation operation, hv_range a, double crest)
{
    if (!(a.high - a.low < 2 * M_PI))
        return (hv_range){-1, 1};
    hv_range ends = at_ends(operation, a);
    return (hv_range){holds_phase(a, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      holds_phase(a, crest, 2 * M_PI) ? 1 : ends.high};
}

static hv_range bound_operation(hv_operation operation, hv_range a, hv_range b)
{
    switch (operation) {
    case HV_COPY:
        return a;
    case HV_ADD:
        return between(a.low + b.low, a.high + b.high);
    case HV_SUBTRACT:
        return between(a.low - b.high, a.high - b.low);
    case HV_MULTIPLY:
    case HV_GUARDED_PRODUCT:
        return at_corners(HV_MULTIPLY, a, b);
    case HV_DIVIDE:
        return b.low > 0 || b.high < 0 ? at_corners(HV_DIVIDE, a, b) : WHOLE_LINE;
    case HV_POWER:
        return a.low >= 0 || (a.high < 0 && b.low == b.high) ? at_corners(HV_POWER, a, b)
                                                             : WHOLE_LINE;
    case HV_ATAN2:
        return (hv_range){-M_PI, M_PI};
    case HV_SIN:
        return wave(HV_SIN, a, M_PI_2);
    case HV_COS:
        return wave(HV_COS, a, 0);
    case HV_TAN:
        return holds_phase(a, M_PI_2, M_PI) ? WHOLE_LINE : at_ends(HV_TAN, a);
    case HV_ABS:
        return magnitude(a);
    case HV_COSH:
        return at_ends(HV_COSH, magnitude(a));
    default:
        return hv_is_binary(operation) ? at_corners(operation, a, b) : at_ends(operation, a);
    }
}

/* Each bank holds either numbers or ranges. */
typedef struct banks {
    const double *numbers[HV_N_BANKS];
    hv_range *ranges[HV_N_BANKS];
} banks;

static inline hv_range operand(const banks *memory, const hv_instruction *instruction, int which)
{
    uint8_t bank = instruction->bank[which];
    uint32_t index = instruction->index[which];
    if (bank < HV_BANK_NUMBER || bank > HV_BANK_PARAMETER)
        return memory->ranges[bank][index];
    return (hv_range){memory->numbers[bank][index], memory->numbers[bank][index]};
}

static bool is_square(const hv_instruction *instruction)
{
    return instruction->operation == HV_MULTIPLY && instruction->bank[1] == instruction->bank[2] &&
           instruction->index[1] == instruction->index[2];
}

double hv_bound(const hv_program *program, const hv_inputs *inputs, hv_range x, hv_range *outputs)
{
    bool fits =
        program->n_registers <= MOST_REGISTERS && program->n_uniform_registers <= MOST_REGISTERS;
    for (uint32_t i = 0; i < program->n_outputs; i++)
        outputs[i] = fits ? (hv_range){0, 0} : WHOLE_LINE;
    if (!fits)
        return INFINITY;

    hv_range registers[2][MOST_REGISTERS];
    banks memory;
    memory.numbers[HV_BANK_NUMBER] = program->numbers;
    memory.numbers[HV_BANK_CONSTANT] = inputs->constants;
    memory.numbers[HV_BANK_PARAMETER] = inputs->parameters;
    memory.ranges[HV_BANK_VARIABLE] = &x;
    memory.ranges[HV_BANK_REGISTER] = registers[0];
    memory.ranges[HV_BANK_UNIFORM_REGISTER] = registers[1];
    memory.ranges[HV_BANK_OUTPUT] = memory.ranges[HV_BANK_UNIFORM_OUTPUT] = outputs;

    double phase = 0;
    const hv_instruction *instruction = (const void *)(program->numbers + program->n_numbers);
    for (uint32_t i = 0; i < program->n_instructions; i++, instruction++) {
        hv_operation operation = (hv_operation)instruction->operation;
        hv_range a = operand(&memory, instruction, 1);
        hv_range b = operand(&memory, instruction, 2);
        if (is_square(instruction))
            a = b = magnitude(a);
        if (operation == HV_SIN || operation == HV_COS || operation == HV_TAN)
            phase = fmax(phase, a.high - a.low);
        memory.ranges[instruction->bank[0]][instruction->index[0]] =
            bound_operation(operation, a, b);
    }
    return phase;
}
