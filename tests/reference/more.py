"""Write the answers in tests/cases/more. Each function is named after its case."""
from pathlib import Path
from typing import Any, NamedTuple

import mpmath as mp
from mpmath import cos, cosh, erf, erfc, exp, log, mpf, pi, sin, sinh, sqrt

import expected
from case_file import load

CASES = Path(__file__).resolve().parents[1] / "cases" / "more"
CLOSED = "Closed form, evaluated in 30 digits."
TAYLOR = "Taylor-series integration in 30 digits. "


class Answer(NamedTuple):
    """`slots` are functions of x; a derivative that is not among them is differenced."""
    span: Any
    slots: Any
    parameters: Any = None
    source: str = CLOSED
    more_points: Any = ()


def eigen_string_twentieth():
    w = 20 * pi / log(2)
    return Answer((0, 1), {"y": lambda x: sqrt(1 + x) * sin(w * log(1 + x)) / w},
                  {"lam": w * w + 0.25})


def eigen_cantilever_fourth():
    b = mp.findroot(lambda b: cos(b) + 1 / cosh(b), 11)
    share = (cosh(b) + cos(b)) / (sinh(b) + sin(b))

    def mode(x):
        return cosh(b * x) - cos(b * x) - share * (sinh(b * x) - sin(b * x))
    return Answer((0, 1), {"w": lambda x: mode(x) / mode(1)}, {"lam": b ** 4})


def eigen_drum_third():
    k = mp.besseljzero(0, 3)
    return Answer((0, 1), {"u": lambda r: mp.j0(k * r)}, {"k": k})


def singular_bessel_first_order():
    return Answer((0, 1), {"y": lambda x: mp.j1(5 * x) / mp.j1(5)})


def whole_line_quantum_oscillator():
    return Answer((-8, 8), {"psi": lambda x: mp.hermite(3, x) * exp(-x * x / 2)
                            / sqrt(48 * sqrt(pi))}, {"E": 3.5})


def whole_line_finite_well():
    k = mp.findroot(lambda k: k * mp.tan(k) - sqrt(10 - k * k), 1.2)
    decay = sqrt(10 - k * k)
    return Answer((-6, 6), {"psi": lambda x: (
        cos(k * x) if abs(x) < 1 else cos(k) * exp(decay * (1 - abs(x)))) / sqrt(1 + 1 / decay)},
        {"E": k * k})


def whole_line_nagumo_front():
    return Answer((-20, 20), {"u": lambda x: 1 / (1 + exp(x / sqrt(2)))}, {"speed": 1 / sqrt(8)})


def thomas_fermi_series(s, y, slope):
    """Taylor coefficients in s = sqrt(x) of y and y': dy/ds = 2 s y' and dy'/ds = 2 y^1.5."""
    y, slope, power = [y], [slope], [y ** 1.5]
    for n in range(1, 36):
        y.append(2 * (s * slope[n - 1] + (slope[n - 2] if n > 1 else 0)) / n)
        slope.append(2 * power[n - 1] / n)
        power.append(mp.fsum((2.5 * k - n) * y[k] * power[n - k] for k in range(1, n + 1))
                     / (n * y[0]))
    return y[::-1], slope[::-1]


def half_line_thomas_fermi():
    steps = [(mpf(0), thomas_fermi_series(0, mpf(1), mpf("-1.5880710226113753127186845094")))]

    def u(s):
        start, series = next(step for step in reversed(steps) if step[0] <= s)
        return [mp.polyval(terms, s - start) for terms in series]
    while (s := steps[-1][0] * 1.08 + 0.08) < 50:
        steps.append((s, thomas_fermi_series(s, *u(s))))
    assert 139 < u(mpf(50))[0] * 50 ** 6 < 140
    return Answer((0, 100), {"y": lambda x: u(sqrt(x))[0], "y'": lambda x: u(sqrt(x))[1]}, None,
                  TAYLOR + "In sqrt(x), from the known slope at 0; at x = 2500, y is on the tail "
                  "144/x^3 (1 - 13.27/x^0.772).", (1e-6, 1e-3, 0.1, 1, 3))


def half_line_falkner_skan():
    def shoot(shear):
        return mp.odefun(lambda x, f: [f[1], f[2], (f[1] ** 2 - 1) / 2 - f[0] * f[2]], 0,
                         [0, 0, shear])
    f = shoot(mp.findroot(lambda shear: shoot(shear)(13)[1] - 1, (0.92768, 0.9276801), tol=1e-40))
    return Answer((0, 8), {"f" + "'" * d: lambda x, d=d: f(x)[d] for d in range(3)}, None,
                  TAYLOR + "Shot to x = 13, where f'' is below 1e-30. f grows without bound, so "
                  "its scale is taken over the sample points.")


def half_line_stefan_melting():
    def liquid(x, front):
        return 1 - erf(x) / erf(front)

    def solid(x, front):
        return (erfc(x / sqrt(8)) / erfc(front / sqrt(8)) - 1) / 2
    s = mp.findroot(lambda s: mp.diff(lambda x: 4 * solid(x, s) - liquid(x, s), s)
                    - 2 * s / mpf("0.3"), 0.3)
    return Answer((0, 12), {"u": lambda x: (liquid if x < s else solid)(x, s)}, {"front": s},
                  more_points=(0.1, 0.25, 0.4))


def free_end_lane_emden():
    terms = [mpf(1)]
    for n in range(1, 40):
        cube = mp.fsum(terms[i] * terms[j] * terms[n - 1 - i - j]
                       for i in range(n) for j in range(n - i))
        terms.append(-cube / (2 * n * (2 * n + 1)))

    def series(x):
        y, slope = mp.polyval(terms[::-1], x * x, derivative=True)
        return [y, 2 * x * slope]
    outer = mp.odefun(lambda x, u: [u[1], -2 * u[1] / x - u[0] ** 3], 1, series(mpf(1)))
    return Answer((0, 6.89), {"y" + "'" * d: lambda x, d=d: (series if x < 1 else outer)(x)[d]
                              for d in range(2)},
                  {"radius": mp.findroot(lambda x: outer(x)[0], 6.9)},
                  TAYLOR + "Started from the series at the centre.")


def kink_inside_segment():
    return Answer((0, 1), {"y": lambda x: sinh(abs(x - 1 / pi)) - abs(x - 1 / pi)},
                  more_points=(0.318, 0.3184))


def with_zero_ends(particular):
    return lambda x: particular(x) - (1 - x) * particular(mpf(0)) - x * particular(mpf(1))


def step_inside_segment():
    step = 1 / sqrt(2)
    return Answer((0, 1), {"y": with_zero_ends(lambda x: (x - step) * abs(x - step) / 2)},
                  more_points=(0.7071, 0.70711))


def relay_oscillator():
    return Answer((0, 3), {"y": lambda t: 1 - t * t / 2 + max(0, t - sqrt(2)) ** 2},
                  more_points=(1.4142, 1.4143))


def narrow_gaussian_source():
    def particular(x):
        z = 1000 * (x - mpf("0.37"))
        return -x * x / 2 - (z * erf(z) + exp(-z * z) / sqrt(pi)) / 2000
    return Answer((0, 1), {"T": with_zero_ends(particular)}, more_points=(0.369, 0.3702, 0.372))


def singular_square_root_load():
    return Answer((0, 1), {"y": lambda x: 4 * (x ** 1.5 - x) / 3,
                           "y'": lambda x: 2 * sqrt(x) - mpf(4) / 3},
                  more_points=(1e-12, 1e-8, 1e-4))


def initial_value_stiff():
    return Answer((0, 10), {"y": lambda t: cos(t) - exp(-1e6 * t)}, more_points=(3e-7, 2e-6, 1e-5))


def orbit(axis, eccentricity, rate):
    def anomaly(t):
        return mp.findroot(lambda a: a - eccentricity * sin(a) - rate * t, rate * t)

    def speed(t):
        return axis * rate / (1 - eccentricity * cos(anomaly(t)))
    flat = sqrt(1 - eccentricity ** 2)
    return {"x": lambda t: axis * (cos(anomaly(t)) - eccentricity),
            "x'": lambda t: -speed(t) * sin(anomaly(t)),
            "y": lambda t: axis * flat * sin(anomaly(t)),
            "y'": lambda t: speed(t) * flat * cos(anomaly(t))}


def initial_value_kepler():
    return Answer((0, 63), orbit(1, mpf(0.5), 1))


def si_units_orbit_transfer():
    axis = mpf("1.9e11")
    return Answer((0, 1.7e7), orbit(axis, mpf("0.21"), sqrt(mpf("1.32712440018e20") / axis ** 3)))


def si_units_hydrogen():
    coulomb = mpf("2.307077552e-28")
    bohr = mpf("1.054571817e-34") ** 2 / (mpf("9.1093837015e-31") * coulomb)
    return Answer((0, 6e-10), {"u": lambda r: 2 * r * exp(-r / bohr) / bohr ** 1.5},
                  {"E": -coulomb / (2 * bohr)})


def implicit_lambert_slope():
    return Answer((0, 5), {"y": lambda x: x * (mp.lambertw(x) - 1) + mp.expm1(mp.lambertw(x))})


def implicit_meniscus():
    square = mpf("1.02") ** 2
    return Answer((-1, 1), {"y": lambda x: sqrt(square - 1) - sqrt(square - x * x)})


def dae_pendulum():
    g = mpf("9.81")

    def angle(t):
        return 2 * mp.asin(mp.re(mp.ellipfun("cd", sqrt(g) * t, 0.5)) / sqrt(2))
    return Answer((0, 2), {"x": lambda t: sin(angle(t)), "y": lambda t: -cos(angle(t)),
                           "tension": lambda t: 3 * g * cos(angle(t))})


def isoperimetric_catenary():
    a = mp.findroot(lambda a: 2 * a * sinh(1 / a) - 3, 0.6)
    return Answer((-1, 1), {"y": lambda x: a * (cosh(x / a) - cosh(1 / a))},
                  {"level": -a * cosh(1 / a)})


def periodic_daily_dose():
    def remaining(rate, t):
        return 100 * exp(-rate * ((t - 8) % 24)) / (1 - exp(-24 * rate))
    fast, slow = mpf("1.5"), mpf("0.1")
    return Answer((0, 24), {"gut": lambda t: remaining(fast, t), "blood": lambda t: (
        remaining(slow, t) - remaining(fast, t)) * fast / (fast - slow)}, more_points=(8.000001,))


def zero_state_and_parameter():
    return Answer((0, 1), {"y": sin, "z": lambda x: mpf(0)}, {"load": 0},
                  CLOSED + " What is zero is given the scale 1.")


def free_time_brachistochrone():
    g = mpf("9.81")
    turn = mp.findroot(lambda a: a - sin(a) - 2 * (1 - cos(a)), 3.5)
    radius = 1 / (1 - cos(turn))
    rate = sqrt(g / radius) / 2
    return Answer((0, 0.8), {"x": lambda t: radius * (2 * rate * t - sin(2 * rate * t)),
                             "depth": lambda t: radius * (1 - cos(2 * rate * t)),
                             "v": lambda t: g * sin(rate * t) / rate, "angle": lambda t: rate * t},
                  {"arrival": turn / (2 * rate), "rate": rate})


def write_case(case):
    answer = globals()[case.stem.replace("-", "_")]()
    a, b = answer.span
    spread = (float(a + (b - a) * (i + 0.3 * sin(i)) / 13) for i in range(1, 13))
    at = sorted({a, b, *(float(f"{x:.5g}") for x in spread), *answer.more_points})
    values, scale = {}, {}
    for state, order in load(case)["states"].items():
        for d in range(max(1, order)):
            name = state + "'" * d
            slot = answer.slots.get(name) or (lambda x: mp.diff(answer.slots[state], x, d))
            values[name] = [slot(mpf(x)) for x in at]
            dense = [*values[name], *map(slot, mp.linspace(a, b, 400))]
            scale[name] = max(abs(number) for number in dense) or 1
    expected.write(case, answer.source, 1e-15, at, values, scale, answer.parameters)


if __name__ == "__main__":
    mp.mp.dps = 30
    for path in sorted(CASES.glob("*.yaml")):
        if not path.name.startswith("refuse"):
            write_case(path)
