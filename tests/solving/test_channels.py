"""All-different on variables whose values 0/1 variables spell out."""

import itertools
import random

import numpy as np
import pytest

import hybrid as hy


@pytest.mark.parametrize(("terms", "values"), [(4, 4), (3, 5), (5, 5)])
@pytest.mark.parametrize("seed", range(4))
def test_an_assignment_problem_is_solved_at_the_root(terms, values, seed):
    draw = random.Random(seed)
    costs = np.array([[draw.randint(1, 60) for _ in range(values)] for _ in range(terms)])
    shifts = [draw.randint(0, 1) * (terms < values) for _ in range(terms)]
    model = hy.Model()
    place, at = model.integer("place", 0, values - 1, shape=terms), model.boolean("at", shape=(terms, values))
    model.add(hy.all_different(place + shifts), at.sum(axis=1) == 1, at @ np.arange(values) == place)
    model.minimize((at * costs).sum())
    best = min(
        sum(costs[i, k] for i, k in enumerate(places))
        for places in itertools.product(range(values), repeat=terms)
        if len({k + shift for k, shift in zip(places, shifts, strict=True)}) == terms
    )
    result = hy.solve(model, discrete="native")
    assert (result.status, result.objective, result.splits) == ("optimal", best, 0)
