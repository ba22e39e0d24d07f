"""Gomory cuts remove no solution: checked at every integer point of small mixed models, in exact fractions."""

import itertools
import random
from fractions import Fraction

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.exchange.split import standard_form
from hybrid.interfaces.options import Options
from hybrid.presolve.problem import Submodel

VALUES = range(-1, 3)


def draw_model(seed):
    """Rows `a @ x + c * y <= b` on four integers and a real, with decimal data."""
    draw = random.Random(seed)
    rows = [
        (
            [Fraction(draw.randint(-30, 60), 10) for _ in range(4)],
            draw.choice([-2, 0, 1]),
            Fraction(draw.randint(5, 60), 10),
        )
        for _ in range(4)
    ]
    model = hy.Model()
    x, y = model.integer("x", VALUES[0], VALUES[-1], shape=4), model.real("y", 0, 1)
    model.add(x @ a + c * y <= b for a, c, b in rows)
    model.minimize(x @ [-draw.randint(1, 9) for _ in range(4)] + 3 * y)
    return model, rows


def solutions(rows):
    """For each integer point, the ends of the range that it leaves to the real."""
    for point in itertools.product(VALUES, repeat=4):
        rests = [(c, b - sum(w * v for w, v in zip(a, point, strict=True))) for a, c, b in rows]
        lo = max([0, *(rest / c for c, rest in rests if c < 0)])
        hi = min([1, *(rest / c for c, rest in rests if c > 0)])
        if lo <= hi and all(rest >= 0 for c, rest in rests if c == 0):
            yield from ((*point, lo), (*point, hi))


def test_cuts_raise_the_bound_and_keep_every_solution():
    raised = checked = 0
    for seed in range(60):
        model, rows = draw_model(seed)
        problem = standard_form(
            Submodel(model.variables, model.constraints, model.objective), Options(discrete="native")
        )
        compiled = Compiled(problem.variables, problem.constraints, 0, problem.objective.variable)
        contractor = _kernel.Contractor(compiled.system)
        relaxation = _kernel.Relaxation(compiled.system, contractor)
        points = list(solutions(rows))
        if not points:
            continue
        cutoff = min(float(hy.solve(model, discrete="native").objective) + 6, 100)
        assert contractor.narrow(5, (-1e9, cutoff))
        assert contractor.propagate()
        assert relaxation.load()
        lp = _kernel.NodeLp(relaxation, contractor)
        lp.separators = [_kernel.RoundingSeparator()]
        lp.solve(relaxation.column_bounds(), 10)
        assert relaxation.conclude(lp.duals)
        before = contractor.bounds(5)[0]
        assert lp.cut_fractions(10)
        raised += contractor.bounds(5)[0] > before + 0.1
        assert relaxation.load()
        bounds, costs = relaxation.column_bounds(), relaxation.costs()
        for point in points:
            if costs[:5] @ [float(value) for value in point] > cutoff - 1e-6:
                continue
            assert all(lo <= value <= hi for (lo, hi), value in zip(bounds[:5].tolist(), point, strict=True))
            fixed = bounds.copy()
            fixed[:5] = [[float(value)] for value in point]
            assert lp.solve(fixed, 10) == _kernel.LpStatus.OPTIMAL, (seed, point)
            checked += 1
    assert raised >= 20
    assert checked >= 300
