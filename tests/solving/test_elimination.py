"""Elimination by tables finds the optimum of brute force, and leaves alone what is too wide."""

import math
from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest

import hybrid as hy
from support.random_models import for_seeds, share


def random_polynomial(rng, size, count, weight):
    terms = [(weight(), [rng.randrange(size) for _ in range(rng.randint(1, 4))]) for _ in range(count)]
    return lambda at: sum(w * math.prod(at[k] for k in factors) for w, factors in terms)


@pytest.mark.parametrize("denominators", [(1,), (1, 2, 10), (10**9 + 7, 10**9 + 9, 7)])
def test_a_polynomial_under_small_rows_has_the_optimum_of_brute_force(denominators):
    def is_eliminated(seed):
        rng, model = Random(seed), hy.Model()
        ranges = [range(2)] * 4 + [rng.choice([range(2), range(-2, 2), range(1, 4)]) for _ in range(3)]
        x = [model.integer(f"x{k}", values[0], values[-1]) for k, values in enumerate(ranges)]
        weight = lambda: Fraction(rng.randint(-9 * (d := rng.choice(denominators)), 9 * d), d)  # noqa: E731
        cost, load = random_polynomial(rng, 7, 14, weight), random_polynomial(rng, 7, 3, weight)
        points = [p for p in product(*ranges) if seed % 2 or sum(p[:3]) == 1]
        limit, sign = load(rng.choice(points)), rng.choice([1, -1])
        model.add(load(x) + x[6] * 0 <= limit, *([] if seed % 2 else [sum(x[:3]) == 1]))
        (model.minimize if sign > 0 else model.maximize)(sign * cost(x))
        best = min(cost(point) for point in points if load(point) <= limit)
        result = hy.solve(model, discrete="native", gap=0, time_limit=60)
        assert result.status == "optimal"
        assert sign * result.objective == pytest.approx(best, abs=1e-6)
        assert sign * result.bound <= best
        return "elimination" in result.backends and result.solutions[0].found_by == "elimination"

    assert share(for_seeds(20, is_eliminated)) > 0.6


def test_a_long_band_is_closed_at_the_root():
    rng, model, size = Random(1), hy.Model(), 120
    x = model.integer("x", 0, 1, shape=size)
    weights = [[rng.randint(-9, 9) for _ in range(3)] for _ in range(size - 2)]

    def cost(k, a, b, c):
        return weights[k][0] * a * b * c + weights[k][1] * a * c + weights[k][2] * b

    model.minimize(sum(cost(k, x[k], x[k + 1], x[k + 2]) for k in range(size - 2)))
    best = dict.fromkeys(product((0, 1), repeat=2), 0)
    for k in range(size - 2):
        best = {(b, c): min(best[a, b] + cost(k, a, b, c) for a in (0, 1)) for b, c in best}
    result = hy.solve(model, discrete="native", time_limit=60)
    assert (result.status, result.objective, result.nodes) == ("optimal", min(best.values()), 1)
    assert result.backends["elimination"].calls == 1


def test_a_wide_model_gets_no_tables():
    model = hy.Model()
    x = model.integer("x", 0, 1, shape=32)
    model.minimize(sum(-a * b for a, b in combinations(x, 2)))
    result = hy.solve(model, discrete="native", time_limit=60)
    assert result.objective == -496
    assert "elimination" not in result.backends


def test_rows_whose_tables_are_too_large_together_get_none():
    rng, model = Random(1), hy.Model()
    x = model.integer("x", 0, 1, shape=22)
    model.add(*(sum(rng.randint(100, 999) * v for v in x) <= 11000 for _ in range(9)))
    model.minimize(sum(rng.randint(-9, 9) * a * b for a, b in combinations(x, 2)))
    assert "elimination" not in hy.solve(model, discrete="native", gap=1, time_limit=60).backends
