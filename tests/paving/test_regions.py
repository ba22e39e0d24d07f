"""The two published regions, against exact samples and their volumes in closed form."""

from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid.interfaces.options import CONTRACTORS
from support.library import build
from support.pavings import (
    BEAM_HOLES_VOLUME,
    PARABOLA_DISC_AREA,
    assert_disjoint,
    assert_narrow,
    assert_truthful,
    covers,
    in_beam_holes,
    in_parabola_disc,
    is_paved,
)

REGIONS = {
    "parabola-disc": (in_parabola_disc, PARABOLA_DISC_AREA, 0.01),
    "beam-holes": (in_beam_holes, BEAM_HOLES_VOLUME, 0.1),
}
each_region = pytest.mark.parametrize("name", REGIONS)
both_ways = pytest.mark.parametrize("elimination", [True, False])


def count(paving):
    return len(paving.inner) + len(paving.boundary)


@each_region
@both_ways
def test_inner_boxes_hold_only_solutions_and_none_is_lost(name, elimination):
    is_solution, volume, precision = REGIONS[name]
    paving = hy.pave(build(name), precision, elimination=elimination)
    inner_points, solutions = assert_truthful(paving, is_solution, boxes=150)
    assert inner_points > 600
    assert solutions > 200
    assert_narrow(paving, precision)
    assert paving.volume[0] < volume < paving.volume[1]


@both_ways
def test_points_exactly_on_the_curves(elimination):
    paving = hy.pave(build("parabola-disc"), elimination=elimination)
    for k in range(-200, 201):
        x = Fraction(k, 100)
        assert is_paved(paving, (x, x * x))
        on_circle = (9 + 2 * (1 - x * x) / (1 + x * x), Fraction(3, 2) + 4 * x / (1 + x * x))
        assert not covers(paving.inner, on_circle)


@each_region
@both_ways
def test_the_volume_is_that_of_disjoint_boxes_rounded_outward(name, elimination):
    paving = hy.pave(build(name), 0.25, elimination=elimination)
    assert_disjoint(paving)
    inner, boundary = (
        sum(np.prod([Fraction(hi) - Fraction(lo) for lo, hi in box]) for box in boxes.tolist())
        for boxes in (paving.inner, paving.boundary)
    )
    lower, upper = map(Fraction, paving.volume)
    assert 0 <= inner - lower < 1e-11
    assert 0 <= upper - (inner + boundary) < 1e-11


def test_the_bounds_close_in_on_the_area():
    lower, upper = hy.pave(build("parabola-disc"), 1e-4).volume
    assert lower < PARABOLA_DISC_AREA < upper < lower + 0.002


@each_region
def test_elimination_reaches_more_inner_volume_with_half_the_boxes(name):
    precision = REGIONS[name][2]
    eliminated, plain = hy.pave(build(name), precision), hy.pave(build(name), precision * 0.6, elimination=False)
    assert eliminated.volume[0] > plain.volume[0]
    assert 2 * count(eliminated) < count(plain)


def test_ten_times_the_boxes_take_ten_times_the_nodes():
    coarse, fine = (hy.pave(build("parabola-disc"), precision) for precision in (2e-3, 2e-4))
    assert 9 < count(fine) / count(coarse) < 11
    assert 9 < fine.nodes / coarse.nodes < 11


@pytest.mark.parametrize("contractor", CONTRACTORS)
def test_each_contractor(contractor):
    paving = hy.pave(build("parabola-disc"), 0.1, contractor=contractor)
    assert_truthful(paving, in_parabola_disc, boxes=40)
    assert 45 < paving.volume[0] < PARABOLA_DISC_AREA < paving.volume[1] < 47


def test_a_repeated_variable_gets_a_sharper_contractor():
    model = hy.Model()
    x, y = model.real("x", -3, 3), model.real("y", -3, 3)
    model.add(x**4 - x**2 + 4 * y**2 + x * y <= 1)
    sharp, plain = hy.pave(model), hy.pave(model, contractor="hc4")
    assert count(sharp) < count(plain)
    assert 2 * np.diff(sharp.volume) < np.diff(plain.volume)
    assert_truthful(sharp, lambda x, y: x**4 - x**2 + 4 * y**2 + x * y <= 1, boxes=60)


def test_the_arrays():
    paving = hy.pave(build("beam-holes"), 0.5)
    assert paving.names == ("d", "h", "e", "x")
    for boxes in (paving.inner, paving.boundary):
        assert (boxes.shape[1:], boxes.dtype) == ((4, 2), np.float64)
        with pytest.raises(ValueError, match="read-only"):
            boxes[0] = 0
    assert f"{len(paving.inner)} inner" in repr(paving)
