"""A problem file with fixed finite breakpoints, and conditions at its ends."""
import numpy as np
import yaml  # type: ignore[import]

from formulas import compile_formula, value


def load(path):
    return yaml.safe_load(path.read_text())


class Problem:
    def __init__(self, spec, **overrides):
        self.spec = spec
        self.constants: dict[str, np.longdouble] = {}
        for name, text in spec.get("constants", {}).items():
            self.constants[name] = overrides.get(name, value(text, self.constants))
        self.orders = spec["states"]
        self.slots = [s + "'" * d for s, order in self.orders.items() for d in range(order + 1)]
        self.lower = [s + "'" * d for s, order in self.orders.items() for d in range(order)]
        ends = [spec["segments"][0]["from"]] + [segment["to"] for segment in spec["segments"]]
        self.breakpoints = np.array([value(end, self.constants) for end in ends])
        self.equations = [list(map(compile_formula, s["equations"])) for s in spec["segments"]]
        self.conditions = list(map(compile_formula, spec["conditions"]))

    def residual(self, x, slots):
        """[equation, piece, node]"""
        out = np.zeros((len(self.orders), *x.shape), np.clongdouble)
        owner = np.searchsorted(self.breakpoints, x[:, 0]) - 1
        for index, equations in enumerate(self.equations):
            names = {name: values[owner == index] for name, values in slots.items()}
            names.update(self.constants)
            names[self.spec.get("variable", "x")] = x[owner == index]
            for row, equation in zip(out, equations):
                row[owner == index] = equation(names)
        return out

    def boundary(self, ends):
        """The conditions' residuals, from ends[side, lower slot]."""
        names = {name: lambda x, j=j: ends[int(x > self.breakpoints[0]), j]
                 for j, name in enumerate(self.lower)}
        return np.array([condition({**self.constants, **names}) for condition in self.conditions])

    def linear_conditions(self):
        """A and b such that conditions which are linear read A ends = b."""
        n = len(self.lower)
        offset = self.boundary(np.zeros((2, n), np.longdouble))
        gradient = [self.boundary(unit.reshape(2, n)) - offset for unit in np.eye(2 * n)]
        return np.array(gradient, float).T, -offset.astype(float)

    def constant_guess(self, segment):
        """The file's guess for the states on one segment."""
        texts = {**self.spec.get("guess", {}), **self.spec["segments"][segment].get("guess", {})}
        return {state: value(text, self.constants) for state, text in texts.items()}
