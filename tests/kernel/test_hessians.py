"""The sparse tape's values, Jacobian and Hessian, against difference quotients in mpmath."""

from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from support.random_models import (
    FUNCTIONS,
    UndefinedError,
    UnfitError,
    build,
    defined_formula,
    for_seeds,
    real,
    share,
    value,
)
from support.systems import minimising

NAMES = ("x", "y", "z")
STEP = Fraction(1, 10**30)

EACH_OPERATION = [
    *((name, ("*", "x", "y")) for name in (*FUNCTIONS, "abs") if name != "acosh"),
    ("acosh", ("+", "x", "y")),
    *((op, ("*", "x", "z"), ("+", "y", "z")) for op in ("*", "/", "**", "min", "max", "atan2")),
    *(("**", ("-", "x", "y"), Fraction(n)) for n in (-3, 2, 3)),
    ("**", "x", Fraction(-1, 3)),
    ("**", Fraction(3), "y"),
    ("*", "x", ("log", "x")),
]


def reference(formula, coordinates):
    """The value, the gradient and the Hessian."""

    def at(*moves):
        point = dict(zip(NAMES, map(Fraction, coordinates), strict=True))
        for name, sign in moves:
            point[name] += sign * STEP
        return real(value(formula, point))

    def bend(a, b):
        return sum(s * t * at((a, s), (b, t)) for s, t in product((1, -1), repeat=2)) / real(4 * STEP**2)

    gradient = [(at((name, 1)) - at((name, -1))) / real(2 * STEP) for name in NAMES]
    return float(at()), np.array(gradient, float), np.array([[bend(a, b) for b in NAMES] for a in NAMES], float)


def dense(pattern, entries, shape):
    matrix = np.zeros(shape)
    np.add.at(matrix, pattern, entries)
    return matrix


def assert_agrees(formula, point, free, expected, tolerance):
    model = hy.Model()
    compiled = minimising(model, build(formula, {name: model.real(name) for name in NAMES}))
    elsewhere = np.array([*point, 0.0])
    elsewhere[free] += 0.01
    tape = _kernel.SparseTape(compiled.system, [compiled.definitions[compiled.objective]], elsewhere, free, 1e6)
    x, size = np.array(point)[free], len(free)
    found = (
        tape.values(x)[0],
        dense(tape.jacobian_pattern(), tape.jacobian(x), (1, size))[0],
        dense(tape.hessian_pattern(), tape.hessian(x, np.array([-2.0])), (size, size)),
    )
    wanted = expected[0], expected[1][free], -2 * np.tril(expected[2][np.ix_(free, free)])
    for ours, theirs in zip(found, wanted, strict=True):
        assert ours == pytest.approx(theirs, rel=tolerance, abs=tolerance), formula


@pytest.mark.parametrize("formula", EACH_OPERATION, ids=str)
def test_each_operation_has_its_second_derivatives(formula):
    point = [0.6, 1.3, 0.9]
    expected = reference(formula, point)
    for free in ([0, 1, 2], [2, 0], [1]):
        assert_agrees(formula, point, free, expected, 1e-12)


def test_random_formulas():
    def is_curved(seed):
        rng = Random(seed)
        point = [rng.uniform(-2, 3) for _ in NAMES]
        formula = defined_formula(rng, dict(zip(NAMES, map(Fraction, point), strict=True)), 3)[0]
        try:
            expected = reference(formula, point)
        except (UndefinedError, UnfitError):
            return False
        assert_agrees(formula, point, rng.sample(range(3), rng.randint(1, 3)), expected, 1e-6)
        return expected[2].any()

    assert share(for_seeds(120, is_curved)) > 0.4


def chain(size):
    model = hy.Model()
    x = model.real("x", shape=size)
    model.add(*(x[k] * x[k + 1] <= 1 for k in range(size - 1)))
    compiled = Compiled(model.variables, model.constraints, 0)
    return compiled.system, [limit.node for limit in compiled.limits], np.arange(float(size))


def test_the_patterns_are_sparse_and_each_row_has_its_weight():
    tape = _kernel.SparseTape(*chain(50), list(range(50)), 1e6)
    rows, columns = tape.hessian_pattern()
    assert (rows.tolist(), columns.tolist()) == (list(range(1, 50)), list(range(49)))
    assert tape.hessian(np.ones(50), np.arange(49.0)).tolist() == list(range(49))
    assert len(tape.jacobian_pattern()[0]) == 98


def test_a_product_with_a_fixed_factor_is_affine():
    tape = _kernel.SparseTape(*chain(4), [0, 1, 3], 1e6)
    assert tape.are_affine().tolist() == [0, 1, 1]


def test_gradients_that_would_not_fit_are_refused():
    with pytest.raises(MemoryError):
        _kernel.SparseTape(*chain(50), list(range(50)), 20)
