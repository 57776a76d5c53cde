"""Problem-file formulas as Python functions over NumPy's 80-bit numbers."""
import re

import numpy as np

TOKEN = re.compile(r"(?P<number>(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)|(?P<name>[A-Za-z_]\w*'*)|\^")
BUILT_IN = {name: getattr(np, name) for name in
            "sin cos tan sinh cosh tanh exp expm1 log log1p sqrt".split()}
BUILT_IN.update(asinh=np.arcsinh, pi=4 * np.arctan(np.longdouble(1)), e=np.exp(np.longdouble(1)))


def translate(token):
    if token["number"]:
        return f"number({token['number']!r})"
    return f"names[{token['name']!r}]" if token["name"] else "**"


def compile_formula(text):
    """A function of a dictionary of names. An equation gives its left side minus its right."""
    sides = [f"({TOKEN.sub(translate, side)})" for side in str(text).split("=")]
    code = compile(" - ".join(sides), "formula", "eval")
    return lambda names: eval(code, {"number": np.longdouble, "names": {**BUILT_IN, **names}})


def value(text, names):
    return compile_formula(text)(names)
