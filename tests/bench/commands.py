"""Measurements of the hybvp program: the paper's examples, many segments, threads and sweeps."""
import csv
import json
import math
import os
import subprocess
import sys
from typing import NamedTuple

from courses import CASES, Course
from peers import best_colnew
from tables import NONE, figure, table

EXAMPLES = CASES.parents[1] / "docs" / "examples" / "paper"
REPEATS = 3

# A child's peak memory starts from its parent's, so a bare interpreter starts the command.
METER = """import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(os.waitstatus_to_exitcode(status), time.perf_counter() - start, usage.ru_maxrss / 1000)"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def program(bench):
    """The program itself and its environment: libtool's wrapper would add to the time."""
    libraries = bench.options.build / ".libs"
    real = libraries / "hybvp"
    return (real if real.exists() else bench.options.build / "hybvp",
            {**os.environ, "LD_LIBRARY_PATH": str(libraries)})


def solve(bench, path, *arguments):
    """The result, or None if it is not solved."""
    hybvp, environment = program(bench)
    run = subprocess.run([hybvp, "solve", path, "--json", "-", "--samples", "2", *arguments],
                         env=environment, capture_output=True, text=True)
    if run.returncode not in (0, 1, 2) or run.returncode == 2 and "cascade" not in arguments:
        raise SystemExit(f"hybvp solve {path}: exit status {run.returncode}: {run.stderr}")
    return json.loads(run.stdout) if run.returncode == 0 else None


def cost(bench, *arguments):
    """Of a whole command, which must succeed."""
    hybvp, environment = program(bench)
    run = subprocess.run([sys.executable, "-S", "-c", METER, hybvp, *arguments], env=environment,
                         capture_output=True, text=True, check=True)
    status, *figures = map(float, run.stdout.splitlines()[-1].split())
    if status:
        raise SystemExit(f"hybvp {arguments}: exit status {status:.0f}: {run.stderr}")
    return Cost(*figures)


def fastest(*measurements):
    """Each measurement's least result, over interleaved repeats."""
    rounds = [[measure() for measure in measurements] for _ in range(REPEATS)]
    return [min(results) for results in zip(*rounds)]


def seconds(bench, path, *arguments):
    result = solve(bench, path, *arguments)
    return result["seconds"] if result else math.inf


def chain(bench, count, periodic=False, threads=1):
    """A file of `count` segments, each with its own stiffness, whose solution is sin(2 pi x)."""
    path = bench.work / f"chain-{count}-{'periodic' if periodic else 'plain'}-{threads}.yaml"
    equation = f"y'' - c*y = {'p - 1 ' if periodic else ''}-(4*pi^2 + c)*sin(2*pi*x)"
    conditions = ["y(0) = 0", "y(1) = y(0)", "y'(1) = y'(0)"] if periodic else [
        "y(0) = 0", "y(1) = 0"]
    lines = ["parameters: {p: 0}"] if periodic else []
    lines += ["states: {y: 2}", f"solver: {{threads: {threads}}}", "segments:"]
    lines += [f"  - {{{'' if i else 'from: 0, '}to: {(i + 1) / count!r}, "
              f"constants: {{c: {1 + i % 7}}}, equations: [\"{equation}\"]}}" for i in range(count)]
    path.write_text("\n".join([*lines, "conditions:", *(f"  - {c}" for c in conditions), ""]))
    return path


def chain_error(samples):
    with samples.open() as file:
        rows = [(2 * math.pi * float(row["x"]), float(row["y"]), float(row["y'"]))
                for row in csv.DictReader(file)]
    return max(max(abs(y - math.sin(a)), abs(slope / (2 * math.pi) - math.cos(a)))
               for a, y, slope in rows)


def paper(bench):
    """The paper's nonlinear examples, by the hybvp program, against COLNEW's best."""
    arguments, rows = ["--terms", "auto", "--tolerance", "1e-10", "--repeat", "501"], []
    for name in ("linear-nonlinear", "nonlinear-nonlinear"):
        course = Course(f"paper-{name}", bench.work)
        peer = best_colnew(bench, course, 1e-10)
        ours, colnew = fastest(
            lambda: seconds(bench, EXAMPLES / f"{name}.yaml", *arguments),
            lambda: bench.watch.race(course, 0.1, peer)[0].seconds if peer else 0)
        rows.append([name, figure(1e6 * ours), figure(1e6 * colnew or None),
                     figure(colnew / ours or None)])
    table(f"`hybvp solve {' '.join(arguments)}`", ["example", "hybvp µs", "COLNEW µs", "ratio"],
          rows)


def cascade(bench):
    """Cascade against relative parameters, from 2 to 200 segments."""
    rows = []
    for count in (2, 5, 10, 20, 50, 100, 200):
        path = chain(bench, count)
        relative, full = fastest(*(
            lambda m=method, n=repeat: seconds(bench, path, "--method", m, "--repeat", str(n))
            for method, repeat in (("relative", 101), ("cascade", 3 + 200 // count))))
        rows.append([count, figure(1e6 * relative), *(
            [figure(1e6 * full), figure(full / relative)] if full < math.inf else [NONE] * 2)])
    table("The two methods", ["segments", "relative µs", "cascade µs", "ratio"], rows)


def segments(bench):
    """10,000 against 100,000 segments: the whole command, with reading the file."""
    rows = []
    for periodic in (False, True):
        paths = [chain(bench, count, periodic) for count in (10_000, 100_000)]
        small, large = fastest(*(
            lambda p=path: cost(bench, "solve", p, "--samples", "1998", "--csv",
                                p.with_suffix(".csv")) for path in paths))
        rows.append(["periodic, one parameter" if periodic else "plain",
                     *(figure(n) for a, b in zip(small, large) for n in (a, b, b / a)),
                     f"{max(chain_error(path.with_suffix('.csv')) for path in paths):.0e}"])
    table("10,000 and 100,000 segments, tolerance 1e-10",
          ["conditions", "s, 10,000", "s, 100,000", "ratio", "MB, 10,000", "MB, 100,000", "ratio",
           "true error"], rows)


def speed_up(title, unit, one, two):
    table(title, [unit, "seconds", "speed-up"], [[1, figure(one), 1],
                                                 [2, figure(two), figure(one / two)]])


def threads(bench):
    """One against two threads on 50,000 segments."""
    paths = [chain(bench, 50_000, threads=count) for count in (1, 2)]
    speed_up("Solving 50,000 segments", "threads",
             *fastest(*(lambda p=path: seconds(bench, p) for path in paths)))


def sweep(bench):
    """A sweep of 10,000 cases with one job and with two."""
    arguments = ["sweep", CASES / "cash" / "cash19-mild.yaml", "--vary", "eps=0.1:0.001:10000:log",
                 "--at", "0.5", "--csv", bench.work / "sweep.csv", "--jobs"]
    speed_up("Sweeping 10,000 cases of Cash-Mazzia 19: the whole command", "jobs",
             *fastest(*(lambda j=jobs: cost(bench, *arguments, j).seconds for jobs in "12")))
