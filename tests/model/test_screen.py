"""The check's first look in doubles never passes what exact evaluation refuses."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid.model.constraints import compare
from hybrid.model.evaluate import Evaluator, TooLargeError
from hybrid.model.ratios import Ratios
from hybrid.model.screen import Screen
from hybrid.model.truth import passes

MODEL = hy.Model()
X = MODEL.real("x", shape=3)
FUNCTIONS = [
    hy.sqrt,
    hy.exp,
    hy.log,
    hy.log10,
    hy.asin,
    hy.acos,
    hy.atan,
    hy.sinh,
    hy.tanh,
    hy.erf,
    hy.sin,
    hy.cos,
    abs,
]
NUMBERS = [0, 1, -1, 2, 3, 0.1, -0.7, 1 / 3, 1e-9, 1e9, 1e17, 1e-170, 1e150]


def random_term(rng, depth):
    if not depth:
        return rng.choice([*X, np.array(rng.choices(NUMBERS, k=3)) @ X, hy.pi * X[0]])
    a, b = random_term(rng, depth - 1), rng.choice([random_term(rng, rng.randrange(depth)), rng.choice(NUMBERS)])
    exponent = rng.choice([2, 3, -1, -2, 0, 0.5, 1.7, -0.3])
    return rng.choice([a + b, a - b, (a + b) - a, a * b, a / b, b / a, -a, a**exponent, rng.choice(FUNCTIONS)(a)])


def test_it_agrees_with_exact_evaluation_on_both_sides_of_the_tolerance():
    rng, told = random.Random(0), 0
    for _ in range(700):
        term = random_term(rng, rng.randrange(4))
        point = {x: Fraction(rng.choice([*NUMBERS, *(rng.uniform(-2, 2) for _ in range(20))])) for x in X}
        screen, evaluator = Screen(point), Evaluator(point)
        try:
            value = evaluator.value(term)
        except TooLargeError:
            value = None
        if value is None:
            assert not screen.is_defined(term), (term, point)
            continue
        for miss in (0, Fraction(1, 10**20), Fraction(1, 10**7), Fraction(1_000_001, 10**12), 1):
            for op in ("==", "<=", ">=", "<", ">", "!="):
                row = compare(op, term - value, rng.choice([miss, -miss]))
                if screen.passes(row):
                    told += 1
                    assert passes(row, evaluator), (row, point)
    assert told > 3000


@pytest.mark.parametrize(
    ("row", "values"),
    [
        (X[0] + X[1] - X[2] <= 0, [1e17, 1, 1e17]),
        (np.array([0.1, -0.1, 0]) @ X == 0, [1e16 + 2, 1e16, 0]),
        (hy.sqrt(X[0] - 0.1) <= 1, [math.nextafter(0.1, 0), 0, 0]),
        (X[0] * X[0] * X[1] * X[1] <= 0.5, [1e-200, 1e200, 0]),
        (X[0] / (X[1] * 10 - 1) <= 1, [1, 0.1, 0]),
    ],
)
def test_a_miss_that_doubles_hide_is_found(row, values):
    model = hy.Model()
    model._variables, model._constraints = MODEL._variables, [row]
    assert hy.check(model, dict(zip(X, values, strict=True)))


def test_pairs_of_integers_give_what_fractions_give():
    rng, told = random.Random(1), 0
    for _ in range(700):
        term = random_term(rng, rng.randrange(4))
        point = {x: Fraction(rng.randrange(-3, 4), rng.randrange(1, 9)) for x in X}
        if (ratio := Ratios(point).of(term)) is not None:
            slow = Evaluator(point)
            slow.assume(X[0], point[X[0]])  # which makes it work node by node
            assert ratio[1] > 0
            assert Fraction(*ratio) == slow.value(term), (term, point)
            told += 1
    assert told > 150
