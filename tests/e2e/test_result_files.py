"""Results load in NumPy and pandas, and the manual's code for them runs."""
import contextlib
import re
from typing import Any

import numpy as np

from harness import SOURCE, FolderTest, HYBVP, succeed

PROBLEM = """
title: Abkühlung λ
states: {y: 2}
segments:
  - {from: 0, to: 1, equations: y'' = y}
  - {to: inf, equations: y'' = y}
conditions: [y(0) = 1, y(inf) = 0]
solver: {basis: %s}
"""


class ResultFiles(FolderTest):
    def run_the_manual(self, basis):
        problem = self.write("p.yaml", PROBLEM % basis)
        succeed(HYBVP, "solve", problem, "--at", "0,0.5,3,inf", "--json", "out.json",
                "--csv", "out.csv", cwd=self.folder)
        manual = (SOURCE / "docs" / "results.md").read_text(encoding="utf-8")
        names: dict[str, Any] = {}
        with contextlib.chdir(self.folder):
            for code in re.findall(r"```python\n(.*?)```", manual, re.DOTALL):
                exec(code, names)
        return names

    def test_every_reader_sees_the_same_samples(self):
        names = self.run_the_manual("legendre")
        x = np.array([0, 0.5, 3, np.inf])
        for loaded in names["table"], names["array"], names["samples"]:
            np.testing.assert_array_equal(loaded["x"], x)
            np.testing.assert_allclose(loaded["y"], np.exp(-x), rtol=0, atol=1e-9)
        np.testing.assert_array_equal(names["array"]["y_1"], names["samples"]["y'"])
        self.assertEqual(list(names["table"]), ["x", "y", "y'", "y''"])
        self.assertEqual(names["series"]["status"], "converged")
        self.assertEqual(names["result"]["title"], "Abkühlung λ")
        np.testing.assert_array_equal(np.array(names["result"]["breakpoints"], dtype=float),
                                      [0, 1, np.inf])

    def test_the_polynomials_are_as_described(self):
        for basis in "legendre", "chebyshev":
            names = self.run_the_manual(basis)
            x = np.linspace(names["piece"]["from"], names["piece"]["to"], 7)
            np.testing.assert_allclose(names["y"](x), np.exp(-x), rtol=0, atol=1e-9)
