"""Models at the edges of the doubles, of the integers and of strict limits."""

import math
from fractions import Fraction

import pytest

import hybrid as hy


@pytest.fixture
def model():
    return hy.Model()


@pytest.mark.parametrize("through_a_real", [False, True])
def test_a_power_that_overflows_on_one_side_keeps_its_minimum(solve, model, through_a_real):
    i = model.integer("i")
    cost = 0.01**i + i / 2
    if through_a_real:
        model.add((x := model.real("x")) >= cost)
    model.minimize(x if through_a_real else cost)
    result = solve(model)
    assert (result.status, result[i]) == ("optimal", 1)
    assert result.objective == pytest.approx(0.51)
    assert Fraction(result.bound) <= Fraction(51, 100)


@pytest.mark.parametrize("kind", ["real", "integer"])
@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_an_objective_beyond_the_doubles_is_not_optimal(solve, model, kind, sense):
    getattr(model, sense)(hy.exp(getattr(model, kind)("x", 800, 900)))
    result = solve(model, time_limit=0.2)
    assert result.status in ("feasible", "unknown")
    assert result.objective is None


def test_an_equation_between_huge_powers_is_not_taken_to_hold(solve, model):
    i, j = model.integer("i", 600_000, 600_001, shape=2)
    model.add(2**i + 1 == 2**j)
    result = solve(model, all=True)
    assert not result.solutions
    assert result.status in ("infeasible", "unknown")


@pytest.mark.parametrize("lo", [-(2**53), 2**53 - 1])
def test_the_last_integers_are_listed(solve, model, lo):
    i = model.integer("i", lo, lo + 1)
    result = solve(model, all=True)
    assert (result.status, sorted(solution[i] for solution in result.solutions)) == ("complete", [lo, lo + 1])


def test_an_integer_beyond_the_doubles_is_not_ruled_out(solve, model):
    model.add(model.integer("i") == 2**53 + 1)
    assert solve(model, all=True).status != "infeasible"


def test_a_free_variable_written_as_a_difference_gets_a_bound(solve, model):
    p, n, z = model.real("p", 0), model.real("n", 0), model.real("z", 0, 1)
    model.add(3 * (p - n) + z >= 1)
    model.minimize(p - n + z)
    result = solve(model, time_limit=10)
    assert (result.status, result.objective) == ("optimal", pytest.approx(1 / 3, rel=1e-4))
    assert Fraction(result.bound) <= Fraction(1, 3)


@pytest.mark.parametrize(("kind", "bounds"), [("real", (0, 1)), ("integer", ())])
def test_a_cycle_of_strict_inequalities_is_infeasible(solve, model, kind, bounds):
    x, y = getattr(model, kind)("v", *bounds, shape=2)
    model.add(x < y, y < x)
    assert solve(model, time_limit=10).status == "infeasible"


def test_roots_in_a_tiny_domain_are_told_apart(solve, model):
    model.add(hy.sin(1e10 * (x := model.real("x", 0, 1e-9))) == 0.5)
    result = solve(model, all=True)
    assert result.status == "complete"
    assert sorted(6e10 / math.pi * s[x] for s in result.solutions) == pytest.approx([1, 5, 13, 17], rel=1e-5)


def test_the_optimum_in_a_tiny_domain_is_found(solve, model):
    x = model.real("x", 0, 1e-9)
    model.add(x > 0)
    model.minimize(-1e12 * x * (1 - 1e9 * x))
    result = solve(model, time_limit=10)
    assert (result.status, result.objective) == ("optimal", pytest.approx(-250, rel=1e-4))
    assert result.bound <= -250


@pytest.mark.parametrize(
    "limits",
    [lambda x: [x > 0.5, x < 0.5000000001], lambda x: [hy.max(11, x) < 11.0000000001]],
    ids=["two", "everywhere"],
)
def test_a_strict_inequality_with_little_room_is_satisfied(solve, model, limits):
    model.add(limits(model.real("x", 0, 1)))
    result = solve(model, time_limit=10)
    assert result.status == "feasible"
    assert not hy.check(model, result.solutions[0].values)


def test_a_double_root_is_listed_once(solve, model):
    x = model.real("x", -5, 5)
    model.add(x**2 - 2 * x + 1 == 0)
    result = solve(model, all=True, precision=1e-4)
    assert (result.status, len(result.solutions)) == ("complete", 1)
    assert result.solutions[0].box["x"][0] <= 1 <= result.solutions[0].box["x"][1]


def test_no_root_of_a_badly_scaled_equation_is_lost(solve, model):
    x = model.real("x")
    model.add((x - 10**15) * (x**2 - 2) == 0)
    result = solve(model, all=True)
    boxes = [box["x"] for box in [solution.box for solution in result.solutions] + result.undecided]
    for root in (-(2**0.5), 2**0.5, 10**15):
        assert any(lo <= root <= hi for lo, hi in boxes)
