"""The adapter's arithmetic against mpmath, where pyinterval is most likely to fail: at zeros, poles and infinities."""

import math
import sys
from fractions import Fraction
from importlib import import_module
from itertools import combinations_with_replacement, product
from random import Random

import mpmath
import pytest

import hybrid as hy
from hybrid.backend import Part
from hybrid.model.expression import FUNCTIONS, STEPS
from support.backends import load

mp = mpmath.MPContext()
mp.prec = 2300  # enough to tell sin(x) from x at the smallest double
SIZES = [0.0, 5e-324, 1e-170, 0.5, 1 - 2**-53, 1.0, 1 + 2**-52, 2.0, 3.0, 710.0, 1e22, 1e170, sys.float_info.max]
ANGLES = [math.nextafter(k * math.pi / 2, side) for k in (1, 2, 3, 4, 10**9 + 1) for side in (0, math.inf)]
ANGLES += [k * math.pi / 2 for k in (1, 2, 3, 4)]


@pytest.fixture
def adapter():
    load("continuous", "pyinterval")
    return lambda module: import_module(f"hybrid.adapters.pyinterval.{module}")


def signed(sizes):
    return sorted({sign * size for size in sizes for sign in (1, -1)})


def exact_value(name, x):
    """None where it is undefined. Far out, a bounded or overflowing function is taken at a nearer point."""
    if name in ("exp", "sinh", "cosh", "tanh"):
        x = max(-780, min(780, x))
    value = mp.fabs(x) if name == "abs" else getattr(mp, name)(x)
    return value if isinstance(value, mp.mpf) and mp.isfinite(value) else None


def has(pieces, value):
    return any(piece.lo <= value <= piece.hi for piece in pieces)


@pytest.mark.parametrize("name", [*FUNCTIONS, *STEPS, "abs"])
def test_a_function_and_its_inverse_enclose_every_value(adapter, name):
    function, span, rng = adapter("functions").FUNCTIONS[name], adapter("arithmetic").Span, Random(name)
    points = signed(SIZES + ANGLES * (name in ("sin", "cos", "tan")))
    ends = [-math.inf, *points, math.inf]
    for k, x in enumerate(points, 1):
        value, narrow = exact_value(name, x), function.image(span(x, x))
        if value is None:
            assert narrow.is_empty, x
        else:
            assert narrow.hi - narrow.lo <= 1e-14 * abs(value) + 1e-322 or abs(value) > sys.float_info.max, x
        reaches = [(0, 0), (1, 0), (0, 1), (k, 0), (0, len(ends)), *(rng.choices(range(9), k=2) for _ in range(3))]
        for below, above in reaches:
            around = span(ends[max(0, k - below)], ends[min(len(ends) - 1, k + above)])
            if value is None:
                assert not function.is_defined(around), (x, around)
            else:
                assert has([function.image(around)], value), (x, around)
                assert has(function.preimage(narrow, around), x), (x, around)
                assert has(function.preimage(function.image(around), around), x), (x, around)


def _power(base, exponent, is_whole):
    if (base < 0 and not is_whole) or (base == 0 and (exponent < 0 or (exponent == 0 and not is_whole))):
        return None
    return Fraction(base) ** int(exponent) if exponent % 1 == 0 else mp.power(base, exponent)


BINARY = {
    "Product": lambda a, b: Fraction(a) * Fraction(b),
    "Quotient": lambda a, b: Fraction(a) / Fraction(b) if b else None,
    "FloorQuotient": lambda a, b: Fraction(a) // Fraction(b) if b else None,
    "Remainder": lambda a, b: Fraction(a) % Fraction(b) if b else None,
    "Angle": lambda a, b: mp.atan2(a, b) if a or b else None,
    "Minimum": min,
    "Maximum": max,
    "RealPower": lambda a, b: _power(a, b, is_whole=False),
    "WholePower": lambda a, b: _power(a, b, is_whole=True),
}


@pytest.mark.parametrize("name", BINARY)
def test_an_operation_and_its_inverses_enclose_every_value(adapter, name):
    operation, span, rng = getattr(adapter("operations"), name)(), adapter("arithmetic").Span, Random(name)
    firsts = signed([0.0, 5e-324, 0.1, 1.0, 3.0, 1e200])
    seconds = {"WholePower": signed([0.0, 1.0, 2.0, 3.0]), "RealPower": signed([0.0, 0.5, 1.0, 3.0])}.get(name, firsts)

    def around(x, points):
        spans = combinations_with_replacement([-math.inf, *points, math.inf], 2)
        return span(*rng.choice([(x, x), rng.choice([(lo, hi) for lo, hi in spans if lo <= x <= hi])]))

    for a, b, _ in product(firsts, seconds, range(4)):
        args, value = [around(a, firsts), around(b, seconds)], BINARY[name](a, b)
        narrow = operation.forward([span(a, a), span(b, b)])
        if value is None:
            assert narrow.is_empty, (a, b)
            assert not operation.is_defined(args), (a, b, args)
        else:
            assert has([narrow], value), (a, b)
            assert has([operation.forward(args)], value), (a, b, args)
            assert all(map(has, operation.backward(narrow & operation.forward(args), args), (a, b))), (a, b, args)


def test_it_divides_by_a_proposed_integer(adapter):
    model = hy.Model()
    model.add(6 / model.integer("i", -4, -1) == model.real("x", -2.5, -1.75))
    result = hy.solve(model, all=True, strategy="discrete-led", continuous="pyinterval", time_limit=5)
    assert [solution.values for solution in result.solutions] == [{"i": -3, "x": -2}]


def test_zero_times_an_unbounded_span_keeps_its_sign(adapter):
    arithmetic = adapter("arithmetic")
    assert arithmetic.multiply(arithmetic.Span(0.0, 1.0), arithmetic.Span(1.0, math.inf)) == (0, math.inf)
    assert arithmetic.multiply(arithmetic.ZERO, arithmetic.ENTIRE) == (0, 0)


def test_it_refuses_to_run_where_the_rounding_mode_cannot_be_set(adapter, monkeypatch):
    monkeypatch.setattr(adapter("library").fpu, "_fesetround", lambda mode: 1)
    with pytest.raises(hy.InputError, match="cannot set the rounding mode"):
        load("continuous", "pyinterval")(Part([], []))


def test_a_deep_expression_needs_no_recursion(adapter):
    model = hy.Model()
    term = model.real("x", 0, 9)
    for _ in range(1500):
        term = abs(term) + 1
    backend = load("continuous", "pyinterval")(Part(model.variables, [term <= 1502]))
    assert backend.narrow({}, 60)[0][:2] == (0, 2)
