"""The kernel's operations that jump, against Python's own arithmetic in fractions and mpmath's atan2."""

import math
import operator
from fractions import Fraction
from itertools import combinations_with_replacement, product
from random import Random

import numpy as np
import pytest

from hybrid import _kernel
from hybrid.model.numbers import enclose
from support.random_models import fraction, mp, real

ORACLES = {
    "floor": lambda a, _: math.floor(a),
    "ceil": lambda a, _: math.ceil(a),
    "sign": lambda a, _: (a > 0) - (a < 0),
    "//": lambda a, b: a // b if b else None,
    "%": lambda a, b: a % b if b else None,
    "atan2": lambda a, b: fraction(mp.atan2(real(a), real(b))) if a or b else None,
}


def system_for(name, box, is_integer=False, allowed=None):
    system = _kernel.System()
    for bounds in box:
        system.add_variable(bounds, [], is_integer, False)
    node = system.add_operation(name, 0, 1, name != "atan2" and (is_integer or name != "%"))
    if allowed is not None:
        system.require(node, _kernel.Row.within(allowed, allowed, False, False))
    return system, node


def narrowed(name, box, is_integer, allowed):
    system, _ = system_for(name, box, is_integer, allowed)
    contractor = _kernel.Contractor(system)
    contractor.wake_all()
    return [contractor.bounds(k) for k in (0, 1)] if contractor.propagate() else None


def number(rng, is_integer):
    wild = rng.uniform(-1, 1) * 10 ** rng.choice([rng.uniform(-20, 20), rng.uniform(-300, 300)])
    found = rng.choice([0, 0.1, rng.randint(-9, 9), rng.randint(-9, 9) / 4, rng.uniform(-9, 9), 2.0**53, wild])
    return float(round(found) if is_integer else found)


def around(rng, x, is_integer):
    near = x + rng.choice([-1, 1]) * (1 if is_integer else 0.1)
    ends = [x, *(rng.choice([x, near, number(rng, is_integer), math.inf, -math.inf]) for _ in range(2))]
    return min(ends), max(ends)


@pytest.mark.parametrize("is_integer", [False, True])
@pytest.mark.parametrize("name", ORACLES)
def test_no_point_is_lost_forward_or_backward(name, is_integer):
    rng = Random(name)
    for _ in range(1200):
        point = [number(rng, is_integer) for _ in range(2)]
        box = [around(rng, x, is_integer) for x in point]
        system, node = system_for(name, box, is_integer)
        value = ORACLES[name](*map(Fraction, point))
        lo, hi = system.enclose(node, [(x, x) for x in point])[0]
        if value is None:
            assert lo > hi, point
            continue
        assert lo <= value <= hi, point
        assert hi - lo <= 3e-15 * abs(lo) + 1e-322 or abs(value) > 1e308, point
        lo, hi = system.enclose(node, box)[0]
        assert lo <= value <= hi, (point, box)
        left = narrowed(name, box, is_integer, enclose(value))
        assert left is not None, (point, box)
        assert all(lo <= x <= hi for x, (lo, hi) in zip(point, left, strict=True)), (point, box)


@pytest.mark.parametrize("name", ORACLES)
def test_the_slopes_bound_every_difference_even_across_a_jump(name):
    rng, bounded = Random(name), 0
    for _ in range(1500):
        first = [rng.randint(-12, 12) / 4 for _ in range(2)]
        second = [x + rng.choice([0, 0, 1, -1]) * rng.choice([2**-30, 0.25, 1]) for x in first]
        box = [(min(ends), max(ends)) for ends in zip(first, second, strict=True)]
        if all(lo <= 0 <= hi for lo, hi in {"//": box[1:], "%": box[1:], "atan2": box}.get(name, [(1, 1)])):
            continue
        system, node = system_for(name, box)
        slopes = [_kernel.Interval(*ends) for ends in system.enclose(node, box)[1]]
        change = sum(slope * (b - a) for slope, a, b in zip(slopes, first, second, strict=True))
        assert ORACLES[name](*map(Fraction, second)) - ORACLES[name](*map(Fraction, first)) in change, (first, second)
        bounded += change.width < math.inf and first != second
    assert bounded > 300


@pytest.mark.parametrize("name", ORACLES)
def test_the_value_at_a_point(name):
    system, node = system_for(name, [(-9, 9)] * 2)
    functions = _kernel.PointFunctions(system, [node])
    for point in product([-7, -1, -0.0, 0.1, 1, 2.5], repeat=2):
        value, (found,) = ORACLES[name](*map(Fraction, point)), functions.evaluate(np.array(point))[0]
        assert math.isnan(found) if value is None else found == pytest.approx(float(value), rel=1e-15), point


@pytest.mark.parametrize(("name", "operation"), [("//", operator.floordiv), ("%", operator.mod)])
def test_a_fixed_divisor_leaves_integers_their_exact_ends(name, operation):
    for (lo, hi), divisor, value in product(
        combinations_with_replacement(range(-7, 8, 2), 2), (-3, 1, 4), range(-3, 4)
    ):
        fitting = [a for a in range(lo, hi + 1) if operation(a, divisor) == value]
        left = narrowed(name, [(lo, hi), (divisor, divisor)], True, (value, value))
        assert (left and left[0]) == ((fitting[0], fitting[-1]) if fitting else None), (lo, hi, divisor, value)


def test_x_log_x_has_tangents_and_a_secant_from_zero():
    system = _kernel.System()
    system.add_variable((0, 2), [], False, False)
    system.add_variable((-9, 9), [], False, True)
    node = system.add_operation("xlogx", 0, 0, False)
    system.define(1, node)
    assert _kernel.PointFunctions(system, [node]).evaluate(np.zeros(2))[0][0] == 0
    relaxation = _kernel.Relaxation(system, _kernel.Contractor(system))
    assert relaxation.load()
    relaxation.start()
    for x, height in product((0, 0.01, 1), (-5, 5)):
        _kernel.PlaneSeparator().separate([x, height, height], relaxation.pool)
    _, sides, starts, columns, weights = (array.tolist() for array in relaxation.take_row_changes())

    def is_cut_off(x, height):
        terms = [weight * (height if column else x) for column, weight in zip(columns, weights, strict=True)]
        sums = [sum(terms[a:b]) for a, b in zip(starts, [*starts[1:], len(terms)], strict=False)]
        return any(not lo - 1e-12 <= total <= hi + 1e-12 for (lo, hi), total in zip(sides, sums, strict=True))

    assert not any(is_cut_off(x, x * math.log(x)) for x in (1e-300, 1e-9, 0.01, 0.3, 1, 2))
    assert is_cut_off(1, math.log(2) + 1e-6)
    assert all(is_cut_off(x, x * math.log(x) - 1e-6) for x in (1e-9, 0.01, 1))
