/* How much of an infinite domain must be solved, as far as the problem's own text tells. */
#include "core/solver/ladder.h"

enum {
    /* Features are sought this many steps past the first cut, or until they crowd. */
    FEATURE_STEPS = 16,
    CROWD = 16
};

bool hv_is_infinite(const hv_model *model, size_t side)
{
    return isinf(model->breakpoints[side ? model->n_segments : 0].value);
}

bool hv_has_infinite_end(const hv_model *model)
{
    return hv_is_infinite(model, 0) || hv_is_infinite(model, 1);
}

double hv_anchor(const hv_solver *solver, size_t side)
{
    double x = hv_breakpoint(solver, side ? solver->model->n_segments - 1 : 1);
    return isfinite(x) ? x : 0;
}

/* The distance s at which a guess g has done half of its bending, |g(2s) - 2g(s) + g(0)|; or 0. */
static double bending_length(const hv_solver *solver, size_t side, size_t state)
{
    enum {
        OCTAVES = 60
    };
    const hv_model *model = solver->model;
    size_t segment = side ? model->n_segments - 1 : 0;
    double anchor = hv_anchor(solver, side);
    double bends[2 * OCTAVES] = {0};
    double largest = 0;
    double g[3] = {0};
    int count = 0;
    for (; count < 2 * OCTAVES; count++) {
        double x = anchor + ldexp(side ? 1 : -1, count - OCTAVES);
        g[1] = g[2];
        if (hv_model_guess(model, segment, state, 1, &x, &g[2], NULL) != HYBVP_OK)
            break;
        g[0] = count ? g[0] : g[2];
        double bend = fabs(g[2] - 2 * g[1] + g[0]);
        bends[count] = count && bend > 1e-6 * fabs(g[2]) ? bend : 0;
        largest = hv_max(largest, bends[count]);
    }
    for (int k = 1; k + 8 < count && largest > 0; k++)
        if (bends[k] >= largest / 2)
            return ldexp(1, k - 1 - OCTAVES);
    return 0;
}

static double first_reach(const hv_solver *solver, size_t side)
{
    const hv_model *model = solver->model;
    double anchor = hv_anchor(solver, side);
    double length = 0;
    for (size_t i = 0; i < model->n_states; i++)
        if (hv_model_has_guess(model, side ? model->n_segments - 1 : 0, i))
            length = hv_max(length, bending_length(solver, side, i));

    if (length == 0 && model->n_segments > 1) {
        double other = hv_is_infinite(model, 1 - side)
                           ? hv_anchor(solver, 1 - side)
                           : hv_breakpoint(solver, side ? 0 : model->n_segments);
        length = fabs(anchor - other);
    }
    if (length == 0)
        length = anchor != 0 ? hv_min(1, fabs(anchor)) : 1;
    double reach = hv_max(7 * length, 1e-9 * fabs(anchor));
    for (size_t i = 0; i < 2 * model->n_probes; i++) {
        const hv_probe *probe = &model->probes[i / 2];
        double x = i % 2 && probe->integrand ? probe->to.value : probe->at.value;
        if (isfinite(x))
            reach = hv_max(reach, 2 * (side ? x - anchor : anchor - x));
    }
    return reach;
}

void hv_first_span(const hv_solver *solver, double span[2])
{
    for (size_t side = 0; side < 2; side++)
        span[side] = hv_is_infinite(solver->model, side)
                         ? hv_anchor(solver, side) + (side ? 1 : -1) * first_reach(solver, side)
                         : hv_breakpoint(solver, side ? solver->model->n_segments : 0);
}

int hv_steps_to_features(const hv_solver *solver, double growth)
{
    int steps = 0;
    for (size_t side = 0; side < 2; side++) {
        double anchor = hv_anchor(solver, side);
        double near = solver->now.knots[side ? solver->now.n_pieces : 0];
        for (int k = 1; k <= FEATURE_STEPS && hv_is_infinite(solver->model, side); k++) {
            double x[CROWD];
            double far = anchor + (near - anchor) * growth;
            size_t count = hv_model_features(
                solver->model, side ? solver->model->n_segments - 1 : 0, hv_min(near, far),
                hv_max(near, far), solver->now.parameters, CROWD, x);
            if (count == CROWD)
                break;
            steps = count && k >= steps ? k + 1 : steps;
            near = anchor + (far - anchor) * (1 - 1e-9);
        }
    }
    return steps;
}
