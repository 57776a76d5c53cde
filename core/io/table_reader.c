/* Reading a table of constants. */
#include "core/io/limits.h"
#include "core/io/source.h"
#include "core/io/table.h"
#include "core/io/table_layout.h"
#include "core/io/table_number.h"
#include "core/io/typography.h"
#include "core/support/c_locale.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct reader {
    hybvp_table *table;
    hv_csv csv;
    hybvp_error *error;
    double *row;
    /* The first number with a decimal mark, and whether any rules out a thousands separator. */
    hv_csv_cell marked;
    char mark;
    bool mark_is_certain;
    double first_index; /* of a nameless first column that numbers the rows */
} reader;

#define refuse(in, place, ...)                                                                     \
    hv_fail_at((in)->error, HYBVP_BAD_INPUT, (in)->table->file, place, __VA_ARGS__)

/* How much of a cell a message shows: whole characters of its first line. */
static int shown(const hv_csv_cell *cell)
{
    size_t length = 0;
    while (length < cell->length && length < 40 && cell->text[length] != '\n')
        length++;
    while (length > 0 && length < cell->length &&
           ((unsigned char)cell->text[length] & 0xC0) == 0x80)
        length--;
    return (int)length;
}

static hybvp_status read_header(reader *in, size_t width)
{
    hybvp_table *table = in->table;
    table->header_line = in->csv.place.line;
    table->columns = calloc(width, sizeof *table->columns);
    in->row = calloc(width, sizeof *in->row);
    if (!table->columns || !in->row)
        return hv_no_memory(in->error);
    hv_csv_cell cell;
    for (size_t position = 0; position < width && hv_csv_next_cell(&in->csv, &cell); position++) {
        if (cell.length == 0)
            continue;
        char *name = malloc(cell.length + 1);
        if (!name)
            return hv_no_memory(in->error);
        memcpy(name, cell.text, cell.length);
        name[cell.length] = '\0';
        table->columns[table->n_columns++] = (hv_table_column){.name = name, .position = position};
        for (size_t i = 0; i + 1 < table->n_columns; i++)
            if (strcmp(table->columns[i].name, name) == 0)
                return refuse(in, cell.place, "the column '%.60s' is repeated", name);
    }
    return HYBVP_OK;
}

static hybvp_status note_mark(reader *in, const hv_csv_cell *cell, const hv_table_number *number)
{
    if (!number->mark)
        return HYBVP_OK;
    if (!in->mark) {
        in->mark = number->mark;
        in->marked = *cell;
    }
    if (number->mark != in->mark)
        return refuse(in, cell->place,
                      "'%.*s' here and '%.*s' on line %u mix points and commas; use one decimal "
                      "mark and no thousands separator",
                      shown(cell), cell->text, shown(&in->marked), in->marked.text,
                      in->marked.place.line);
    in->mark_is_certain = in->mark_is_certain || !number->maybe_thousands;
    return HYBVP_OK;
}

/* Semicolons between columns go with decimal commas, and all else with decimal points. */
static hybvp_status check_mark(const reader *in)
{
    bool semicolons = in->csv.separator == ';' && in->table->n_columns > 1;
    if (!in->mark || in->mark_is_certain || (in->mark == ',') == semicolons)
        return HYBVP_OK;
    return refuse(in, in->marked.place,
                  "the '%c' in '%.*s' could be a decimal mark or a thousands separator; add a "
                  "trailing zero, or remove the separator",
                  in->mark, shown(&in->marked), in->marked.text);
}

/* A column may be all text, such as remarks, but may not mix text and numbers. */
static hybvp_status read_cell(reader *in, size_t index, const hv_csv_cell *cell)
{
    hv_table_column *column = &in->table->columns[index];
    hv_table_number number;
    bool is_number = hv_table_number_read(cell, &number);
    in->row[index] = is_number ? number.value : NAN;
    column->has_number = column->has_number || is_number;
    if (!is_number && column->fault_place.line == 0) {
        column->fault_place = cell->place;
        memcpy(column->fault_text, cell->text, (size_t)shown(cell));
    }
    if (column->has_number && column->fault_place.line != 0)
        return hybvp_table_check_column(in->table, index, in->error);
    return is_number ? note_mark(in, cell, &number) : HYBVP_OK;
}

/* pandas and R number the rows, from 0 or 1, in a first column with no name. */
static bool is_row_index(reader *in, size_t position, const hv_csv_cell *cell)
{
    hv_table_number number;
    if (position != 0 || !hv_table_number_read(cell, &number))
        return false;
    if (in->table->n_rows == 0)
        in->first_index = number.value == 1;
    return number.value == in->first_index + (double)in->table->n_rows;
}

static hybvp_status read_row(reader *in)
{
    const hybvp_table *table = in->table;
    hybvp_status status = HYBVP_OK;
    hv_csv_cell cell = {.text = "", .place = in->csv.place};
    size_t index = 0;
    for (size_t position = 0; status == HYBVP_OK && hv_csv_next_cell(&in->csv, &cell); position++) {
        if (index < table->n_columns && table->columns[index].position == position)
            status = read_cell(in, index++, &cell);
        else if (cell.length > 0 && !is_row_index(in, position, &cell))
            return refuse(in, cell.place,
                          "'%.*s' is in column %zu, which has no name on line %zu%s", shown(&cell),
                          cell.text, position + 1, table->header_line,
                          in->csv.separator == ','
                              ? "; with decimal commas, separate the columns by semicolons"
                              : "");
    }
    cell.length = 0;
    while (status == HYBVP_OK && index < table->n_columns)
        status = read_cell(in, index++, &cell);
    return status;
}

static bool row_is_blank(hv_csv row)
{
    hv_csv_cell cell;
    while (hv_csv_next_cell(&row, &cell))
        if (cell.length > 0)
            return false;
    return true;
}

static hybvp_status read_rows(reader *in)
{
    hybvp_table *table = in->table;
    while (hv_csv_next_row(&in->csv)) {
        if (hv_csv_skip_comment_mark(&in->csv)) {
            hv_csv_skip_line(&in->csv);
            continue;
        }
        if (row_is_blank(in->csv))
            continue;
        if ((table->n_rows + 1) * table->n_columns > HV_MAX_TABLE_CELLS)
            return refuse(in, in->csv.place, "more than the limit of %d cells", HV_MAX_TABLE_CELLS);
        hybvp_status status = read_row(in);
        if (status != HYBVP_OK)
            return status;
        hv_buffer_append(&table->values, in->row, table->n_columns * sizeof *in->row);
        if (table->values.failed)
            return hv_no_memory(in->error);
        table->n_rows++;
    }
    if (table->n_rows == 0)
        return refuse(in, in->csv.place, "the table has no rows");
    return check_mark(in);
}

static hybvp_status fill_table(hybvp_table *table, hv_buffer *text, hybvp_error *error)
{
    hv_plain_spacing(text);
    hv_table_layout layout;
    hybvp_status status = hv_table_find_layout(table->file, text->bytes, &layout, error);
    if (status != HYBVP_OK)
        return status;
    reader in = {.table = table, .csv = layout.header, .error = error};
    status = read_header(&in, layout.n_columns);
    if (status == HYBVP_OK)
        status = read_rows(&in);
    free(in.row);
    return status;
}

static hybvp_status read_table(hv_source source, hybvp_table **out, hybvp_error *error)
{
    hv_buffer text = {0};
    hybvp_table *table = NULL;
    hybvp_status status = hv_source_read(&source, HV_MAX_TABLE_BYTES, &text, error);
    if (status == HYBVP_OK) {
        table = calloc(1, sizeof *table);
        if (table)
            table->file = strdup(source.name);
        locale_t previous = hv_c_locale_enter();
        if (table && table->file)
            status = fill_table(table, &text, error);
        else
            status = hv_no_memory(error);
        hv_c_locale_leave(previous);
    }
    free(text.bytes);
    if (status == HYBVP_OK)
        *out = table;
    else
        hybvp_table_free(table);
    return status;
}

hybvp_status hybvp_table_read_file(const char *path, hybvp_table **out, hybvp_error *error)
{
    return read_table(hv_source_file(path), out, error);
}

hybvp_status hybvp_table_read_text(const char *name, const char *bytes, size_t size,
                                   hybvp_table **out, hybvp_error *error)
{
    return read_table(hv_source_bytes(name, bytes, size), out, error);
}
