"""Neither the slack nor rounding may carry a point over a jump."""

import math

import pytest

import hybrid as hy
from hybrid import ceil, floor

CASES = {
    "a ceiling of a sum": (lambda x, y: x + y <= 3, lambda x, y: -ceil(x + y), -3),
    "two ceilings": (lambda x, y: x + y <= 3, lambda x, y: -ceil(x) - ceil(y), -4),
    "two floors": (lambda x, y: x + y >= 3, lambda x, y: floor(x) + floor(y), 2),
    "decimals": (lambda x, y: x + y <= 0.1, lambda x, y: -ceil(10 * (x + y)), -1),
    "a decimal limit": (lambda x, y: x >= 0.3, lambda x, y: floor(10 * x), 3),
    "an irrational jump": (lambda x, y: floor(x * x) >= 3, lambda x, y: x, math.sqrt(3)),
    "a tiny limit": (lambda x, y: x + y >= 1e-14, lambda x, y: ceil(x + y), 1),
    "the cut": (lambda x, y: [x + y >= 10, x <= 9], lambda x, y: hy.atan2(y - 1, -1), math.atan2(8, -1)),
}


@pytest.mark.parametrize("strategy", ["auto", "lockstep"])
@pytest.mark.parametrize("name", CASES)
def test_the_optimum_is_on_the_right_side(name, strategy):
    state, goal, optimum = CASES[name]
    model = hy.Model()
    x, y = model.real("x", 0, 9), model.real("y", 0, 9)
    model.add(state(x, y))
    model.minimize(goal(x, y))
    result = hy.solve(model, strategy=strategy, time_limit=5)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=2e-4))
    assert not hy.check(model, result.solutions[0].values)


def test_a_wider_slack_finds_no_point_past_a_jump():
    model = hy.Model()
    x, y = model.real("x", 0, 9), model.real("y", 0, 9)
    model.add(x + y <= 3, ceil(x + y) == 4)
    assert hy.solve(model, time_limit=5).status == "infeasible"


def test_roots_on_irrational_jumps():
    model = hy.Model()
    model.add(model.real("x", 1, 10) % hy.pi == 0)
    result = hy.solve(model, all=True, time_limit=5)
    assert result.status == "complete"
    assert sorted(s["x"] for s in result.solutions) == pytest.approx([math.pi, 2 * math.pi, 3 * math.pi])
