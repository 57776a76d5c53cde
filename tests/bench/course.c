#include "tests/bench/course.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    WORD_SIZE = 64
};

void bench_fail(const char *what, const char *detail)
{
    (void)fprintf(stderr, "race: %s: %s\n", what, detail);
    exit(2);
}

void *bench_allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        bench_fail("cannot go on", "out of memory");
    return memory;
}

double bench_number(const char *text)
{
    char *end = NULL;
    double number = strtod(text, &end);
    if (end == text || *end)
        bench_fail("not a number", text);
    return number;
}

static const char *read_word(FILE *file, char word[WORD_SIZE])
{
    if (fscanf(file, "%63s", word) != 1)
        bench_fail("bad course", "it ends early");
    return word;
}

static double read_number(FILE *file)
{
    char word[WORD_SIZE];
    return bench_number(read_word(file, word));
}

static void read_numbers(FILE *file, size_t count, double *numbers)
{
    for (size_t i = 0; i < count; i++)
        numbers[i] = read_number(file);
}

static size_t read_count(FILE *file, size_t largest)
{
    double count = read_number(file);
    if (!(count >= 0 && count <= (double)largest))
        bench_fail("bad course", "a count is out of range");
    return (size_t)count;
}

static void read_segment(FILE *file, bench_course *course, bench_segment *segment)
{
    char name[WORD_SIZE];
    segment->equation = bench_equation_named(read_word(file, name));
    if (!segment->equation)
        bench_fail("unknown equation", name);
    course->states = segment->equation->plugin.states;
    course->n_states = segment->equation->plugin.n_states;
    course->n_values = bench_equation_n_values(segment->equation);
    read_numbers(file, BENCH_CONSTANTS, segment->constants);
    for (size_t state = 0; state < course->n_states; state++)
        read_numbers(file, BENCH_GUESS_TERMS, segment->guess[state]);
}

void bench_course_read(bench_course *course, const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file)
        bench_fail("cannot open", path);
    course->has_guess = read_count(file, 1) == 1;
    course->n_segments = read_count(file, BENCH_MAX_SEGMENTS);
    read_numbers(file, course->n_segments + 1, course->breakpoints);
    for (size_t i = 0; i < course->n_segments; i++)
        read_segment(file, course, &course->segments[i]);
    for (size_t i = 0; i < course->n_values; i++) {
        course->conditions[i].x = read_number(file);
        course->conditions[i].index = read_count(file, course->n_values - 1);
        course->conditions[i].value = read_number(file);
    }
    read_numbers(file, course->n_values, course->scales);
    course->n_samples = read_count(file, BENCH_MAX_SAMPLES);
    for (size_t i = 0; i < course->n_samples; i++) {
        course->x[i] = read_number(file);
        read_numbers(file, course->n_values, course->truth[i]);
    }
    (void)fclose(file);
}

double bench_course_error(const bench_course *course,
                          void (*evaluate)(void *answer, double x, double *z), void *answer)
{
    double largest = 0;
    for (size_t i = 0; i < course->n_samples; i++) {
        double z[BENCH_MAX_VALUES] = {0};
        evaluate(answer, course->x[i], z);
        for (size_t j = 0; j < course->n_values; j++) {
            double error = fabs(z[j] - course->truth[i][j]) / course->scales[j];
            largest = fmax(largest, isnan(error) ? HUGE_VAL : error);
        }
    }
    return largest;
}
