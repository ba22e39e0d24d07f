"""Rounding and whole division in the discrete back-ends and the peers, against Python's own operators."""

import math
from fractions import Fraction
from itertools import product

import pytest

import hybrid as hy
from hybrid.base import plugins
from hybrid.experiments.peer import UnsupportedError
from hybrid.interfaces.options import Options

TERMS = {
    "by a number": lambda a, b: (a + b) // 3 + 10 * (a % -4),
    "by decimals": lambda a, b: a // Fraction(3, 2) + 10 * (2 * b % Fraction(-5, 2)),
    "by a variable": lambda a, b: a // b + 10 * (a % b),
    "by a negative sum": lambda a, b: (a - 1) // (a - b - 6) + 10 * (17 % -b),
    "roundings": lambda a, b: math.floor(a * Fraction(2, 3)) + 10 * math.ceil(a * b * Fraction(1, 4)),
    "a sign": lambda a, b: hy.sign(a / 2 - b) if isinstance(a, hy.Expr) else (a > 2 * b) - (a < 2 * b),
}


def model_of(term, least_divisor=1):
    model = hy.Model()
    a, b = model.integer("a", -6, 6), model.integer("b", least_divisor, 3)
    model.add(model.integer("z", -99, 99) == term(a, b))
    return model


@pytest.mark.parametrize("peer", ["cpsat", "scip"])
@pytest.mark.parametrize("name", TERMS)
def test_a_peer_finds_pythons_values(name, peer):
    pytest.importorskip("pyscipopt" if peer == "scip" else "ortools")
    answer = plugins.load("peers", peer)().solve(model_of(TERMS[name]), Options(all=True, time_limit=20))
    expected = [(a, b, TERMS[name](a, b)) for a, b in product(range(-6, 7), range(1, 4))]
    assert (answer.status, sorted(tuple(point.values()) for point in answer.solutions)) == ("complete", expected)


def test_cpsat_declines_a_divisor_that_may_be_zero():
    supports = plugins.load("discrete", "cpsat").supports
    assert [supports(model_of(lambda a, b: a % b, least).constraints[0]) for least in (1, 0)] == [True, False]


@pytest.mark.parametrize(
    ("goal", "optimum"),
    [
        (lambda x, y: x / 2 - hy.floor(x) + hy.ceil(y), -1),
        (lambda x, y: (x % 1.5 - 1) ** 2 + x + hy.sign(y - 1), -0.25),
        (lambda x, y: -hy.atan2(y, x - 1), -math.atan2(0.5, -1)),
    ],
)
def test_scip_on_reals(goal, optimum):
    pytest.importorskip("pyscipopt")
    model = hy.Model()
    model.minimize(goal(model.real("x", 0, 4.5), model.real("y", 0.5, 2)))
    answer = plugins.load("peers", "scip")().solve(model, Options(time_limit=20))
    assert (answer.status, answer.objective) == ("optimal", pytest.approx(optimum, abs=1e-3))


def test_what_a_peer_lacks_is_unsupported():
    pytest.importorskip("pyscipopt")
    with pytest.raises(UnsupportedError, match="SCIP has no erf"):
        plugins.load("peers", "scip")().solve(model_of(lambda a, _: hy.erf(a)), Options())
