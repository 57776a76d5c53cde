"""One solve, judged against an independent answer."""
import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from harness import hybvp
from scoring import true_error

ALLOWANCE = 10  # converged with an error above this many tolerances is a false success


class Trial(NamedTuple):
    name: str
    folder: str
    problem: Path
    answer: Any
    tolerance: float
    options: Any = ()


class Verdict(NamedTuple):
    trial: Trial
    status: str
    error: float = math.inf
    detail: str = ""

    @property
    def converged(self):
        return self.status == "converged"

    @property
    def solvable(self):
        return not self.trial.answer.get("refuse")

    def within(self, tolerances):
        """Whether the error is within so many tolerances, given the answer's own accuracy."""
        accuracy = self.trial.answer.get("accuracy", 0)
        return self.error <= tolerances * self.trial.tolerance + accuracy

    @property
    def false_success(self):
        return self.converged and not self.within(ALLOWANCE)

    @property
    def broken(self):
        return self.status == "no_result"

    def __str__(self):
        error = f", error {self.error:.1e}" if self.converged and self.solvable else ""
        return f"{self.trial.name} at {self.trial.tolerance:g}: {self.status}{error}; {self.detail}"


def judge(trial):
    points = ["--at", ",".join(map(repr, trial.answer["at"]))] if "at" in trial.answer else []
    done = hybvp("solve", trial.problem, "--json", "-", "--tolerance", trial.tolerance, *points,
                 *trial.options)
    if done.returncode not in (0, 1) or not done.stdout:
        return Verdict(trial, "no_result", detail=f"exit {done.returncode}: {done.stderr.strip()}")
    result = json.loads(done.stdout)
    if result["status"] != "converged":
        return Verdict(trial, result["status"], detail=result["message"])
    if trial.answer.get("refuse"):
        return Verdict(trial, "converged", detail=trial.answer["source"])
    detail = (f"estimate {result['error_estimate']:.1e}, {result['unknowns']} unknowns, "
              f"{1e3 * result['seconds']:.3g} ms")
    return Verdict(trial, "converged", true_error(result, trial.answer), detail)
