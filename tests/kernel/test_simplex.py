"""The sparse simplex beside SciPy's HiGHS, through runs of warm solves, and the safe bounds that its duals give."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import hybrid as hy
from hybrid import _kernel
from support.systems import minimising


class Program:
    """A sparse LP around a planted point, with costs that come from duals, so that it has an optimum."""

    def __init__(self, seed, size, free_share, degenerate):
        self.rng = rng = np.random.default_rng(seed)
        self.size, self.point = size, rng.integers(-3, 4, size)
        rows = np.zeros((3 * size // 2, size), dtype=int)
        for k, row in enumerate(rows):
            columns = np.unique([k % size, *((k + rng.integers(1, 12, 3)) % size)])
            row[columns] = rng.choice([-3, -2, -1, 1, 2, 3], len(columns))
        self.rows = sparse.csr_array(rows)
        is_equation = rng.random(len(rows)) < 0.2
        self.limits = rows @ self.point + np.where(is_equation, 0, rng.integers(0, 2 if degenerate else 9, len(rows)))
        self.is_equation = is_equation
        self.costs = -rng.integers(0 if degenerate else 1, 2 if degenerate else 9, len(rows)) @ rows
        reach = np.where(rng.random((size, 2)) < free_share, np.inf, 5)
        self.bounds = self.point[:, None] + reach * [-1, 1]

        model = hy.Model()
        ends = [[None if np.isinf(end) else int(end) for end in pair] for pair in self.bounds]
        x = [model.real(f"x{k}", lo, hi) for k, (lo, hi) in enumerate(ends)]
        for row, limit, is_equal in zip(rows, self.limits.tolist(), is_equation, strict=True):
            total = sum(int(row[k]) * x[k] for k in np.flatnonzero(row))
            model.add(total == limit if is_equal else total <= limit)
        self.compiled = minimising(model, sum(int(cost) * own for cost, own in zip(self.costs, x, strict=True)))
        self.contractor = _kernel.Contractor(self.compiled.system)
        self.relaxation = _kernel.Relaxation(self.compiled.system, self.contractor)
        assert self.relaxation.load()
        self.lp = _kernel.NodeLp(self.relaxation, self.contractor)

    def by_highs(self, costs, bounds):
        equal, other = self.is_equation, ~self.is_equation
        rows, limits = self.rows, self.limits
        return linprog(
            costs, rows[other], limits[other], rows[equal], limits[equal], bounds, options={"presolve": False}
        )

    def by_the_kernel(self, bounds):
        return self.lp.solve(np.vstack([bounds, [-np.inf, np.inf]]), 20)


@pytest.mark.parametrize("degenerate", [False, True])
@pytest.mark.parametrize(("size", "free_share"), [(15, 0.5), (60, 0), (150, 0.3)])
def test_warm_solves_agree_with_highs_as_bounds_and_costs_change(size, free_share, degenerate):
    program = Program(size, size, free_share, degenerate)
    rng, outcomes = program.rng, set()
    for step in range(30):
        bounds, costs = program.bounds.copy(), program.costs
        for k in rng.choice(size, step % 6):
            bounds[k] = program.point[k] + rng.integers(-1 - step, 1 + step) + np.array([0, rng.integers(0, 3)])
        aim = int(rng.integers(size)) if step % 3 == 2 else -1
        if aim >= 0:
            costs = np.eye(size)[aim]
        program.relaxation.aim(aim, 1)
        status, expected = program.by_the_kernel(bounds), program.by_highs(costs, bounds)
        outcomes.add(expected.status)
        assert status == (_kernel.LpStatus.INFEASIBLE if expected.status == 2 else _kernel.LpStatus.OPTIMAL)
        if expected.success:
            point = np.array(program.lp.point[:size])
            assert costs @ point == pytest.approx(expected.fun, abs=1e-5)
            assert np.all(program.rows @ point <= program.limits + 1e-6)
    assert outcomes >= {0, 2}


@pytest.mark.parametrize("size", [40, 700])
def test_the_duals_of_free_columns_are_repaired_at_any_size(size):
    program = Program(1, size, free_share=1, degenerate=False)
    assert program.by_the_kernel(program.bounds) == _kernel.LpStatus.OPTIMAL
    assert program.relaxation.conclude(program.lp.duals)
    optimum = program.by_highs(program.costs, program.bounds).fun
    assert optimum - 1e-4 < program.contractor.bounds(size)[0] <= optimum + 1e-8


def test_wrong_duals_of_free_columns_give_no_false_bound():
    finite = 0
    for seed in range(12):
        program = Program(seed, 30, free_share=1, degenerate=False)
        program.by_the_kernel(program.bounds)
        duals = np.array(program.lp.duals)
        assert program.relaxation.conclude((duals * (1 + 1e-8 * program.rng.normal(size=len(duals)))).tolist())
        bound = program.contractor.bounds(30)[0]
        finite += bound > -np.inf
        assert bound <= program.by_highs(program.costs, program.bounds).fun + 1e-9
    assert finite > 8
