/* What callers may ask of a table. */
#include "core/io/table.h"

#include <stdlib.h>
#include <string.h>

void hybvp_table_free(hybvp_table *table)
{
    if (!table)
        return;
    for (size_t i = 0; i < table->n_columns; i++)
        free(table->columns[i].name);
    free(table->columns);
    free(table->values.bytes);
    free(table->file);
    free(table);
}

size_t hybvp_table_n_rows(const hybvp_table *table)
{
    return table->n_rows;
}

size_t hybvp_table_n_columns(const hybvp_table *table)
{
    return table->n_columns;
}

const char *hybvp_table_column_name(const hybvp_table *table, size_t column)
{
    return column < table->n_columns ? table->columns[column].name : NULL;
}

size_t hybvp_table_header_line(const hybvp_table *table)
{
    return table->header_line;
}

const double *hybvp_table_row(const hybvp_table *table, size_t row)
{
    const double *values = (const double *)(const void *)table->values.bytes;
    return row < table->n_rows ? values + row * table->n_columns : NULL;
}

hybvp_status hybvp_table_check_column(const hybvp_table *table, size_t column, hybvp_error *error)
{
    if (column >= table->n_columns)
        return hv_fail(error, HYBVP_BAD_INPUT, "the table has no column %zu", column);
    const hv_table_column *checked = &table->columns[column];
    const char *text = checked->fault_text;
    if (checked->fault_place.line == 0)
        return HYBVP_OK;
    if (!*text)
        return hv_fail_at(error, HYBVP_BAD_INPUT, table->file, checked->fault_place,
                          "column '%.60s' has no value in this row", checked->name);
    return hv_fail_at(error, HYBVP_BAD_INPUT, table->file, checked->fault_place,
                      "'%s' in column '%.60s' is not a finite number%s", text, checked->name,
                      strpbrk(text, "123456789")
                          ? "; write it plainly, with no unit, formula or thousands separator"
                          : "");
}
