"""With `all=True`, each root comes once, in a narrow box, and what cannot be decided is said to be so."""

from fractions import Fraction

import pytest

import hybrid as hy
from support.known_roots import circle_and_hyperbola
from support.random_models import mp


def assert_one_box_each(result, roots, precision=1e-8):
    assert (result.status, result.undecided, len(result.solutions)) == ("complete", [], len(roots))
    for root in roots:
        (solution,) = [
            solution
            for solution in result.solutions
            if all(lo <= x <= hi for x, (lo, hi) in zip(root, solution.box.values(), strict=True))
        ]
        for name, (lo, hi) in solution.box.items():
            assert lo <= solution[name] <= hi
            assert hi - lo <= precision * max(1, abs(lo), abs(hi))


@pytest.mark.parametrize("precision", [1e-4, 1e-8, 1e-12])
def test_a_circle_meets_a_hyperbola(solve, precision):
    model, roots = circle_and_hyperbola()
    assert_one_box_each(solve(model, all=True, precision=precision), roots, precision)


def test_roots_that_lie_on_the_splits(solve):
    model = hy.Model()
    x = model.real("x", -2, 2)
    model.add(x**3 - x == 0)
    assert_one_box_each(solve(model, all=True), [(-1,), (0,), (1,)])


def test_many_roots_of_a_periodic_function(solve):
    model = hy.Model()
    model.add(hy.sin(model.real("x", -20, 20)) == 0)
    assert_one_box_each(solve(model, all=True), [(k * mp.pi,) for k in range(-6, 7)])


def test_close_roots_stay_apart(solve):
    model = hy.Model()
    x = model.real("x", 0, 2)
    model.add((x - 1) * (x - 1.000001) == 0)
    assert_one_box_each(solve(model, all=True), [(1,), (mp.mpf("1.000001"),)])


def test_roots_of_a_variable_without_bounds(solve):
    model = hy.Model()
    x = model.real("x")
    model.add((x / 10**15 - 1) * (x**2 - 2) == 0)
    assert_one_box_each(solve(model, all=True), [(-mp.sqrt(2),), (mp.sqrt(2),), (10**15,)])


def test_one_real_value_with_different_integers_is_several_solutions(solve):
    model = hy.Model()
    x, i = model.real("x", 0, 5), model.integer("i", -2, 2)
    model.add(x**2 == i**2 + 1)
    assert_one_box_each(solve(model, all=True), [(mp.sqrt(k**2 + 1), k) for k in range(-2, 3)])


def test_a_double_root_is_one_solution():
    model = hy.Model()
    x = model.real("x", -5, 5)
    model.add(x**2 - 2 * x + 1 == 0)
    result = hy.solve(model, all=True, precision=1e-6, time_limit=60)
    (solution,) = result.solutions
    assert result.status == "complete"
    assert solution.box["x"][0] <= 1 <= solution.box["x"][1]


def test_a_continuum_is_not_called_complete(solve):
    model = hy.Model()
    x, y = model.real("v", 0, 1, shape=2)
    model.add(x + y <= 3)
    result = solve(model, all=True)
    assert (result.status, result.stopped) == ("feasible", "continuum")
    assert not hy.check(model, result.solutions[0].values)


def test_a_pole_is_never_a_solution(solve):
    model = hy.Model()
    x = model.real("x", 1, 2)
    model.add(hy.tan(x) == 0)
    assert solve(model, all=True).status == "infeasible"


def test_a_box_that_is_neither_refuted_nor_accepted_is_undecided(solve):
    model = hy.Model()
    x = model.real("x", 0, 2)
    model.add(10**60 * (x**2 - 2) ** 2 == 0)  # singular, and no double comes within the checker's tolerance
    result = solve(model, all=True)
    assert result.status == "unknown"
    assert [box["x"][0] <= mp.sqrt(2) <= box["x"][1] for box in result.undecided] == [True]


def test_a_solution_with_room_around_it_is_proved(solve):
    model = hy.Model()
    x, i = model.real("x", 0, 2), model.integer("i", 1, 3)
    model.add(x**2 > i, x * i < 1.5)
    (solution,) = solve(model).solutions
    assert solution.proved
    assert solution.box["i"] == (1, 1)
    assert 1 < solution.box["x"][0] <= solution.box["x"][1] < Fraction(3, 2)
