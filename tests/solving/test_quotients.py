"""Rewriting (k b + c) / b as k + c / b changes no answer."""

from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy


@pytest.mark.parametrize("sign", [1, -1])
def test_the_optimum_is_kept_and_the_pole_is_no_solution(sign):
    for k, c in product([-2, 1, 3], [-1, 0, 2]):
        model = hy.Model()
        x = model.integer("x", -1, 3)
        model.minimize(sign * (k * (2 * x + 2) + c) / (2 * x + 2) + x)
        result = hy.solve(model, discrete="native", time_limit=60)
        assert result.status == "optimal"
        assert result.objective == float(min(sign * (k + Fraction(c, 2 * x + 2)) + x for x in range(4)))


@pytest.mark.parametrize("size", [10**9, 10**12])
def test_a_tiny_quotient_is_not_lost_in_a_difference(size):
    model = hy.Model()
    x = model.real("x", 0, 1)
    model.add(size * x / (x + size) == 0.3)
    result = hy.solve(model, time_limit=10)
    assert result.status == "feasible"
    assert result["x"] == pytest.approx(0.3)


def test_a_quotient_of_a_tiny_variable_keeps_its_digits():
    model = hy.Model()
    x = model.real("x", 0, 1e-9)
    model.add(1e12 * x / (x + 1) == 0.3)
    result = hy.solve(model, time_limit=60)
    assert result.status == "feasible"
    assert result[x] == pytest.approx(3e-13, rel=1e-5, abs=0)
