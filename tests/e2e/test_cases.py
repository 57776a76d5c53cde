"""Every reference case, from its file as it is."""
import json
import unittest

from harness import CASES, hybvp
from scoring import reference, solve_at_reference_points, true_error

# The tolerance bounds an estimate, and the references have scales of their own.
ALLOWANCE = 10


class ReferenceCases(unittest.TestCase):
    def cases(self, folder, at_least):
        cases = sorted((CASES / folder).glob("*.yaml"))
        self.assertGreaterEqual(len(cases), at_least)
        return cases

    def assert_right(self, case, bound, *options):
        with self.subTest(case.stem):
            answer = reference(case)
            result = solve_at_reference_points(case, answer, *options)
            self.assertEqual(result["status"], "converged")
            self.assertLessEqual(true_error(result, answer), bound)

    def test_paper_and_applied_at_the_default_tolerance(self):
        for case in self.cases("paper", 3) + self.cases("applied", 22):
            self.assert_right(case, ALLOWANCE * 1e-10)

    def test_paper_and_applied_by_cascade(self):
        for case in self.cases("paper", 3) + self.cases("applied", 22):
            self.assert_right(case, ALLOWANCE * 1e-8, "--method", "cascade", "--tolerance", 1e-8)

    def test_paper_to_machine_accuracy(self):
        for case in self.cases("paper", 3):
            self.assert_right(case, 1e-14, "--tolerance", 1e-13)

    def test_thin_fourth_order_segment(self):
        case = CASES / "applied" / "thin-segment-fourth-order.yaml"
        for method in ("relative", "cascade"):
            with self.subTest(method):
                self.assert_right(case, 1e-12, "--method", method, "--tolerance", 1e-12)
                self.assert_right(case, 1e-12, "--method", method, "--terms", 12)

    def test_cash_mazzia(self):
        for case in self.cases("cash", 36) + self.cases("cash-more", 34):
            self.assert_right(case, ALLOWANCE * 1e-8, "--tolerance", 1e-8)

    def test_further_applied_cases(self):
        for case in self.cases("more", 34):
            if not case.name.startswith("refuse"):
                self.assert_right(case, ALLOWANCE * 1e-10)

    def test_problems_without_a_unique_solution_are_refused(self):
        for case in self.cases("refuse", 3) + sorted((CASES / "more").glob("refuse*.yaml")):
            for method in ("relative", "cascade"):
                with self.subTest(case.stem, method=method):
                    done = hybvp("solve", case, "--method", method, "--json", "-")
                    self.assertEqual(done.returncode, 1, done.stderr)
                    result = json.loads(done.stdout)
                    self.assertNotEqual(result["status"], "converged")
                    self.assertTrue(result["message"])
