#include "core/io/yaml_fault.h"

#include "core/support/utf8.h"

#include <string.h>

static const struct {
    const char *complaint, *hint;
} hints[] = {
    {"mapping values are not allowed",
     "check the indentation and the space after each ':', and put text with ': ' in quotes"},
    {"could not find expected ':'", "write 'key: value' or '- entry', each with its space"},
    {"did not find expected key", "check the indentation, and that quotes enclose a whole value"},
    {"did not find expected '-'", "check the indentation, and that quotes enclose a whole value"},
    {"block sequence entries are not allowed",
     "start a list on a new line, and write a leading minus sign with no space after it"},
    {"did not find expected ','", "close the bracket, and use only round brackets in a formula"},
    {"unexpected end of stream",
     "close the quote; a formula with primes needs none, or double ones"},
    {"unknown escape character", "write a path with '/', or without double quotes"},
    {"cannot start any token", "comments start with '#'; put other such text in double quotes"},
};

static const char *hint_for(const char *complaint)
{
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (strstr(complaint, hints[i].complaint))
            return hints[i].hint;
    return "check the YAML syntax";
}

/* The column of a tab in a line's indentation, or 0. Lines count from 0. */
static uint32_t indenting_tab(const char *text, size_t line)
{
    for (; line > 0 && *text; line--) {
        text += strcspn(text, "\n");
        text += *text != '\0';
    }
    size_t indent = strspn(text, " ");
    return text[indent] == '\t' ? (uint32_t)indent + 1 : 0;
}

hybvp_status hv_yaml_fault(const yaml_parser_t *parser, const char *file, const char *text,
                           hybvp_error *error)
{
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return hv_no_memory(error);
    if (parser->error == YAML_READER_ERROR)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file,
                          hv_place_after((hv_place){1, 1}, text, parser->problem_offset), "%s",
                          parser->problem);
    yaml_mark_t mark = parser->problem_mark;
    uint32_t tab = indenting_tab(text, mark.line);
    if (tab && mark.column < tab)
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, ((hv_place){(uint32_t)mark.line + 1, tab}),
                          "a tab indents this line; YAML needs spaces");
    /* What was left unfinished is noticed only later: point at where it began. */
    if (strstr(parser->problem, "expected ':'") || strstr(parser->problem, "end of stream"))
        mark = parser->context_mark;
    hv_place place = {(uint32_t)mark.line + 1, (uint32_t)mark.column + 1};
    if (strstr(parser->problem, "expected ','"))
        return hv_fail_at(error, HYBVP_BAD_INPUT, file, place,
                          "%s for the bracket opened on line %zu (%s)", parser->problem,
                          parser->context_mark.line + 1, hint_for(parser->problem));
    return hv_fail_at(error, HYBVP_BAD_INPUT, file, place, "%s (%s)", parser->problem,
                      hint_for(parser->problem));
}
