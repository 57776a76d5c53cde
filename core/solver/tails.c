/* The error of each piece, as the decay of its series predicts it. */
#include "core/solver/adapt.h"

double hv_tail_factor(const hv_solver *solver, size_t piece, size_t state, const double *weights)
{
    const hv_state *own = &solver->model->states[state];
    double terms = solver->now.pieces[piece].terms;
    double half_width = hv_piece_width(&solver->now, piece) / 2;
    /* Each integration multiplies the last terms by about half_width / terms. */
    double gain = own->order ? half_width : 2 * terms;
    double factor = 0;
    for (size_t d = hv_n_measured(own); d-- > 0;) {
        factor = hv_max(factor, gain * hv_far_discount(solver, piece, state, d) /
                                    weights[own->first_slot + d]);
        gain *= half_width / terms;
    }
    return factor;
}

/* The last terms go in pairs, since a symmetric function lacks every other one. */
static hv_tail tail_of(size_t terms, const double *series, double factor)
{
    const double *last = series + terms - 1;
    if (terms < HV_LEAST_TERMS)
        return (hv_tail){factor * fabs(*last) / (double)(2 * terms - 1), 1, -1, 0};
    double end = hv_max(fabs(last[0]), fabs(last[-1])) / (double)(2 * terms - 1);
    double before = hv_max(fabs(last[-4]), fabs(last[-5])) / (double)(2 * terms - 9);
    double decay = end < before ? sqrt(sqrt(end / before)) : 1;
    double size = hv_max(fabs(last[0]), decay * fabs(last[-1])) / (double)(2 * terms - 1);
    /* The terms left out sum to decay / (1 - decay) of the last; collocation adds as much again. */
    return (hv_tail){2 * factor * size * decay / hv_max(1 - decay, 0.25), decay, -1, 0};
}

double hv_find_tails(hv_solver *solver, const double *data, const double *weights)
{
    double worst = 0;
    for (size_t p = 0; p < solver->now.n_pieces; p++) {
        hv_tail *tail = &solver->tails[p];
        for (size_t i = 0; i < solver->n_states; i++) {
            hv_tail own =
                tail_of(solver->now.pieces[p].terms,
                        hv_state_data(solver, data, p, i) + solver->model->states[i].order,
                        hv_tail_factor(solver, p, i, weights));
            if (i == 0 || own.error > tail->error) {
                *tail = own;
                tail->state = (uint32_t)i;
            }
        }
        worst = hv_max(worst, tail->error);
    }
    return worst;
}

/* The integrand's series on one piece, in `series`. */
static hybvp_status fit_integrand(hv_solver *solver, const hv_probe *probe, size_t piece,
                                  double *series)
{
    const hv_table *table = solver->cells[piece].table;
    double *x = series + hv_padded(table->key.terms);
    double *values = x + hv_padded(table->key.points);
    hv_points points = hv_stored_points(solver, piece, x);
    HV_TRY(hv_model_integrand(solver->model, probe, &points, values, NULL, &solver->fault));
    solver->kernels->multiply(hv_padded(table->key.terms), points.count, table->fit, values,
                              series);
    return HYBVP_OK;
}

static hybvp_status add_integrand_tail(hv_solver *solver, const hv_probe *probe, double *worst)
{
    const hv_iterate *now = &solver->now;
    double a = hv_model_position(solver->model, &probe->at, now->parameters, NULL);
    double b = hv_model_position(solver->model, &probe->to, now->parameters, NULL);
    size_t first = hv_iterate_find(now, nextafter(hv_min(a, b), INFINITY));
    size_t last = hv_iterate_find(now, hv_max(a, b));
    double *series = solver->scratch;
    double size = 0;
    for (size_t p = first; p <= last; p++) {
        HV_TRY(fit_integrand(solver, probe, p, series));
        for (size_t j = 0; j < now->pieces[p].terms; j++)
            size += hv_piece_width(now, p) * fabs(series[j]) / (double)(j + 1);
    }
    for (size_t p = first; p <= last && size > 0; p++) {
        HV_TRY(fit_integrand(solver, probe, p, series));
        hv_tail own = tail_of(now->pieces[p].terms, series, hv_piece_width(now, p) / size);
        if (own.error > solver->tails[p].error)
            solver->tails[p] = own;
        *worst = hv_max(*worst, own.error);
    }
    return HYBVP_OK;
}

hybvp_status hv_add_integrand_tails(hv_solver *solver, double *worst)
{
    bool sampled = false;
    for (size_t i = 0; i < solver->model->n_probes; i++) {
        if (!solver->model->probes[i].integrand)
            continue;
        if (!sampled)
            hv_measure_iterate(solver);
        sampled = true;
        HV_TRY(add_integrand_tail(solver, &solver->model->probes[i], worst));
    }
    return HYBVP_OK;
}

size_t hv_terms_needed(const hv_solver *solver, size_t piece, double limit)
{
    size_t needed = 0;
    for (size_t i = 0; i < solver->n_states; i++) {
        const double *series =
            hv_state_data(solver, solver->now.data, piece, i) + solver->model->states[i].order;
        double factor = hv_tail_factor(solver, piece, i, solver->scale);
        size_t count = solver->now.pieces[piece].terms;
        while (count > needed &&
               factor * fabs(series[count - 1]) <= limit * (double)(2 * count - 1))
            count--;
        needed = count > needed ? count : needed;
    }
    return needed;
}

size_t hv_worst_piece(const hv_solver *solver)
{
    size_t worst = 0;
    for (size_t p = 1; p < solver->now.n_pieces; p++)
        if (solver->tails[p].error > solver->tails[worst].error || solver->tails[p].flaw >= 0)
            worst = p;
    return worst;
}
