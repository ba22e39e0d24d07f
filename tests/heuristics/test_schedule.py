"""A heuristic is one file and one line of a list."""

import numpy as np
import pytest

import hybrid as hy
from hybrid.base.checkpoint import OutOfTimeError
from hybrid.heuristics import schedule
from hybrid.search.bounder import Bounder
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


def max_cut(count):
    random, model = np.random.default_rng(0), hy.Model()
    x = model.integer("x", 0, 1, shape=count)
    edges = [random.choice(count, 2, replace=False) for _ in range(8 * count)]
    model.maximize(sum(x[i] + x[j] - 2 * x[i] * x[j] for i, j in edges))
    return model


def test_an_easy_model_pays_for_no_costly_heuristic():
    result = hy.solve(max_cut(8))
    assert result.status == "optimal"
    assert not {make.name for make in schedule.COSTLY_HEURISTICS} & set(result.backends)


def test_a_large_model_has_a_point_before_its_first_lp(monkeypatch):
    def stop(*_):
        raise OutOfTimeError

    monkeypatch.setattr(Bounder, "bound", stop)
    first, second = (hy.solve(max_cut(300)) for _ in range(2))
    assert first.solutions[0].found_by == "flips"
    assert first.objective > 0.6 * 8 * 300  # a random cut has half of the edges
    assert first.backends["flips"].work == second.backends["flips"].work
    assert first.solutions[0].values == second.solutions[0].values
