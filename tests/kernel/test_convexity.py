"""The relaxation reaches the optimum of a convex model without branching, and never passes a solution of any model.

A function less its tangent at a planted point is least there, if it is convex. mpmath gives the values and the slopes.
"""

from fractions import Fraction as F
from itertools import product
from random import Random

import mpmath as mp
import numpy as np
import pytest

import hybrid as hy
from hybrid.model.evaluate import Evaluator
from support.random_models import for_seeds, real, share
from support.relaxing import Root


def power(lib, x, exponent):
    return x ** (real(exponent) if lib is mp else exponent)


def hull(lib, x, y, z):
    t = z + 1
    return t * (x / t - 3 * lib.log(1 + y / t) + (x / t - 2 * y / (2 * t)) ** 2 + lib.exp(-x / t) + 2)


CONVEX = {
    "hull": hull,
    "exponential cone": lambda lib, x, y, z: z * lib.exp(x / z) + y,
    "relative entropy": lambda lib, x, y, z: x * lib.log(x / y) + z * lib.log(z / y),
    "square over linear": lambda lib, x, y, z: (x - y) ** 2 / z,
    "quadratic over linear": lambda lib, x, y, z: (x * x + x * y + y * y + 3 * z + 9) / (z + x),
    "harmonic mean": lambda lib, x, y, z: z - x * y / (x + y),
    "norm of two": lambda lib, x, y, z: lib.sqrt((x - y) ** 2 + 3 * (z - 2) ** 2 + 1),
    "norm of four": lambda lib, x, y, z: lib.sqrt((x - y) ** 2 + 2 * (z - y) ** 2 + (x - 9) ** 2 + y**2),
    "expanded norm": lambda lib, x, y, z: lib.sqrt(2 * x * x - 2 * x * y + y * y + z * z - 2 * z + 3),
    "log-sum-exp": lambda lib, x, y, z: lib.log(lib.exp(x) + 2 * lib.exp(y) + lib.exp(z - x) + 3),
    "posynomial": lambda lib, x, y, z: 5 * power(lib, x, F(-1, 2)) / (y * z**2),
    "one rising power": lambda lib, x, y, z: x**3 / (y * power(lib, z, F(1, 3))),
    "geometric mean": lambda lib, x, y, z: -power(lib, x * y * z, F(1, 3)),
    "cobb-douglas": lambda lib, x, y, z: -power(lib, x, F(1, 5)) * lib.sqrt(y + z),
    "nested": lambda lib, x, y, z: lib.exp((x * x - x * y + y * y) / 9) - lib.log(1 + lib.sqrt(y * z)),
}
NEARLY_CONVEX = {
    "powers above 1": lambda lib, x, y, z: -power(lib, x, F(3, 5)) * power(lib, y, F(3, 5)) + z,
    "powers below 1": lambda lib, x, y, z: power(lib, x, F(3, 2)) / (y * z),
    "indefinite root": lambda lib, x, y, z: lib.sqrt(x * x + 3 * x * y + y * y + z),
    "indefinite quotient": lambda lib, x, y, z: (x * x - y * y) / z,
    "negative scale": lambda lib, x, y, z: (z - 5) * (lib.exp(x / (z - 5)) + (y / (z - 5)) ** 2),
    "negative base": lambda lib, x, y, z: (x - 5) ** 3 / (y * z),
    "difference of exponentials": lambda lib, x, y, z: lib.log(lib.exp(x) + lib.exp(y) - lib.exp(z) + 99),
}


def planted_point(rng, size=3):
    return [F(rng.randint(4, 15), 4) for _ in range(size)]


def slopes_at(function, point):
    at = [real(x) for x in point]
    return [F(str(round(float(mp.diff(function, at, order)), 9))) for order in np.eye(len(at), dtype=int).tolist()]


def tilted(function, seed, sign=1):
    """A root that minimises the function less its tangent, in one of three spellings, and the planted value."""
    rng, model = Random(seed), hy.Model()
    point, x = planted_point(rng), [model.real(name, F(1, 2), 4) for name in "xyz"]
    slopes = slopes_at(lambda *at: sign * function(mp, *at), point)
    cost = sign * function(hy, *x)
    if seed % 3:
        height = model.real("height", -1000, 10000)
        model.add(cost <= height if seed % 3 == 1 else cost == height)
        cost = height
    value = sign * function(mp, *map(real, point)) - real(sum(g * p for g, p in zip(slopes, point, strict=True)))
    return Root(model, cost - sum(g * v for g, v in zip(slopes, x, strict=True))), point, value


@pytest.mark.parametrize("name", CONVEX)
def test_the_root_bound_of_a_convex_function_is_its_least_value(name):
    def check(seed):
        root, _, value = tilted(CONVEX[name], seed)
        assert value - 2e-3 * (1 + abs(value)) <= root.bound() <= value + 1e-14

    for_seeds(6, check)


@pytest.mark.parametrize("name", CONVEX)
def test_tangents_at_the_best_point_give_its_value_at_once(name):
    root, point, value = tilted(CONVEX[name], 0)
    root.bounder.touch(np.array([*map(float, point), 0]))
    assert root.bounder.bound(-np.inf)  # one solve
    assert value - 1e-7 <= root.bound(passes=0) <= value + 1e-14


@pytest.mark.parametrize("name", [*CONVEX, *NEARLY_CONVEX])
def test_no_bound_passes_a_planted_point_as_the_box_closes_in(name):
    def check(seed):
        sign = -1 if name in CONVEX else 1
        root, point, value = tilted({**CONVEX, **NEARLY_CONVEX}[name], seed, sign)
        whole = root.contractor.save()
        for k, x in enumerate(point):  # the planes of a box elsewhere must not outlive it
            root.contractor.narrow(k, (0.5, float(x) - 0.25))
        root.bound(passes=1)
        root.contractor.restore(whole)
        for reach in (4, 0.5, 0.01):
            for k, x in enumerate(point):
                assert root.contractor.narrow(k, (x - reach, x + reach / 2))
            assert root.contractor.propagate(10)
            assert root.bound(passes=1) <= value + 1e-14
        assert root.bound() >= value - 1e-2 * (1 + abs(value))

    for_seeds(3, check)


# Each gives a row that is 0 at a point of the boundary, which `onto` makes from any positive one.
CONES = {
    "rotated": (lambda x, y, z: x * x - y * z, lambda x, y, z: (x, x * x / z, z)),
    "shifted": (lambda x, y, z: (x - 1) ** 2 + 2 - (y + 1) * z, lambda x, y, z: (x, y, ((x - 1) ** 2 + 2) / (y + 1))),
    "ice cream": (lambda x, y, z: x * x + y * y - z * z, lambda x, y, z: (3 * x, 4 * x, 5 * x)),
    "expanded": (lambda x, y, z: 2 * x * x + y * y - z * z - 2 * x * z, lambda x, y, z: (x, x, x)),
    "harmonic": (lambda x, y, z: x * y + x * z - y * z, lambda x, y, z: (y * z / (y + z), y, z)),
    "volume": (lambda x, y, z: 6 - x * y * z, lambda x, y, z: (x, y, 6 / (x * y))),
}


@pytest.mark.parametrize("name", CONES)
def test_the_root_bound_over_a_cone_is_the_value_of_its_supporting_plane(name):
    def check(seed):
        (row, onto), model = CONES[name], hy.Model()
        point = onto(*planted_point(Random(seed)))
        x = [model.real(name, 0 if seed % 2 else -1, 30) for name in "xyz"]
        model.add(row(*x) <= 0, *(v >= 0 for v in x), *([x[0] <= x[2]] if name == "harmonic" else []))
        slopes = slopes_at(row, point)
        value = -sum(g * p for g, p in zip(slopes, point, strict=True))
        assert value - 0.01 <= Root(model, -sum(g * v for g, v in zip(slopes, x, strict=True))).bound() <= value

    for_seeds(6, check)


@pytest.mark.parametrize(("lowest", "least"), [((0, 0), 0), ((-3, 0), -3), ((0, -3), -3), ((-3, -3), -6)])
def test_a_cone_keeps_its_tip_and_its_other_half(lowest, least):
    model = hy.Model()
    x, y, z = model.real("x", -2, 2), model.real("y", lowest[0], 3), model.real("z", lowest[1], 3)
    model.add(x * x <= y * z)
    assert Root(model, y + z).bound() <= least


CURVES = {
    "square": lambda lib, x: (x - 1) ** 2,
    "exp": lambda lib, x: lib.exp(x),
    "queue": lambda lib, x: 9 / (5 - x),
    "log": lambda lib, x: -4 * lib.log(1 + x),
    "concave": lambda lib, x: 3 * lib.sqrt(x),
}


@pytest.mark.parametrize("name", CURVES)
def test_a_switched_curve_is_bounded_by_its_convex_hull(name):
    """The fixed cost makes `off` as good as the best point that is on, where the plain relaxation is far below both."""

    def check(seed):
        rng, model, curve = Random(seed), hy.Model(), CURVES[name]
        x, flow, switch = model.real("x", 0, 4), model.real("flow", 0, 8), model.integer("switch", 0, 1)
        on, best = switch if seed % 2 else 1 - switch, F(rng.randint(5, 9), 4)
        model.add(x >= on, *([flow <= 8 * on, flow == 2 * x] if seed % 4 > 1 else [x <= 4 * on]))
        if name == "concave":
            slope, best = F(1), F(1)  # the secant from 1 to 4
        else:
            (slope,) = slopes_at(lambda at: curve(mp, at), [best])
        idle, busy = curve(mp, mp.mpf(0)), curve(mp, real(best)) - real(slope * best)
        fixed = F(str(round(float(idle - busy), 9)))
        value = min(idle, busy + real(fixed))
        assert value - 0.01 <= Root(model, curve(hy, x) - slope * x + fixed * on).bound() <= value + 1e-14

    for_seeds(8, check)


def test_switched_plants_have_the_optimum_of_brute_force():
    def check(seed):
        rng, model = Random(seed), hy.Model()
        rates, fees = ([rng.randint(1, 9) for _ in range(4)] for _ in range(2))
        x, on = model.real("x", 0, 3, shape=4), model.integer("on", 0, 1, shape=4)
        model.add(*(x[k] <= 3 * on[k] for k in range(4)), x.sum() == 3)
        model.minimize(sum(rates[k] * x[k] ** 2 + fees[k] * on[k] for k in range(4)))
        sets = [[k for k in range(4) if flags[k]] for flags in product((0, 1), repeat=4) if any(flags)]
        best = min(9 / sum(F(1, rates[k]) for k in own) + sum(fees[k] for k in own) for own in sets)
        result = hy.solve(model, discrete="native", time_limit=60)
        assert result.status == "optimal"
        assert result.bound <= best <= result.objective + 1e-6

    for_seeds(10, check)


def random_shape(rng, x):
    """Built on forms that may be 0 or negative, so that it is often undefined, or just fails to be convex."""

    def form():
        return rng.choice([1, 1, 1, 2, -1]) * rng.choice(x) + rng.choice([0, 0, 0, 1, -1, rng.choice(x)])

    a, b, c, p, q = form(), form(), form(), *(F(rng.choice([-4, -2, -1, 1, 2, 3, 8, 12]), 4) for _ in range(2))
    return rng.choice(
        [
            lambda: a * a + rng.randint(-1, 1) - b * c,
            lambda: a * a + b * b - c * c,
            lambda: a * b + a * c - b * c,
            lambda: a**p * b**q,
            lambda: (a * b * c) ** p,
            lambda: a**3 / (b * c),
            lambda: (a * a + a * b + rng.randint(0, 1) * b * b) / c,
            lambda: c * (hy.exp(a / c) + (b / c + 1) ** p + x[0]),
            lambda: hy.sqrt(a * a + b * b + rng.choice([c * c, a * b, c])),
            lambda: hy.log(hy.exp(a) + hy.exp(b) + hy.exp(c)),
            lambda: hy.log(hy.sqrt(a * b)),
        ]
    )()


def test_no_point_of_a_grid_is_lost_to_a_shape_at_the_edge_of_its_conditions():
    def is_restated(seed):
        rng, model = Random(seed), hy.Model()
        lows = [rng.choice([0, 0, 1, -1]) for _ in range(3)]
        x = [(model.integer if rng.random() < 0.3 else model.real)(f"x{k}", lo, lo + 2) for k, lo in enumerate(lows)]
        height = model.real("height", -(10**4), 10**4)
        row = rng.choice([1, 1, -1]) * random_shape(rng, x) - rng.choice([0, 0, 1, -1, 3])
        cost, heights = rng.choice([1, -1]) * random_shape(rng, x), {}
        model.add(row <= 0, cost <= height, *[x[0] <= x[1]] * (seed % 2))
        for point in product(*(range(lo, lo + 3) for lo in lows)):
            excess, value = map(Evaluator(dict(zip(x, point, strict=True))).value, (row, cost))
            if excess is not None and value is not None and excess <= 0 and (point[0] <= point[1] or not seed % 2):
                heights[point] = value
        if not (heights := {point: value for point, value in heights.items() if abs(value) < 10**4}):
            return False
        root = Root(model, height)
        assert root.bound(passes=1) <= min(heights.values()) + 1e-12
        return root.compiled.relaxed_system is not root.compiled.system

    assert share(for_seeds(150, is_restated)) > 0.15


def test_a_switched_integer_keeps_its_first_value_past_a_limit_that_is_not_whole():
    model = hy.Model()
    x, y, switch = model.integer("x", 0, 10), model.real("y", 0, 10), model.integer("switch", 0, 1)
    model.add(x >= y, y >= 2.5 * switch, x <= 10 * switch)
    root = Root(model, x * x - 20 * switch)
    root.bound()
    assert root.contractor.narrow(2, (1, 1))
    assert root.contractor.propagate(10)
    assert -11 - 1e-6 <= root.bound() <= 3 * 3 - 20


def test_a_square_that_is_always_0_leaves_a_cone_its_flat_side():
    model = hy.Model()
    x, y, u, v = (model.real(name, -3, 3) for name in "xyuv")
    z = model.real("z", 0, 3)
    model.add(u == v, (u - v) ** 2 + x**2 <= y * z)
    model.minimize(y + z)
    assert hy.solve(model, time_limit=60).objective == pytest.approx(-3)  # where x and z are 0
