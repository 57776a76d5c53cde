"""Drive the stopwatch (race.c), and find each solver's fastest way to a true error."""
import math
import os
import subprocess
from typing import NamedTuple

TOLERANCES = [10 ** (-i / 2) for i in range(2, 31)]
HYBVP = "hybvp,threads=1"
PATIENCE = 3  # failures in a row, after a success or out of space, that end a ladder


class Run(NamedTuple):
    settings: str
    status: str
    seconds: float
    error: float
    meshes: float = 0
    iterations: float = 0
    pieces: float = 0
    unknowns: float = 0

    def setting(self, key):
        return dict(pair.split("=") for pair in self.settings.split(",")[1:])[key]


class Stopwatch:
    def __init__(self, folder):
        environment = {**os.environ, "BENCH_COLNEW": str(folder / "colnew.so")}
        self.process = subprocess.Popen([folder / "race"], env=environment, text=True,
                                        stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def race(self, course, seconds, *runners):
        assert self.process.stdout
        print(course.path, seconds, *runners, sep="\t", file=self.process.stdin, flush=True)
        lines = [self.process.stdout.readline().split() for _ in runners]
        if not all(lines):
            raise SystemExit(f"the stopwatch stopped on {course.name}: {runners}")
        return [Run(runner, status, *map(float, figures))
                for runner, (status, *figures) in zip(runners, lines)]

    def ladder(self, course, solver, error, hopeless=math.inf):
        """Converged runs at ever tighter tolerances, until one reaches `error` or is too slow."""
        runs, failures = [], 0
        for tolerance in TOLERANCES:
            (run,) = self.race(course, 0, f"{solver},tolerance={tolerance:.2g}")
            if run.status == "converged":
                runs.append(run)
                failures = 0
            elif runs or run.status in ("mesh_limit", "missing"):
                failures += 1
            if failures == PATIENCE or run.error <= error or hopeless < run.seconds < math.inf:
                break
        return runs

    def colnew_ladders(self, course, error):
        """A ladder for each k, cut short when it takes five times the best time to `error`."""
        ladders, best = [], math.inf
        for k in range(7, max(1, max(course.problem.orders.values()) - 1), -1):
            ladders.append(self.ladder(course, f"colnew,k={k}", error, 5 * best))
            best = min([best] + [run.seconds for run in ladders[-1] if run.error <= error])
        return ladders

    def best(self, course, ladders, error):
        """Of each ladder's loosest tolerance that reaches `error`, the fastest; or None."""
        firsts = [run.settings for runs in ladders if (run := loosest(runs, error))]
        if not firsts:
            return None
        return min(self.race(course, 0.02, *firsts), key=lambda run: run.seconds).settings

    def duel(self, course, seconds, *runners):
        """A race in which a runner may be None, and then so is its run."""
        present = [runner for runner in runners if runner]
        runs = iter(self.race(course, seconds, *present) if present else [])
        return [next(runs) if runner else None for runner in runners]


def loosest(runs, error):
    return next((run for run in runs if run.error <= error), None)
