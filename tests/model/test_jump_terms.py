"""floor, ceil, sign, //, % and atan2 in a model: how they are built, shown and checked."""

import math
import operator
from decimal import Decimal
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
import scipy.special

import hybrid as hy
from hybrid.formats.constraint_text import parse_constraint
from hybrid.model.evaluate import Evaluator
from hybrid.model.mathml import mathml
from support.random_models import build, random_formula

model = hy.Model()
i, j, x, y = model.integer("i"), model.integer("j"), model.real("x"), model.real("y")
p = model.integer("p", 0, 9, shape=2)


@pytest.mark.parametrize("operation", [operator.floordiv, operator.mod])
def test_whole_division_is_pythons(operation):
    numbers = [-7, -2, 0, 3, 6, Fraction(-3, 10), Fraction(1, 10), 10**30 + 1]
    for a, b in product(numbers, repeat=2):
        evaluator = Evaluator({x: a, y: b})
        found = {evaluator.value(operation(*pair)) for pair in ((x, y), (a, y), (x, b), (hy.max(a), b))}
        assert found == {operation(a, b) if b else None}, (a, b)
        assert not evaluator.has_rounded


@pytest.mark.parametrize(
    ("term", "value"),
    [
        (hy.floor(hy.sqrt(i) ** 2), 3),
        (hy.ceil(hy.sqrt(i) ** 2), 3),
        (hy.floor(hy.log(hy.exp(i))), 3),
        (hy.floor(hy.log10(10**i)), 3),
        (hy.floor(hy.exp(50) + i - hy.exp(50)), 3),
        (hy.floor(i - hy.exp(-500)), 2),
        (hy.floor(-hy.exp(-(10**9))), -1),
        (hy.floor(hy.exp(100 * i)) % 1000, 535),
        (hy.sign(hy.sin(hy.pi * i)), 0),
        (hy.sqrt(12) // hy.sqrt(i), 2),
        (hy.sqrt(12) % hy.sqrt(i), 0),
        (0.3 // (i / 30), 3),
        (i % hy.sin(hy.pi), None),
        (hy.atan2(hy.sin(hy.pi * i), -1) == hy.pi, 1),
        (hy.atan2(i - 3, 0), None),
        ((-1) ** hy.floor(i / 2), -1),
    ],
    ids=repr,
)
def test_a_rounded_argument_gives_the_true_value(term, value):
    assert Evaluator({i: 3}).value(term) == value


def test_the_tolerance_does_not_reach_across_a_jump():
    own = hy.Model()
    own.add(hy.floor(own.real("x")) >= 3)
    assert not hy.check(own, {"x": 3.0})
    assert hy.check(own, {"x": math.nextafter(3, 0)})


def test_which_terms_are_whole_and_which_are_exact():
    whole = [hy.floor(x), math.ceil(x), hy.sign(x), x // y, i % j, 2 ** (i % 3)]
    assert all(term.is_integer for term in whole)
    assert not any(term.is_integer for term in (x % 2, i % 0.5, hy.atan2(i, j), 2 ** (i % -3)))
    assert all(term.is_exact for term in (hy.floor(i / j), i % 0.5, 192 // i, hy.sign(i)))
    assert not any(term.is_exact for term in (hy.floor(x), hy.floor(hy.sqrt(i)), hy.erf(i), hy.atan2(i, j)))


@pytest.mark.parametrize(
    ("made", "text"),
    [
        (p // 2, "p[1]//2"),
        ([5, 7] % p, "7%p[1]"),
        (np.array([5, 7]) // i, "7//i"),
        (divmod(p, 4)[1], "p[1]%4"),
        (divmod(9, i), "9%i"),
        ([0, Decimal("0.5") % i], "0.5%i"),
        ([0, np.float64(2) // i], "2//i"),
        (np.mod(p, i), "p[1]%i"),
        (np.floor(p / 2), "floor(p[1]/2)"),
        (np.ceil(p / 2), "ceil(p[1]/2)"),
        (np.sign(p), "sign(p[1])"),
        (np.arctan2(p, x), "atan2(p[1], x)"),
        (hy.atan2([1, 2], p), "atan2(2, p[1])"),
        (scipy.special.erf(p), "erf(p[1])"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_arrays_and_reflected_forms(made, text):
    assert repr(made[1]) == text


def test_intervals():
    a = hy.Interval(-2.5, 7)
    assert (hy.floor(a), math.ceil(a), hy.sign(a)) == (hy.Interval(-3, 7), hy.Interval(-2, 7), hy.Interval(-1, 1))
    assert (a // 2, a % -3, 7 % hy.Interval(4, 5)) == (hy.Interval(-2, 3), hy.Interval(-3, 0), hy.Interval(2, 3))
    assert (a // 0).is_empty
    assert math.atan2(1, -2) in hy.atan2(1, a)
    assert math.erf(7) in hy.erf(a)


def test_the_text_reads_back_with_the_same_value():
    rng = Random(0)
    terms = [i * (j // 2), i * (j % 3 * i), i // (j * 2), -(i // 2), -i % 3, i / (j // 2), (i % 3) ** 2]
    terms += [build(random_formula(rng, ["i", "j"], 4, is_rational=True), model) for _ in range(150)]
    for term in terms:
        evaluator, read = Evaluator({i: 7, j: -5}), parse_constraint(f"{term} <= x", model).left
        assert evaluator.value(read) == evaluator.value(term), term


def test_mathml_has_brackets_of_its_own():
    assert "&#x230A;</mo><mfrac>" in mathml(i // 2)
    assert "&#x2308;" in mathml(hy.ceil(x))
    assert ["(" in mathml(term) for term in (i % 3, 2 * (i % 3), (i + 1) % 3)] == [False, True, True]
