/* The picture of a sweep: a panel for each result, and in it a curve for each line of the grid. */
#include "core/cli/picture.h"
#include "core/cli/sweep_row.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_NAMED_LINES = 7,
    MOST_DOTS = 60 /* along a line */
};

/* Each line of the grid is followed by a point of NaN. */
typedef struct chart {
    const hv_sweep *sweep;
    const hv_varied *axis;
    size_t count, n_lines;
    double *x, *failed_x;
    double *results; /* [point * n_results + result] */
    bool ordered, any_failed;
    hv_text line_names[MOST_NAMED_LINES];
} chart;

/* Among the constants that change fastest, the first that takes two values. */
static const hv_varied *choose_axis(const hv_sweep_plan *plan)
{
    for (const hv_varied *varied = plan->varied; varied < plan->varied + plan->n_varied; varied++)
        for (size_t row = 1; varied->from_table && varied->period == 1 && row < varied->count;
             row++)
            if (hybvp_table_row(plan->table, row)[varied->column] !=
                hybvp_table_row(plan->table, 0)[varied->column])
                return varied;
    return &plan->varied[plan->n_varied - 1];
}

static void name_line(chart *data, size_t line, const double *values)
{
    const hv_sweep_plan *plan = &data->sweep->plan;
    size_t n_outer = 0;
    while (plan->varied[n_outer].period > 1)
        n_outer++;
    if (data->n_lines <= MOST_NAMED_LINES)
        hv_plan_add_words(plan, n_outer, values, &data->line_names[line]);
}

static void gather(chart *data, const hv_sweep *sweep, const char *rows)
{
    const hv_sweep_plan *plan = &sweep->plan;
    size_t n_lines = plan->n_cases / plan->line_length;
    *data = (chart){sweep, choose_axis(plan), plan->n_cases + n_lines, n_lines, .ordered = true};
    data->x = hv_allocate(data->count, (2 + sweep->n_results) * sizeof *data->x);
    data->failed_x = data->x + data->count;
    data->results = data->failed_x + data->count;
    for (size_t i = 0; i < data->count * (2 + sweep->n_results); i++)
        data->x[i] = NAN;

    double *values = hv_allocate(plan->n_varied, sizeof *values);
    for (size_t index = 0; index < plan->n_cases; index++) {
        size_t point = index + index / plan->line_length;
        bool converged = false;
        hv_row_read(&rows, sweep, &converged, data->results + point * sweep->n_results);
        hv_plan_values(plan, index, values);
        double *x = data->x + point;
        *x = values[data->axis - plan->varied];
        data->failed_x[point] = converged ? NAN : *x;
        data->any_failed = data->any_failed || !converged;
        if (index % plan->line_length == 0)
            name_line(data, index / plan->line_length, values);
        else if (index % plan->line_length >= 2 && !((x[0] - x[-1]) * (x[-1] - x[-2]) > 0))
            data->ordered = false;
    }
    free(values);
}

static void add_result(hv_picture *picture, const chart *data, size_t result, const char *name)
{
    size_t stride = data->sweep->n_results;
    size_t length = data->sweep->plan.line_length;
    hv_style style = !data->ordered || length == 1 ? HV_DOTS
                     : length <= MOST_DOTS         ? HV_LINE_AND_DOTS
                                                   : HV_LINE;
    size_t n_curves = data->n_lines <= MOST_NAMED_LINES ? data->n_lines : 1;
    size_t count = n_curves == 1 ? data->count : length + 1;
    hv_curve curves[MOST_NAMED_LINES + 1];
    for (size_t i = 0; i < n_curves; i++)
        curves[i] = (hv_curve){.name = result ? NULL : data->line_names[i].bytes,
                               .style = style,
                               .colour = i,
                               .count = count,
                               .stride = stride,
                               .x = data->x + i * count,
                               .y = data->results + i * count * stride + result};
    if (data->any_failed)
        curves[n_curves++] = (hv_curve){.name = result ? NULL : "not solved",
                                        .style = HV_CROSSES_ON_AXIS,
                                        .colour = HV_BLACK,
                                        .count = data->count,
                                        .x = data->failed_x};
    hv_picture_add(picture, &(hv_panel){.x_label = data->axis->name,
                                        .y_label = name,
                                        .log_x = data->axis->geometric && data->axis->start > 0,
                                        .n_curves = n_curves,
                                        .curves = curves});
}

bool hv_sweep_plot(const hv_sweep *sweep, const hv_text *rows)
{
    size_t n_panels = sweep->n_results < HV_MOST_PANELS ? sweep->n_results : HV_MOST_PANELS;
    if (n_panels < sweep->n_results)
        hv_say("--plot: only the first %zu of %zu results are drawn", n_panels, sweep->n_results);
    chart data;
    gather(&data, sweep, rows->bytes);
    const char *title = hybvp_problem_title(sweep->run.problem);
    hv_picture picture;
    hv_picture_begin(&picture, &sweep->run.plot, title[0] ? title : sweep->run.arguments->operand,
                     n_panels, 0.5);

    char *header = hv_format("%s", sweep->header.bytes);
    char *rest = header;
    for (size_t i = 0; i <= sweep->plan.n_varied; i++)
        hv_next_field(&rest, ',');
    for (size_t result = 0; result < n_panels; result++)
        add_result(&picture, &data, result, hv_next_field(&rest, ','));
    free(header);
    free(data.x);
    for (size_t i = 0; i < MOST_NAMED_LINES; i++)
        hv_text_release(&data.line_names[i]);
    return hv_picture_finish(&picture);
}
