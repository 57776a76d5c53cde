/* The local modes of the equations. They give the side and width of a layer, and the wavelength of
 * an oscillation, before any mesh resolves them. */
#include "core/linalg/spectrum.h"
#include "core/solver/adapt.h"

#include <string.h>

/* A mode that decays by less than exp(this) across a piece lasts. */
static const double LASTING = 12;

/* Which modes matter, on a piece of this width. */
typedef struct filter {
    double width;
    double least; /* speed times width */
    double most_decay;
} filter;

typedef struct room {
    double *block, *matrix, *partials, *values, *scratch;
    double complex *work, *eigenvalues;
} room;

static room carve_room(const hv_solver *solver, hv_carver *carver)
{
    size_t n = solver->n_outer;
    room parts;
    parts.block = hv_carve_doubles(carver, hv_padded(solver->n_states) * (solver->n_slots + 2));
    parts.matrix = hv_carve_doubles(carver, n * n);
    parts.partials = hv_carve_doubles(carver, solver->n_states * solver->n_variables);
    parts.values = hv_carve_doubles(carver, solver->n_slots);
    parts.scratch = hv_carve_doubles(carver, hv_model_scratch_size(solver->model, 1));
    parts.work = hv_carve(carver, n * n, sizeof(double complex));
    parts.eigenvalues = hv_carve(carver, n, sizeof(double complex));
    return parts;
}

static room room_of(const hv_solver *solver)
{
    hv_carver carver = {solver->room_for_modes, 0};
    return carve_room(solver, &carver);
}

size_t hv_modes_room(const hv_solver *solver)
{
    hv_carver carver = {0};
    (void)carve_room(solver, &carver);
    return carver.used;
}

/* The matrix of z' = A z for the outer values z, from partials[(equation, variable) * step]. */
static bool first_order_form(const hv_solver *solver, const double *partials, size_t step,
                             const room *parts)
{
    size_t n = solver->n_outer;
    size_t stride = hv_padded(solver->n_states);
    double *x = parts->block + solver->n_states * stride;
    double *scale = x + n * stride;
    hv_block block = {solver->n_states,
                      solver->n_states,
                      n,
                      stride,
                      parts->block,
                      x,
                      scale,
                      (uint32_t *)(void *)(scale + stride)};
    memset(parts->block, 0, solver->n_slots * stride * sizeof(double));
    for (size_t e = 0; e < solver->n_states; e++) {
        const double *row = partials + e * solver->n_variables * step;
        double size = 0;
        for (size_t slot = 0; slot < solver->n_slots; slot++)
            size += fabs(row[slot * step]) * solver->scale[slot];
        for (size_t i = 0; i < solver->n_states && size > 0; i++) {
            const hv_state *state = &solver->model->states[i];
            for (size_t d = 0; d <= state->order; d++) {
                double *column = d < state->order ? x + (state->first_slot - i + d) * stride
                                                  : block.w + i * stride;
                column[e] = row[(state->first_slot + d) * step] / size;
            }
        }
    }
    if (stride > HV_KERNEL_ROWS || !solver->kernels->eliminate(&block))
        return false;
    memset(parts->matrix, 0, n * n * sizeof(double));
    double *row = parts->matrix;
    for (size_t i = 0, outer = 0; i < solver->n_states; i++) {
        for (size_t d = 0; d < solver->model->states[i].order; d++, outer++, row += n) {
            if (d + 1 < solver->model->states[i].order)
                row[outer + 1] = 1;
            else
                for (size_t c = 0; c < n; c++)
                    row[c] = -scale[i] * x[c * stride + block.order[i]];
        }
    }
    return true;
}

static void add_mode(hv_modes *modes, double real, double imaginary, const filter *wanted)
{
    double speed = imaginary == 0 ? fabs(real) : sqrt(real * real + imaginary * imaginary);
    hv_layer *layer = &modes->layers[real > 0];
    if (!isfinite(speed) || fabs(real) > wanted->most_decay)
        return;
    if (fabs(real) * wanted->width < LASTING && fabs(imaginary) > fabs(real))
        modes->frequency = hv_max(modes->frequency, speed);
    else if (speed > layer->speed)
        *layer = (hv_layer){speed, fabs(real)};
}

/* The roots of a x^2 + b x + c. */
static hv_modes quadratic_modes(double a, double b, double c, const filter *wanted)
{
    hv_modes modes = {0};
    double middle = -b / (2 * a);
    double discriminant = middle * middle - c / a;
    if (discriminant < 0) {
        add_mode(&modes, middle, sqrt(-discriminant), wanted);
    } else {
        double far = middle + copysign(sqrt(discriminant), middle);
        add_mode(&modes, far, 0, wanted);
        add_mode(&modes, c / (a * far), 0, wanted);
    }
    return modes;
}

static hv_modes modes_of(const hv_solver *solver, const double *partials, size_t step,
                         const filter *wanted)
{
    if (solver->n_states == 1 && solver->n_outer == 2)
        return quadratic_modes(partials[2 * step], partials[step], partials[0], wanted);
    hv_modes modes = {0};
    room parts = room_of(solver);
    if (!first_order_form(solver, partials, step, &parts))
        return modes;
    double bound = hv_spectrum_bound(solver->n_outer, parts.matrix);
    if (!(bound * wanted->width > wanted->least && isfinite(bound)))
        return modes;
    hv_spectrum(solver->n_outer, parts.matrix, parts.work, parts.eigenvalues);
    for (size_t i = 0; i < solver->n_outer; i++)
        add_mode(&modes, creal(parts.eigenvalues[i]), cimag(parts.eigenvalues[i]), wanted);
    return modes;
}

hv_modes hv_modes_at_node(hv_solver *solver, size_t piece, size_t node, double least)
{
    const hv_cell *cell = &solver->cells[piece];
    return modes_of(solver, cell->partials + node, cell->table->key.points,
                    &(filter){hv_piece_width(&solver->now, piece), least, INFINITY});
}

static bool find_partials(hv_solver *solver, size_t piece, double offset, const room *parts)
{
    double x = solver->now.knots[piece] + offset;
    hv_iterate_evaluate(&solver->now, solver->model, piece, offset, parts->values);
    hv_relax(solver, 1, parts->values);
    hv_points point = {solver->now.pieces[piece].segment, 1, &x, parts->values,
                       solver->now.parameters};
    return hv_partials(solver, &point, parts->scratch, parts->partials) == HYBVP_OK;
}

hv_modes hv_modes_at(hv_solver *solver, size_t piece, double offset, double most_decay)
{
    room parts = room_of(solver);
    if (!find_partials(solver, piece, offset, &parts))
        return (hv_modes){0};
    return modes_of(solver, parts.partials, 1,
                    &(filter){hv_piece_width(&solver->now, piece), 0, most_decay});
}

/* With r the distance, w = r^d y^(d) follows r w' = (r A + diag(d)) w, up to a similarity. */
hv_powers hv_powers_at(hv_solver *solver, double origin, double distance)
{
    size_t n = solver->n_outer;
    room parts = room_of(solver);
    size_t piece = hv_iterate_find(&solver->now, origin + distance);
    if (!find_partials(solver, piece, origin + distance - solver->now.knots[piece], &parts) ||
        !first_order_form(solver, parts.partials, 1, &parts))
        return (hv_powers){0};
    for (size_t i = 0; i < n * n; i++)
        parts.matrix[i] *= distance;
    for (size_t i = 0, outer = 0; i < solver->n_states; i++)
        for (size_t d = 0; d < solver->model->states[i].order; d++, outer++)
            parts.matrix[outer * (n + 1)] += (double)d;
    double bound = hv_spectrum_bound(n, parts.matrix);
    if (!isfinite(bound))
        return (hv_powers){0};
    hv_spectrum(n, parts.matrix, parts.work, parts.eigenvalues);
    return (hv_powers){n, parts.eigenvalues, bound};
}
