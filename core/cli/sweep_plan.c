#include "core/cli/sweep_plan.h"

#include "core/cli/suggestion.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MOST_CASES = 1000000000
};

/* The problem's own spelling of a constant, or NULL. Letter case counts only where two names
 * differ in nothing else. */
static const char *find_constant(const hybvp_problem *problem, const char *word)
{
    const char *found = NULL;
    size_t n_found = 0;
    const char *name = NULL;
    for (size_t i = 0; (name = hybvp_problem_constant_name(problem, i)); i++) {
        if (strcmp(name, word) == 0)
            return name;
        if (strcasecmp(name, word) == 0 && n_found++ == 0)
            found = name;
    }
    return n_found == 1 ? found : NULL;
}

static bool refuse_name(const hybvp_problem *problem, const char *place, const char *word)
{
    hv_nearest_word suggestion = {.word = word};
    hv_text known = {0};
    const char *name = NULL;
    for (size_t i = 0; (name = hybvp_problem_constant_name(problem, i)); i++) {
        hv_suggestion_consider(&suggestion, name);
        hv_text_add(&known, "%s%s", i ? ", " : "", name);
    }
    if (suggestion.nearest)
        hv_print_line(stderr, "%s: unknown constant '%s'; did you mean '%s'?", place, word,
                      suggestion.nearest);
    else
        hv_print_line(stderr, "%s: unknown constant '%s'; the problem's `constants` are: %.300s",
                      place, word, known.size ? known.bytes : "none");
    hv_text_release(&known);
    return false;
}

static bool is_set(const hv_arguments *arguments, const char *name)
{
    size_t length = strlen(name);
    for (size_t i = 0; i < arguments->n_given; i++) {
        const char *value = arguments->given[i].value;
        if (arguments->given[i].id == HV_OPT_SET && strncmp(value, name, length) == 0 &&
            value[length + strspn(value + length, " ")] == '=')
            return true;
    }
    return false;
}

static bool add_varied(hv_sweep_plan *plan, const hv_arguments *arguments, const char *place,
                       hv_varied varied)
{
    bool twice = false;
    for (size_t i = 0; i < plan->n_varied; i++)
        twice = twice || plan->varied[i].name == varied.name;
    if (twice || is_set(arguments, varied.name)) {
        hv_print_line(stderr, "%s: '%s' is %s", place, varied.name,
                      twice ? "varied twice" : "both varied and fixed by --set");
        return false;
    }
    plan->varied = hv_resize(plan->varied, plan->n_varied + 1, sizeof *plan->varied);
    plan->varied[plan->n_varied++] = varied;
    return true;
}

/* The constants added next change fastest, through `count` values. */
static bool nest(hv_sweep_plan *plan, size_t count)
{
    if (count > MOST_CASES / plan->n_cases)
        return HV_REFUSE("the sweep has more than the limit of %d cases", MOST_CASES);
    for (size_t i = 0; i < plan->n_varied; i++)
        plan->varied[i].period *= count;
    plan->n_cases *= count;
    plan->line_length = count;
    return true;
}

static bool parse_range(hybvp_problem *problem, const char *text, char *rest, hv_varied *range)
{
    const char *fields[4] = {0};
    for (size_t i = 0; i < 4 && rest; i++)
        fields[i] = hv_next_field(&rest, ':');
    if (rest || !fields[2] || (fields[3] && strcasecmp(fields[3], "log") != 0))
        return HV_REFUSE("--vary %s: expected NAME=START:STOP:COUNT or NAME=START:STOP:COUNT:log",
                         text);
    hybvp_error error;
    hybvp_status status = hybvp_formula_value(problem, fields[0], &range->start, &error);
    if (status == HYBVP_OK)
        status = hybvp_formula_value(problem, fields[1], &range->stop, &error);
    if (!hv_option_succeeded("vary", text, status, &error) ||
        !hv_parse_count(HV_OPT_VARY, fields[2], MOST_CASES, &range->count))
        return false;
    range->geometric = fields[3] != NULL;
    if (range->geometric && !(fmin(range->start, range->stop) > 0) &&
        !(fmax(range->start, range->stop) < 0))
        return HV_REFUSE("--vary %s: the ends of a geometric range must have one sign", text);
    return true;
}

static bool add_range(hv_sweep_plan *plan, const hv_arguments *arguments, hybvp_problem *problem,
                      const char *text)
{
    char *place = hv_format("hybvp: --vary %s", text);
    char *copy = hv_format("%s", text);
    char *rest = copy;
    const char *word = hv_next_field(&rest, '=');
    hv_varied range = {.name = find_constant(problem, word), .period = 1};
    bool ok = parse_range(problem, text, rest, &range) &&
              (range.name ? nest(plan, range.count) && add_varied(plan, arguments, place, range)
                          : refuse_name(problem, place, word));
    free(copy);
    free(place);
    return ok;
}

static bool add_column(hv_sweep_plan *plan, const hv_arguments *arguments,
                       const hybvp_problem *problem, const char *place, size_t column)
{
    const char *word = hybvp_table_column_name(plan->table, column);
    const char *name = find_constant(problem, word);
    hybvp_error error;
    hybvp_status numeric = hybvp_table_check_column(plan->table, column, &error);
    if (!name && numeric != HYBVP_OK) {
        hv_print_line(stderr, "%s: note: column '%s' holds no numbers and is left out", place,
                      word);
        return true;
    }
    if (!name)
        return refuse_name(problem, place, word);
    hv_varied varied = {.name = name,
                        .count = plan->line_length,
                        .period = 1,
                        .from_table = true,
                        .column = column};
    return hv_succeeded(numeric, &error) && add_varied(plan, arguments, place, varied);
}

static bool add_table(hv_sweep_plan *plan, const hv_arguments *arguments,
                      const hybvp_problem *problem, const char *path)
{
    if (plan->table)
        return HV_REFUSE("give one --table");
    hybvp_error error;
    if (!hv_succeeded(hybvp_table_read_file(path, &plan->table, &error), &error))
        return false;
    size_t n_before = plan->n_varied;
    size_t n_rows = hybvp_table_n_rows(plan->table);
    bool ok = n_rows ? nest(plan, n_rows) : HV_REFUSE("%s: the table has no rows", path);
    for (size_t column = 0; ok && column < hybvp_table_n_columns(plan->table); column++) {
        char *place =
            hv_format("%s:%zu:%zu", path, hybvp_table_header_line(plan->table), column + 1);
        ok = add_column(plan, arguments, problem, place, column);
        free(place);
    }
    return ok && (plan->n_varied > n_before || HV_REFUSE("%s: no column is a constant", path));
}

bool hv_plan_create(hv_sweep_plan *plan, const hv_arguments *arguments, hybvp_problem *problem)
{
    *plan = (hv_sweep_plan){.n_cases = 1};
    bool ok = true;
    for (size_t i = 0; ok && i < arguments->n_given; i++) {
        const hv_given_option *argument = &arguments->given[i];
        if (argument->id == HV_OPT_VARY)
            ok = add_range(plan, arguments, problem, argument->value);
        else if (argument->id == HV_OPT_TABLE)
            ok = add_table(plan, arguments, problem, argument->value);
    }
    return ok && (plan->n_varied ||
                  HV_REFUSE("sweep needs --vary NAME=START:STOP:COUNT or --table FILE.csv"));
}

void hv_plan_release(hv_sweep_plan *plan)
{
    free(plan->varied);
    hybvp_table_free(plan->table);
}

double hv_varied_between(const hv_varied *varied, double from, double to, double share)
{
    if (share <= 0 || from == to)
        return from;
    if (share >= 1)
        return to;
    if (varied->geometric)
        return copysign(pow(fabs(from), 1 - share) * pow(fabs(to), share), from);
    return from * (1 - share) + to * share;
}

/* The short decimal that a value misses only by rounding: 0.3 for 0.30000000000000004. */
static double tidied(double value, double rounding)
{
    char digits[32];
    snprintf(digits, sizeof digits, "%.10g", value);
    double decimal = fabs(value) <= rounding ? 0 : strtod(digits, NULL);
    return fabs(decimal - value) <= rounding ? decimal : value;
}

static double range_value(const hv_varied *range, size_t index)
{
    if (index == 0 || index + 1 == range->count)
        return index ? range->stop : range->start;
    double share = (double)index / (double)(range->count - 1);
    double value = hv_varied_between(range, range->start, range->stop, share);
    double rounding = range->geometric ? fabs(value) * (2 + fabs(log(range->stop / range->start)))
                                       : fmax(fabs(range->start), fabs(range->stop));
    return tidied(value, 2 * DBL_EPSILON * rounding);
}

void hv_plan_values(const hv_sweep_plan *plan, size_t index, double *values)
{
    for (size_t i = 0; i < plan->n_varied; i++) {
        const hv_varied *varied = &plan->varied[i];
        size_t own = index / varied->period % varied->count;
        values[i] = varied->from_table ? hybvp_table_row(plan->table, own)[varied->column]
                                       : range_value(varied, own);
    }
}

void hv_plan_add_cells(const hv_sweep_plan *plan, const double *values, hv_text *row)
{
    for (size_t i = 0; i < plan->n_varied; i++) {
        hv_text_add_number(row, values[i]);
        hv_text_add_bytes(row, ",", 1);
    }
}

void hv_plan_add_words(const hv_sweep_plan *plan, size_t count, const double *values, hv_text *text)
{
    for (size_t i = 0; i < count; i++)
        hv_text_add(text, "%s%s = %.9g", i ? ", " : "", plan->varied[i].name, values[i]);
}
