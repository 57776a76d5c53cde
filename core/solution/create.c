/* A solution and all its arrays live in one block. */
#include "core/solution/solution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Hands out consecutive parts of a block. Without a block it only adds up their sizes. */
typedef struct layout {
    char *block;
    size_t size;
    bool overflow;
} layout;

static void *take(layout *parts, size_t count, size_t item_size)
{
    void *part = parts->block ? parts->block + parts->size : NULL;
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, item_size, &bytes) ||
        __builtin_add_overflow(parts->size, bytes, &parts->size))
        parts->overflow = true;
    return part;
}

/* Widest alignment first, so that no padding is needed. */
static void place_arrays(hybvp_solution *solution, layout *parts)
{
    size_t n_slots = solution->n_slots;
    size_t n_parameters = solution->n_parameters;
    solution->parameters = take(parts, n_parameters, sizeof(double));
    solution->scales = take(parts, n_slots + n_parameters, sizeof(double));
    solution->breakpoints = take(parts, solution->n_segments + 1, sizeof(double));
    solution->data = take(parts, solution->n_data, sizeof(double));
    solution->far_field = take(parts, 2 * n_slots, sizeof(double));
    solution->pieces = take(parts, solution->n_pieces, sizeof *solution->pieces);
    solution->blocks = take(parts, solution->n_blocks, sizeof *solution->blocks);
    solution->states = take(parts, solution->n_states, sizeof *solution->states);
    solution->slot_names = take(parts, n_slots, sizeof *solution->slot_names);
    solution->parameter_names = take(parts, n_parameters, sizeof *solution->parameter_names);
}

/* The block is zeroed, so the copy is terminated. */
static const char *place_name(layout *parts, const char *name, size_t n_primes)
{
    size_t length = strlen(name);
    char *copy = take(parts, length + n_primes + 1, 1);
    if (copy) {
        memcpy(copy, name, length + 1);
        memset(copy + length, '\'', n_primes);
    }
    return copy;
}

static void place_names(hybvp_solution *solution, const hv_solution_shape *shape, layout *parts)
{
    solution->title = place_name(parts, shape->title ? shape->title : "", 0);
    solution->variable = place_name(parts, shape->variable, 0);
    size_t first_slot = 0;
    for (size_t s = 0; s < shape->n_states; s++) {
        size_t order = shape->states[s].order;
        for (size_t d = 0; d <= order; d++) {
            const char *name = place_name(parts, shape->states[s].name, d);
            if (parts->block)
                solution->slot_names[first_slot + d] = name;
        }
        if (parts->block)
            solution->states[s] = (hv_state){solution->slot_names[first_slot], order, first_slot};
        first_slot += order + 1;
    }
    for (size_t p = 0; p < shape->n_parameters; p++) {
        const char *name = place_name(parts, shape->parameter_names[p], 0);
        if (parts->block)
            solution->parameter_names[p] = name;
    }
}

static layout lay_out(hybvp_solution *solution, const hv_solution_shape *shape, void *block)
{
    solution->n_states = shape->n_states;
    solution->n_slots = 0;
    for (size_t s = 0; s < shape->n_states; s++)
        solution->n_slots += shape->states[s].order + 1;
    solution->n_parameters = shape->n_parameters;
    solution->n_segments = shape->n_segments;
    solution->n_pieces = shape->n_pieces;
    solution->n_data = shape->n_data;
    solution->n_blocks = shape->n_blocks;

    layout parts = {.block = block, .size = sizeof *solution};
    place_arrays(solution, &parts);
    place_names(solution, shape, &parts);
    return parts;
}

hybvp_status hv_solution_create(const hv_solution_shape *shape, hybvp_solution **out,
                                hybvp_error *error)
{
    hybvp_solution trial;
    layout needed = lay_out(&trial, shape, NULL);
    hybvp_solution *solution = needed.overflow ? NULL : calloc(1, needed.size);
    if (!solution)
        return hv_no_memory(error);
    (void)lay_out(solution, shape, solution);
    for (size_t i = 0; i < HV_N_FIGURES; i++)
        solution->figures[i] = NAN;
    *out = solution;
    return HYBVP_OK;
}

void hybvp_solution_free(hybvp_solution *solution)
{
    free(solution);
}
