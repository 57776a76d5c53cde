"""SciPy's solve_bvp on a course, with the compiled equations and their Jacobians.

Segments are stacked as one first-order system on [0, 1], since solve_bvp takes no junctions.
"""
import ctypes
import math
import time

import numpy as np
from scipy.integrate import solve_bvp

from racing import TOLERANCES, Run

BUDGET, LIMIT = 5.0, 2.0  # seconds for a course's whole ladder, and for one solve
START_NODES, MAX_NODES = 6, 100_000  # the start is COLNEW's five intervals


class OutOfTime(Exception):
    pass


class System:
    def __init__(self, course, library):
        self.course, self.library, self.deadline = course, ctypes.CDLL(library), math.inf
        self.library.bench_equation_named.restype = ctypes.c_void_p
        self.n, self.n_segments = len(course.problem.lower), len(course.equations)
        self.widths = np.diff(course.breakpoints)
        self.tops = np.cumsum(list(course.problem.orders.values())) - 1
        size = self.n * self.n_segments
        self.left, self.right = np.zeros((2, size, size))
        self.values = np.zeros(size)
        for row, (x, j, number) in enumerate(course.conditions):
            if x == course.breakpoints[0]:
                self.left[row, j] = 1
            else:
                self.right[row, size - self.n + j] = 1
            self.values[row] = number
        for row in range(self.n, size):
            self.left[row, row], self.right[row, row - self.n] = 1, -1

    def segments(self, t, y, jacobian):
        """Each segment's rows of y, its width, and its highest derivatives or their Jacobian."""
        if time.process_time() > self.deadline:
            raise OutOfTime
        for index, (name, constants) in enumerate(self.course.equations):
            rows = np.arange(self.n) + index * self.n
            x = self.course.breakpoints[index] + self.widths[index] * t
            z = np.ascontiguousarray(y[rows].T)
            out = np.zeros((len(t), self.n, len(self.tops)) if jacobian
                           else (len(t), len(self.tops)))
            equation = ctypes.c_void_p(self.library.bench_equation_named(name.encode()))
            self.library.bench_equation_rows(equation, jacobian, ctypes.c_size_t(len(t)), x.ctypes,
                                             z.ctypes, constants.ctypes, out.ctypes)
            yield rows, self.widths[index], out.T

    def slopes(self, t, y):
        result = np.empty_like(y)
        for rows, width, highest in self.segments(t, y, 0):
            result[rows[:-1]] = width * y[rows[1:]]
            result[rows[self.tops]] = width * highest
        return result

    def jacobian(self, t, y):
        result = np.zeros((len(y), *y.shape))
        for rows, width, partials in self.segments(t, y, 1):
            result[rows[:-1], rows[1:]] = width
            result[np.ix_(rows[self.tops], rows)] = width * partials
        return result

    def guess(self, t):
        course = self.course
        return np.array([np.polynomial.Polynomial(course.guess(index, state)).deriv(d)(a + h * t)
                         for index, (a, h) in enumerate(zip(course.breakpoints, self.widths))
                         for state, order in course.problem.orders.items() for d in range(order)])

    def error(self, answer):
        x, truth = self.course.truth[:, 0], self.course.truth[:, 1:]
        index = np.clip(np.searchsorted(self.course.breakpoints, x) - 1, 0, self.n_segments - 1)
        values = answer((x - self.course.breakpoints[index]) / self.widths[index])
        own = values.reshape(self.n_segments, self.n, -1)[index, :, np.arange(len(x))]
        return (abs(own - truth) / self.course.scales).max()

    def run(self, tolerance):
        t = np.linspace(0, 1, START_NODES)
        guess, settings = self.guess(t), f"scipy,tolerance={tolerance:.2g}"
        start = time.process_time()
        self.deadline = start + LIMIT
        try:
            with np.errstate(all="ignore"):
                result = solve_bvp(
                    self.slopes, lambda a, b: self.left @ a + self.right @ b - self.values, t,
                    guess, fun_jac=self.jacobian, bc_jac=lambda a, b: (self.left, self.right),
                    tol=tolerance, max_nodes=MAX_NODES)
        except OutOfTime:
            return Run(settings, "time_limit", LIMIT, math.inf)
        seconds = time.process_time() - start
        if not result.success:
            return Run(settings, "failed", seconds, math.inf)
        return Run(settings, "converged", seconds, self.error(result.sol), pieces=len(result.x) - 1)


def ladder(course, library, errors):
    """Converged runs within the budget. The first to reach each error is the fastest of three."""
    system, runs, spent, pending = System(course, library), [], 0.0, sorted(errors)
    for tolerance in (t for t in TOLERANCES if t > 100 * np.finfo(float).eps):
        run = system.run(tolerance)
        spent += run.seconds
        if run.error <= pending[-1]:
            run = min(run, system.run(tolerance), system.run(tolerance), key=lambda r: r.seconds)
            pending = [error for error in pending if error < run.error]
        if run.status == "converged":
            runs.append(run)
        if spent > BUDGET or not pending:
            break
    return runs
