"""The tangent plane of a convex objective bounds it, and closes a quadratic program at its root."""

from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid.compile.compiler import Compiled
from hybrid.compile.tangent import Tangent, size_of_squares
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.interfaces.options import Options
from hybrid.model.evaluate import Evaluator

SIZE = 6


def planted(seed, lo, hi, rank):
    """Multipliers that meet the optimality conditions at a whole point give the costs, and so the exact optimum."""
    random = np.random.default_rng(seed)
    factor, best, rows = (random.integers(-3, 4, shape) for shape in ((rank, SIZE), SIZE, (2, SIZE)))
    best, hessian = np.abs(best), factor.T @ factor
    pull = random.integers(0, 3, SIZE) * (best == lo) + random.integers(0, 3, 2) @ rows
    costs = pull - 2 * hessian @ best
    model = hy.Model()
    x = model.real("x", lo, hi, shape=SIZE)
    model.add(rows @ x >= rows @ best)
    model.minimize((x @ hessian @ x + costs @ x) / 7)
    return model, Fraction(int(best @ hessian @ best + costs @ best), 7)


@pytest.mark.parametrize(("lo", "hi", "rank"), [(0, 5, 8), (0, 5, 3), (0, None, 8), (None, None, 8)])
def test_it_closes_the_root_and_keeps_the_optimum(tune, lo, hi, rank):
    tune(terms_for_a_tangent_bound=1)
    closed = 0
    for seed in range(8):
        model, optimum = planted(seed, lo, hi, rank)
        result = hy.solve(model, time_limit=20)
        assert result.status == "optimal"
        assert Fraction(result.bound) <= optimum, seed
        closed += "tangent-plane" in result.backends and "envelope-cuts" not in result.backends and not result.splits
    assert closed >= 6


@pytest.mark.parametrize("rank", [3, 8])
def test_the_plane_and_the_radius_hold_far_from_the_optimum(rank):
    random, shrunk = np.random.default_rng(0), 0
    for seed in range(10):
        model, _ = planted(seed, -1000, 1000, rank)
        problem = standard_form(independent_parts(model)[0], Options(), keeps_variables=True)
        compiled = Compiled(problem.variables, problem.constraints, 0, problem.objective.variable)
        assert size_of_squares(compiled)
        at, box = np.append(random.normal(size=SIZE), 0), np.array([[-1000.0, 1000.0]] * (SIZE + 1))
        tangent = Tangent(compiled, at)
        for scale in np.repeat([0, 1e-9, 1e-3, 1, 10], 4):
            point = list(map(Fraction, at + scale * random.normal(size=SIZE + 1)))
            value = Evaluator(dict(zip(problem.variables, point, strict=True))).value(model.objective)
            plane = Fraction(tangent.offset(box)) + sum(
                Fraction(g) * x for g, x in zip(tangent.slopes, point, strict=True)
            )
            assert plane <= value
            for least in (-np.inf, hy.Interval(plane).lo):
                near = tangent.near(box, least, hy.Interval(value).hi)
                assert all(lo <= x <= hi for (lo, hi), x in zip(near.tolist(), point, strict=True))
                shrunk += not np.array_equal(near, box)
    assert shrunk > 200 or rank < SIZE
