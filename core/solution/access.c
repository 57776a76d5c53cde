/* What callers may ask of a solution. */
#include "core/solution/solution.h"

#include <math.h>
#include <string.h>

hybvp_status hybvp_solution_status(const hybvp_solution *solution)
{
    return solution->status;
}

const char *hybvp_solution_message(const hybvp_solution *solution)
{
    return solution->message;
}

const char *hybvp_solution_title(const hybvp_solution *solution)
{
    return solution->title;
}

const char *hybvp_solution_method(const hybvp_solution *solution)
{
    return solution->method == HV_CASCADE ? "cascade" : "relative";
}

const char *hybvp_solution_variable(const hybvp_solution *solution)
{
    return solution->variable;
}

double hybvp_solution_figure(const hybvp_solution *solution, hybvp_figure figure)
{
    return (size_t)figure < HV_N_FIGURES ? solution->figures[figure] : NAN;
}

size_t hybvp_solution_n_states(const hybvp_solution *solution)
{
    return solution->n_states;
}

const char *hybvp_solution_state_name(const hybvp_solution *solution, size_t state)
{
    return state < solution->n_states ? solution->states[state].name : NULL;
}

size_t hybvp_solution_state_order(const hybvp_solution *solution, size_t state)
{
    return state < solution->n_states ? solution->states[state].order : 0;
}

size_t hybvp_solution_n_slots(const hybvp_solution *solution)
{
    return solution->n_slots;
}

const char *hybvp_solution_slot_name(const hybvp_solution *solution, size_t slot)
{
    return slot < solution->n_slots ? solution->slot_names[slot] : NULL;
}

size_t hybvp_solution_n_parameters(const hybvp_solution *solution)
{
    return solution->n_parameters;
}

const char *hybvp_solution_parameter_name(const hybvp_solution *solution, size_t parameter)
{
    return parameter < solution->n_parameters ? solution->parameter_names[parameter] : NULL;
}

const double *hybvp_solution_parameters(const hybvp_solution *solution)
{
    return solution->parameters;
}

size_t hybvp_solution_n_segments(const hybvp_solution *solution)
{
    return solution->n_segments;
}

const double *hybvp_solution_breakpoints(const hybvp_solution *solution)
{
    return solution->breakpoints;
}

void hybvp_solution_span(const hybvp_solution *solution, double *from, double *to)
{
    *from = solution->pieces[0].from;
    *to = solution->pieces[solution->n_pieces - 1].to;
}

double hybvp_solution_mesh_point(const hybvp_solution *solution, size_t index)
{
    if (index > solution->n_pieces)
        return NAN;
    return index ? solution->pieces[index - 1].to : solution->pieces[0].from;
}

void hybvp_solution_set_seconds(hybvp_solution *solution, double seconds)
{
    solution->figures[HYBVP_SECONDS] = seconds;
}

int hybvp_solution_matrix_block(const hybvp_solution *solution, size_t index, size_t block[4])
{
    if (index >= solution->n_blocks)
        return 0;
    memcpy(block, solution->blocks[index], sizeof *solution->blocks);
    return 1;
}
