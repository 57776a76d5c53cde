/* Any bytes as a table. A column that passes its check holds finite numbers. */
#include "tests/fuzz/target.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    hybvp_table *table = NULL;
    hybvp_error error = {0};
    hybvp_status status =
        hybvp_table_read_text("fuzz.csv", (const char *)data, size, &table, &error);
    if (!fuzz_accepted(status, &error)) {
        fuzz_require(!table && error.line > 0 && error.column > 0, error.message);
        return 0;
    }
    fuzz_require(hybvp_table_n_rows(table) > 0 && hybvp_table_n_columns(table) > 0, "not empty");
    for (size_t column = 0; column < hybvp_table_n_columns(table); column++) {
        fuzz_require(*hybvp_table_column_name(table, column), "a column has a name");
        bool numeric = fuzz_accepted(hybvp_table_check_column(table, column, &error), &error);
        for (size_t row = 0; row < hybvp_table_n_rows(table); row++)
            fuzz_require((isfinite(hybvp_table_row(table, row)[column]) != 0) == numeric,
                         "a column is all numbers or none");
    }
    hybvp_table_free(table);
    return 0;
}
