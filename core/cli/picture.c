#include "core/cli/picture.h"

#include <math.h>

/* A curve that varies by less than this share of its size is drawn as the constant it is. */
static const double FLAT = 1e-9;
/* gnuplot cannot place tics near the ends of the range of doubles. */
static const double LARGEST = 1e150;
/* A step of this share of a panel is about a pixel. */
static const double UNSEEN = 3e-3;
/* Errors far below rounding, as of a quantity that is zero, would squeeze the rest. */
static const double DEEPEST_DECADE = -20;

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};

static const char *const styles[] = {
    [HV_LINE] = "lines lw 2",
    [HV_LINE_AND_DOTS] = "linespoints lw 2 pt 7 ps 0.6",
    [HV_SPECKS] = "points pt 7 ps 0.3",
    [HV_DOTS] = "points pt 7 ps 0.9",
    [HV_RINGS] = "points pt 6 ps 0.9 lw 1.5",
    [HV_AREAS] = "filledcurves closed fs solid 0.7 noborder",
    [HV_CROSSES_ON_AXIS] = "points pt 2 ps 0.8 lw 1.5",
};

typedef struct range {
    double low, high;
} range;

void hv_picture_begin(hv_picture *picture, const hv_output *output, const char *title,
                      size_t n_panels, double shape)
{
    *picture = (hv_picture){.output = output};
    hv_text *script = &picture->script;
    size_t columns = n_panels <= 3 ? 1 : n_panels <= 8 ? 2 : 3;
    size_t rows = (n_panels + columns - 1) / columns;
    size_t width = columns == 1 ? 760 : 520;
    size_t height = (size_t)(520 * shape * (n_panels == 1 ? 1.7 : 1));
    hv_gnuplot_add_terminal(script, output, columns * width, rows * height + 45);
    hv_text_add(script,
                "set border 3 lc '#555555'\nset tics nomirror out scale 0.6,0.3 tc '#333333'\n"
                "set xtics offset 0,0.3\nset xlabel offset 0,0.7\n"
                "set grid ytics lt 1 lc '#ececec'\nset lmargin 13\nset rmargin 4\n"
                "set key above right horizontal reverse Left samplen 1.5 width 2 noenhanced\n"
                "set multiplot layout %zu,%zu title ",
                rows, columns);
    hv_gnuplot_add_string(script, title);
    hv_text_add(script, ".\"\\n \" noenhanced\n");
}

static bool drawable(double value, bool logarithmic)
{
    return fabs(value) < LARGEST && (!logarithmic || value > 1 / LARGEST);
}

static void widen(range *span, double value, bool logarithmic)
{
    if (drawable(value, logarithmic))
        *span = (range){fmin(span->low, value), fmax(span->high, value)};
}

static range padded(range span, bool logarithmic, double margin)
{
    if (span.low > span.high)
        return logarithmic ? (range){1e-18, 1e-15} : (range){0, 1};
    if (logarithmic)
        return span.low < span.high ? span : (range){span.low / 2, span.high * 2};
    double size = fmax(fabs(span.low), fabs(span.high));
    double pad = margin * (span.high - span.low);
    if (size < 1 / LARGEST)
        return (range){-1, 1};
    if (span.high - span.low <= (margin > 0 ? FLAT * size : 0))
        return (range){span.low - 0.1 * size, span.high + 0.1 * size};
    return (range){span.low - pad, span.high + pad};
}

static void find_ranges(const hv_panel *panel, range *x, range *y)
{
    *x = *y = (range){INFINITY, -INFINITY};
    for (size_t i = 0; i < panel->curves->count; i++)
        widen(x, panel->curves->x[i], panel->log_x);
    for (const hv_curve *curve = panel->curves; curve < panel->curves + panel->n_curves; curve++)
        for (size_t i = 0; curve->y && i < curve->count; i++)
            widen(y, curve->y[i * curve->stride], panel->log_y);
    *x = padded(*x, panel->log_x, 0);
    *y = padded(*y, panel->log_y, panel->matrix ? 0 : 0.06);
    if (panel->log_y) {
        double top = floor(log10(y->high)) + 1;
        double bottom = fmax(floor(log10(y->low)), fmin(DEEPEST_DECADE, top - 8));
        *y = (range){pow(10, fmin(bottom, top - 2)), pow(10, top)};
    }
}

/* About four steps of 1, 2 or 5 times a power of ten: gnuplot's own choice crowds a low panel. */
static double tic_step(range span)
{
    double rough = (span.high - span.low) / 6;
    double power = pow(10, floor(log10(rough)));
    return power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
}

static void add_axis(hv_text *script, char axis, const char *label, range span, bool logarithmic)
{
    hv_text_add(script, "unset logscale %c\nset %crange [%.17e:%.17e]\nset %clabel ", axis, axis,
                span.low, span.high, axis);
    hv_gnuplot_add_string(script, label);
    hv_text_add(script, " noenhanced\n");
    range sorted = {fmin(span.low, span.high), fmax(span.low, span.high)};
    if (logarithmic) {
        double decades = log10(sorted.high / sorted.low);
        hv_text_add(script, "set logscale %c\nset %ctics %.1e\nset format %c '%s'\n", axis, axis,
                    decades < 1 ? pow(2, ceil(decades)) : pow(10, ceil(decades / 6)), axis,
                    decades < 1 ? "%g" : "10^{%L}");
        return;
    }
    /* Enough digits to tell the tics apart, far from the origin too. */
    double step = tic_step(sorted);
    double digits = log10(fmax(fabs(span.low), fabs(span.high)) / step) + 2;
    hv_text_add(script, "set %ctics %.0e\nset format %c '%%.%dg'\n", axis, step, axis,
                (int)fmax(digits, 6));
}

static bool is_near(double value, double other, range span)
{
    return fabs(value - other) < UNSEEN * (span.high - span.low);
}

/* gnuplot draws nothing for a line below a pixel, so such steps and gaps are passed over. */
static void add_points(hv_text *script, const hv_panel *panel, const hv_curve *curve, range across,
                       range up)
{
    bool thinned = curve->style == HV_LINE && !panel->log_x && !panel->log_y;
    double last_x = NAN;
    double last_y = NAN;
    size_t n_joined = 0;
    bool gap = false;
    for (size_t i = 0; i < curve->count; i++) {
        double x = curve->x[i];
        double y = curve->y ? curve->y[i * curve->stride] : up.low;
        if (!drawable(x, panel->log_x) || !drawable(y, panel->log_y)) {
            gap = n_joined > 0;
            continue;
        }
        bool same_x = thinned && is_near(x, last_x, across);
        if (same_x && is_near(y, last_y, up)) {
            gap = false;
            continue;
        }
        if (gap && (!same_x || n_joined > 1)) {
            hv_text_add(script, "\n");
            n_joined = 0;
        }
        hv_text_add(script, "%.17g %.17g\n", x, y);
        n_joined += n_joined == 0 || !same_x;
        gap = false;
        last_x = x;
        last_y = y;
    }
    hv_text_add(script, "e\n");
}

void hv_picture_add(hv_picture *picture, const hv_panel *panel)
{
    hv_text *script = &picture->script;
    range x;
    range y;
    find_ranges(panel, &x, &y);
    add_axis(script, 'x', panel->x_label, x, panel->log_x);
    add_axis(script, 'y', panel->y_label, panel->matrix ? (range){y.high, y.low} : y, panel->log_y);
    hv_text_add(script, "unset arrow\n");
    for (size_t i = 0; i < panel->n_junctions; i++)
        if (panel->junctions[i] > x.low && panel->junctions[i] < x.high)
            hv_text_add(script,
                        "set arrow from %.17e, graph 0 rto graph 0, graph 1 nohead back dt 2 "
                        "lc '#999999'\n",
                        panel->junctions[i]);

    for (size_t i = 0; i < panel->n_curves; i++) {
        const hv_curve *curve = &panel->curves[i];
        hv_text_add(script, "%s '-' using 1:2 with %s %s '%s' title ", i ? "," : "plot",
                    styles[curve->style], curve->style == HV_AREAS ? "fc" : "lc",
                    colours[curve->colour % (sizeof colours / sizeof *colours)]);
        hv_gnuplot_add_string(script, curve->name ? curve->name : "");
    }
    hv_text_add(script, "\n");
    for (size_t i = 0; i < panel->n_curves; i++)
        add_points(script, panel, &panel->curves[i], x, y);
}

bool hv_picture_finish(hv_picture *picture)
{
    hv_text_add(&picture->script, "unset multiplot\nunset output\n");
    bool ok = hv_gnuplot_draw(&picture->script, picture->output);
    hv_text_release(&picture->script);
    return ok;
}
