"""Gauss collocation in 80-bit arithmetic, which shares no code with hybvp.

It takes problem files with fixed finite breakpoints, continuous states and no parameters. A piece's
unknowns are its left values and each state's highest derivative at the nodes. Residuals are
80-bit; the Jacobian, by complex steps, is factored in double precision.
"""
import numpy as np
import scipy.sparse as sparse
from numpy.polynomial import legendre
from scipy.sparse.linalg import splu

from case_file import Problem, load

REAL = np.longdouble
STEP = REAL("1e-100")


class Diverged(Exception):
    pass


class Rule:
    """Gauss nodes on [0, 1], and integration of the polynomial through values there."""

    def __init__(self, size):
        top = np.eye(size + 1, dtype=REAL)[size]
        z = legendre.leggauss(size)[0].astype(REAL)
        for _ in range(3):
            z -= legendre.legval(z, top) / legendre.legval(z, legendre.legder(top))
        weights = 2 / ((1 - z * z) * legendre.legval(z, legendre.legder(top)) ** 2)
        self.size, self.nodes = size, (z + 1) / 2
        self.to_series = (legendre.legvander(z, size - 1) * (np.arange(size) + 0.5)).T * weights

    def integral(self, times, t):
        """[point, node]: the `times`-fold integral from 0 to each t."""
        series = legendre.legint(self.to_series, times, lbnd=-1, scl=0.5)
        return legendre.legvander(2 * t - 1, len(series) - 1) @ series


class Solution:
    """unknowns[piece]: the lower slots at the left end, then the highest derivatives."""

    def __init__(self, problem, rule, mesh):
        self.problem, self.rule, self.mesh = problem, rule, mesh
        self.widths = np.diff(mesh)
        self.x = mesh[:-1, None] + self.widths[:, None] * rule.nodes
        columns = len(problem.lower) + len(problem.orders) * rule.size
        self.unknowns = np.zeros((len(self.widths), columns), REAL)

    def maps(self, widths, t):
        """slot: [piece, point, unknown], at t[piece or 1, point]."""
        problem, size, maps = self.problem, self.rule.size, {}
        h = widths[:, None]
        for index, (state, order) in enumerate(problem.orders.items()):
            first = len(problem.lower) + index * size
            for d in range(order + 1):
                rows = np.zeros((len(h), t.shape[1], self.unknowns.shape[1]), REAL)
                integral = self.rule.integral(order - d, t)
                rows[..., first:first + size] = h[..., None] ** (order - d) * integral
                for j in range(d, order):
                    column = problem.lower.index(state + "'" * j)
                    rows[..., column] = (h * t) ** (j - d) / np.prod(np.arange(1, j - d + 1))
                maps[state + "'" * d] = rows
        return maps

    def __call__(self, x):
        """Every slot at the points x; a mesh point takes the piece on its left."""
        x = np.asarray(x, REAL)
        piece = np.clip(np.searchsorted(self.mesh, x.ravel()) - 1, 0, len(self.widths) - 1)
        t = (x.ravel() - self.mesh[piece]) / self.widths[piece]
        return {name: (rows[:, 0] * self.unknowns[piece]).sum(1).reshape(x.shape)
                for name, rows in self.maps(self.widths[piece], t[:, None]).items()}

    def fit(self, function):
        lower = self.problem.lower
        left, nodes = function(np.nextafter(self.mesh[:-1], np.inf)), function(self.x)
        highest = [nodes[name] for name in self.problem.slots if name not in lower]
        self.unknowns = np.column_stack([left[name] for name in lower] + highest)
        return self

    def dense_points(self, per_piece):
        t = (np.arange(per_piece) + 0.382) / per_piece
        inside = (self.mesh[:-1, None] + self.widths[:, None] * t).ravel()
        return np.sort(np.concatenate([self.mesh, inside])).astype(float)

    def scales(self):
        values = self(self.dense_points(16))
        return {name: abs(values[name]).max() for name in self.problem.lower}


class Newton:
    """Rows: collocation, continuity, conditions."""

    def __init__(self, solution):
        self.solution, self.problem = solution, solution.problem
        self.inside = solution.maps(solution.widths, solution.rule.nodes[None, :])
        ends = solution.maps(solution.widths, np.array([[0, 1]], REAL))
        self.ends = np.stack([ends[name] for name in self.problem.lower], 2)

    def values(self, unknowns):
        slots = {name: np.einsum("pnu,pu->pn", rows, unknowns)
                 for name, rows in self.inside.items()}
        return slots, np.einsum("pelu,pu->pel", self.ends, unknowns)

    def residual(self, unknowns):
        slots, ends = self.values(unknowns)
        inside = self.problem.residual(self.solution.x, slots).real.transpose(1, 0, 2)
        boundary = self.problem.boundary(np.array([ends[0, 0], ends[-1, 1]]))
        return np.concatenate([inside.ravel(), (ends[:-1, 1] - ends[1:, 0]).ravel(), boundary])

    def jacobian(self, unknowns):
        slots, ends = self.values(unknowns)
        blocks = np.zeros(1)
        for name, rows in self.inside.items():
            moved = {**slots, name: slots[name] + 1j * STEP}
            partial = self.problem.residual(self.solution.x, moved).imag / STEP
            blocks = blocks + partial.astype(float)[..., None] * rows.astype(float)
        inside = sparse.block_diag([np.vstack(block) for block in blocks.transpose(1, 0, 2, 3)])
        left, right = (sparse.block_diag(list(self.ends[:, side].astype(float)), "csr")
                       for side in (0, 1))
        n = len(self.problem.lower)
        outer = np.array([ends[0, 0], ends[-1, 1]])
        gradient = np.array([self.problem.boundary(outer + 1j * STEP * unit.reshape(2, n)).imag
                             for unit in np.eye(2 * n)]).T / STEP
        boundary = sparse.csr_matrix(gradient.astype(float)) @ sparse.vstack([left[:n], right[-n:]])
        return sparse.vstack([inside, right[:-n] - left[n:], boundary], "csr")

    def factor(self, unknowns, sizes):
        """The Newton correction as a function of the unknowns, with this Jacobian."""
        problem, solution = self.problem, self.solution
        typical = [np.full(len(solution.widths), sizes[name]) for name in problem.lower]
        for state, order in problem.orders.items():
            typical += [sizes[state + "'" * (order - 1)] / solution.widths] * solution.rule.size
        columns = np.column_stack(typical).astype(float)
        matrix = self.jacobian(unknowns) @ sparse.diags(columns.ravel())
        rows = 1 / abs(matrix).max(1).toarray().ravel()
        lu = splu((sparse.diags(rows) @ matrix).tocsc())
        return lambda u: columns * lu.solve(rows * self.residual(u).astype(float)).reshape(u.shape)

    def sizes(self, unknowns):
        slots = self.values(unknowns)[0]
        return {name: abs(slots[name]).max() for name in self.problem.lower}

    def run(self):
        """Damped by the natural monotonicity test, then full steps down to the rounding level."""
        unknowns, polished = self.solution.unknowns, 0
        for _ in range(40):
            sizes = {name: max(size, 1e-3) for name, size in self.sizes(unknowns).items()}

            def norm(step):
                return np.max([size / sizes[name] for name, size in self.sizes(step).items()])
            correction = self.factor(unknowns, sizes)
            step, damping = correction(unknowns), 1.0
            length = norm(step)
            while not (length < 1e-6 or norm(correction(unknowns - damping * step)) < length):
                damping /= 2
                if damping < 1e-12:
                    raise Diverged
            unknowns = unknowns - damping * step
            polished += length < 1e-6
            if polished == 3:
                self.solution.unknowns = unknowns
                return self.solution
        raise Diverged


def remesh(solution, problem, rule, mesh):
    return Newton(Solution(problem, rule, mesh).fit(solution)).run()


def adapt(solution, tolerance):
    """Halve the pieces with the largest last coefficients while that is above the tolerance."""
    for _ in range(40):
        values = solution(solution.x)
        tails = np.max([abs(values[name] @ solution.rule.to_series[-2:].T).max(1)
                        / abs(values[name]).max() for name in solution.problem.lower], 0)
        if tails.max() < tolerance or len(tails) > 1000:
            break
        middles = (solution.mesh[:-1] + solution.widths / 2)[tails > tails.max() / 30]
        mesh = np.sort(np.concatenate([solution.mesh, middles]))
        solution = remesh(solution, solution.problem, solution.rule, mesh)
    return solution


def cold_start(problem):
    """From the file's guess if it has one (constants only), else from a line through the ends."""
    ends = problem.breakpoints
    mesh = np.unique([a + (b - a) * np.arange(4) / 4 for a, b in zip(ends, ends[1:])])
    solution = Solution(problem, Rule(16), np.append(mesh, ends[-1]))
    matrix, values = problem.linear_conditions()
    outer = np.linalg.lstsq(matrix, values, None)[0].reshape(2, -1)

    def guess(x):
        slots = {name: np.zeros_like(x) for name in problem.slots}
        for state in problem.orders:
            a, b = outer[:, problem.lower.index(state)]
            slots[state + "'"] += (b - a) / (ends[-1] - ends[0])
            slots[state] += a + (x - ends[0]) * slots[state + "'"]
        for segment, start in enumerate(ends[:-1]):
            for state, constant in problem.constant_guess(segment).items():
                slots[state][x >= start] = constant
                slots[state + "'"][x >= start] = 0
        return slots
    return adapt(Newton(solution.fit(guess)).run(), 1e-12)


def follow(solution, name, target):
    """Continuation in one constant, by geometric steps."""
    largest = step = np.log(REAL(3))
    while (current := solution.problem.constants[name]) != target:
        distance = np.log(target / current)
        trial = target if abs(distance) <= step else current * np.exp(np.sign(distance) * step)
        problem = Problem(solution.problem.spec, **{name: trial})
        try:
            solution = adapt(remesh(solution, problem, solution.rule, solution.mesh), 1e-12)
            step = min(largest, 1.5 * step)
        except Diverged:
            step /= 2
            if step < 1e-3:
                raise
    return solution


def finish(solution):
    """A solution of higher degree, and its largest scaled difference from a still higher one."""
    first = remesh(solution, solution.problem, Rule(25), solution.mesh)
    second = remesh(first, solution.problem, Rule(32), solution.mesh)
    x = second.dense_points(8)
    a, b = first(x), second(x)
    return second, float(max(abs(a[name] - b[name]).max() / scale
                             for name, scale in second.scales().items()))


def solve(path):
    """A case's solution and its estimated error. NAME-hard is reached from NAME-mild."""
    mild = path.with_name(path.name.replace("-hard", "-mild"))
    with np.errstate(all="ignore"):
        solution = cold_start(Problem(load(mild)))
        if mild != path:
            name, target = next(iter(Problem(load(path)).constants.items()))
            solution = follow(solution, name, target)
        return finish(solution)


def sample_points(solution):
    """15 points over the domain, and 16 that share the solution's variation equally."""
    x = solution.dense_points(16)
    values = solution(x)
    steps = sum(abs(np.diff(values[name])) / size for name, size in solution.scales().items())
    varied = np.searchsorted(np.cumsum(steps) / steps.sum(), (np.arange(16) + 0.3) / 16)
    spread = x[0] + (x[-1] - x[0]) * (np.arange(13) + 0.9 + 0.3 * np.sin(np.arange(13))) / 14
    return sorted(map(float, {x[0], x[-1], *spread.round(5), *x[varied].round(10)}))
