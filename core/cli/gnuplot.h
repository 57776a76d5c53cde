/* Running gnuplot. It gets its script and data on standard input and draws to standard output, so
 * no file name reaches it, and no shell is involved. */
#ifndef HV_CLI_GNUPLOT_H
#define HV_CLI_GNUPLOT_H

#include "core/cli/output.h"
#include "core/cli/text.h"

bool hv_gnuplot_check_format(const char *path);
bool hv_gnuplot_check_installed(void);

/* The command that selects the format of `output`, at a size in pixels. */
void hv_gnuplot_add_terminal(hv_text *script, const hv_output *output, size_t width, size_t height);

/* A string literal that gnuplot can only take as text. */
void hv_gnuplot_add_string(hv_text *script, const char *text);

bool hv_gnuplot_draw(const hv_text *script, const hv_output *output);

#endif
