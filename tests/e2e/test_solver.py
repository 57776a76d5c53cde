"""The solver on awkward problems with closed forms, on each kind of failure, and on each rung."""
import itertools
import json
import math

from harness import CASES, FolderTest, hybvp, solve
from scipy.integrate import solve_ivp

# Each is: order, domain, equation, conditions, exact solution, and any further keys.
NARROW = {"constants": {"c": 0.3137, "w": 1e-6}}
GAUSSIAN = "sqrt(pi)/2*((x - c)*(1 + erf((x - c)/w)) + w/sqrt(pi)*exp(-((x - c)/w)^2))"
NARROW_FEATURES = [
    (2, (0, 1), "y'' = exp(-((x - c)/w)^2)/w + 1", "y(0) = 0; y'(0) = 0",
     "x^2/2 + " + GAUSSIAN, NARROW),
    (1, (0, 1), "y' = 1 - 2*(x - c)/w^2*exp(-((x - c)/w)^2)", "y(1) = 1",
     "x + exp(-((x - c)/w)^2)", {"constants": {"c": 0.41, "w": 1e-5}}),
    (1, (0, 1), "y' = (sign(x - c) - sign(x - c - w))/(2*w)", "y(1) = 1",
     "(max(0, x - c) - max(0, x - c - w))/w", {"constants": {"c": 0.41, "w": 1e-4}}),
    (2, (0, 1), "y'' = exp(-x/w)/w + 1", "y(0) = w; y(1) = 0.5", "x^2/2 + w*exp(-x/w)", NARROW),
    (1, (0, 1), "y' = w/(w^2 + (x - c)^2)", "y(1) = atan((1 - c)/w)", "atan((x - c)/w)", NARROW),
]
LAYERS = [
    (2, (0, 1), "1e-10*y'' + y' = 0", "y(0) = 0; y(1) = 1", "1 - exp(-1e10*x)"),
    (2, (0, 1), "1e-9*y'' = y'", "y(0) = 0; y(1) = 1", "exp(1e9*(x - 1))"),
    (2, (-1, 2), "1e-10*y'' + x*y' = 0", "y(-1) = -1; y(2) = 1", "erf(x/sqrt(2e-10))"),
    (4, (0, 1), "1e-15*y'''' - (1e-10 + 1e-5)*y'' + y = 0",
     "y(0) = 2; y''(0) = 1e10 + 1e5; y(1) = 0; y''(1) = 0", "exp(-1e5*x) + exp(-sqrt(1e5)*x)"),
    (2, (0.002, 1), "y'' + 2*y'/x + y/x^4 = 0", "y(0.002) = sin(500); y(1) = sin(1)", "sin(1/x)"),
    (1, (0, 1), "y' = 0.5/sqrt(x)", "y(1) = 1", "sqrt(x)"),
]
SCALES = [
    (2, (0, 1), "y'' = y", "y(0) = 1e-200; y(1) = 1e-200*e", "1e-200*exp(x)"),
    (2, (0, 1), "y'' = y", "y(0) = 1e200; y(1) = 1e200*e", "1e200*exp(x)"),
    (2, (0, 1), "y'' = y", "y(0) = 1e-20; y(1) = 1e-20*e", "1e-20*exp(x)", {"guess": {"y": 1}}),
    (2, (0, 1e-12), "y'' = -1e24*y", "y(0) = 0; y(1e-12) = sin(1)", "sin(1e12*x)"),
    (2, (1e9, 1e9 + 3), "y'' + y = -3*sin(2*(x - 1e9))", "y(1e9) = 0; y(1e9 + 3) = sin(6)",
     "sin(2*(x - 1e9))"),
    (1, (0, 200), "y' = y", "y(0) = 1", "exp(x)"),
    (2, (0, 1), "y'' + sin(y) = 0", "y(0) = 0; y(1) = 0", "0", {"guess": {"y": "x*(1 - x)"}}),
    (2, (0, 1), "y'' = 1e6*(y - 3)", "y(0) = 3; y(1) = 3", "3", {"guess": {"y": "x"}}),
    (2, (0, "pi"), "y'' + k*y = 0", "y'(0) = 0; y'(pi) = 0; y(0) = 1", "1",
     {"parameters": {"k": 0.2}, "guess": {"y": "1 + cos(x)/10"}}),
]
INFINITE = [
    (2, (0, "inf"), "y'' = 1e18*y", "y(0) = 1; y(inf) = 0", "exp(-1e9*x)"),
    (2, (0, "inf"), "y'' = 1e-18*y", "y(0) = 1; y(inf) = 0", "exp(-1e-9*x)"),
    (2, ("-inf", 0), "y'' = y - 2", "y(0) = 1; y'(-inf) = 0", "2 - exp(x)"),
    (2, (1, "inf"), "y'' + 1.5*y'/x = 0", "y(1) = 1; y(inf) = 0", "1/sqrt(x)"),
    (2, (0, "inf"), "y'' = -1/(1 + x)^2", "y(0) = 0; y'(inf) = 0", "log(1 + x)"),
    (1, (0, "inf"), "y' = y*(1 - y)", "y(0) = 0.01", "1/(1 + 99*exp(-x))"),
    (1, (0, "inf"), "y' = -2*y", "integral(y) = 1", "2*exp(-2*x)"),
    (1, (0, "inf"), "y' = exp(-(x - 300)^2)", "y(0) = 0", "sqrt(pi)/2*(1 + erf(x - 300))"),
    (2, (0, "inf"), "y'' + 2*x*y' + 2*y = 0", "y(0) = 1; y(inf) = 0", "exp(-x^2)"),
    (2, (0, "inf"), "y'' - x*y' - y = 2/(1 + x)^3 - 1/(1 + x)^2", "y(0) = 1; y(inf) = 0",
     "1/(1 + x)"),
    (1, (0, "inf"), "y' + 2*x*y = 2*x/(1 + x) - 1/(1 + x)^2", "y(0) = 1", "1/(1 + x)"),
    (1, (0, "inf"), "y' = k - y", "y(0) = 0; y(inf) = 2", "2 - 2*exp(-x)",
     {"parameters": {"k": 1}}),
]
SINGULAR = [
    (2, (0, "pi"), "y'' + 400*y = 0", "y(0) = 0; y(pi) = 0"),
    (2, (0, "pi"), "y'' + 40000*y = 40000*x", "y(0) = 0; y(pi) = pi"),
    (2, (0, "pi"), "y'' + y = sin(2*x)", "y(0) = 0; y(pi) = 0"),
    (2, (0, "2*pi"), "y'' + 4*y = cos(x)", "y(0) = y(2*pi); y'(0) = y'(2*pi)"),
    (2, (1, "exp(3*pi)"), "x^2*y'' + x*y' + y = 1", "y(1) = 1; y(exp(3*pi)) = 1"),
    (2, ("-inf", "inf"), "y'' + (1 - x^2)*y = 0", "y(-inf) = 0; y(inf) = 0"),
    (2, (0, 1), "y'' = 0", "y'(0) = 0; y'(1) = 0", None, {"solver": {"kernels": "gsl"}}),
    # Unique in exact arithmetic, but conditioned as exp(1 / (2 eps)).
    (2, (-1, 1), "0.0025*y'' - x*y' + y = 0", "y(-1) = 1; y(1) = 2"),
    (2, (-1, 1.5), "1e-6*y'' = x*y'", "y(-1) = 1; y(1.5) = 2"),
    (2, (0, 1), "y'' = 1 - tanh(y)", "y'(0) = 0; y'(1) = 0"),
    # Every solution meets the condition at the infinite or singular end.
    (2, (0, "inf"), "y'' + 3*y' + 2*y = 0", "y(0) = 1; y(inf) = 0"),
    (2, (1, "inf"), "x^2*y'' + 4*x*y' + 2*y = 0", "y(1) = 1; y(inf) = 0"),
    (2, (0, "inf"), "y'' + y' = exp(-2*x)", "y(0) = 1; y'(inf) = 0"),
    (1, ("-inf", 0), "y' = y + exp(2*x)", "y(-inf) = 0"),
    (2, (0, 1), "x^2*y'' - 3*x*y' + 3.75*y = 0", "y(0) = 0; y(1) = 1"),
    (1, (0, 1), "(1 - x)*y' = 1 - x - 1.5*y", "y(1) = 0"),
]
# Met only in the limit of an infinite state or parameter, though doubles get there sooner.
UNREACHED = [
    (2, (0, 1), "y'' = exp(-y)", "y'(0) = 1; y'(1) = 1", None, {"guess": {"y": 10}}),
    (2, (0, 1), "y'' = y", "y(0) = 1; erf(y(1)) = 1", None, {"guess": {"y": "1 + x"}}),
    (1, (0, "p"), "y' = (20 - y)/600", "y(0) = 90; y(p) = 20", None, {"parameters": {"p": 1000}}),
    (2, (0, "p"), "y'' = 1 - y'^2", "y(0) = 0; y'(0) = 0; y'(p) = 1", None,
     {"parameters": {"p": 3}}),
    (1, (0, 1), "y' = p*(1 - y)", "y(0) = 0; y(1) = 1", None, {"parameters": {"p": 1}}),
    (1, (0, 1), "y' = p*(1 - y)", "y(0) = 0; y(1) = 1", None,
     {"parameters": {"p": 0}, "guess": {"y": "x"}}),
]
BRATU = (2, (0, 1), "y'' + 3.6*exp(y) = 0", "y(0) = 0; y(1) = 0")
WAVES = (2, (0, 1), "y'' + 1e6*y = 0", "y(0) = 0; y(1) = 1")


class SolverTest(FolderTest):
    def problem(self, order, domain, equation, conditions, exact=None, keys=None):
        segment = {"from": domain[0], "to": domain[1], "equations": [equation]}
        whole = {"states": {"y": order}, "segments": [segment], "conditions": conditions.split(";")}
        whole |= ({"exact": {"y": exact}} if exact else {}) | (keys or {})
        return self.write("p.yaml", json.dumps(whole))

    def failure(self, case, *options):
        done = hybvp("solve", self.problem(*case), "--json", "-", *options)
        self.assertEqual(done.returncode, 1, done.stderr)
        result = json.loads(done.stdout)
        self.assertTrue(result["polynomials"])
        return result


class Answers(SolverTest):
    def assert_exact(self, cases):
        for case in cases:
            for tolerance in (1e-5, 1e-10):
                with self.subTest(case[2], tolerance=tolerance):
                    result = solve(self.problem(*case), "--tolerance", tolerance)
                    self.assertLessEqual(result["true_error"], tolerance)

    def test_narrow_features(self):
        self.assert_exact(NARROW_FEATURES)

    def test_layers_and_oscillations(self):
        self.assert_exact(LAYERS)

    def test_extreme_and_zero_scales(self):
        self.assert_exact(SCALES)

    def test_infinite_ends(self):
        self.assert_exact(INFINITE)

    def assert_parameter(self, case, start, exact, keys=None):
        with self.subTest(case[2], conditions=case[3]):
            whole = (*case, None, {"parameters": {"p": start}} | (keys or {}))
            found = solve(self.problem(*whole))["parameters"]["p"]
            self.assertLessEqual(abs(found / exact - 1), 1e-10)

    def test_parameters_read_where_the_solution_is_tiny(self):
        for end in (14, 18, 21, 23, 30, 41, 47, 56):
            for conditions in (f"y(0) = 1; y'({end}) = 0; p = y({end})",
                               f"y({end}) = 1; y'(0) = 0; p = y(0)"):
                self.assert_parameter((2, (0, end), "y'' = y", conditions), 0, 1 / math.cosh(end))
        for level, start in (1e-8, 10), (1e-15, 10), (1e-20, 40):
            self.assert_parameter((1, (0, "p"), "y' = -y", f"y(0) = 1; y(p) = {level}"), start,
                                  -math.log(level))

    def test_eigenfunctions_guessed_at_any_amplitude(self):
        for norm in ("integral(y^2) = 1", "y'(0) = -1e20"):
            box = (2, (0, 1e-9), "-6e-39*y'' = p*y", "y(0) = 0; y(1e-9) = 0; " + norm)
            self.assert_parameter(box, 5e-20, 6e-21 * math.pi**2, {"guess": {"y": "x*(1e-9 - x)"}})
        oscillator = (2, ("-inf", "inf"), "-1e-22*y'' + 1e22*x^2*y = p*y",
                      "y(-inf) = 0; y(inf) = 0; integral(y^2) = 1")
        self.assert_parameter(oscillator, 1.1, 1, {"guess": {"y": "exp(-(x/1e-11)^2)"}})

    def test_a_weakly_bound_state_far_wider_than_its_guess(self):
        """The well -n (n + 1) sech^2 x has its ground state at -n^2."""
        for n in (0.05, 0.02):
            well = (2, ("-inf", "inf"), f"-y'' - {n}*(1 + {n})/cosh(x)^2*y = p*y",
                    "y(-inf) = 0; y(inf) = 0; integral(y^2) = 1")
            self.assert_parameter(well, -0.001, -n * n, {"guess": {"y": "exp(-x^2)"}})

    def test_a_zero_eigenvalue_from_any_start(self):
        for start, guess, method in itertools.product((-1, -0.1, 0.5), (2, "1 + x/10"),
                                                      ("relative", "cascade")):
            with self.subTest(start=start, guess=guess, method=method):
                problem = self.problem(2, (0, 1), "y'' + p*y = 0",
                                       "y'(0) = 0; y'(1) = 0; integral(y^2) = 1", "1",
                                       {"parameters": {"p": start}, "guess": {"y": guess}})
                result = solve(problem, "--method", method)
                self.assertLess(result["true_error"], 1e-10)
                self.assertLess(abs(result["parameters"]["p"]), 1e-12)

    def test_a_state_that_nothing_drives(self):
        segment = {"from": 0, "to": "T", "equations": [
            "u' = cos(a) + 0.3*v^2", "v' = sin(a)", "a' = -0.6*v*cos(a)^2"]}
        crossing = {"states": {"u": 1, "v": 1, "a": 1}, "parameters": {"T": 1.5},
                    "segments": [segment], "guess": {"a": 0},
                    "conditions": ["u(0) = 0", "v(0) = 0", "u(T) = 1", "v(T) = 0"]}
        for method in ("relative", "cascade"):
            result = solve(self.write("p.yaml", json.dumps(crossing)), "--method", method)
            self.assertAlmostEqual(result["parameters"]["T"], 1, places=10)

    def test_thomas_fermi_in_the_root_of_the_radius(self):
        """Moves towards infinity take y below zero, beside a p that is rightly negative."""
        segment = {"from": 0, "to": "inf", "equations": ["y' = 2*x*p", "p' = 2*y^1.5"]}
        atom = {"states": {"y": 1, "p": 1}, "segments": [segment], "guess": {"y": "exp(-x)"},
                "conditions": ["y(0) = 1", "y(inf) = 0"]}
        problem = self.write("p.yaml", json.dumps(atom))
        for tolerance in (1e-4, 1e-6, 1e-10, 1e-12):
            slope = solve(problem, "--at", 0, "--tolerance", tolerance)["samples"]["p"][0]
            self.assertAlmostEqual(slope, -1.588071022611375, delta=tolerance)

    def test_cascade_on_pieces_of_very_different_widths(self):
        atom = self.problem(2, (0, "inf"), "y'' = y^1.5/sqrt(x)", "y(0) = 1; y(inf) = 0")
        result = solve(atom, "--at", 0, "--method", "cascade", "--tolerance", 1e-8)
        self.assertAlmostEqual(result["samples"]["y'"][0], -1.588071022611375, delta=1.6e-8)

    def test_threads_change_nothing(self):
        case = (2, (0, 1), "y'' + 1e8*y = 0", "y(0) = 0; y(1) = sin(1e4)", "sin(1e4*x)")
        one, three = (solve(self.problem(*case), "--threads", n) for n in (1, 3))
        self.assertLessEqual(one["true_error"], 1e-10)
        self.assertEqual(one["polynomials"], three["polynomials"])

    def test_too_few_terms_converge_with_a_warning(self):
        case = (2, (0, 3), "y'' + y = 0", "y(0) = 0; y(3) = sin(3)", "sin(x)")
        result = solve(self.problem(*case), "--terms", 5, "--points", 30)
        self.assertIn("above the tolerance", result["message"])
        self.assertLess(abs(math.log10(result["error_estimate"] / result["true_error"])), 0.5)


class Failures(SolverTest):
    def test_singular_at_any_tolerance(self):
        for case in SINGULAR:
            for tolerance in (1e-3, 1e-10):
                with self.subTest(case[2], tolerance=tolerance):
                    result = self.failure(case, "--tolerance", tolerance)
                    self.assertEqual(result["status"], "singular")

    def test_what_runs_away_has_not_converged(self):
        for case in UNREACHED:
            with self.subTest(case[2]):
                self.assertNotEqual(self.failure(case)["status"], "converged")

    def test_each_status_names_its_cause(self):
        solvable = (2, (0, 1), "y'' = 5*sinh(5*y)", "y(0) = 0; y(1) = 1")
        late = (2, (0, "end"), "y'' = 0", "y(0) = 0; y'(0) = 1; y(end) = -1", None,
                {"parameters": {"end": 1}, "guess": {"y": "x"}})
        for case, options, status, words in [
            (BRATU, (), "stalled", "equation 1 of segment 1"),
            (solvable, ("--max-iterations", 1), "iteration_limit", "max_iterations"),
            (WAVES, ("--max-pieces", 3), "mesh_limit", "max_pieces"),
            (WAVES, ("--max-meshes", 1), "mesh_limit", "max_meshes"),
            ((1, (0, 1), "y' = 1/(x - 0.4)^2", "y(1) = 0"), (), "mesh_limit", "x = 0.4"),
            (WAVES, ("--tolerance", 1e-16), "rounding_limit", "accuracy reached"),
            ((1, (0, 1), "y' = log(-1 - y^2)", "y(1) = 0"), (), "not_finite", "segment 1"),
            ((2, (0, 1), "y'' + y'/x = 1", "y'(0) = 0; y(1) = 1"), ("--nodes", "legendre-lobatto"),
             "not_finite", "nodes: gauss"),
            (late, (), "segment_collapsed", "segment 1"),
            ((2, (0, "inf"), "y'' = 0", "y(0) = 1; y(inf) = 0"), (),
             "no_limit_at_infinity", "settle"),
            ((2, (0, 1), "y'' + 1e8*y = 0", WAVES[3]), ("--method", "cascade"),
             "too_large", "relative"),
            (WAVES, ("--max-seconds", 1e-9), "time_limit", "max_seconds"),
        ]:
            with self.subTest(status, words=words):
                result = self.failure(case, *options)
                self.assertEqual(result["status"], status)
                self.assertIn(words, result["message"])


class Ladder(SolverTest):
    """Each rung solves problems on which those before it fail."""

    def assert_solved_by(self, rung, problem, *options):
        done = hybvp("solve", problem, "--verbose", "--tolerance", 1e-8, "--json", "-", *options)
        self.assertEqual(done.returncode, 0, done.stderr[-500:])
        rungs = [line for line in done.stderr.splitlines() if not line.startswith(("  ", "mesh"))]
        self.assertEqual(rungs[-1][:len(rung)], rung)
        return json.loads(done.stdout)

    def test_continuation(self):
        self.assert_solved_by("continuation from", CASES / "cash" / "cash24-hard.yaml")
        self.assert_solved_by("continuation from", CASES / "cash-more" / "cash20-hard.yaml")

    def test_continuation_round_a_fold(self):
        """Ignition, which is past the fold of the cold solutions. SciPy integrates the answer."""
        for equation, conditions, curvature, end_value in [
            ("y'' + 5*exp(y/(1 + 0.2*y)) = 0", "y(0) = 0; y(1) = 0",
             lambda x, y: -5 * math.exp(y[0] / (1 + 0.2 * y[0])), 0),
            ("y'' = 0.3*y*exp(12*(1 - y)/(1 + 0.6*(1 - y)))", "y'(0) = 0; y(1) = 1",
             lambda x, y: 0.3 * y[0] * math.exp(12 * (1 - y[0]) / (1 + 0.6 * (1 - y[0]))), 1),
        ]:
            problem = self.problem(2, (0, 1), equation, conditions)
            half = self.assert_solved_by("continuation round", problem, "--at", 0.5)["samples"]
            shot = solve_ivp(lambda x, y: [y[1], curvature(x, y)], (0.5, 1),
                             half["y"] + half["y'"], "DOP853", rtol=1e-12, atol=1e-20)
            self.assertAlmostEqual(shot.y[0, -1], end_value, places=6)

    def test_finer_mesh(self):
        """A shock at 1/4 joins y = x - 1 to y = x + 1/2."""
        for eps in (3e-3, 1e-3):
            problem = self.problem(2, (0, 1), f"{eps}*y'' + y*y' = y", "y(0) = -1; y(1) = 1.5",
                                   None, {"guess": {"y": "tanh((x - 0.5)/0.1)"}})
            result = self.assert_solved_by("a finer", problem, "--at", "0.1,0.25,0.6")
            for found, exact in zip(result["samples"]["y"], (-0.9, 0, 1.1)):
                self.assertAlmostEqual(found, exact, places=7)

    def test_shooting(self):
        """The periods of van der Pol's limit cycle and of Lorenz's shortest orbit."""
        cycle = self.problem(2, (0, "T"), "y'' - 2*(1 - y^2)*y' + y = 0",
                             "y(0) = y(T); y'(0) = y'(T); y'(0) = 0", None,
                             {"parameters": {"T": 7.8}, "guess": {"y": "2*cos(2*pi*x/T)"}})
        period = self.assert_solved_by("shooting", cycle)["parameters"]["T"]
        self.assertAlmostEqual(period, 7.6298744797, places=7)
        segment = {"from": 0, "to": "T", "equations": [
            "a' = 10*(b - a)", "b' = a*(28 - c) - b", "c' = a*b - 8/3*c"]}
        lorenz = {"states": {"a": 1, "b": 1, "c": 1}, "parameters": {"T": 1.55},
                  "segments": [segment], "guess": {"a": -13.7, "b": -19.5, "c": 27},
                  "conditions": ["a(0) = a(T)", "b(0) = b(T)", "c(0) = c(T)", "c(0) = 27"]}
        result = self.assert_solved_by("shooting", self.write("p.yaml", json.dumps(lorenz)))
        self.assertAlmostEqual(result["parameters"]["T"], 1.5586522107, places=7)

    def test_full_steps(self):
        """These have many solutions, so the equation itself is the check."""
        for eps in (0.01, 0.003):
            problem = self.problem(2, (0, 10), f"{eps}*y'' + y - y^3 = sin(x)",
                                   "y(0) = 0; y(10) = 0")
            samples = self.assert_solved_by("full", problem, "--samples", 1001)["samples"]
            for x, y, curvature in zip(samples["x"], samples["y"], samples["y''"]):
                self.assertAlmostEqual(eps * curvature + y - y**3, math.sin(x), places=6)

    def test_regularised_steps(self):
        text = (CASES / "applied" / "mars-landing-max-min-max.yaml").read_text()
        text = text.replace("t1: 33", "t1: 35.5").replace("t_end: 45", "t_end: 42")
        result = self.assert_solved_by("regularised", self.write("mars.yaml", text))
        self.assertAlmostEqual(result["parameters"]["t1"], 32.417749716149025, places=6)

    def test_disturbed_guess(self):
        case = (2, (0, 1), "y*y'' + y'^2 = 1", "y'(0) = 0; y(1)^2 = 2", "sqrt(1 + x^2)")
        result = self.assert_solved_by("a disturbed", self.problem(*case))
        self.assertLess(result["true_error"], 1e-8)

    def test_fixed_terms_start_from_an_adaptive_solve(self):
        """A rocket burns its fuel, then coasts to its summit."""
        def segment(end, thrust):
            return {"to": end, "equations": [
                "h' = w", f"w' = ({thrust} - 310*w^2*exp(500*(1 - h)))/m - 1/h^2",
                f"m' = -2*{thrust}"]}
        rocket = {"states": {"h": 1, "w": 1, "m": 1}, "parameters": {"a": 0.05, "T": 0.2},
                  "segments": [{"from": 0} | segment("a", 3.5), segment("T", 0)],
                  "conditions": ["h(0) = 1", "w(0) = 0", "m(0) = 1", "m(a) = 0.6", "w(T) = 0"]}
        result = solve(self.write("p.yaml", json.dumps(rocket)), "--terms", 30, "--samples", 2)
        self.assertEqual(result["pieces"], 2)
        self.assertAlmostEqual(result["parameters"]["a"], 0.4 / 7, places=12)
        self.assertAlmostEqual(result["samples"]["w"][1], 0, places=12)

    def test_marching_a_stiff_problem(self):
        segment = {"from": 0, "to": 40, "equations": [
            "a' = -0.04*a + 1e4*b*c", "b' = 0.04*a - 1e4*b*c - 3e7*b^2", "c' = 3e7*b^2"]}
        robertson = {"states": {"a": 1, "b": 1, "c": 1}, "segments": [segment],
                     "conditions": ["a(0) = 1", "b(0) = 0", "c(0) = 0"]}
        problem = self.write("p.yaml", json.dumps(robertson))
        result = self.assert_solved_by("marching", problem, "--at", 40)
        self.assertAlmostEqual(result["samples"]["a"][0], 0.7158270687, places=8)
        self.assertLess(result["pieces"], 100)
