#include "core/cli/sweep_resume.h"

#include "core/cli/sweep_case.h"
#include "core/cli/sweep_row.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Another machine may round differently. A result is the same within this share of itself, */
static const double SAME_RESULT = 1e-7;
/* or within this share of the largest in its row. */
static const double SAME_ZERO = 1e-10;

static bool refuse(const hv_sweep *sweep, size_t line, const char *reason)
{
    hv_print_line(stderr,
                  "%s:%zu:1: cannot resume: %s; use the first run's problem and options, or "
                  "another --csv",
                  sweep->run.csv.path, line, reason);
    return false;
}

static bool has_constants_of(const hv_sweep *sweep, size_t index, const char *row)
{
    double *values = hv_allocate(sweep->plan.n_varied, sizeof *values);
    hv_plan_values(&sweep->plan, index, values);
    hv_text cells = {0};
    hv_plan_add_cells(&sweep->plan, values, &cells);
    bool same = strncmp(row, cells.bytes, cells.size) == 0;
    hv_text_release(&cells);
    free(values);
    return same;
}

static bool same_results(size_t count, const double *old, const double *new)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = isfinite(old[i]) ? fmax(largest, fabs(old[i])) : largest;
    for (size_t i = 0; i < count; i++)
        if (old[i] != new[i] && !(isnan(old[i]) && isnan(new[i])) &&
            !(fabs(old[i] - new[i]) <= SAME_RESULT * fabs(old[i]) + SAME_ZERO * largest))
            return false;
    return true;
}

/* The file does not say which problem it is of, so one of its cases is solved again. */
static bool reproduces(const hv_sweep *sweep, size_t index, const char *row)
{
    hv_worker worker;
    hv_worker_start(&worker, sweep, sweep->run.problem);
    hv_batch batch = {0};
    double *old = hv_allocate(2 * sweep->n_results, sizeof *old);
    double *new = old + sweep->n_results;
    bool same = hv_worker_solve(&worker, index, &batch);
    const char *again = batch.rows.bytes;
    bool converged = false;
    same = same && hv_row_read(&row, sweep, &converged, old) &&
           hv_row_read(&again, sweep, &converged, new) && converged &&
           same_results(sweep->n_results, old, new);
    free(old);
    hv_text_release(&batch.rows);
    hv_text_release(&batch.notes);
    hv_worker_release(&worker);
    return same;
}

/* Rows run from `row` to `end`, which follows a newline. */
static bool check_rows(const hv_sweep *sweep, const char *row, const char *end, size_t *count)
{
    double *results = hv_allocate(sweep->n_results, sizeof *results);
    const char *witness = NULL;
    size_t witness_index = 0;
    const char *fault = NULL;
    for (*count = 0; row < end && !fault; *count += !fault) {
        const char *start = row;
        bool converged = false;
        if (*count == sweep->plan.n_cases)
            fault = "it has more rows than this sweep has cases";
        else if (!has_constants_of(sweep, *count, row))
            fault = "this row has other constants than this sweep's case";
        else if (!hv_row_read(&row, sweep, &converged, results))
            fault = "this row is damaged";
        if (converged && (!sweep->continuing || *count % sweep->plan.line_length == 0)) {
            witness = start;
            witness_index = *count;
        }
    }
    free(results);
    if (fault)
        return refuse(sweep, *count + 2, fault);
    return !witness || reproduces(sweep, witness_index, witness) ||
           refuse(sweep, witness_index + 2, "this case now gives other results");
}

static bool take_rows(const hv_sweep *sweep, const hv_text *file, hv_text *rows, size_t *count)
{
    const hv_text *header = &sweep->header;
    if (memcmp(file->bytes, header->bytes, file->size < header->size ? file->size : header->size) !=
        0)
        return refuse(sweep, 1, "its columns are not this sweep's");
    if (file->size <= header->size)
        return true;
    const char *first = file->bytes + header->size;
    const char *end = (const char *)memrchr(file->bytes, '\n', file->size) + 1;
    hv_text_add_bytes(rows, first, (size_t)(end - first));
    return check_rows(sweep, first, end, count);
}

bool hv_read_earlier_rows(const hv_sweep *sweep, hv_text *rows, size_t *count)
{
    const char *path = sweep->run.csv.path;
    hv_text file = {0};
    FILE *stream = fopen(path, "rbe");
    bool ok = stream && hv_text_add_stream(&file, stream)
                  ? take_rows(sweep, &file, rows, count)
                  : HV_REFUSE("--resume: cannot read %s: %s", path, strerror(errno));
    if (stream)
        fclose(stream);
    hv_text_release(&file);
    return ok;
}
