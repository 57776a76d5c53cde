"""Ranges, tables, continuation and resuming."""
import csv
import fcntl
import math
import os
import re

import numpy
import pandas

import trouble
from harness import EXAMPLES, HYBVP, FolderTest, hybvp, succeed

BRATU = EXAMPLES / "bratu.yaml"
BRATU_FOLD = 3.513830719125161


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


class Sweep(FolderTest):
    def setUp(self):
        super().setUp()
        self.problem = self.write("decay.yaml", trouble.FORMULAS)
        self.results = self.folder / "results.csv"

    def rows(self, *words):
        return rows_of(succeed(HYBVP, "sweep", self.problem, *words))

    def assert_decay(self, rows, cases):
        self.assertEqual([(row["k"], row["length"]) for row in rows], cases)
        for row in rows:
            expected = 1 / math.cosh(float(row["k"]) * float(row["length"]))
            self.assertAlmostEqual(float(row["y(length)"]), expected, delta=1e-9)

    def test_grid(self):
        rows = self.rows("--vary", "k=0.01:10:4:log", "--vary", "length=0.1:2/5:4", "--at=length")
        self.assertEqual(list(rows[0]),
                         ["k", "length", "status", "y(length)", "y'(length)", "y''(length)"])
        self.assert_decay(rows, [(k, length) for k in ("0.01", "0.1", "1", "10")
                                 for length in ("0.1", "0.2", "0.3", "0.4")])

    def test_table_from_a_spreadsheet(self):
        table = self.folder / "cases.csv"
        table.write_bytes("Study\r\nK;length;remark\r\n0,5;2;=1+1\r\n\r\n3;0,25;b\r\n"
                          .encode("utf-16"))
        self.assert_decay(self.rows("--table", table, "--at", "length"),
                          [("0.5", "2"), ("3", "0.25")])

    def test_parameters_and_samples(self):
        (row,) = rows_of(succeed(HYBVP, "sweep", EXAMPLES / "bouncing-ball.yaml", "--vary",
                                 "g=4:4:1", "--samples", 2))
        for name, value in (("impact", 1), ("apex", 1.8), ("t[1]", 1.8), ("h[1]", 1.28)):
            self.assertAlmostEqual(float(row[name]), value, delta=1e-9)

    def test_failed_case_is_a_row_that_numpy_and_pandas_load(self):
        done = hybvp("sweep", self.problem, "--vary", "length=-1:2:4", "--at", 1.5, "--csv",
                     self.results)
        self.assertEqual(done.returncode, 1)
        self.assertIn("length = -1: bad_input", done.stderr)
        self.assertRegex(done.stderr, "length = 1: .*outside the domain")
        frame = pandas.read_csv(self.results)
        self.assertEqual(list(frame["status"]), ["bad_input"] * 2 + ["converged"] * 2)
        expected = [math.nan] * 3 + [math.cosh(0.5) / math.cosh(2)]
        numpy.testing.assert_allclose(frame["y(1.5)"], expected)
        array = numpy.genfromtxt(self.results, delimiter=",", names=True)
        numpy.testing.assert_allclose([row[2] for row in array], expected)

    def test_mistakes_are_named(self):
        self.write("typo.csv", "k,lenght\n1,2\n")
        self.write("words.csv", "k,length\n1,long\n")
        for words, message in (
                ("", "needs --vary"), ("--vary k=1:2", "START:STOP:COUNT"),
                ("--vary k=1:2:0.1", "whole number"), ("--vary k=0:1:3:log", "one sign"),
                ("--vary lenght=1:2:3", "did you mean 'length'?"),
                ("--vary k=1:2:3 --vary k=1:2:3", "varied twice"),
                ("--vary k=1:2:3 --set k=1", "both varied and fixed"),
                ("--vary k=1:2:1e5 --vary length=1:2:1e5", "limit"),
                ("--vary k=1:2:3 --resume", "needs --csv"), ("--vary k=1:2:3 --jobs 0", "--jobs"),
                ("--table typo.csv", "typo.csv:1:2: unknown constant 'lenght'"),
                ("--table words.csv", "words.csv:2:")):
            with self.subTest(words):
                done = hybvp("sweep", self.problem, *words.split(), cwd=self.folder)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(message, done.stderr)

    def test_status_names_one_column(self):
        problem = self.write("clash.yaml", BRATU.read_text().replace("lambda", "status"))
        done = hybvp("sweep", problem, "--vary", "status=1:2:2")
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("own column 'status'", done.stderr)

    def test_progress_bar_on_a_terminal_only(self):
        words = ("sweep", self.problem, "--vary", "k=1:2:50", "--csv", self.results)
        self.assertEqual(hybvp(*words).stderr, "")
        screen, terminal = os.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        os.set_blocking(screen, False)
        hybvp(*words, stderr=terminal)
        self.assertRegex(os.read(screen, 9999).decode(), r"\[#* *\] \d+/50")

    def test_continuation_stops_at_the_fold(self):
        done = hybvp("sweep", BRATU, "--vary", "lambda=0.6:3.6:4", "--continue", "--at", 0.5)
        self.assertEqual(done.returncode, 1)
        (reached,) = re.findall(r"stopped at lambda = ([\d.]+)", done.stderr)
        self.assertTrue(0.999 * BRATU_FOLD < float(reached) <= BRATU_FOLD, reached)
        self.assertEqual([(row["lambda"], row["status"] == "converged")
                          for row in rows_of(done.stdout)],
                         [("0.6", True), ("1.6", True), ("2.6", True), ("3.6", False)])

    def test_continuation_keeps_its_branch_also_when_resumed(self):
        hot = self.write("hot.yaml", BRATU.read_text() + "guess: {y: 8 * x * (1 - x)}\n")
        words = ("sweep", hot, "--vary", "lambda=3.5:0.01:4", "--continue", "--at", 0.5, "--csv",
                 self.results)
        succeed(HYBVP, *words)
        whole = self.results.read_text()
        for row in rows_of(whole):
            # The peak is 2 log cosh(u), where lambda = 8 u^2 / cosh(u)^2; the fold is at u = 1.2.
            u = math.acosh(math.exp(float(row["y(0.5)"]) / 2))
            self.assertGreater(u, 1.2)
            self.assertAlmostEqual(8 * (u / math.cosh(u))**2 / float(row["lambda"]), 1, delta=1e-7)
        self.results.write_text(whole[:len(whole) * 3 // 4])
        succeed(HYBVP, *words, "--resume")
        self.assertEqual(self.results.read_text(), whole)

    def test_continuation_says_when_it_changes_branch(self):
        # y is a root of y^3 - 3 y = push, whose lowest branch ends at push = 2.
        problem = self.write("cubic.yaml", """
            constants: {push: 0}
            states: {y: 1}
            segments: [{from: 0, to: 1, equations: ["y' = 0"]}]
            conditions: [y(0)^3 - 3*y(0) = push]
            guess: {y: -2}""")
        done = hybvp("sweep", problem, "--vary", "push=-2:18:2", "--continue", "--at", 0)
        self.assertRegex(done.stderr, r"stopped at push = (1\.999|2,).*\n.*18 on follow another")
        numpy.testing.assert_allclose([float(row["y(0)"]) for row in rows_of(done.stdout)], [-2, 3])

    def test_continuation_keeps_its_mode(self):
        rows = rows_of(succeed(HYBVP, "sweep", EXAMPLES / "eigenvalue.yaml", "--vary",
                               "density=1:49:2", "--continue"))
        # The lowest root of 7 tan(omega) + tan(7 omega / 2) is the only one below 2 pi / 7.
        omega = float(rows[1]["omega"])
        self.assertLess(omega, 2 * math.pi / 7)
        self.assertAlmostEqual(7 * math.tan(omega), -math.tan(3.5 * omega), delta=1e-7)

    def test_continuation_follows_a_moving_jump(self):
        done = hybvp("sweep", EXAMPLES / "bouncing-ball.yaml", "--vary", "g=16:1:2", "--continue")
        self.assertEqual(done.stderr, "")
        self.assertAlmostEqual(float(rows_of(done.stdout)[1]["impact"]), 2, delta=1e-9)

    def resume(self, *words):
        return hybvp("sweep", self.problem, "--vary", "k=1:2:5", "--at", 0.5, "--csv", self.results,
                     "--resume", *words)

    def test_resume_from_any_cut(self):
        self.assertEqual(self.resume().returncode, 0)
        whole = self.results.read_text()
        header = whole.index("\n") + 1
        for size in (0, 5, header, header + 3, len(whole) // 2, len(whole) - 1, len(whole)):
            self.results.write_text(whole[:size])
            self.assertEqual(self.resume().returncode, 0)
            self.assertEqual(self.results.read_text(), whole)

    def test_resume_refuses_another_sweep(self):
        self.resume()
        whole = self.results.read_text()
        for text, option, message in (
                (whole, "--at=1", ":1:1: cannot resume: its columns"),
                (whole.replace("\n1.25,", "\n1.3,"), "--jobs=1", ":3:1: cannot resume: this row"),
                (whole.replace("converged,", "converged,,", 1), "--jobs=1", ":2:1: cannot resume"),
                (whole + whole.splitlines(True)[-1], "--jobs=1", "more rows"),
                (whole[:-5], "--set=length=2", "other results")):
            with self.subTest(message):
                self.results.write_text(text)
                done = self.resume(option)
                self.assertEqual((done.returncode, self.results.read_text()), (2, text))
                self.assertIn(message, done.stderr)

    def test_two_sweeps_do_not_share_a_file(self):
        with self.results.open("w") as held:
            fcntl.flock(held, fcntl.LOCK_EX)
            self.assertIn("another sweep", self.resume().stderr)
