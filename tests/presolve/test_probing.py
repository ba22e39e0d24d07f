"""Probing and its cuts remove no solution: checked at every point of a grid, in exact fractions."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.compile.compiler import Compiled
from hybrid.presolve.problem import Submodel
from hybrid.presolve.standard import standardise
from support.traces import replay

FLAGS, LEVELS = 5, (0, Fraction(3, 2), 3)


def draw_rows(seed):
    """Each is a function of the flags and the reals, which may be variables or numbers."""
    draw, rows = random.Random(seed), []
    for _ in range(draw.randint(5, 8)):
        i, j, k = draw.sample(range(FLAGS), 3)
        p, q = draw.sample(range(2), 2)
        big, small = draw.choice([4, 10, Fraction(73, 10)]), Fraction(draw.randint(0, 20), 10)
        rows.append(
            draw.choice(
                [
                    lambda b, x, i=i, j=j: b[i] + b[j] <= 1,
                    lambda b, x, i=i, j=j, k=k: 2 * b[i] + 2 * b[j] + b[k] <= 3,
                    lambda b, x, i=i, j=j, k=k: 3 * b[i] - 2 * b[j] + 2 * b[k] >= 0,
                    lambda b, x, i=i, p=p, big=big, small=small: x[p] <= small + big * b[i],
                    lambda b, x, i=i, p=p, q=q, big=big: x[p] - x[q] >= 1 - big * (1 - b[i]),
                    lambda b, x, i=i, p=p, q=q, big=big: x[p] ** 2 - x[q] <= 2 * big * b[i],
                ]
            )
        )
    return rows


def probed(seed):
    rows, model = draw_rows(seed), hy.Model()
    b, x = model.boolean("b", shape=FLAGS), model.real("x", 0, 3, shape=2)
    model.add(row(b, x) for row in rows)
    problem = standardise(Submodel(model.variables, model.constraints, None))
    compiled = Compiled(problem.variables, problem.constraints, 0)
    contractor = _kernel.Contractor(compiled.system)
    grid = itertools.product(*[(0, 1)] * FLAGS, LEVELS, LEVELS)
    points = [point for point in grid if all(row(point[:FLAGS], point[FLAGS:]) for row in rows)]
    if not contractor.propagate():
        assert not points
        return None
    before = contractor.box()
    if not _kernel.probe(compiled.system, contractor, 1e6, 10, compiled.implications):
        assert not points
        return None
    return compiled, contractor, np.array(points, dtype=float).reshape(-1, FLAGS + 2), before


def test_probing_narrows_and_keeps_every_solution():
    narrowed = 0
    for seed in range(80):
        if found := probed(seed):
            _, contractor, points, before = found
            box = contractor.box()
            assert np.all((box[:, 0] <= points) & (points <= box[:, 1])), seed
            narrowed += not np.array_equal(box, before)
    assert narrowed >= 10


@pytest.mark.parametrize("kind", [_kernel.BigMSeparator, _kernel.ImpliedBoundSeparator, _kernel.CliqueSeparator])
def test_cuts_keep_every_solution(kind):
    cuts = 0
    for seed in range(50):
        if not (found := probed(seed)):
            continue
        compiled, contractor, points, _ = found
        relaxation = _kernel.Relaxation(compiled.system, contractor)
        assert relaxation.load()
        separator, bounds = kind(compiled.implications), relaxation.column_bounds()
        for point in np.random.default_rng(seed).uniform(*bounds.T, size=(10, len(bounds))):
            separator.separate(point.tolist(), relaxation.pool)
            cuts += _kernel.StoreSeparator().separate(point.tolist(), relaxation.pool)
        lp = _kernel.NodeLp(relaxation, contractor)
        squares = relaxation.nonlinear_variables()
        for point in points:
            # The further columns are the squares, in some order.
            lifted = ([*point, *order] for order in itertools.permutations(point[squares] ** 2))
            statuses = (lp.solve(np.repeat(np.array(own)[:, None], 2, axis=1), 10) for own in lifted)
            assert _kernel.LpStatus.OPTIMAL in statuses, (seed, point)
    assert cuts >= 100


def test_what_was_found_in_one_box_is_not_used_in_a_wider_one():
    model = hy.Model()
    b, x, y = model.boolean("b"), model.real("x", 0, 5), model.real("y", 0, 5)
    model.add(x <= y + 100 * b)
    compiled = Compiled(model.variables, model.constraints, 0)
    contractor = _kernel.Contractor(compiled.system)
    relaxation, wide = _kernel.Relaxation(compiled.system, contractor), contractor.save()
    assert contractor.narrow(2, (0, 1))
    assert _kernel.probe(compiled.system, contractor, 1e6, 10, compiled.implications)
    separator = _kernel.ImpliedBoundSeparator(compiled.implications)
    assert relaxation.load()
    assert separator.separate([0.1, 5, 1], relaxation.pool) == 1
    contractor.restore(wide)
    assert relaxation.load()
    assert separator.separate([0.1, 5, 1], relaxation.pool) == 0


def test_an_integer_loses_the_ends_that_are_refuted():
    model = hy.Model()
    m, n = model.integer("n", 0, 9, shape=2)
    model.add(m + n <= 2, m - n <= 1, n - m <= 1)
    compiled = Compiled(model.variables, model.constraints, 0)
    contractor = _kernel.Contractor(compiled.system)
    assert contractor.propagate()
    assert contractor.box().tolist() == [[0, 2], [0, 2]]
    assert _kernel.probe(compiled.system, contractor, 1e6, 10, compiled.implications)
    assert contractor.box().tolist() == [[0, 1], [0, 1]]


def test_a_solve_tells_what_probing_found():
    model = hy.Model()
    b, x = model.boolean("b", shape=5), model.real("x", 0, 4, shape=5)
    model.add(x <= 100 * b, b[0] <= b[1], b[0] + b[1] <= 1, x.sum() >= 6)
    model.minimize(b @ [1, 2, 3, 4, 5] + (x * x).sum() / 10)
    result = hy.solve(model, discrete="native")
    assert (result.status, result.objective) == ("optimal", pytest.approx(6.8, rel=2e-4))
    assert result.backends["probing"].narrowings >= 2
    assert list(replay(hy.trace(model, discrete="native")))
