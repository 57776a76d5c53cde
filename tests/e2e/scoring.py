"""Judge a solve against a reference answer: NAME.expected.json beside NAME.yaml."""
import json
import math
from pathlib import Path
from typing import Any

from harness import solve


def reference(case: Path) -> Any:
    return json.loads(case.with_suffix(".expected.json").read_text())


def solve_at_reference_points(problem: Path, answer: Any, *options: object) -> Any:
    return solve(problem, "--at", ",".join(repr(x) for x in answer["at"]), *options)


def true_error(result: Any, answer: Any) -> float:
    """The largest error, with each quantity in units of its reference scale."""
    triples = [(result["parameters"][name], value, max(1.0, abs(value)))
               for name, value in answer.get("parameters", {}).items()]
    for name, column in answer["values"].items():
        pairs = zip(result["samples"][name], column, strict=True)
        triples += [(got, want, answer["scale"][name]) for got, want in pairs]
    # A result holds null in place of a number that is not finite.
    return max(math.inf if got is None else abs(got - want) / scale for got, want, scale in triples)
