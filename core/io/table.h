/* A table of constants, as read. */
#ifndef HV_TABLE_H
#define HV_TABLE_H

#include "core/io/buffer.h"
#include "core/io/csv_rows.h"

typedef struct hv_table_column {
    char *name;
    size_t position; /* among the file's columns, of which those with no name are left out */
    bool has_number;
    /* The first cell that is no number. The place is on line 0 if there is none. */
    hv_place fault_place;
    char fault_text[48];
} hv_table_column;

struct hybvp_table {
    char *file;
    size_t header_line;
    size_t n_rows, n_columns;
    hv_table_column *columns;
    hv_buffer values; /* doubles, [row * n_columns + column] */
};

#endif
