"""Write the answers in tests/cases/cash-more: problems of the test set of Cash and Mazzia."""
from pathlib import Path

import mpmath as mp
import numpy as np
from mpmath import cos, cosh, erf, exp, log, pi, sinh, sqrt

import collocation
import expected

CASES = Path(__file__).resolve().parents[1] / "cases" / "cash-more"


def layer(x, eps):
    """The solution of eps y'' = y that is 0 at -1 and 1 at 1."""
    return sinh((x + 1) / sqrt(eps)) / sinh(2 / sqrt(eps))


def shock(x, eps):
    return erf(x / sqrt(2 * eps)) / erf(1 / sqrt(2 * eps))


def bratu(x, lam):
    theta = mp.findroot(lambda t: t - sqrt(2 * lam) * cosh(t / 4), (0, 4.79), solver="anderson")
    return 2 * log(cosh(theta / 4) / cosh((2 * x - 1) * theta / 4))


CLOSED_FORMS = {
    2: lambda x, eps: (1 - exp((x - 1) / eps)) / (1 - exp(-1 / eps)),
    3: lambda x, eps: cos(pi * x),
    6: lambda x, eps: cos(pi * x) + shock(x, eps),
    8: lambda x, eps: 1 + (1 - exp(-x / eps)) / (1 - exp(-1 / eps)),
    10: lambda x, eps: 1 + shock(x, eps),
    12: lambda x, eps: cos(pi * x) + layer(x, eps),
    13: lambda x, eps: cos(pi * x) + layer(-x, eps),
    14: lambda x, eps: cos(pi * x) + layer(x, eps) + layer(-x, eps),
    18: lambda x, eps: exp(-x / eps),
    20: lambda x, eps: 1 + eps * log(cosh((x - mp.mpf("0.745")) / eps)),
    34: bratu,
}


def write_case(case):
    solution, difference = collocation.solve(case)
    at = collocation.sample_points(solution)
    scale = solution.scales()
    values = {name: solution(at)[name] for name in scale}
    source = ("Problem of Cash and Mazzia. Piecewise Gauss collocation with continuation in 80-bit "
              f"arithmetic; 25 and 32 nodes a piece differ by {difference:.0e}, scaled.")
    accuracy = max(1e-15, 10 * difference)
    if form := CLOSED_FORMS.get(int(case.name[4:6])):
        (text,) = collocation.load(case)["constants"].values()
        exact = {name: [mp.diff(lambda t: form(t, mp.mpf(str(text))), x, d) for x in at]
                 for d, name in enumerate(scale)}
        difference = max(abs(values[name] - np.array(row, float)).max() / scale[name]
                         for name, row in exact.items())
        assert difference < 1e-11, (case, difference)
        source = ("Problem of Cash and Mazzia. Closed form, evaluated in 40 digits. Collocation of "
                  f"the problem file agrees to {difference:.0e}, scaled.")
        values, accuracy = exact, 1e-15
    expected.write(case, source, accuracy, at, values, scale)


if __name__ == "__main__":
    mp.mp.dps = 40
    for path in sorted(CASES.glob("*.yaml")):
        write_case(path)
