/* The default guess: the polynomials of lowest degree that meet the linear conditions. For two end
 * values that is the straight line. */
#include "core/solver/ladder.h"

#include <string.h>

/* Past this many conditions a state, a single polynomial is no guess. */
enum {
    ROWS_PER_STATE = HV_GUESS_TERMS
};

/* Columns run over the states within each degree; the right-hand side comes last. */
typedef struct rows {
    size_t count, room, width;
    size_t terms; /* of each polynomial */
    double *entries;
    double *sizes; /* [row]: of its entries before elimination */
    size_t *pivots;
    double from, to;
} rows;

static bool lacks_guess(const hv_model *model, size_t state)
{
    for (size_t segment = 0; segment < model->n_segments; segment++)
        if (!hv_model_has_guess(model, segment, state))
            return true;
    return false;
}

/* Jumps and integrals say nothing of one polynomial. */
static bool is_usable(const hv_model *model, const hv_condition *condition, const bool *wanted)
{
    if (!condition->linear || condition->n_probes == 0)
        return false;
    for (size_t i = 0; i < condition->n_probes; i++) {
        const hv_probe *probe = &model->probes[condition->first_probe + i];
        size_t breakpoint = probe->at.breakpoint;
        if (probe->integrand || !wanted[hv_slot_state(model, probe->slot)] ||
            (breakpoint != HV_NO_BREAKPOINT && breakpoint > 0 && breakpoint < model->n_segments &&
             model->released[breakpoint * model->n_slots + probe->slot]))
            return false;
    }
    return true;
}

static void add_probe(const hv_model *model, const rows *system, const hv_probe *probe,
                      double weight, double *row)
{
    size_t state = hv_slot_state(model, probe->slot);
    size_t d = probe->slot - model->states[state].first_slot;
    double x = hv_max(system->from, hv_min(system->to, probe->at.value));
    double width = system->to - system->from;
    double t = ((x - system->from) - (system->to - x)) / width;
    for (size_t m = 1; m <= d; m++)
        weight *= 2 * (double)m / width;
    /* d^d/dt^d t^j = j! / (j - d)! t^(j - d) */
    for (size_t j = d; j < system->terms; j++) {
        row[j * model->n_states + state] += weight;
        weight *= d ? t * (double)(j + 1) / (double)(j + 1 - d) : t;
    }
}

static void add_condition(hv_solver *solver, size_t index, double *scratch, rows *system)
{
    const hv_model *model = solver->model;
    const hv_condition *condition = &model->conditions[index];
    double *row = system->entries + system->count * system->width;
    double *gradient = scratch + condition->n_probes;
    double residual = 0;
    memset(scratch, 0, condition->n_probes * sizeof *scratch);
    if (hv_model_condition(model, index, scratch, model->parameter_starts, &residual, gradient,
                           NULL) != HYBVP_OK)
        return;
    memset(row, 0, system->width * sizeof *row);
    for (size_t i = 0; i < condition->n_probes; i++)
        add_probe(model, system, &model->probes[condition->first_probe + i], gradient[i], row);
    row[system->width - 1] = -residual;
    system->sizes[system->count] = solver->kernels->largest(system->width - 1, row);
    system->pivots[system->count++] = SIZE_MAX;
}

/* Gauss-Jordan, taking each column in turn that some unused row still needs. */
static void eliminate(rows *system)
{
    size_t width = system->width;
    for (size_t column = 0, used = 0; column + 1 < width && used < system->count; column++) {
        size_t best = SIZE_MAX;
        double largest = 1e-7;
        for (size_t r = 0; r < system->count; r++) {
            double size = fabs(system->entries[r * width + column]) / system->sizes[r];
            if (system->pivots[r] == SIZE_MAX && size > largest) {
                best = r;
                largest = size;
            }
        }
        if (best == SIZE_MAX)
            continue;
        const double *pivot = system->entries + best * width;
        system->pivots[best] = column;
        used++;
        for (size_t r = 0; r < system->count; r++) {
            double *row = system->entries + r * width;
            double factor = r == best ? 0 : row[column] / pivot[column];
            for (size_t c = column; c < width && factor != 0; c++)
                row[c] -= factor * pivot[c];
        }
    }
}

hybvp_status hv_default_polynomials(hv_solver *solver, double from, double to,
                                    const double **coefficients)
{
    const hv_model *model = solver->model;
    size_t n = solver->n_states;
    rows system = {.room = n * ROWS_PER_STATE, .from = from, .to = to};
    system.room = system.room < model->n_conditions ? system.room : model->n_conditions;
    /* Each condition raises the degree by one at most, from that of the derivative it reads. */
    system.terms = system.room + solver->depth + 1 < HV_GUESS_TERMS
                       ? system.room + solver->depth + 1
                       : HV_GUESS_TERMS;
    system.width = n * system.terms + 1;
    size_t n_scratch = 2 * model->n_probes + solver->n_parameters;
    size_t doubles =
        n * HV_GUESS_TERMS + system.room * (system.width + 2) + n_scratch + HV_LANES + n;
    void *block = NULL;
    HV_TRY(hv_reserve(solver, &solver->aside, doubles * sizeof(double), &block));
    double *result = memset(block, 0, n * HV_GUESS_TERMS * sizeof(double));
    system.entries = result + n * HV_GUESS_TERMS;
    system.sizes = system.entries + system.room * system.width;
    system.pivots = (size_t *)(void *)(system.sizes + system.room);
    double *scratch = system.sizes + 2 * system.room;
    bool *wanted = (bool *)(scratch + n_scratch);
    for (size_t i = 0; i < n; i++)
        wanted[i] = lacks_guess(model, i);

    for (size_t c = 0; c < model->n_conditions && system.count < system.room; c++)
        if (is_usable(model, &model->conditions[c], wanted))
            add_condition(solver, c, scratch, &system);
    eliminate(&system);
    for (size_t r = 0; r < system.count; r++) {
        const double *row = system.entries + r * system.width;
        size_t column = system.pivots[r];
        if (column != SIZE_MAX)
            result[column] = row[system.width - 1] / row[column];
    }
    *coefficients = result;
    return HYBVP_OK;
}
