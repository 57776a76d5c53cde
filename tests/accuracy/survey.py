"""The accuracy survey. Run it as `make accuracy`, with arguments in ACCURACY="...".

It fails on a false success, or when a share is below 95%. See docs/accuracy.md.
"""
import argparse
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import variations
from harness import CASES
from tables import table
from trials import judge

PARTS = {part.__name__: part
         for part in (variations.tolerances, variations.constants, variations.guesses)}
REQUIRED_SHARE = 0.95


def share(count, total):
    return f"{count} of {total}" + (f" ({100 * count / total:.1f}%)" if total else "")


def counts(verdicts):
    solvable = [verdict for verdict in verdicts if verdict.solvable]
    converged = [verdict for verdict in solvable if verdict.converged]
    return len(solvable), len(converged), sum(verdict.within(1) for verdict in converged)


def row(label, verdicts):
    solvable, converged, within = counts(verdicts)
    refused = sum(not (v.solvable or v.converged or v.broken) for v in verdicts)
    return [label, share(converged, solvable), share(within, converged),
            f"{refused} of {len(verdicts) - solvable}", sum(v.false_success for v in verdicts)]


def split(verdicts, label):
    """The verdicts by label, unless all have the same one."""
    labels = list(dict.fromkeys(label(verdict.trial) for verdict in verdicts))
    return [(name, [verdict for verdict in verdicts if label(verdict.trial) == name])
            for name in labels if len(labels) > 1]


def report(title, verdicts, everything):
    """Print the figures and the runs behind them. Returns whether they meet the aims."""
    groups = [*split(verdicts, lambda trial: f"tolerance {trial.tolerance:g}"),
              *split(verdicts, lambda trial: f"`{trial.folder}`"), ("all", verdicts)]
    table(title, ["runs", "converged", "within the tolerance", "rightly refused",
                  "false successes"], [row(*group) for group in groups])
    lists = {"False success": lambda v: v.false_success,
             "Above the tolerance": lambda v: v.converged and not (v.false_success or v.within(1)),
             "Not converged": lambda v: v.broken or v.solvable and not v.converged}
    for verdict in sorted(verdicts, key=lambda verdict: verdict.trial.name):
        label = next((label for label, applies in lists.items() if applies(verdict)), "")
        if label or everything:
            print(f"- {label or 'Right'}: {verdict}")
    solvable, converged, within = counts(verdicts)
    return (not any(verdict.false_success or verdict.broken for verdict in verdicts)
            and converged >= REQUIRED_SHARE * solvable and within >= REQUIRED_SHARE * converged)


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help=f"parts ({', '.join(PARTS)}), and pieces of "
                        "FOLDER/NAME that choose among tests/cases")
    parser.add_argument("--tolerance", type=float, action="append", help="instead of the usual")
    parser.add_argument("--method", default="relative")
    parser.add_argument("--seeds", type=int, default=10, help="disturbed guesses for each case")
    parser.add_argument("--all", action="store_true", help="list the right runs too")
    options = parser.parse_intermixed_args()
    pieces = [word for word in options.words if word not in PARTS] or [""]
    cases = [case for case in sorted(CASES.glob("*/*.yaml"))
             if any(piece in f"{case.parent.name}/{case.stem}" for piece in pieces)]
    if not cases:
        parser.error(f"no case matches {pieces}")
    return options, cases


def main():
    options, cases = parse_arguments()
    variations.WORK.mkdir(parents=True, exist_ok=True)
    np.seterr(all="ignore")
    passed = True
    for part in [PARTS[word] for word in options.words if word in PARTS] or PARTS.values():
        trials = [trial._replace(options=(*trial.options, "--method", options.method))
                  for trial in part(cases, options)]
        if trials:
            with ThreadPoolExecutor(2) as pool:
                passed &= report(part.__doc__, list(pool.map(judge, trials)), options.all)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
