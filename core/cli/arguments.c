#include "core/cli/arguments.h"

#include "core/cli/memory.h"
#include "core/cli/suggestion.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool find_option(const hv_command *command, const char *name, hv_option_id *id)
{
    hv_nearest_word suggestion = {.word = name};
    for (*id = 0; *id < HV_N_OPTIONS; (*id)++) {
        const hv_option *option = &hv_option_table[*id];
        bool applies = (option->commands & command->bit) != 0;
        if (strcasecmp(option->name, name) == 0)
            return applies || HV_REFUSE("%s takes no --%s; see `hybvp %s --help`", command->name,
                                        option->name, command->name);
        if (applies)
            hv_suggestion_consider(&suggestion, option->name);
    }
    if (suggestion.nearest)
        return HV_REFUSE("unknown option '--%s'; did you mean '--%s'?", name, suggestion.nearest);
    return HV_REFUSE("unknown option '--%s'; see `hybvp %s --help`", name, command->name);
}

/* Take --name, --name=value or --name value, and leave *words at the last word used. */
static bool take_option(hv_arguments *arguments, const hv_command *command, char *const **words)
{
    const char *word = **words + 2;
    size_t length = strcspn(word, "=");
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    hv_option_id id = 0;
    if (!find_option(command, name, &id))
        return false;

    const hv_option *option = &hv_option_table[id];
    const char *value = word[length] ? word + length + 1 : NULL;
    if (value && !option->value)
        return HV_REFUSE("--%s takes no value", option->name);
    const char *next = (*words)[1];
    if (!value && option->value && next && strncmp(next, "--", 2) != 0)
        value = *++*words;
    if (option->value && (!value || !value[0]))
        return HV_REFUSE("--%s needs a value: --%s %s", option->name, option->name, option->value);
    arguments->value[id] = value ? value : "";
    arguments->given[arguments->n_given++] = (hv_given_option){id, arguments->value[id]};
    return true;
}

static bool take_operand(hv_arguments *arguments, const hv_command *command, const char *word)
{
    if (!command->operand || arguments->operand)
        return HV_REFUSE("unexpected argument '%s'; see `hybvp %s --help`", word, command->name);
    arguments->operand = word;
    return true;
}

bool hv_arguments_parse(hv_arguments *arguments, const hv_command *command, char *const *words)
{
    size_t n_words = 0;
    while (words[n_words])
        n_words++;
    *arguments = (hv_arguments){.given = hv_allocate(n_words, sizeof *arguments->given)};

    bool options_ended = false;
    for (bool ok = true; *words; words++) {
        const char *word = *words;
        if (options_ended || word[0] != '-' || !word[1])
            ok = take_operand(arguments, command, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (strcasecmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            arguments->help = true;
        else if (word[1] == '-')
            ok = take_option(arguments, command, &words);
        else
            ok = HV_REFUSE("unknown option '%s': options start with two dashes; see `hybvp %s "
                           "--help`",
                           word, command->name);
        if (!ok || arguments->help)
            return ok;
    }
    if (command->operand && (!arguments->operand || !arguments->operand[0]))
        return HV_REFUSE("%s needs a %s; see `hybvp %s --help`", command->name, command->operand,
                         command->name);
    return true;
}

void hv_arguments_release(hv_arguments *arguments)
{
    free(arguments->given);
}

bool hv_parse_count(hv_option_id option, const char *text, size_t most, size_t *count)
{
    char *end = NULL;
    double value = strtod(text, &end);
    if (*end || !(value >= 1 && value <= (double)most) || value != floor(value))
        return HV_REFUSE("--%s: the count must be a whole number from 1 to %zu, not '%s'",
                         hv_option_table[option].name, most, text);
    *count = (size_t)value;
    return true;
}

bool hv_arguments_count(const hv_arguments *arguments, hv_option_id option, size_t most,
                        size_t *count)
{
    const char *text = arguments->value[option];
    return !text || hv_parse_count(option, text, most, count);
}

char *hv_next_field(char **rest, char separator)
{
    char *start = *rest;
    char *end = start;
    for (int depth = 0; *end && (*end != separator || depth > 0); end++)
        depth += (*end == '(') - (*end == ')');
    *rest = *end ? end + 1 : NULL;
    while (end > start && isspace((unsigned char)end[-1]))
        end--;
    *end = '\0';
    while (isspace((unsigned char)*start))
        start++;
    return start;
}
