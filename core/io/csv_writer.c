/* Samples as CSV. Names are identifiers, which need no quotes and start no spreadsheet formula. */
#include "core/io/number.h"
#include "core/io/samples.h"

static void write_csv(hv_buffer *text, const hybvp_solution *solution, const hv_samples *samples)
{
    hv_buffer_append_text(text, solution->variable);
    for (size_t slot = 0; slot < solution->n_slots; slot++) {
        hv_buffer_append_text(text, ",");
        hv_buffer_append_text(text, solution->slot_names[slot]);
    }
    hv_buffer_append_text(text, "\n");
    for (size_t i = 0; i < samples->count && !text->failed; i++) {
        hv_append_number(text, samples->x[i]);
        for (size_t slot = 0; slot < solution->n_slots; slot++) {
            hv_buffer_append_text(text, ",");
            hv_append_number(text, samples->values[i * solution->n_slots + slot]);
        }
        hv_buffer_append_text(text, "\n");
    }
}

hybvp_status hybvp_solution_to_csv(const hybvp_solution *solution, size_t n_samples,
                                   const double *x, char **text, hybvp_error *error)
{
    return hv_write_sampled(write_csv, solution, n_samples, x, text, error);
}
