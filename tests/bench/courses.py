"""The benchmark set. A course joins a case of tests/cases to compiled equations (equations.c)."""
import functools
import json
from pathlib import Path

import numpy as np

from case_file import Problem, load
from formulas import value

CASES = Path(__file__).resolve().parents[1] / "cases"
GUESS_TERMS, CONSTANTS, SAMPLES = 4, 3, 2000
CHARGE = "hyperbolic 2*q*ni/permittivity 1/Vt "

# For each segment: its equation's name, then that equation's constants.
SET = {
    "paper-linear-linear": ["parabola 0", "parabola 1"],
    "paper-linear-nonlinear": ["forced", "advected"],
    "paper-nonlinear-nonlinear": ["square_slope 1", "square_slope 10"],
    "cash01-hard": ["constant_coefficients 1/eps 0"],
    "cash04-mild": ["constant_coefficients (1+eps)/eps -1/eps"],
    "cash04-hard": ["constant_coefficients (1+eps)/eps -1/eps"],
    "cash07-hard": ["cash07 eps"],
    "cash09-mild": ["cash09 eps"],
    "cash15-hard": ["airy eps"],
    "cash19-mild": ["cash19 eps"],
    "cash19-hard": ["cash19 eps"],
    "cash23-mild": ["hyperbolic lam lam 0"],
    "cash24-mild": ["nozzle eps gamma"],
    "cash25-hard": ["lagerstrom eps"],
    "cash31-mild": ["beam eps"],
    "cash32-hard": ["injection lam"],
    "cash33-mild": ["disks eps"],
    "bratu-lower-branch": ["bratu lambda"],
    "multipoint-physiological-flow": ["osmosis n eta"] * 2,
    "si-units-pn-junction": [CHARGE + "q*Na/permittivity", CHARGE + "-q*Nd/permittivity"],
    "third-order-switched-term": ["switched 1", "switched 0"],
}


def padded(numbers, size):
    return np.pad(np.array(numbers, float), (0, size - len(numbers)))


class Course:
    def __init__(self, name, folder):
        self.name, self.path = name, folder / f"{name}.course"
        (self.case,) = CASES.glob(f"*/{name}.yaml")
        self.problem = problem = Problem(load(self.case))
        self.breakpoints = problem.breakpoints.astype(float)
        self.equations = [(words[0], padded([value(w, problem.constants) for w in words[1:]],
                                            CONSTANTS)) for words in map(str.split, SET[name])]
        n = len(problem.lower)
        matrix, values = problem.linear_conditions()
        columns = abs(matrix).argmax(1)
        self.conditions = sorted((self.breakpoints[-(j // n)], j % n, b)
                                 for j, b in zip(columns, values))
        self.path.write_text(self.text())

    def guess(self, segment, state):
        """Coefficients of the file's guess, or of the lowest polynomial through the conditions."""
        if state in (given := self.problem.constant_guess(segment)):
            return padded([given[state]], GUESS_TERMS)
        own = [(x, self.problem.lower[j].count("'"), b) for x, j, b in self.conditions
               if self.problem.lower[j].rstrip("'") == state]
        powers = [np.polynomial.Polynomial.basis(k) for k in range(len(own))]
        matrix = [[power.deriv(d)(x) for power in powers] for x, d, _ in own]
        return padded(np.linalg.solve(matrix, [b for *_, b in own]) if own else [], GUESS_TERMS)

    @functools.cached_property
    def truth(self):
        """Rows of x and the true values there, dense in the layers. Computed once, then kept."""
        kept = self.path.with_suffix(".npy")
        if not kept.exists():
            try:
                import collocation
            except ImportError:
                print(f"{self.name}: SciPy is missing, so errors are taken at the case's samples.")
                expected = json.loads(self.case.with_suffix(".expected.json").read_text())
                return np.column_stack([expected["at"],
                                        *map(expected["values"].get, self.problem.lower)])
            solution = collocation.solve(self.case)[0]
            x = solution.dense_points(SAMPLES // len(solution.widths))
            np.save(kept, np.column_stack([x, *map(solution(x).get, self.problem.lower)])
                    .astype(float))
        return np.load(kept)

    @property
    def scales(self):
        return abs(self.truth[:, 1:]).max(0)

    def text(self):
        """As course.c reads it."""
        rows = [[int(bool(self.problem.constant_guess(0))), len(self.equations)], self.breakpoints]
        for segment, (equation, constants) in enumerate(self.equations):
            rows += [[equation, *constants], *(self.guess(segment, s) for s in self.problem.orders)]
        rows += [*self.conditions, self.scales, [len(self.truth)], *self.truth.tolist()]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)
