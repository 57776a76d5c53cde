/* Manufactured problems through the public interface. HYBVP_SEED and HYBVP_COUNT choose the random
 * ones. A problem that fails is printed as a file. */
#include "tests/support/harness.h"
#include "tests/unit/manufactured.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    USUAL_COUNT = 300
};

static const char *const methods[] = {"relative", "cascade"};
static const char *const bases[] = {"chebyshev", "legendre"};
static const char *const node_sets[] = {"gauss", "chebyshev-lobatto", "legendre-lobatto"};

typedef struct settings {
    double tolerance;
    const char *terms;
    size_t discretisation; /* picks a basis and a node set */
} settings;

typedef struct fixture {
    made_problem made;
    char *text;
    uint64_t seed;
} fixture;

static fixture *fixture_create(const made_recipe *recipe, uint64_t seed)
{
    fixture *f = malloc(sizeof *f);
    REQUIRE(f);
    made_generate(&f->made, recipe, seed);
    f->text = made_text(&f->made);
    f->seed = seed;
    return f;
}

static void fixture_free(fixture *f)
{
    free(f->text);
    free(f);
}

/* Solve, and check that the true error is within the tolerance. The solution may be NULL. */
static hybvp_solution *solve(const fixture *f, const char *method, settings chosen)
{
    char *file = NULL;
    REQUIRE(f->text);
    REQUIRE(asprintf(&file,
                     "%ssolver: {method: %s, tolerance: %g, terms: %s, basis: %s, nodes: %s}\n",
                     f->text, method, chosen.tolerance, chosen.terms,
                     bases[chosen.discretisation % 2], node_sets[chosen.discretisation % 3]) > 0);
    hybvp_problem *problem = NULL;
    hybvp_solution *solution = NULL;
    hybvp_error error = {0};
    hybvp_status status = hybvp_problem_create(&problem, &error);
    if (status == HYBVP_OK)
        status = hybvp_problem_read_text(problem, "made.yaml", file, strlen(file), &error);
    if (status == HYBVP_OK)
        status = hybvp_solve(problem, &solution, &error);
    double true_error = solution ? made_error(&f->made, solution) : HUGE_VAL;
    if (!CHECK_THAT(status == HYBVP_OK && true_error <= chosen.tolerance,
                    "seed %llu, %s: %s, error %.2g at tolerance %g. %s",
                    (unsigned long long)f->seed, method, hybvp_status_name(status), true_error,
                    chosen.tolerance, status == HYBVP_OK ? "" : error.message))
        printf("\n--- # seed %llu\n%s...\n", (unsigned long long)f->seed, file);
    hybvp_problem_free(problem);
    free(file);
    return solution;
}

static void solve_both_ways(const fixture *f, settings chosen)
{
    hybvp_solution *relative = solve(f, methods[0], chosen);
    hybvp_solution *cascade = solve(f, methods[1], chosen);
    if (relative && cascade && hybvp_solution_status(relative) == HYBVP_OK &&
        hybvp_solution_status(cascade) == HYBVP_OK) {
        double difference = NAN;
        hybvp_error error;
        CHECK_STATUS(hybvp_solution_difference(relative, cascade, &difference, &error), HYBVP_OK,
                     &error);
        CHECK_THAT(difference <= 2 * chosen.tolerance, "seed %llu: the methods differ by %g",
                   (unsigned long long)f->seed, difference);
    }
    hybvp_solution_free(relative);
    hybvp_solution_free(cascade);
}

static uint64_t from_environment(const char *name, uint64_t usual)
{
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : usual;
}

static made_recipe random_recipe(uint64_t *random)
{
    made_recipe recipe = {.frequency = 8};
    recipe.n_states = 1 + made_below(random, 3);
    recipe.n_segments = 1 + made_below(random, 5);
    for (size_t i = 0; i < recipe.n_states; i++)
        recipe.orders[i] = i ? made_below(random, 5) : 1 + made_below(random, 4);
    recipe.n_sources = made_below(random, 3);
    recipe.jumps = made_below(random, 2);
    recipe.free_breakpoints = made_below(random, 3) == 0;
    recipe.units = made_below(random, 2);
    recipe.far_origin = made_below(random, 4) == 0;
    recipe.thin_segment = made_below(random, 3) == 0;
    return recipe;
}

static void random_problems_meet_the_tolerance(void)
{
    uint64_t first = from_environment("HYBVP_SEED", 1);
    uint64_t count = from_environment("HYBVP_COUNT", USUAL_COUNT);
    for (uint64_t seed = first; seed < first + count; seed++) {
        uint64_t random = ~seed;
        made_recipe recipe = random_recipe(&random);
        /* A million lengths from the origin, x itself is good to only 1e-10 of a length. */
        size_t digits = 4 + made_below(&random, recipe.far_origin ? 4 : 8);
        fixture *f = fixture_create(&recipe, seed);
        solve_both_ways(f, (settings){pow(10, -(double)digits), "auto", 0});
        fixture_free(f);
    }
}

/* Every order on 1, 2, 3 and 50 segments, with each basis and node set; on 50 they take turns. */
static void solve_each_order(const char *terms_on_few, const char *terms_on_many)
{
    static const size_t counts[] = {1, 2, 3, MADE_MAX_SEGMENTS};
    for (size_t order = 1; order <= MADE_MAX_ORDER; order++) {
        for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
            made_recipe recipe = {1, counts[i], {order}, .frequency = 2};
            fixture *f = fixture_create(&recipe, 100 * order + counts[i]);
            bool many = counts[i] == MADE_MAX_SEGMENTS;
            for (size_t choice = 0; choice < 6; choice++)
                if (!many || choice == order)
                    solve_both_ways(f,
                                    (settings){1e-12, many ? terms_on_many : terms_on_few, choice});
            fixture_free(f);
        }
    }
}

static void orders_one_to_five_adaptively(void)
{
    solve_each_order("auto", "auto");
}

static void orders_one_to_five_with_fixed_terms(void)
{
    solve_each_order("16", "7");
}

static void sixty_coupled_equations_with_parameters(void)
{
    made_recipe recipe = {MADE_MAX_STATES, 2, .n_sources = 4, .frequency = 3};
    for (size_t i = 0; i < recipe.n_states; i++)
        recipe.orders[i] = 1;
    fixture *f = fixture_create(&recipe, 60);
    hybvp_solution *solution = solve(f, methods[0], (settings){1e-10, "auto", 0});
    CHECK(solution && hybvp_solution_n_parameters(solution) == recipe.n_sources);
    hybvp_solution_free(solution);
    fixture_free(f);
}

HV_TESTS(HV_TEST(random_problems_meet_the_tolerance), HV_TEST(orders_one_to_five_adaptively),
         HV_TEST(orders_one_to_five_with_fixed_terms),
         HV_TEST(sixty_coupled_equations_with_parameters));
