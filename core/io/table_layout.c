#include "core/io/table_layout.h"

#include "core/io/limits.h"
#include "core/io/table_number.h"

#include <string.h>
#include <strings.h>

typedef struct row_summary {
    hv_csv start;
    size_t width; /* up to the last cell that is filled */
    size_t n_filled, n_numbers;
    bool starts_with_number, has_phrase;
} row_summary;

/* How the text reads with one separator. */
typedef struct reading {
    row_summary above, header, data; /* a row that is absent has no filled cell */
    size_t score;
} reading;

static row_summary summarise(hv_csv *csv)
{
    row_summary row = {.start = *csv};
    hv_csv_cell cell;
    for (size_t column = 1; hv_csv_next_cell(csv, &cell); column++) {
        if (cell.length == 0)
            continue;
        hv_table_number number;
        bool is_number = hv_table_number_read(&cell, &number);
        row.starts_with_number = row.starts_with_number || (is_number && row.n_filled == 0);
        row.has_phrase = row.has_phrase || memchr(cell.text, ' ', cell.length);
        row.width = column;
        row.n_filled++;
        row.n_numbers += is_number;
        if (row.n_filled > HV_MAX_TABLE_COLUMNS)
            break;
    }
    return row;
}

static bool is_missing_value(const row_summary *row)
{
    hv_csv csv = row->start;
    hv_csv_cell cell = {.text = ""};
    while (hv_csv_next_cell(&csv, &cell) && cell.length == 0)
        continue;
    static const char *const words[] = {"nan", "inf", "-inf", "na", "n/a", "-"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        if (cell.length == strlen(words[i]) && strncasecmp(cell.text, words[i], cell.length) == 0)
            return true;
    return cell.length > 0 && *cell.text == '#';
}

/* A title may hold a number too, as in "Run,7", but it has no header above it. */
static bool is_data(const row_summary *row, const row_summary *before)
{
    if (row->n_filled == 1 && before->n_filled == 1 && is_missing_value(row) &&
        row->start.place.line == before->start.place.line + 1)
        return true;
    return row->starts_with_number ||
           (row->n_numbers > 0 && before->n_numbers == 0 && row->width <= before->width);
}

/* The header is the last row before the data or, as NumPy writes it, the last comment. */
static reading try_separator(hv_csv csv, char separator)
{
    reading found = {0};
    hv_csv comment = {0};
    csv.separator = separator;
    for (size_t n_rows = 0; n_rows <= HV_MAX_TITLE_ROWS && hv_csv_next_row(&csv); n_rows++) {
        if (hv_csv_skip_comment_mark(&csv)) {
            comment = csv;
            hv_csv_skip_line(&csv);
            continue;
        }
        row_summary row = summarise(&csv);
        if (is_data(&row, &found.header)) {
            found.data = row;
            break;
        }
        if (row.n_filled > 0) {
            found.above = found.header;
            found.header = row;
        }
    }
    if (found.header.n_filled == 0 && comment.next)
        found.header = summarise(&comment);
    if (found.data.n_filled > 0) {
        size_t n_names = found.header.n_filled;
        size_t n_numbers = found.data.n_numbers;
        found.score = 1 + (size_t)(found.header.width > 1) + n_names +
                      (n_numbers < n_names ? n_numbers : n_names);
    }
    return found;
}

/* A tie goes to the earlier separator, so a lone column may have decimal commas. */
static reading best_reading(const char *text)
{
    hv_csv csv = {.next = text, .place = {1, 1}};
    if (strncasecmp(text, "sep=", 4) == 0 && text[4] && strchr(";\t,|", text[4])) {
        hv_csv_skip_line(&csv);
        return try_separator(csv, text[4]);
    }
    reading best = try_separator(csv, ';');
    for (const char *separator = "\t,|"; *separator; separator++) {
        reading other = try_separator(csv, *separator);
        if (other.score > best.score)
            best = other;
    }
    if (best.score > 0)
        return best;
    reading spaced = try_separator(csv, ' ');
    return spaced.score > 0 && spaced.data.n_numbers > 1 ? spaced : best;
}

/* Names over units, or groups over names: either could be the header. */
static bool has_two_headers(const reading *found)
{
    const row_summary *above = &found->above;
    return above->n_filled > 1 && above->width == found->header.width && !above->has_phrase &&
           above->n_numbers == 0 && above->start.place.line + 1 == found->header.start.place.line;
}

hybvp_status hv_table_find_layout(const char *file, const char *text, hv_table_layout *layout,
                                  hybvp_error *error)
{
    reading found = best_reading(text);
    hv_place header = found.header.n_filled ? found.header.start.place : (hv_place){1, 1};
    if (found.header.width > HV_MAX_TABLE_COLUMNS)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, header, "more than the limit of %d columns",
                          HV_MAX_TABLE_COLUMNS);
    if (found.data.n_filled == 0)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, header,
                          "no row of numbers is found; a table has a row of constants' names, "
                          "then a row of plain numbers for each case");
    if (found.header.n_filled == 0 || found.header.n_numbers > 0)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, found.data.start.place,
                          "the header is missing: name each column's constant above the numbers");
    if (has_two_headers(&found))
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, header,
                          "neither this row nor line %u has numbers, so either could be the "
                          "header; keep only the constants' names, with no row of units or groups",
                          found.above.start.place.line);
    *layout = (hv_table_layout){found.header.start, found.header.width};
    return HYBVP_OK;
}
