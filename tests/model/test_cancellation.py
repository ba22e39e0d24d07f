"""What the check makes of results that cancel, and of close calls among discrete variables."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid.model.evaluate import Evaluator, TooLargeError
from hybrid.model.numbers import looks_computed

model = hy.Model()
i, x = model.integer("i"), model.real("x")


@pytest.mark.parametrize(
    ("term", "at", "truth"),
    [
        (hy.exp(-i) >= 1e-10, 23, 1),
        (hy.exp(-i) >= 1e-10, 24, 0),
        (hy.exp(-i) > 0, 30, 1),
        (hy.exp(-i) == 0, 5000, 0),
        (hy.tanh(i) < 1, 2000, 1),
        (hy.cos(hy.exp(-i)) < 1, 2000, 1),
        (hy.exp(i) + 3 - hy.exp(i) == 3, 100, 1),
        (hy.sin(hy.pi * i) + hy.exp(-5000) > 0, 3, 1),
    ],
    ids=repr,
)
def test_a_comparison_of_discrete_variables_has_its_true_value(term, at, truth):
    evaluator = Evaluator({i: at}, reading=Fraction(1, 10**6))
    assert (evaluator.value(term), evaluator.has_close_call) == (truth, False)


def test_a_comparison_of_reals_keeps_its_reading():
    evaluator = Evaluator({i: 30, x: 0}, reading=Fraction(1, 10**6))
    assert (evaluator.value(hy.exp(-i) > x), evaluator.has_close_call) == (0, True)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ((hy.tanh(i) - 1) * hy.exp(2 * i), -2),
        (hy.exp(2 * i) * (hy.tanh(i) - 1), -2),
        ((hy.tanh(i) - 1) / hy.exp(-2 * i), -2),
        (hy.sqrt(1 - hy.tanh(i) ** 2) * hy.exp(i), 2),
        (hy.log(1 - hy.tanh(i)) + 2 * i, 0.6931471805599453),
        ((hy.cos(hy.exp(-i)) - 1) * hy.exp(i) * hy.exp(i), -0.5),
        (hy.cosh(i) ** 2 - hy.sinh(i) ** 2, 1),
    ],
    ids=repr,
)
def test_a_cancelled_result_that_is_magnified_gets_more_bits(term, value):
    evaluator = Evaluator({i: 2000})
    assert float(evaluator.value(term)) == pytest.approx(value, rel=1e-15)
    assert not evaluator.has_guessed


def test_it_is_refused_where_no_precision_is_enough():
    with pytest.raises(TooLargeError):
        Evaluator({i: 10**5}).value((hy.tanh(i) - 1) * hy.exp(2 * i))


@pytest.mark.parametrize(
    ("term", "value", "is_guess"),
    [
        (hy.sin(hy.pi * i), 0, True),
        (hy.tanh(10**6 * i) - 1, 0, True),
        (hy.floor(hy.log(hy.exp(i))), 4, True),
        (hy.floor(hy.sqrt(i)), 2, False),
        (hy.floor(hy.exp(i)), 54, False),
        (hy.exp(i - 4) == 1, 1, False),
    ],
    ids=repr,
)
def test_the_evaluator_tells_when_it_took_noise_for_zero(term, value, is_guess):
    evaluator = Evaluator({i: 4})
    assert (evaluator.value(term), evaluator.has_guessed) == (value, is_guess)


@pytest.mark.parametrize("kind", [float, np.float64, Decimal])
def test_a_decimal_of_fifteen_digits_looks_computed(kind):
    computed = ["0.333333333333333", "990.0000000000001", "-1.23456789012345e-30", "12345678901234.5"]
    typed = ["0.33333333333333", "123456789012345678", "1.2345678901234567e30", "0.500000000000000000", "1e-20", "inf"]
    assert [looks_computed(kind(text)) for text in computed + typed] == [True] * len(computed) + [False] * len(typed)
    assert not looks_computed(Fraction(computed[0]))
