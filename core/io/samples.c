#include "core/io/samples.h"

#include "core/io/limits.h"
#include "core/support/c_locale.h"

#include <math.h>
#include <stdlib.h>

/* A last iterate with a free end may not reach every point, and must still be written. */
static hybvp_status take_samples(const hybvp_solution *solution, size_t count, const double *x,
                                 double *values, hybvp_error *error)
{
    bool converged = solution->status == HYBVP_OK;
    for (size_t i = 0; i < count; i++) {
        double *row = values + i * solution->n_slots;
        hybvp_status status =
            hybvp_solution_evaluate(solution, x[i], HYBVP_LEFT, row, converged ? error : NULL);
        if (status != HYBVP_OK && converged)
            return status;
        for (size_t slot = 0; status != HYBVP_OK && slot < solution->n_slots; slot++)
            row[slot] = NAN;
    }
    return HYBVP_OK;
}

hybvp_status hv_write_sampled(hv_result_writer write, const hybvp_solution *solution, size_t count,
                              const double *x, char **text, hybvp_error *error)
{
    size_t n_columns = solution->n_slots + 1;
    if (count > HV_MAX_SAMPLE_VALUES / n_columns)
        return hv_fail(error, HYBVP_BAD_INPUT,
                       "%zu samples of %zu columns are more than the limit of %d values", count,
                       n_columns, HV_MAX_SAMPLE_VALUES);
    double *values = calloc(count * solution->n_slots + 1, sizeof *values);
    if (!values)
        return hv_no_memory(error);
    hv_buffer written = {0};
    hybvp_status status = take_samples(solution, count, x, values, error);
    if (status == HYBVP_OK) {
        locale_t previous = hv_c_locale_enter();
        write(&written, solution, &(hv_samples){count, x, values});
        hv_c_locale_leave(previous);
    }
    free(values);
    if (written.failed) {
        free(written.bytes);
        return hv_no_memory(error);
    }
    if (status == HYBVP_OK)
        *text = written.bytes;
    return status;
}

void hybvp_text_free(char *text)
{
    free(text);
}
