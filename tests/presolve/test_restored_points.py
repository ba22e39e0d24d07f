"""The check sees removed reals as doubles, and with their tolerance. Neither may make a proof, or cost an answer."""

import math
from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.model.model import set_start
from hybrid.presolve import reduction


@pytest.fixture(autouse=True)
def _at_any_size(monkeypatch):
    monkeypatch.setattr(reduction, "FEWEST_ROWS", 0)


def solved(model, **options):
    return hy.solve(model, discrete="native", time_limit=20, **options)


def test_a_start_beyond_the_bound_of_a_substituted_real_is_no_solution(monkeypatch):
    monkeypatch.setattr(reduction, "FEWEST_ROWS", math.inf)
    model = hy.Model()
    t, i = model.real("t", 0, 10**7), model.integer("i", 0, 10**8)
    model.add(t == i)
    model.maximize(t)
    set_start(model, {i: 10**7 + 5})
    assert solved(model)[i] == 10**7


def test_a_start_within_the_tolerance_of_a_dropped_row_is_no_solution():
    model = hy.Model()
    large, (i, j) = model.real("large", 10**7, 10**7), model.integer("i", 0, 9, shape=2)
    model.add(2 * i + 3 * j <= 12, 2 * i + 3 * j + large >= 10**7 + 12)
    model.minimize(i + j)
    set_start(model, {i: 1, j: 1})
    result = solved(model)
    assert (result[i], result[j]) == (0, 4)


@pytest.mark.parametrize("is_in_a_row", [False, True])
def test_a_term_is_not_defined_by_the_rounding_of_a_fixed_real(is_in_a_row):
    model = hy.Model()
    x, i = model.real("x", 0, 1), model.integer("i", 0, 5)
    term = 1 / (x - 0.1 + i)
    model.add(x == 0.1, term >= 0 if is_in_a_row else i >= 0)
    model.minimize(i if is_in_a_row else i + term)
    set_start(model, {i: 0})
    assert solved(model)[i] == 1


def test_a_fixed_real_whose_double_is_outside_a_domain_gets_a_proof():
    model = hy.Model()
    x, i = model.real("x", 0, 1), model.integer("i", 0, 5)
    model.add(3 * x == 1, i + hy.sqrt(3 * x - 1) >= 1)
    model.minimize(i)
    result = solved(model)
    assert (result.status, result[i], result.solutions[0].proved) == ("optimal", 1, True)
    lo, hi = result.solutions[0].box["x"]
    assert lo <= Fraction(1, 3) <= hi


def test_such_a_proof_forgives_no_noise_at_a_slack_of_0():
    model = hy.Model()
    x, i = model.real("x", 0, 1), model.integer("i", 0, 1000)
    model.add(i >= 1.1 * 900, x == 0.5)
    model.minimize(i + x)
    set_start(model, {i: 990})
    assert solved(model, slack=0)[i] == 991


def test_a_variable_is_not_moved_to_a_huge_bound_for_no_gain():
    model = hy.Model()
    room, y, i = model.real("room", 0, 1e20), model.real("y"), model.integer("i", 0, 5)
    model.add(y == room / 3 + i, i <= room, i * i >= 3)
    model.minimize(i)
    result = solved(model)
    assert (result.status, result[i]) == ("optimal", 2)
    assert not hy.check(model, result.solutions[0].values)


def test_a_variable_is_not_moved_to_where_a_removed_one_overflows():
    model = hy.Model()
    room, y, z, one = model.real("room", 0, 1000), model.real("y"), model.real("z", 0, 5), model.real("one", 1, 1)
    model.add(y == hy.exp(room), z <= room, z * z * one >= 3)
    model.minimize(z)
    result = solved(model)
    assert (result.status, result.objective) == ("optimal", pytest.approx(math.sqrt(3), rel=1e-4))
