/* Numbers as spreadsheets write them. */
#ifndef HV_TABLE_NUMBER_H
#define HV_TABLE_NUMBER_H

#include "core/io/csv_rows.h"

typedef struct hv_table_number {
    double value;
    char mark;            /* the decimal '.' or ',', or 0 */
    bool maybe_thousands; /* as in 1,234 and 1.234 */
} hv_table_number;

/* Whether the cell holds one finite number. The caller enters the C locale. */
bool hv_table_number_read(const hv_csv_cell *cell, hv_table_number *number);

#endif
