"""The trials of each part of the survey."""
import json
import random

import yaml  # type: ignore[import]

import collocation
from case_file import Problem, load
from formulas import value
from harness import BUILD
from scoring import reference
from trials import Trial

WORK = BUILD / "tests" / "accuracy" / "work"
FRACTIONS = (0.2, 0.4, 0.6, 0.8)  # of the way from mild to hard, on a logarithmic scale
DISTURBANCE = 0.1
# The next eigenvalues are 10% away, so a disturbed start may rightly find one of them.
AMBIGUOUS = ("eigen-string-twentieth",)


def tolerances(cases, options):
    """Every case at each tolerance"""
    for tolerance in options.tolerance or (1e-4, 1e-6, 1e-8, 1e-10, 1e-12):
        for case in cases:
            yield Trial(case.stem, case.parent.name, case, reference(case), tolerance)


def answers_between(mild):
    """NAME=VALUE: its answer by independent collocation. Computed once, then kept."""
    kept = WORK / mild.name.replace("mild.yaml", "between.json")
    if not kept.exists():
        hard = mild.with_name(mild.name.replace("mild", "hard"))
        (name, first), (_, last) = (next(iter(Problem(load(case)).constants.items()))
                                    for case in (mild, hard))
        solution, answers = collocation.cold_start(Problem(load(mild))), {}
        for fraction in FRACTIONS:
            number = float(f"{first * (last / first) ** fraction:.4g}")
            solution = collocation.follow(solution, name, collocation.REAL(number))
            fine, difference = collocation.finish(solution)
            at, scales = collocation.sample_points(fine), fine.scales()
            answers[f"{name}={number}"] = {
                "at": at, "accuracy": 10 * difference,
                "values": {slot: fine(at)[slot].astype(float).tolist() for slot in scales},
                "scale": {slot: float(size) for slot, size in scales.items()}}
        kept.write_text(json.dumps(answers))
    return json.loads(kept.read_text())


def constants(cases, options):
    """Cash-Mazzia constants between mild and hard"""
    for case in cases:
        if case.name.startswith("cash") and case.stem.endswith("-mild"):
            for setting, answer in answers_between(case).items():
                for tolerance in options.tolerance or (1e-8,):
                    yield Trial(f"{case.stem} --set {setting}", case.parent.name, case, answer,
                                tolerance, ("--set", setting))


def disturb(spec, generator):
    """Scale each state's guess and each parameter's start. False if there is nothing to scale."""
    def factor():
        return 1 + DISTURBANCE * generator.uniform(-1, 1)
    factors = {name: factor() for name in [*spec["states"], *spec.get("parameters", {})]}
    tables = [spec.get("parameters"), *(part.get("guess") for part in [spec, *spec["segments"]])]
    for table in (table for table in tables if table):
        table.update({name: f"{factors[name]:.4f}*({text})" for name, text in table.items()})
    return any(tables)


def in_order(spec):
    """Whether the breakpoints that are parameters start in order, as a file's must."""
    starts = spec.get("parameters", {})
    ends = [segment["to"] for segment in spec["segments"]]
    values = [value(starts[end], {}) for end in ends if end in starts]
    return values == sorted(values)


def guesses(cases, options):
    """Guesses and starting parameters disturbed by up to 10%"""
    for case in cases:
        if reference(case).get("refuse") or case.stem in AMBIGUOUS:
            continue
        for seed in range(options.seeds):
            generator = random.Random(f"{case.stem} {seed}")
            while (disturbed := disturb(spec := load(case), generator)) and not in_order(spec):
                pass
            if disturbed:
                path = WORK / f"{case.stem}-{seed}.yaml"
                path.write_text(yaml.safe_dump(spec, sort_keys=False, width=1000))
                for tolerance in options.tolerance or (1e-8,):
                    yield Trial(str(path.relative_to(BUILD)), case.parent.name, path,
                                reference(case), tolerance)
