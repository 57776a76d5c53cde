"""The benchmark and the accuracy survey run, and can tell right from wrong. No time is judged."""
import json
import os
import sys
import unittest

from harness import BUILD, CASES, SOURCE, run, succeed

FOLDERS = [SOURCE / "tests" / name for name in ("reference", "e2e", "support", "accuracy")]
ENVIRONMENT = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, FOLDERS))}
JUDGE = """import json, sys
from trials import Trial, judge
print(judge(Trial("", "", sys.argv[1], json.loads(sys.argv[2]), 1e-8)).false_success)"""


def script(path, *arguments):
    return run(sys.executable, "-B", SOURCE / "tests" / path, *arguments, env=ENVIRONMENT)


class Instruments(unittest.TestCase):
    def test_the_benchmark_reaches_its_true_error(self):
        done = script("bench/bench.py", "quick", "paper-nonlinear", "cash33", "--as-asked",
                      "--build", BUILD)
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = [line.split("|") for line in done.stdout.splitlines() if line.startswith("|")]
        column = [cell.strip() for cell in rows[0]].index("error")
        self.assertEqual([float(row[column]) <= 1e-10 for row in rows[2:]], [True, True])

    def test_the_survey_counts_its_runs(self):
        done = script("accuracy/survey.py", "paper/", "cash04-mild", "refuse/refuse-bratu")
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertRegex(done.stdout, r"all +\| 20 of 20 .* 5 of 5 \| +0 \|")
        self.assertRegex(done.stdout, r"(?s)between mild and hard.* 4 of 4 ")

    def test_the_survey_knows_a_false_success(self):
        case = CASES / "paper" / "paper-linear-linear.yaml"
        right = json.loads(case.with_suffix(".expected.json").read_text())
        wrong = {**right, "values": {"y": [y + 1e-6 for y in right["values"]["y"]]}}
        for answer, false in ((right, False), (wrong, True), ({"refuse": 1, "source": ""}, True)):
            verdict = succeed(sys.executable, "-B", "-c", JUDGE, case, json.dumps(answer),
                              env=ENVIRONMENT)
            self.assertEqual(verdict.strip(), str(false))
