"""hybvp against itself, on the benchmark set at one tolerance."""
from peers import hybvp_settings
from racing import HYBVP
from tables import figure, mean, microseconds, ratio, table


def compare(bench, title, names, other):
    """The usual settings against those that `other` gives for a course."""
    tolerance, rows, ratios = f",tolerance={bench.options.error:g}", [], []
    for course in bench.courses:
        runs = bench.watch.race(course, 0.2, hybvp_settings(bench) + tolerance,
                                other(course) + tolerance)
        usual, variant = (run if run.status == "converged" else None for run in runs)
        ratios.append(ratio(variant, usual))
        rows.append([course.name, microseconds(usual), microseconds(variant), figure(ratios[-1])])
    rows.append(["geometric mean", "", "", figure(mean(ratios))])
    table(f"{title}, tolerance {bench.options.error:g}",
          ["problem", *(f"{name} µs" for name in names), "ratio"], rows)


def formulas(bench):
    """Formula equations against the same equations in C."""
    compare(bench, "Formulas against C", ("C", "formulas"),
            lambda course: hybvp_settings(bench).replace("hybvp", f"hybvp,file={course.case}", 1))


def kernels(bench):
    """The vectorised kernels against GSL."""
    compare(bench, "Kernels", ("auto", "gsl"), lambda course: HYBVP + ",kernels=gsl")


def loop(bench):
    """Solve each chosen problem again and again for five seconds, under a profiler."""
    for course in bench.courses:
        runner = f"{hybvp_settings(bench)},tolerance={bench.options.error:g}"
        (run,) = bench.watch.race(course, 5, runner)
        print(f"{course.name}: {run.status}, {microseconds(run)} µs a solve")
