"""A comparison of discrete variables may miss by the noise of a computed number, and by no more."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid as hy
from support.solver_setups import SETUPS, listed, setup_name

pytestmark = pytest.mark.filterwarnings("ignore:.*rounded")


def plants(demand):
    model = hy.Model()
    u = model.boolean("u", shape=3)
    model.add(u @ [455, 455, 80] >= demand)
    model.minimize(u @ [1000, 970, 370])
    return model


@pytest.mark.parametrize("setup", SETUPS, ids=setup_name)
def test_a_computed_limit_is_met_but_not_proved(setup):
    result = hy.solve(plants(1.1 * 900), **setup)
    assert (result.status, result.objective, result.solutions[0].proved) == ("optimal", 2340, False)


@pytest.mark.parametrize(
    ("demand", "options"), [(1.1 * 900, {"slack": 0}), (Fraction(1.1 * 900), {}), (990.00000000123456, {})]
)
def test_no_slack_a_fraction_and_a_true_excess_are_exact(demand, options):
    assert hy.solve(plants(demand), **options).status == "infeasible"


@pytest.mark.parametrize("hi", [9, None])
def test_only_the_solutions_that_need_it_are_unproved(hi):
    model = hy.Model()
    i = model.integer("i", 0, hi)
    model.add(i * (1 / 3) >= 1, i <= 4)
    assert sorted((s[i], s.proved) for s in hy.solve(model, all=True).solutions) == [(3, False), (4, True)]
    assert listed(hy.solve(model, all=True, slack=0)) == [(4,)]


def test_a_root_beside_it_is_not_proved_either():
    model = hy.Model()
    i, x = model.integer("i", 3, 4), model.real("x", 0, 9)
    model.add(i * (1 / 3) >= 1, x**2 == i)
    assert sorted((s[i], s.proved) for s in hy.solve(model, all=True).solutions) == [(3, False), (4, True)]


def test_what_the_search_widened_beyond_the_check_proves_nothing():
    model = hy.Model()
    i, y, z = model.integer("i", 0, 10**6), model.real("y", 1e-8, 1), model.real("z", 0)
    model.add(z >= y, y <= 2e-8, i <= 1, (i * (1 / 3) >= 0.33333334) | (y <= 0))
    model.maximize(z)
    result = hy.solve(model, time_limit=1)
    assert result.status != "unbounded"
    assert not any(solution.proved for solution in result.solutions)


def test_the_objective_keeps_the_tolerance_of_its_bound():
    model = hy.Model()
    b, cost = model.boolean("b"), model.real("cost", 0, 990)
    model.add(cost == 1.1 * 900 * b, b)
    model.minimize(cost)
    assert hy.solve(model).status == "optimal"


SHAPES = [
    lambda a, b: a <= b,
    lambda a, b: a == b,
    lambda a, b: ~(a < b),
    lambda a, b: ~(a != b),
    lambda a, b: (a >= b) | (a + 1 <= b),
    lambda a, b: hy.implies(a < b, a + 1 <= b),
]


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(SHAPES), st.lists(st.integers(-9, 9), min_size=3, max_size=3), st.sampled_from([3, 7, 11]))
def test_computed_fractions_give_the_solutions_of_the_true_ones(shape, numerators, denominator):
    def model_with(divide):
        model = hy.Model()
        i, j = model.integer("i", -3, 3, shape=2)
        a, b, c = (divide(numerator, denominator) for numerator in numerators)
        model.add(shape(a * i + b * j, c + 0 * i))
        return model

    exact, computed = model_with(Fraction), model_with(lambda top, bottom: top / bottom)
    points = [dict(zip(("i[0]", "i[1]"), point, strict=True)) for point in product(range(-3, 4), repeat=2)]
    wanted = [tuple(point.values()) for point in points if not hy.check(exact, point)]
    assert [tuple(point.values()) for point in points if not hy.check(computed, point)] == wanted
    assert listed(hy.solve(computed, all=True, discrete="native")) == wanted
