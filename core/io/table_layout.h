/* Finding a table's separator and its header, below any title. */
#ifndef HV_TABLE_LAYOUT_H
#define HV_TABLE_LAYOUT_H

#include "core/io/csv_rows.h"

typedef struct hv_table_layout {
    hv_csv header;    /* at the start of its row */
    size_t n_columns; /* up to the last that has a name */
} hv_table_layout;

/* The caller enters the C locale. */
hybvp_status hv_table_find_layout(const char *file, const char *text, hv_table_layout *layout,
                                  hybvp_error *error);

#endif
