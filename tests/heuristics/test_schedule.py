"""A heuristic is one file and one line of a list."""

import pytest

import hybrid as hy
from hybrid.heuristics import schedule
from support.toy_heuristic import UpperCorner


@pytest.fixture(autouse=True)
def _with_the_toy(monkeypatch):
    monkeypatch.setattr(schedule, "HEURISTICS", [UpperCorner, *schedule.HEURISTICS])


def in_a_disc(square_of_radius):
    model = hy.Model()
    x, y = model.real("x", 0, 1), model.real("y", 0, 1)
    model.add(x**2 + y**2 <= square_of_radius)
    model.maximize(x * y)
    return model


@pytest.mark.parametrize("strategy", ["interval-led", "lockstep"])
def test_a_toy_heuristic_finds_the_optimum_and_is_given_the_credit(strategy):
    result = hy.solve(in_a_disc(3), strategy=strategy)
    assert (result.status, result.objective) == ("optimal", 1)
    assert result.solutions[0].found_by == "upper-corner"


def test_its_wrong_points_do_no_harm():
    result = hy.solve(in_a_disc(1))
    assert result.backends["upper-corner"].calls
    assert result.status == "optimal"
    assert result.objective == pytest.approx(0.5, abs=1e-5)
    assert result["x"] ** 2 + result["y"] ** 2 <= 1 + 1e-9
