"""The Minibex text of a model, and what cannot be written."""

from fractions import Fraction

import pytest

import hybrid as hy
from hybrid.adapters.ibex.minibex import minibex
from hybrid.adapters.ibex.terms import number
from hybrid.experiments.peer import UnsupportedError


def test_a_whole_file():
    model = hy.Model()
    x, i = model.real("end", -0.1), model.integer("i; j", values=[1, 2, 5])
    wave = hy.sin(x)
    model.add(wave * wave == 0.3 * i, (x <= 1) | (i > 2))
    model.maximize(hy.log(x))
    assert minibex(model).text.splitlines() == [
        "variables",
        "x0 in [(-(1/10)),+oo];",
        "x1 in [1,5];",
        "minimize (-ln(x0));",
        "constraints",
        "t0 = sin(x0);",
        "abs((x1-(7/2))) >= (3/2);",
        "(t0*t0) = ((3/10)*x1);",
        "min((x0-1),(1-((1*x1)+(-2)))) <= 0;",
        "integer(x1);",
        "end",
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (2**53, "9007199254740992"),
        (2**53 + 1, "[#4340000000000000,#4340000000000001]"),
        (-1 - Fraction(1, 10**30), "(-[#3ff0000000000000,#3ff0000000000001])"),
    ],
)
def test_a_number_is_enclosed(value, text):
    assert number(value) == text


def test_shared_and_deep_parts_are_written_once():
    model = hy.Model()
    shared = deep = model.real("x")
    for _ in range(100):
        shared = shared * shared + 1
    for _ in range(5000):
        deep = hy.cos(deep)
    model.add(shared <= deep)
    model.minimize(shared)
    lines = minibex(model).text.splitlines()
    assert len(lines) < 400
    assert max(map(len, lines)) < 400


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        (lambda x, i: x != 1, "no != on reals"),
        (lambda x, i: hy.element([4, 7], i) <= x, "no element"),
        (lambda x, i: (x <= 1) + i >= 1, "cannot count a constraint"),
        (lambda x, i: (hy.log(x) <= 1) | (i == 0), "may be undefined"),
        (lambda x, i: x**i == 2, "base that may be negative"),
        (lambda x, i: i % 2 <= x, "% is not translated"),
    ],
)
def test_what_minibex_cannot_say_is_named(state, cause):
    model = hy.Model()
    model.add(state(model.real("x", -1, 2), model.integer("i", 0, 3)))
    with pytest.raises(UnsupportedError, match=cause):
        minibex(model)
