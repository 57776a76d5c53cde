#include "core/io/csv_rows.h"

#include "core/support/utf8.h"

#include <string.h>

static void advance(hv_csv *csv, size_t length)
{
    csv->place = hv_place_after(csv->place, csv->next, length);
    csv->next += length;
}

static size_t padding(const hv_csv *csv, const char *text)
{
    return strspn(text, csv->separator == '\t' ? " " : " \t");
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t' || c == '\n';
}

static bool ends_cell(const hv_csv *csv, char c)
{
    return c == '\0' || c == '\n' || c == csv->separator || (csv->separator == ' ' && c == '\t');
}

/* The length up to and with the closing quote, or 0 if quotes do not enclose the whole cell. */
static size_t quoted_length(const hv_csv *csv)
{
    if (*csv->next != '"')
        return 0;
    const char *quote = strchr(csv->next + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    if (!quote)
        return 0;
    const char *after = quote + 1;
    bool whole = ends_cell(csv, *after) || ends_cell(csv, after[padding(csv, after)]);
    return whole ? (size_t)(after - csv->next) : 0;
}

static void trim(hv_csv_cell *cell)
{
    while (cell->length > 0 && is_blank(cell->text[cell->length - 1]))
        cell->length--;
    for (; cell->length > 0 && is_blank(*cell->text); cell->length--)
        cell->text++;
}

bool hv_csv_next_cell(hv_csv *csv, hv_csv_cell *cell)
{
    if (!csv->in_row)
        return false;
    advance(csv, padding(csv, csv->next));
    size_t length = quoted_length(csv);
    if (length > 0) {
        *cell = (hv_csv_cell){csv->next + 1, length - 2, csv->place};
    } else {
        while (!ends_cell(csv, csv->next[length]))
            length++;
        *cell = (hv_csv_cell){csv->next, length, csv->place};
    }
    trim(cell);
    advance(csv, length + padding(csv, csv->next + length));
    csv->in_row = *csv->next != '\0' && *csv->next != '\n';
    if (*csv->next != '\0' && (!csv->in_row || csv->separator != ' '))
        advance(csv, 1);
    return true;
}

bool hv_csv_next_row(hv_csv *csv)
{
    hv_csv_cell rest;
    while (hv_csv_next_cell(csv, &rest))
        continue;
    csv->in_row = *csv->next != '\0';
    return csv->in_row;
}

bool hv_csv_skip_comment_mark(hv_csv *csv)
{
    size_t indent = strspn(csv->next, " ");
    const char *mark = csv->next + indent;
    if (*mark != '#')
        return false;
    size_t n_marks = strspn(mark, "#");
    char after = mark[n_marks];
    bool error_value = after >= 'A' && after <= 'Z' && !(mark[n_marks + 1] >= 'a');
    bool too_narrow = n_marks > 2 && after != ' ' && ends_cell(csv, after);
    if (error_value || too_narrow)
        return false;
    advance(csv, indent + n_marks);
    return true;
}

void hv_csv_skip_line(hv_csv *csv)
{
    size_t length = strcspn(csv->next, "\n");
    advance(csv, length + (csv->next[length] != '\0'));
    csv->in_row = false;
}
