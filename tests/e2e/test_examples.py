"""Every file in docs/examples, against an answer found without hybvp."""
import math
import unittest

from harness import CASES, EXAMPLES, HYBVP, solve, succeed
from scoring import reference, solve_at_reference_points, true_error

PAPER_TERMS = {"linear-linear": 3, "linear-nonlinear": 16, "nonlinear-nonlinear": 60}
PROBLEMS = sorted(EXAMPLES.rglob("*.yaml"))


def bratu_peak():
    """y(1/2) = 2 log cosh(theta/4), where theta = sqrt(2 lambda) cosh(theta/4)."""
    theta = 0.0
    for _ in range(100):
        theta = math.sqrt(2) * math.cosh(theta / 4)
    return 2 * math.log(math.cosh(theta / 4))


FALL = math.sqrt(2 * 2 / 9.81)
WALL_FLUX = (293 - 263) / (1 / 8 + 0.2 / 0.7 + 0.1 + 0.08 / 0.04 + 1 / 25)

# For each example: a point, and the parameters and the values that must be found there.
KNOWN: dict[str, tuple[float, dict[str, float]]] = {
    "bang-bang": (10, {"switch": 20, "arrival": 30, "x": 50, "p": -0.5}),
    "bouncing-ball": (1, {"impact": FALL, "apex": 1.8 * FALL, "h'": 9.81 * (1.8 * FALL - 1)}),
    "boundary-layer": (0, {"f''": 0.332057336215196}),
    "bratu": (0.5, {"y": bratu_peak()}),
    "draining-tank": (0, {"duration": 3 * (1 + math.log(2)), "q": 1}),
    "eigenvalue": (1, {"omega": math.pi / 2, "y": math.sqrt(4 / 3)}),
    "layered-wall": (0.28, {"T": 263 + WALL_FLUX / 25, "T'": -WALL_FLUX / 0.04}),
    "periodic-orbit": (0, {"period": 6.66328685932313, "y": 2.00861986087484}),
    "stepped-beam": (3, {"w": 4e3 / 8 * ((3**4 - 1) / 2e6 + 1 / 5e5)}),
}


class Gallery(unittest.TestCase):
    def test_known_answers(self):
        for name, (point, known) in KNOWN.items():
            for method in ("relative", "cascade"):
                with self.subTest(name, method=method):
                    result = solve(EXAMPLES / f"{name}.yaml", "--at", point, "--method", method)
                    found = {key: column[0] for key, column in result["samples"].items()}
                    found.update(result["parameters"])
                    for key, value in known.items():
                        self.assertAlmostEqual(found[key] / value, 1, delta=1e-9, msg=key)

    def test_mars_landing(self):
        answer = reference(CASES / "applied" / "mars-landing-max-min-max.yaml")
        result = solve_at_reference_points(EXAMPLES / "mars-landing.yaml", answer)
        self.assertLessEqual(true_error(result, answer), 1e-10)

    def test_partials_agree_with_differences(self):
        for problem in PROBLEMS:
            with self.subTest(problem.stem):
                succeed(HYBVP, "check", problem)

    def test_every_example_is_tested_and_listed(self):
        self.assertEqual({p.stem for p in PROBLEMS}, {*KNOWN, *PAPER_TERMS, "mars-landing"})
        index = (EXAMPLES / "README.md").read_text()
        for problem in PROBLEMS:
            self.assertIn(f"({problem.relative_to(EXAMPLES)})", index)


class Paper(unittest.TestCase):
    def solved(self, name, *options):
        answer = reference(CASES / "paper" / f"paper-{name}.yaml")
        result = solve_at_reference_points(EXAMPLES / "paper" / f"{name}.yaml", answer, *options)
        return result, true_error(result, answer)

    def test_at_the_papers_settings(self):
        for name, terms in PAPER_TERMS.items():
            for method, unknowns in (("relative", 2 * terms + 2), ("cascade", 2 * terms)):
                with self.subTest(name, method=method):
                    result, error = self.solved(name, "--method", method)
                    self.assertLessEqual(error, 2e-14)
                    self.assertLessEqual(result["iterations"], 15)
                    self.assertEqual(result["unknowns"], unknowns)
                    self.assertLessEqual(result["true_error"], 2e-14)

    def test_adaptively(self):
        for name in PAPER_TERMS:
            with self.subTest(name):
                _, error = self.solved(name, "--terms", "auto", "--tolerance", 1e-13)
                self.assertLessEqual(error, 1e-14)
