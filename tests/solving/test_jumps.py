"""Models with floor, ceil, sign, //, % and atan2, whose answers are known or found by trying every point."""

import math
import operator
from fractions import Fraction
from itertools import product
from random import Random

import pytest

import hybrid as hy
from hybrid import atan2, ceil, floor, sign
from support.random_models import for_seeds, share

STRATEGIES = ["auto", "interval-led", "lockstep", "discrete-led"]
FREE = (None, None)


def solved(ranges, state, minimize=None, kind="real", **options):
    model = hy.Model()
    variables = [getattr(model, kind)(f"v{k}", *ends) for k, ends in enumerate(ranges)]
    model.add(state(*variables))
    if minimize is not None:
        model.minimize(minimize(*variables))
    return hy.solve(model, time_limit=5, **options)


def points(result):
    return sorted(tuple(solution.values.values()) for solution in result.solutions)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_remainder_by_a_variable(strategy):
    result = solved([(127, 137), FREE], lambda d, r: r == 192 % d, kind="integer", all=True, strategy=strategy)
    assert (result.status, points(result)) == ("complete", [(d, 192 % d) for d in range(127, 138)])


OPTIMA = {
    "on a jump": ([FREE], lambda x: floor(x) >= 3, lambda x: x, 3),
    "short of a jump": ([FREE], lambda x: floor(x) == 2, lambda x: -x, -3),
    "past a jump": ([FREE], lambda x: ceil(x) == 3, lambda x: x, 2),
    "a staircase": ([(0, 10.5)], lambda x: [], lambda x: x / 2 - floor(x), -5),
    "a strict limit": ([(0, 9)], lambda x: x < 3, lambda x: -floor(x), -2),
    "a decimal bound": ([(0, 0.9)], lambda x: [], lambda x: -ceil(x / 0.3), -3),
    "trucks": ([(0, 99)] * 2, lambda x, y: x + y >= 31, lambda x, y: ceil(x / 10) + ceil(y / 10), 4),
    "a sign": ([(-2, 2)], lambda x: [], lambda x: sign(x) + x * x, -1),
    "a divisor of either sign": ([(0, 10), (-3, 3)], lambda x, y: [], lambda x, y: -(x % y), -3),
    "under logic": ([(-5, 20)], lambda x: (floor(hy.log(x)) >= 2) | (x >= 9), lambda x: x, math.exp(2)),
    "in a global constraint": ([(0, 9)] * 3, lambda *v: hy.all_different(map(floor, v)), lambda *v: sum(v), 3),
    "below the cut": ([(-2, -1), (-1, 1)], lambda x, y: [], lambda x, y: atan2(y, x), -math.pi),
    "on the cut": ([(-2, -1), (-1, 0)], lambda x, y: [], lambda x, y: -atan2(y, x), -math.pi),
}


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", OPTIMA)
def test_an_optimum(name, strategy):
    *model, optimum = OPTIMA[name]
    result = solved(*model, strategy=strategy)
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum, rel=2e-4))
    assert result.bound <= optimum


ROOTS = {
    "within periods": ([(0, 5)], lambda x: x % 1 == 0.25, [(k + 0.25,) for k in range(5)]),
    "on the jumps": ([(0, 5)], lambda x: x % 1 == 0, [(k,) for k in range(6)]),
    "on decimal jumps": ([(0, 1)], lambda x: x % 0.1 == 0, [(k / 10,) for k in range(11)]),
    "of a divisor": ([(-10, -2)], lambda y: 10 % y == -1, [(-11 / k,) for k in range(2, 6)]),
    "none in a gap": ([(0, 9)], lambda x: floor(x) + x == 5.5, []),
    "none at an open end": ([FREE], lambda x: x % 1 == 1, []),
    "of a sign": ([FREE], lambda x: sign(x - 0.1) == 0, [(0.1,)]),
    "of erf": ([FREE], lambda x: hy.erf(x) == 0.5, [(0.4769362762044699,)]),
    "an angle": ([FREE] * 2, lambda x, y: [x * x + y * y == 1, atan2(y, x) == -2.5], [(math.cos(2.5), -math.sin(2.5))]),
    "none across the cut": ([(-2, -1), (-1, 1)], lambda x, y: atan2(y, x) + y == 0, []),
}


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", ROOTS)
def test_every_root(name, strategy):
    *model, roots = ROOTS[name]
    result = solved(*model, all=True, strategy=strategy)
    assert result.status == ("complete" if roots else "infeasible")
    assert points(result) == [pytest.approx(root, abs=1e-12) for root in roots]
    assert all(solution.proved for solution in result.solutions)


def test_unbounded_integers():
    result = solved([(0, None)], lambda i: [i % 3 == 2, i % 5 == 3, i % 7 == 2], lambda i: i, "integer")
    assert (result.status, result.objective) == ("optimal", 23)
    assert points(solved([FREE], lambda i: i // -3 == 5, kind="integer", all=True)) == [(-17,), (-16,), (-15,)]
    result = solved([(0, None)], lambda i: [], lambda i: i - 3 * (i // 3), "integer")
    assert (result.status, result.objective) == ("optimal", 0)


def test_a_rounded_term_of_integers():
    result = solved([(0, 99)], lambda i: floor(hy.sqrt(i)) == 2, kind="integer", all=True)
    assert (result.status, points(result)) == ("complete", [(k,) for k in range(4, 9)])


def test_a_paving_has_its_inner_boxes_on_the_steps():
    model = hy.Model()
    x, y = model.real("x", 0, 3), model.real("y", 0, 3)
    model.add(y <= floor(x), x % 1 <= 0.5)
    paving = hy.pave(model, 0.01)
    assert all(top <= lo // 1 == hi // 1 and hi % 1 <= 0.5 for (lo, hi), (_, top) in paving.inner.tolist())
    assert 1.4 < paving.volume[0] <= 1.5 <= paving.volume[1] < 1.6


def step_of(rng):
    """A term of x and y that is constant on each cell, edge and corner of the grid of halves."""
    k, size = rng.randrange(2), rng.choice([Fraction(1, 2), 1, Fraction(-3, 2)])
    rounding = rng.choice([math.floor, math.ceil, lambda t: t // 1, lambda t: t - t % 1, None])
    if rounding is None:
        return lambda v: (sign if isinstance(v[k], hy.Expr) else lambda t: (t > 0) - (t < 0))(v[k] - size)
    return lambda v: rounding(v[k] / size)


def test_random_steps_of_reals_against_every_cell():
    def is_feasible(seed):
        rng = Random(seed)

        def term():
            (a, b), weight = (step_of(rng) for _ in range(2)), rng.randint(-3, 3)
            combine = rng.choice([operator.add, operator.mul, operator.floordiv, operator.mod])
            return lambda v: combine(weight * a(v), b(v))

        left, right, goal = term(), term(), term()
        relation, limit = rng.choice([operator.eq, operator.le, operator.gt]), rng.randint(-2, 2)
        is_negated = rng.random() < 0.3
        values = []
        for point in product([Fraction(k, 4) for k in range(-8, 9)], repeat=2):
            sides = [attempt(side, point) for side in (left, right, goal)]
            holds = None not in sides[:2] and relation(sides[0], sides[1] + limit)
            values += [sides[2]] * (holds != is_negated and sides[2] is not None)

        def state(*v):
            return ~relation(left(v), right(v) + limit) if is_negated else relation(left(v), right(v) + limit)

        result = solved([(-2, 2)] * 2, state, lambda *v: goal(v), strategy=STRATEGIES[seed % 4])
        assert (result.status, result.objective) == (("optimal", min(values)) if values else ("infeasible", None))
        return values

    assert 0.5 < share(for_seeds(40, is_feasible)) < 1


def attempt(term, point):
    try:
        return term(point)
    except ZeroDivisionError:
        return None
