/* Splitting CSV text into rows and cells. */
#ifndef HV_CSV_ROWS_H
#define HV_CSV_ROWS_H

#include "core/support/error.h"

#include <stdbool.h>

/* A position in the text. Copy it to come back to a row. */
typedef struct hv_csv {
    const char *next;
    hv_place place;
    char separator; /* ' ' stands for any run of spaces and tabs */
    bool in_row;
} hv_csv;

typedef struct hv_csv_cell {
    const char *text; /* without quotes and surrounding spaces; not terminated */
    size_t length;
    hv_place place;
} hv_csv_cell;

/* Go to the start of the next row, past what is left of this one. False at the end. */
bool hv_csv_next_row(hv_csv *csv);

/* False at the end of the row. */
bool hv_csv_next_cell(hv_csv *csv, hv_csv_cell *cell);

/* At the start of a row: whether it is a comment, whose mark is then passed over. #DIV/0! and
 * the like are cells. */
bool hv_csv_skip_comment_mark(hv_csv *csv);

/* End the row with its line, whatever quotes it holds. */
void hv_csv_skip_line(hv_csv *csv);

#endif
