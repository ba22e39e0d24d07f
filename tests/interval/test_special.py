"""erf and x log x, whose reverses are proved guesses, against mpmath."""

import math
from random import Random

import mpmath
import pytest

from hybrid._kernel import Interval, interval

mp = mpmath.MPContext()
mp.prec = 200

EXACT = {"erf": mp.erf, "xlogx": lambda x: x * mp.log(x)}
EDGES = [5e-324, 1e-300, 1e-9, 0.3678794411714423, 0.36787944117144233, 0.36787944, 1.0, 5.8, 6.0, 1e300, 1.7e308]


def number(rng, name):
    size = rng.choice([rng.choice(EDGES), rng.uniform(0, 1), rng.uniform(0, 7), 10 ** rng.uniform(-30, 30)])
    return size if name == "xlogx" else size * rng.choice([-1, 1])


@pytest.mark.parametrize("name", EXACT)
def test_the_function_and_its_reverse_enclose_every_point(name):
    rng, forward, reverse = Random(name), getattr(interval, name), getattr(interval, f"{name}_rev")
    for _ in range(1500):
        x = number(rng, name)
        value, narrow = EXACT[name](mp.mpf(x)), forward(Interval(x))
        assert narrow.lo <= value <= narrow.hi, x
        assert narrow.width <= 5e-15 * abs(value) + 1e-322 or abs(value) > 1e308, x
        other = rng.choice([number(rng, name), 0, math.inf, -math.inf])
        around = Interval(min(x, other), max(x, other))
        assert forward(around).lo <= value <= forward(around).hi, (x, around)
        if 1e-320 < abs(value) < 1e308:
            tightest = Interval(math.nextafter(float(value), -math.inf), math.nextafter(float(value), math.inf))
            assert x in reverse(tightest, around), (x, around)


@pytest.mark.parametrize("x", [1e-200, 1e-8, 0.01, 0.2, 0.36, 0.38, 0.9, 1.0, 2.5])
@pytest.mark.parametrize("name", EXACT)
def test_the_reverse_is_tight_on_each_branch(name, x):
    branch = Interval.entire() if name == "erf" else Interval(-1, 0.365) if x < 0.365 else Interval(0.37, math.inf)
    found = getattr(interval, f"{name}_rev")(getattr(interval, name)(Interval(x)), branch)
    assert x in found
    assert found.width <= 1e-11 * x


def test_x_log_x_has_its_least_value_and_its_limit():
    image = interval.xlogx(Interval(-1, 1))
    assert image.hi == 0
    assert image.lo <= -1 / mp.e < math.nextafter(image.lo, 0)
    assert interval.xlogx(Interval(-1, 0)).is_empty
    assert interval.xlogx_rev(Interval(-1, -0.37), Interval.entire()).is_empty
    assert interval.xlogx_rev(Interval(0, 9), Interval(0, 0.9)).is_empty
    assert interval.xlogx_rev(Interval(0), Interval.entire()).lo == pytest.approx(1, abs=1e-14)


def test_erf_never_reaches_one():
    assert interval.erf(Interval.entire()) == Interval(-1, 1)
    assert interval.erf_rev(Interval(1, 2), Interval.entire()).is_empty
    assert interval.erf_rev(Interval(0, 2), Interval.entire()) == Interval(0, math.inf)
