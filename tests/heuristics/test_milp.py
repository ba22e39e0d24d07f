"""HiGHS as the heuristics' MILP solver."""

import math
import threading

import numpy as np
import pytest

from hybrid.base import plugins
from hybrid.base.checkpoint import watching
from hybrid.base.clock import Clock
from hybrid.interfaces.milp import Milp, Rows


def dense_rows(matrix, sides):
    height, width = matrix.shape
    starts, columns = np.arange(height) * width, np.tile(np.arange(width), height)
    return Rows(np.array(sides, float), starts.astype(np.int32), columns.astype(np.int32), matrix.ravel().astype(float))


def market_split(height=6, width=50):
    """Branch and bound needs days for it (Cornuéjols and Dawande, 1999). Each row has a slack, which costs."""
    weights = np.random.default_rng(0).integers(0, 100, (height, width))
    rows = dense_rows(np.hstack([weights, np.eye(height)]), np.repeat(weights.sum(axis=1)[:, None] // 2, 2, axis=1))
    is_integer = np.arange(width + height) < width
    bounds = np.column_stack([np.zeros(width + height), np.where(is_integer, 1, np.inf)])
    return Milp(1.0 - is_integer, bounds, is_integer, [rows], math.inf)


@pytest.fixture
def solve():
    return plugins.load("milp", "highs")


def test_it_stops_by_work_at_the_same_place_whatever_the_time_limit(solve):
    first, second = (solve(market_split(), 5e6, seconds, 0) for seconds in (math.inf, 30))
    assert not first.is_finished
    assert first.work == second.work >= 5e6
    assert len(first.points) > 1
    assert np.array_equal(first.points, second.points)
    costs = [market_split().costs @ point for point in first.points]
    assert costs == sorted(costs)


def test_it_stops_at_the_time_limit(solve):
    assert not solve(market_split(), math.inf, 0.05, 0).is_finished


def test_it_stops_at_ctrl_c(solve):
    clock = Clock()
    threading.Timer(0.05, setattr, (clock, "interrupted", True)).start()
    with watching(clock, grace=math.inf):
        assert not solve(market_split(), math.inf, math.inf, 0).is_finished


def test_a_tiny_weight_on_a_huge_range_cuts_off_no_point(solve):
    rows = dense_rows(np.array([[1, 1e-12]]), [[5, math.inf]])
    milp = Milp(np.array([1.0, 0]), np.array([[0, 1], [0, 1e13]]), np.array([True, False]), [rows], math.inf)
    assert solve(milp, 1e7, math.inf, 0).points
