"""Discrete-led on models that the master holds whole, so that the subproblem has no definition of the objective."""

import itertools
import random

import pytest

import hybrid as hy


@pytest.mark.parametrize("discrete", ["cpsat", "native"])
@pytest.mark.parametrize("seed", range(6))
def test_a_negative_optimum_is_not_cut_off(seed, discrete, tune):
    # So little effort that the master needs several rounds, with the contractor's replies in between.
    tune(first_effort=2e4)
    draw = random.Random(seed)
    weights = {pair: draw.randint(-9, 7) for pair in itertools.combinations(range(10), 2)}
    model = hy.Model()
    x = model.boolean("x", shape=10)
    model.minimize(sum(weight * x[i] * x[j] for (i, j), weight in weights.items()))
    best = min(
        sum(weight * point[i] * point[j] for (i, j), weight in weights.items())
        for point in itertools.product((0, 1), repeat=10)
    )
    result = hy.solve(model, strategy="discrete-led", discrete=discrete, time_limit=60)
    assert (result.status, result.objective) == ("optimal", best)
