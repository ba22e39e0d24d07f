"""What numbers, undefined terms, strict comparisons and the slack mean, from the model to the answer."""

import math
from decimal import Decimal
from fractions import Fraction

import pytest

import hybrid as hy


def integers_where(solve, condition, lo=-3, hi=3, **options):
    model = hy.Model()
    i = model.integer("i", lo, hi)
    model.add(condition(i))
    result = solve(model, all=True, **options)
    assert result.status == ("complete" if result.solutions else "infeasible")
    return sorted(solution[i] for solution in result.solutions)


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        pytest.param(lambda i: 0.1 * i + 0.2 == 0.3, [1], id="0.1 + 0.2 is 0.3"),
        pytest.param(lambda i: 0.1 * i + 0.2 > 0.3, [2, 3], id="and no more"),
        pytest.param(lambda i: i * Decimal("0.1") != Fraction(3, 10), [-3, -2, -1, 0, 1, 2], id="other types"),
        pytest.param(lambda i: i / 3 == 0.333333333333, [], id="no tolerance on discrete variables"),
        pytest.param(lambda i: i / 3 == Fraction(1, 3) + Fraction(1, 10**30), [], id="nor below a double"),
        pytest.param(lambda i: i / 3 < Fraction(-2, 3) + Fraction(1, 10**30), [-3, -2], id="strict below a double"),
        pytest.param(lambda i: i + 10**30 == 10**30 + 2, [2], id="a huge offset"),
        pytest.param(lambda i: (2**53 + 1) * i == 2**53 * i + 1, [1], id="huge weights"),
        pytest.param(lambda i: (i + 2**40) ** 2 == (2**40 + 1) ** 2, [1], id="a huge square"),
        pytest.param(lambda i: (i + 2**40) ** 2 == (2**40 + 1) ** 2 + 1, [], id="next to a huge square"),
    ],
)
def test_numbers_are_exact(solve, discrete, condition, expected):
    assert integers_where(solve, condition, discrete=discrete) == expected


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        pytest.param(lambda i: 1 / i != 1, [-3, -2, -1, 2, 3], id="division"),
        pytest.param(lambda i: 0 * (1 / i) == 0, [-3, -2, -1, 1, 2, 3], id="times 0"),
        pytest.param(lambda i: hy.log(i) - hy.log(i) <= 1, [1, 2, 3], id="cancelled"),
        pytest.param(lambda i: hy.sqrt(i) >= -1, [0, 1, 2, 3], id="sqrt"),
        pytest.param(lambda i: hy.atanh(i) <= 9, [0], id="atanh"),
        pytest.param(lambda i: hy.min(0, hy.acosh(i)) <= 9, [1, 2, 3], id="inside min"),
        pytest.param(lambda i: i**0 == 1, [-3, -2, -1, 0, 1, 2, 3], id="0**0"),
        pytest.param(lambda i: i**-2 >= 0, [-3, -2, -1, 1, 2, 3], id="0**-2"),
        pytest.param(lambda i: i**1.5 >= -9, [0, 1, 2, 3], id="a broken power"),
        pytest.param(lambda i: (-2) ** i < 0, [-3, -1, 1, 3], id="a negative base"),
        pytest.param(lambda i: hy.all_different(6 / i, 3), [-3, -2, -1, 1, 3], id="all_different"),
    ],
)
def test_a_comparison_with_an_undefined_term_is_false(solve, discrete, condition, expected):
    assert integers_where(solve, condition, discrete=discrete) == expected


def test_a_point_with_an_undefined_objective_is_no_solution(solve):
    model = hy.Model()
    i = model.integer("i", -3, 3)
    model.minimize(i + 0 * hy.log(i))
    assert solve(model)[i] == 1
    model.add(i <= 0)
    assert solve(model).status == "infeasible"


def test_decimals_are_exact_on_reals(solve):
    model = hy.Model()
    x, y = model.real("x", 0.1, 0.1), model.real("y", 0.2, 0.2)
    model.add(x + y == 0.3)
    assert solve(model, all=True).status == "complete"


def test_pi_is_not_a_double(solve):
    assert integers_where(solve, lambda i: hy.sin(hy.pi * i) == 0, 10**12, 10**12 + 1) == [10**12, 10**12 + 1]


def test_an_integer_objective_beyond_2_to_the_53(solve, discrete):
    model = hy.Model()
    i, j = model.integer("n", 0, 3, shape=2)
    model.add(i + j == 3)
    model.maximize((2**60 + 1) * i + 2**60 * j)
    result = solve(model, gap=0, abs_gap=0, discrete=discrete)
    assert (result[i], result[j]) == (3, 0)
    assert result.bound >= 3 * (2**60 + 1)


def test_a_solution_beyond_2_to_the_53_is_not_lost(solve, discrete):
    model = hy.Model()
    i = model.integer("i")
    model.add(i == 2**53 + 1)
    result = solve(model, all=True, discrete=discrete)
    assert [solution[i] for solution in result.solutions] in ([], [2**53 + 1])
    boxes = [solution.box for solution in result.solutions] + result.undecided
    assert any(box["i"][0] <= 2**53 + 1 <= box["i"][1] for box in boxes)


def test_a_strict_limit_is_approached_but_not_reached(solve):
    model = hy.Model()
    x = model.real("x", 0, 5)
    model.add(x > 1)
    model.minimize(x)
    result = solve(model)
    assert result.status == "optimal"
    assert result.bound <= 1 < result[x]


@pytest.mark.parametrize(
    "conditions", [lambda x: [x > 1, x < 1], lambda x: [x < 0], lambda x: [x**2 < 0], lambda x: [x != x]]
)
def test_strict_comparisons_get_no_slack(solve, conditions):
    model = hy.Model()
    model.add(conditions(model.real("x", 0, 5)))
    assert solve(model).status == "infeasible"


def test_a_root_that_is_ruled_out_is_not_returned(solve):
    model = hy.Model()
    x = model.real("x", -5, 5)
    model.add(x**2 == 4, x != 2)
    result = solve(model, all=True)
    assert (result.status, [solution[x] for solution in result.solutions]) == ("complete", [-2])


def short_by(shortfall, limit=1):
    model = hy.Model()
    x = model.real("x", 0, Fraction(limit, 2), shape=2)
    model.add(x.sum() >= limit + shortfall)
    return model


def test_the_slack_forgives_rounded_constants(solve):
    model = short_by(Fraction(1, 10**12))
    result = solve(model)
    assert result.status == "feasible"
    assert not hy.check(model, result.solutions[0].values)
    assert not result.solutions[0].proved  # no exact solution exists


@pytest.mark.parametrize("options", [{"slack": 0}, {"slack": 1e-13}, {"all": True}])
def test_without_enough_slack_the_model_is_taken_as_written(solve, options):
    assert solve(short_by(Fraction(1, 10**12)), **options).status == "infeasible"


def test_the_slack_grows_with_the_limit_and_is_not_the_checkers_tolerance(solve):
    assert solve(short_by(Fraction(1, 10**8)), slack=1e-10).status == "infeasible"
    assert solve(short_by(Fraction(1, 10**8)), slack=1e-7).status == "feasible"
    assert solve(short_by(Fraction(1, 10**8), limit=10**4), slack=1e-10).status == "feasible"


def test_an_incumbent_is_polished_to_the_slack(solve):
    model = hy.Model()
    x, y = model.real("v", 0, 2, shape=2)
    model.add(x**2 + y**2 <= 1)
    model.maximize(x + y)
    result = solve(model)
    assert result[x**2 + y**2] <= 1 + 2e-10
    assert result.bound >= math.sqrt(2)
