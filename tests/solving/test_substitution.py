"""A variable that only stands for the objective is substituted back, and the user sees no difference."""

import math
import operator
from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy
from hybrid.exchange.split import independent_parts
from hybrid.presolve.problem import Problem
from hybrid.presolve.substitution import substitute_objective

RELATIONS = {"==": operator.eq, "<=": operator.le, ">=": operator.ge}


def substituted(model):
    reduced = [substitute_objective(Problem.of(part)) for part in independent_parts(model)]
    return [removal.variable.name for problem in reduced for removal in problem.postsolve.removals]


def solved(model, **options):
    result = hy.solve(model, time_limit=60, **options)
    for solution in result.solutions:
        assert list(solution.values) == list(solution.box) == [variable.name for variable in model.variables]
        assert not hy.check(model, solution.values)
    return result


def assert_optimum(model, best):
    result, sign = solved(model), 1 if model.sense == "minimize" else -1
    assert result.status == "optimal"
    assert result.objective == pytest.approx(best, rel=2e-4, abs=2e-6)
    assert sign * result.bound <= sign * best
    return result


@pytest.mark.parametrize("op", RELATIONS)
@pytest.mark.parametrize("weight", [3, -3])
@pytest.mark.parametrize("sign", [1, -1])
def test_the_optimum_is_kept_for_every_direction_and_bound(op, weight, sign):
    def curve(x):
        return x * x * x - 5 * x + 1

    for lo, hi in [*product([None, -1], [None, 1]), (20, 30), (-30, -20)]:
        model = hy.Model()
        t, x = model.real("t", lo, hi), model.integer("x", -3, 3)
        model.add(RELATIONS[op](weight * t, curve(x)))
        (model.minimize if sign > 0 else model.maximize)(2 * t + 1)
        # The best t is on the curve or on a bound. A far value stands in for a missing bound.
        ends = [-1000 if lo is None else lo, 1000 if hi is None else hi]
        allowed = [
            value
            for k in range(-3, 4)
            for value in (*ends, Fraction(curve(k), weight))
            if ends[0] <= value <= ends[1] and RELATIONS[op](weight * value, curve(k))
        ]
        best = min(allowed, key=lambda value: sign * value, default=None)
        if best is None or abs(best) == 1000:
            assert solved(model).status == ("infeasible" if best is None else "unbounded")
        else:
            assert_optimum(model, 2 * best + 1)
            assert substituted(model) == ["t"] or (op != "==" and (lo if sign > 0 else hi) is not None)


@pytest.mark.parametrize("length", [2, 3, 5])
def test_a_chain_is_restored_in_order(length):
    model = hy.Model()
    t, x = model.real("t", shape=length), model.real("x", -2, 2)
    model.add(*(t[k] == 2 * t[k + 1] + 1 for k in range(length - 1)), t[length - 1] >= (x - 1) ** 2 + 1)
    model.minimize(t[0])
    assert len(substituted(model)) == min(length, 3)
    assert_optimum(model, 2**length - 1)


def test_a_variable_that_is_used_again_stays():
    for use in (lambda t, x: t + x >= 3, lambda t, x: t * x >= 2):
        model = hy.Model()
        t, x = model.real("t"), model.real("x", 0, 2)
        model.add(t >= x - 1, use(t, x))
        model.minimize(t)
        assert not substituted(model)
        assert_optimum(model, 1)


def test_the_expression_must_be_defined_even_if_it_cancels():
    model = hy.Model()
    t, x = model.real("t"), model.integer("x", -3, 3)
    model.add(t == hy.log(x) + x)
    model.minimize(t - hy.log(x))
    assert substituted(model) == ["t"]
    assert assert_optimum(model, 1)["x"] == 1


def test_an_expression_that_is_never_defined_leaves_no_solution():
    model = hy.Model()
    t, x = model.real("t"), model.real("x", -3, -1)
    model.add(t >= hy.sqrt(x))
    model.minimize(t)
    assert substituted(model) == ["t"]
    assert solved(model).status == "infeasible"


@pytest.mark.parametrize(("hi", "status"), [(5, "optimal"), (4, "infeasible")])
def test_no_variable_may_be_left(hi, status):
    model = hy.Model()
    t = model.real("t", 0, hi)
    model.add(t == 5)
    model.minimize(t)
    assert substituted(model) == ["t"]
    assert solved(model).status == status


def test_a_ray_moves_the_substituted_variable_too():
    model = hy.Model()
    t, x = model.real("t"), model.integer("x", 1)
    model.add(2 * t == -x)
    model.minimize(t)
    assert substituted(model) == ["t"]
    result = solved(model)
    assert result.status == "unbounded"
    assert result.ray["x"] == -2 * result.ray["t"] > 0


def test_a_proved_box_holds_the_exact_value():
    model = hy.Model()
    t, x = model.real("t"), model.integer("x", 1, 5)
    model.add(3 * t == x)
    model.minimize(t)
    (solution,) = assert_optimum(model, Fraction(1, 3)).solutions
    lo, hi = solution.box["t"]
    assert solution.proved
    assert lo < Fraction(1, 3) < hi == math.nextafter(lo, 1)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_large_value_is_rounded_to_the_side_that_its_inequality_allows(sign):
    """The nearest double misses the constraint by more than the check allows."""
    model = hy.Model()
    t, x = model.real("t"), model.integer("x", 1, 5)
    model.add(sign * t >= 10**12 * x / 3)
    model.minimize(sign * t)
    assert substituted(model) == ["t"]
    assert_optimum(model, Fraction(10**12, 3))
