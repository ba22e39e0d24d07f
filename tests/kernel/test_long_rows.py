"""A long linear row is skipped where it can narrow nothing, and narrows as a short one does elsewhere."""

import math
import random

import pytest

from hybrid import _kernel

ENTIRE = (-math.inf, math.inf)


def contractor_for(box, weights, limits, is_definition):
    system = _kernel.System()
    for ends in box:
        system.add_variable(ends, [], False, False)
    system.add_variable(limits, [], False, True)
    node = system.add_linear([(k, (weight, weight)) for k, weight in enumerate(weights)], (0, 0), False)
    if is_definition:
        system.define(len(box), node)
    else:
        system.require(node, _kernel.Row.within(limits, limits, False, False))
    system.methods = [_kernel.Method.HC4]
    return _kernel.Contractor(system)


def hull(box, weights, limits):
    """Of the row's solutions. The numbers are small and the weights are powers of 2, so doubles are exact."""
    terms = [sorted((weight * lo, weight * hi)) for weight, (lo, hi) in zip(weights, box, strict=True)]
    found = []
    for k, weight in enumerate(weights):
        least, most = (sum(term[side] for term in terms[:k] + terms[k + 1 :]) for side in (0, 1))
        lo, hi = max(terms[k][0], limits[0] - most), min(terms[k][1], limits[1] - least)
        if lo > hi:
            return None
        found.append(sorted((lo / weight, hi / weight)))
    return found


@pytest.mark.parametrize("is_definition", [False, True])
def test_it_gives_the_hull(is_definition):
    rng, outcomes = random.Random(0), set()
    for _ in range(400):
        weights = rng.choices([1, -1, 2, -4, 0.5], k=rng.randrange(8, 14))
        box = rng.choices([(0, 1), (-2, 3), (1, 1), (0, math.inf), ENTIRE], [20, 10, 20, 2, 1], k=len(weights))
        at = rng.randrange(-25, 25)
        limits = rng.choice([(at, at), (at, math.inf), (-math.inf, at), (at, at + 9)])
        contractor, expected = contractor_for(box, weights, limits, is_definition), hull(box, weights, limits)
        assert (contractor.box()[:-1].tolist() if contractor.propagate() else None) == expected
        outcomes.add(expected and expected == list(map(list, box)))
    assert outcomes == {None, False, True}


def test_an_idle_row_costs_a_fraction_of_its_length():
    contractor = contractor_for([(0, 1)] * 1000, [1] * 1000, (1, 500), is_definition=False)
    assert contractor.propagate()
    assert 0 < contractor.work < 500
