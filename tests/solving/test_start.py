"""A starting point is used, and changes no answer."""

from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.model.model import set_start


def knapsack():
    """Subset sum with one planted solution, which a search does not find at once."""
    model = hy.Model()
    weights = [pow(3, 40 + k, 10**9 + 7) for k in range(40)]
    chosen = [int(k % 3 == 0) for k in range(40)]
    x = model.boolean("x", shape=40)
    model.add(x @ weights == sum(weight * bit for weight, bit in zip(weights, chosen, strict=True)))
    return model, x, chosen


def test_a_start_that_is_a_solution_is_the_first_incumbent():
    model, x, chosen = knapsack()
    model.maximize(x[0])
    set_start(model, {variable: 1 for variable, bit in zip(x, chosen, strict=True) if bit})
    found = hy.solve(model, time_limit=0, discrete="native")
    assert (found.objective, found[x].tolist()) == (1, chosen)


@pytest.mark.parametrize("turns", [-7, 0, 12])
def test_the_local_search_finds_the_root_near_the_start(turns):
    model = hy.Model()
    x, y = model.real("x", -100, 100), model.real("y")
    model.add(hy.sin(x) == 0, (y == x + 1) | (y == x - 1))
    set_start(model, {x: Fraction(turns * 31, 10), y: Fraction(turns * 31, 10) - 1})
    found = hy.solve(model)
    assert (found[x], found[y]) == pytest.approx((turns * 3.14159265, turns * 3.14159265 - 1), abs=1e-6)


@pytest.mark.parametrize("strategy", ["auto", "lockstep", "interval-led", "discrete-led"])
@pytest.mark.parametrize("start", [(3, 3, 1), (2, 1, 4), (Fraction(1, 2), -(10**400), 10**400), (0, 0, 0)])
def test_no_start_changes_the_optimum(strategy, start):
    model = hy.Model()
    i, x, y = model.integer("i", 0, 3), model.real("x", -3, 3), model.real("y", values=[0.5, 1, 4])
    model.add(hy.log(x + 3) * y >= hy.element([1, 0.5, 0.25], i))
    model.minimize((x * x - 1) ** 2 + x / 10 + y + i)
    expected = hy.solve(model, strategy=strategy)
    set_start(model, dict(zip(model.variables, start, strict=True)))
    found = hy.solve(model, strategy=strategy)
    assert (found.status, found.objective) == ("optimal", pytest.approx(expected.objective, rel=2e-4))


def test_all_solutions_ignore_it():
    model = hy.Model()
    i = model.integer("i", 0, 3)
    set_start(model, {i: 2})
    assert len(hy.solve(model, all=True).solutions) == 4
