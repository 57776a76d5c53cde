/* A picture: panels of curves, in a grid. */
#ifndef HV_CLI_PICTURE_H
#define HV_CLI_PICTURE_H

#include "core/cli/gnuplot.h"

enum {
    HV_MOST_PANELS = 18,
    HV_BLACK = 6 /* the last of the colours, which repeat */
};

typedef enum hv_style {
    HV_LINE,
    HV_LINE_AND_DOTS,
    HV_SPECKS,
    HV_DOTS,
    HV_RINGS,
    HV_AREAS,
    HV_CROSSES_ON_AXIS /* has no y */
} hv_style;

/* The points (x[i], y[i * stride]). One that is not finite breaks the curve. */
typedef struct hv_curve {
    const char *name; /* for the key; may be NULL */
    hv_style style;
    size_t colour;
    size_t count, stride;
    const double *x, *y;
} hv_curve;

typedef struct hv_panel {
    const char *x_label, *y_label;
    bool log_x, log_y;
    bool matrix; /* rows count downwards, and the axes fit tightly */
    size_t n_junctions;
    const double *junctions; /* marked by vertical lines */
    size_t n_curves;
    const hv_curve *curves; /* the first one's x sets the range */
} hv_panel;

typedef struct hv_picture {
    const hv_output *output;
    hv_text script;
} hv_picture;

/* `shape` is a panel's height over its width. */
void hv_picture_begin(hv_picture *picture, const hv_output *output, const char *title,
                      size_t n_panels, double shape);
void hv_picture_add(hv_picture *picture, const hv_panel *panel);
/* Draw, write and release. */
bool hv_picture_finish(hv_picture *picture);

#endif
