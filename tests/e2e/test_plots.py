"""Pictures. A stand-in for gnuplot that echoes its script shows what is drawn."""
import json
import math
import os
import re
import shutil
import unittest
from xml.etree import ElementTree

import trouble
from harness import EXAMPLES, HYBVP, FolderTest, hybvp, solve, succeed

BALL = EXAMPLES / "bouncing-ball.yaml"
PAPER = EXAMPLES / "paper" / "linear-nonlinear.yaml"


def highest(curve):
    return max((point for point in curve if point), key=lambda point: point[1])


@unittest.skipUnless(shutil.which("gnuplot"), "gnuplot is not installed")
class WithGnuplot(FolderTest):
    def labels(self, *words, status=0):
        done = hybvp(*words, "--plot", "picture.svg", cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        texts = ElementTree.parse(self.folder / "picture.svg").iterfind(".//{*}text")
        return {"".join(text.itertext()).strip() for text in texts}

    def test_formats(self):
        for name, start in (("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")):
            succeed(HYBVP, "solve", BALL, "--plot", self.folder / name)
            self.assertEqual((self.folder / name).read_bytes()[:4], start)

    def test_solve_and_eval(self):
        states = {"Linear, then nonlinear", "x", "y", "y'", "y''"}
        self.assertLess(states | {"absolute error"}, self.labels("solve", PAPER, "--json", "saved"))
        self.assertLess(states, self.labels("eval", "saved"))

    def test_compare(self):
        self.assertIn("cascade: absolute error", self.labels("compare", PAPER))
        labels = self.labels("compare", EXAMPLES / "eigenvalue.yaml")
        self.assertIn("relative: residual", labels)
        self.assertEqual(sum("% filled" in label for label in labels), 2)

    def test_sweep(self):
        labels = self.labels("sweep", BALL, "--vary", "g=5:10:2", "--vary", "height=1:3:5")
        self.assertLess({"height", "impact", "apex", "g = 5", "g = 10"}, labels)

    def test_failure_is_marked(self):
        labels = self.labels("solve", EXAMPLES / "bratu.yaml", "--set", "lambda=5", status=1)
        self.assertTrue(any(label.startswith("NOT SOLVED") for label in labels))

    def test_text_stays_text(self):
        title = "`echo x` it's \"y_1^2\" <b>&amp; @a #1 50% \\n $x; λ\\"
        problem = self.write("a.yaml", f"title: {json.dumps(title)}\n{trouble.FORMULAS}")
        self.assertIn(title, self.labels("solve", problem))
        succeed(HYBVP, "solve", problem, "--plot", "|it's <here>.svg", cwd=self.folder)
        self.assertTrue((self.folder / "|it's <here>.svg").exists())


class WithoutGnuplot(FolderTest):
    def stand_in(self, script):
        self.write("gnuplot", f"#!/bin/sh\n{script}\n").chmod(0o755)
        return {"env": os.environ | {"PATH": f"{self.folder}:{os.environ['PATH']}"},
                "cwd": self.folder}

    def curves(self, *words, command="solve"):
        """The curves of each panel, each a list of points."""
        succeed(HYBVP, command, *words, "--plot", "script.svg", **self.stand_in("cat"))
        panels = re.findall(r"^plot .*?\n(.*?)^unset", (self.folder / "script.svg").read_text(),
                            re.M | re.S)
        return [[[tuple(map(float, line.split())) for line in curve.splitlines()]
                 for curve in panel.split("\ne\n")[:-1]] for panel in panels]

    def test_jump_is_drawn_as_a_jump(self):
        height, speed, _ = self.curves(BALL)
        self.assertEqual(len(height), 1)
        line, ((_, before),), ((_, after),) = speed
        self.assertEqual(line.count(()), 1)
        self.assertAlmostEqual(before, -math.sqrt(4 * 9.81), delta=1e-8)
        self.assertAlmostEqual(after, -0.8 * before, delta=1e-8)

    def test_thin_layer_is_resolved(self):
        problem = self.write("thin.yaml", trouble.FORMULAS.replace("k: 1", "k: 1e5"))
        values = [y for _, y in self.curves(problem)[0][0]]
        self.assertLess(max(a - b for a, b in zip(values, values[1:])), 0.1)

    def test_errors_and_residuals_match_the_samples(self):
        problem = self.write("coarse.yaml", trouble.FORMULAS + "solver: {terms: 3}\n")
        x, residual = highest(self.curves(problem, command="compare")[0][0])
        samples = solve(problem, "--at", x)["samples"]
        y, curvature = samples["y"][0], samples["y''"][0]
        self.assertAlmostEqual(residual / abs(curvature - y), 1, delta=1e-6)

        problem.write_text(problem.read_text() + "exact: {y: cosh(1 - x) / cosh(1)}\n")
        x, error = highest(self.curves(problem)[3][0])
        y = solve(problem, "--at", x)["samples"]["y"][0]
        self.assertAlmostEqual(error / abs(y - math.cosh(1 - x) / math.cosh(1)), 1, delta=1e-6)

    def test_segments_below_a_pixel_make_one_line(self):
        problem = self.write("long.yaml", trouble.many_segments(5000))
        (line,) = self.curves(problem)[0]
        self.assertNotIn((), line)
        self.assertTrue(100 < len(line) <= 1001 and line[-1][0] > 4990)

    def test_infinite_domain_shows_where_something_happens(self):
        self.assertTrue(4 < self.curves(EXAMPLES / "boundary-layer.yaml")[0][0][-1][0] < 15)

    def test_failure_keeps_the_old_picture(self):
        picture = self.write("old.png", "old")
        done = hybvp("solve", BALL, "--plot", picture,
                     **self.stand_in("echo half; echo no cairo >&2; exit 1"))
        self.assertEqual((done.returncode, picture.read_text()), (2, "old"))
        self.assertIn("gnuplot failed: no cairo", done.stderr)

    def test_missing_gnuplot_costs_only_the_picture(self):
        done = hybvp("solve", BALL, "--plot", "a.png", "--json", "-", cwd=self.folder,
                     env=os.environ | {"PATH": str(self.folder)})
        self.assertEqual((done.returncode, json.loads(done.stdout)["status"]), (2, "converged"))
        self.assertIn("needs gnuplot", done.stderr)

    def test_unknown_format(self):
        done = hybvp("solve", BALL, "--plot", self.folder / "a.jpg")
        self.assertEqual(done.returncode, 2)
        self.assertIn(".svg, .png or .pdf", done.stderr)
