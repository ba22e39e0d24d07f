"""Worked examples and problems of Berger's thesis, and MINLPLib instances, against their published answers."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

import hybrid as hy
from hybrid.problems import FAMILIES

MINLPLIB = Path(__file__).resolve().parents[3] / "shared" / "data" / "minlplib"

needs_minlplib = pytest.mark.skipif(not MINLPLIB.is_dir(), reason="MINLPLib is not in ../shared/data/minlplib")


def built_in(name):
    return next(model for family in FAMILIES if (model := family.build(name)) is not None)


def bounds(model, **options):
    return [(domain.lo, domain.hi) for domain in hy.propagate(model, **options).values()]


def points(result):
    return sorted(tuple(solution.values.values()) for solution in result.solutions)


def test_example_2_11_hc4_narrows_down_the_tree():
    model = hy.Model()
    x, y, z = model.real("x", 0, 20), model.real("y", -10, 10), model.real("z", 0, 16)
    model.add(2 * x == z - y**2)
    assert bounds(model) == [(0, 8), (-4, 4), (0, 16)]


def test_example_2_14_hc4_takes_the_factors_of_a_square_for_two_variables():
    model = hy.Model()
    x, y = model.real("v", -10, 10, shape=2)
    model.add(x * x + y**2 == 1)
    assert bounds(model, contractor="hc4") == [(-10, 10), (-10, 10)]
    assert bounds(model) == [(-1, 1), (-1, 1)]


def test_example_a_11_hc4_sees_one_constraint_at_a_time():
    model = hy.Model()
    x, y = model.real("v", -1, 1, shape=2)
    model.add(x + y == 0, x - y == 0)
    assert bounds(model, contractor="hc4") == [(-1, 1), (-1, 1)]
    assert bounds(model) == [(0, 0), (0, 0)]  # Newton sees both


def test_section_5_3_2_3_a_hall_interval(discrete):
    model = hy.Model()
    x = model.integer("x", [1, 2, 1, 1], [2, 3, 3, 5], shape=4)
    model.add(hy.all_different(x))
    assert bounds(model, discrete=discrete) == [(1, 2), (2, 3), (1, 3), (4, 5)]


def test_section_6_2_2_integrality_solves_it_without_search(discrete):
    model = hy.Model()
    x, y = model.integer("x", -10, 10), model.real("y", -10, 10)
    model.add(x * y == 1, x + y == 2)
    assert bounds(model, discrete=discrete) == [(1, 1), (1, 1)]


def test_example_6_5_no_square_lies_between_2_and_3(discrete):
    model = hy.Model()
    x, y = model.integer("x", -2, 2), model.real("y", 2, 3)
    model.add(y == x**2)
    domains = hy.propagate(model, discrete=discrete)
    assert domains.is_empty
    assert domains[x].is_empty
    assert domains[y].is_empty


@pytest.mark.parametrize("name", ["inverse-sum-20", "log-product-20"])
def test_section_6_5_is_refuted_without_a_split(solve, name):
    result = solve(built_in(name), all=True)
    assert (result.status, result.splits) == ("infeasible", 0)


def test_fractions_10(solve):
    result = solve(built_in("fractions-10"), all=True)
    assert result.status == "complete"
    assert points(result) == [(9, 1, 2, 5, 3, 4, 7, 6, 8)]


def test_fractions_13():
    result = hy.solve(built_in("fractions-13"), all=True, time_limit=120)
    assert result.status == "complete"
    assert len(result.solutions) == len(set(points(result))) == 68
    for solution in result.solutions:
        terms = [Fraction(a, 13 * b + c) for a, b, c in solution["d"].tolist()]
        assert sorted(solution.values.values()) == list(range(1, 13))
        assert sum(terms) == 1
        assert all(earlier >= later for earlier, later in pairwise(terms))


def test_queens_8(solve):
    result = solve(built_in("queens-8"), all=True)
    pairs = list(combinations(range(8), 2))
    boards = [rows for rows in permutations(range(1, 9)) if all(abs(rows[i] - rows[j]) != j - i for i, j in pairs)]
    assert len(boards) == 92
    assert (result.status, points(result)) == ("complete", boards)


def test_mixed_sin_3(solve, discrete):
    result = solve(built_in("mixed-sin-3"), all=True, discrete=discrete)
    linear = {p: np.linalg.solve(np.diag(np.array(p) - 1) + 1, [1, 2, 3]) for p in permutations((1, 2, 3))}
    roots = [(*p, *x.round()) for p, x in linear.items() if np.allclose(x, x.round())]
    assert result.status == "complete"
    assert len(roots) == 2
    assert np.array(points(result)) == pytest.approx(np.array(roots), abs=1e-7)


@needs_minlplib
@pytest.mark.parametrize(("name", "optimum"), [("synthes3", 68.00974052), ("st_miqp5", -333.8888889), ("ex1263", 19.6)])
def test_minlplib(name, optimum):
    model = hy.read(MINLPLIB / f"{name}.nl")
    result = hy.solve(model, time_limit=300)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-4)
    assert result.bound <= optimum + 1e-7  # the published value is rounded
    assert not hy.check(model, result.solutions[0].values)


def test_gear4_does_not_use_the_checkers_tolerance():
    """The checker would let the equation miss by 0.144, which is enough for an objective of 1.499."""
    model = hy.Model("gear4")
    teeth, error = model.integer("teeth", 12, 60, shape=4), model.real("error", 0, shape=2)
    model.add(10**6 * teeth[0] * teeth[1] / (teeth[2] * teeth[3]) + error[0] - error[1] == 144279.32477276)
    model.minimize(error.sum())
    products = np.unique(np.outer(range(12, 61), range(12, 61)))
    optimum = np.abs(1e6 * products[:, None] / products - 144279.32477276).min()
    assert optimum == pytest.approx(1.643428474)
    result = hy.solve(model, time_limit=300)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-4)
    assert result.bound <= optimum
