"""solve, compare and eval, and the words of a command line."""
import json
import math

import numpy
import pandas

import trouble
from harness import EXAMPLES, HYBVP, FolderTest, hybvp, solve, succeed

BALL = EXAMPLES / "bouncing-ball.yaml"
BRATU = EXAMPLES / "bratu.yaml"
IMPACT = math.sqrt(4 / 9.81)


class Solve(FolderTest):
    def setUp(self):
        super().setUp()
        self.problem = self.write("decay.yaml", trouble.FORMULAS)

    def test_summary(self):
        summary = succeed(HYBVP, "solve", BALL, "--at", "0.5")
        self.assertIn("Bouncing ball: converged", summary)
        self.assertIn(f"impact = {IMPACT:.12f}"[:-1], summary)
        self.assertAlmostEqual(float(summary.split()[-3]), 2 - 9.81 / 8, delta=1e-12)

    def test_values_may_be_negative_or_formulas(self):
        problem = self.write("shifted.yaml", trouble.FORMULAS.replace("from: 0", "from: -1"))
        samples = solve(problem, "--at", "-1,atan2(1, 1)", "--at=length", "--set", "k=pi/2",
                        "--SET=length=2")["samples"]
        self.assertEqual(samples["x"], [-1, math.pi / 4, 2])
        self.assertAlmostEqual(samples["y"][2], 1 / math.cosh(math.pi), delta=1e-9)

    def test_points_may_be_parameters_or_infinite(self):
        self.assertAlmostEqual(solve(BALL, "--at", "impact")["samples"]["t"][0], IMPACT, delta=1e-9)
        samples = solve(EXAMPLES / "boundary-layer.yaml", "--at", "inf")["samples"]
        self.assertAlmostEqual(samples["f'"][0], 1, delta=1e-9)

    def test_samples_are_evenly_spaced(self):
        self.assertEqual(solve(self.problem)["samples"]["x"], [i / 100 for i in range(101)])
        self.assertEqual(solve(self.problem, "--samples", 3)["samples"]["x"], [0, 0.5, 1])

    def test_options_override_the_file(self):
        problem = self.write("fixed.yaml", trouble.FORMULAS + "solver: {terms: 9, tolerance: 1e-3}")
        result = solve(problem, "--terms", 14, "--method", "Cascade", "--tolerance=1e-7",
                       "--basis", "legendre", "--nodes", "gauss", "--points", 30, "--threads", 1,
                       "--kernels", "gsl", "--max-iterations", 9, "--max-meshes", 9,
                       "--max-pieces", 9, "--max-seconds", 500, "--repeat", 5)
        self.assertEqual([result[key] for key in ("unknowns", "method", "tolerance", "basis")],
                         [14, "cascade", 1e-7, "legendre"])
        self.assertGreater(result["seconds"], 0)

    def test_problem_from_standard_input(self):
        result = solve("-", "--at", 1, input=trouble.FORMULAS)
        self.assertAlmostEqual(result["samples"]["y"][0], 1 / math.cosh(1), delta=1e-10)

    def test_verbose_goes_to_standard_error(self):
        done = hybvp("solve", BRATU, "--verbose", "--json", "-")
        self.assertEqual(json.loads(done.stdout)["status"], "converged")
        self.assertRegex(done.stderr, r"(?s)iteration 1: step .*error estimate")

    def test_failure_is_still_written(self):
        saved = self.folder / "last.json"
        done = hybvp("solve", BRATU, "--set", "lambda=5", "--at", "0.5,7", "--json", saved)
        self.assertEqual(done.returncode, 1)
        result = json.loads(saved.read_text())
        self.assertNotEqual(result["status"], "converged")
        self.assertIn(result["message"], done.stderr)
        self.assertNotIn("hybvp check", done.stderr)
        self.assertIsNone(result["samples"]["y"][1])
        self.assertEqual(hybvp("eval", saved).returncode, 1)

    def test_results_load_in_numpy_and_pandas(self):
        table, saved = self.folder / "ball.csv", self.folder / "ball.json"
        succeed(HYBVP, "solve", BALL, "--csv", table, "--json", saved)
        samples = pandas.DataFrame(json.loads(saved.read_text())["samples"])
        pandas.testing.assert_frame_equal(pandas.read_csv(table), samples, check_dtype=False)
        self.assertEqual(list(samples), ["t", "h", "h'", "h''"])
        self.assertEqual(numpy.loadtxt(table, delimiter=",", skiprows=1).tolist(),
                         samples.values.tolist())
        self.assertEqual(pandas.read_json(saved, typ="series")["status"], "converged")

    def test_mistakes_are_named(self):
        mistakes: tuple[tuple[list[object], str], ...] = (
                (["slove", BALL], "did you mean 'solve'?"),
                (["solve"], "needs a FILE"),
                (["solve", BALL, "extra"], "unexpected argument 'extra'"),
                (["solve", "absent.yaml"], "absent.yaml"),
                (["solve", BALL, "--tolerence", 1], "did you mean '--tolerance'?"),
                (["solve", BALL, "--tol=1"], "did you mean '--tolerance'?"),
                (["solve", BALL, "--jobs", 2], "solve takes no --jobs"),
                (["solve", BALL, "--json", "--csv", "-"], "--json needs a value"),
                (["solve", BALL, "--verbose=1"], "takes no value"),
                (["solve", BALL, "--method", "casade"], "cascade"),
                (["solve", BALL, "--set", "heigth=1"], "height"),
                (["solve", BALL, "--set", "g"], "NAME=VALUE"),
                (["solve", BALL, "--set", "g=1/0"], "finite"),
                (["solve", BALL, "--repeat", "0"], "from 1 to"),
                (["solve", BALL, "--samples", "1e12"], "from 1 to"),
                (["solve", BALL, "--samples", 2, "--at", 0], "not both"),
                (["solve", BALL, "--at", "0,,1"], "point 2 is empty"),
                (["solve", BALL, "--at", "nan"], "--at nan"),
                (["solve", BALL, "--at", 9], "outside the domain"),
                (["solve", BALL, "--guess", BALL], str(BALL)),
                (["eval", BALL], str(BALL)))
        for words, message in mistakes:
            with self.subTest(words):
                done = hybvp(*words)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(message, done.stderr)

    def test_fault_in_a_file_starts_with_its_place(self):
        problem = self.write("typo.yaml", trouble.FORMULAS.replace("states", "sates"))
        for command in ("solve", "compare", "check"):
            done = hybvp(command, problem)
            self.assertEqual(done.returncode, 2)
            self.assertTrue(done.stderr.startswith(f"{problem}:2:1: "), done.stderr)


class SavedResults(FolderTest):
    def test_eval_gives_what_solve_gives(self):
        saved = self.folder / "ball.json"
        points = ("--at", "0.1,impact,1")
        table = succeed(HYBVP, "solve", BALL, *points, "--csv", "-", "--json", saved)
        self.assertEqual(succeed(HYBVP, "eval", saved, *points), table)

    def test_guess_selects_the_branch(self):
        hot = self.write("hot.yaml", BRATU.read_text() + "guess: {y: 16 * x * (1 - x)}\n")
        saved = self.folder / "hot.json"
        succeed(HYBVP, "solve", hot, "--json", saved)
        peak = solve(BRATU, "--guess", saved, "--at", 0.5)["samples"]["y"][0]
        self.assertGreater(peak, 4)
        # The peak is 2 log cosh(u), where lambda = 8 u^2 / cosh(u)^2.
        u = math.acosh(math.exp(peak / 2))
        self.assertAlmostEqual(8 * (u / math.cosh(u))**2, 1, delta=1e-8)


class Compare(FolderTest):
    def test_table_and_json(self):
        saved = self.folder / "both.json"
        table = succeed(HYBVP, "compare", EXAMPLES / "paper" / "linear-nonlinear.yaml", "--json",
                        saved)
        self.assertRegex(table, r"unknowns +34 +32\n")
        for label in ("matrix fill", "condition", "iterations", "time", "residual", "true error"):
            self.assertRegex(table, label + r"[a-z ]+\d")
        both = json.loads(saved.read_text())
        self.assertEqual(list(both), ["relative", "cascade", "difference"])
        self.assertEqual([both[method]["method"] for method in list(both)[:2]], list(both)[:2])
        self.assertLess(both["difference"], 1e-13)

    def test_relative_is_reported_when_cascade_is_too_large(self):
        problem = self.write("long.yaml", trouble.many_segments(2000))
        done = hybvp("compare", problem, "--json", "-", "--at", 500, "--terms", 12)
        both = json.loads(done.stdout)
        self.assertEqual((done.returncode, both["cascade"]["status"]), (1, "too_large"))
        self.assertAlmostEqual(both["relative"]["samples"]["y"][0], 0.25, delta=1e-10)
        self.assertIsNone(both["difference"])
