/* Writing a solution's samples: what the JSON and the CSV have in common. */
#ifndef HV_SAMPLES_H
#define HV_SAMPLES_H

#include "core/io/buffer.h"
#include "core/solution/solution.h"

typedef struct hv_samples {
    size_t count;
    const double *x;
    const double *values; /* [sample * n_slots + slot] */
} hv_samples;

typedef void (*hv_result_writer)(hv_buffer *text, const hybvp_solution *solution,
                                 const hv_samples *samples);

/* Take the samples, run the writer in the C locale and hand over its text. */
hybvp_status hv_write_sampled(hv_result_writer write, const hybvp_solution *solution, size_t count,
                              const double *x, char **text, hybvp_error *error);

#endif
