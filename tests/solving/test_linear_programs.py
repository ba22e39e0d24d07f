"""The kernel's simplex agrees with SciPy's HiGHS on small linear programs."""

from random import Random

import pytest
from scipy.optimize import linprog

import hybrid as hy
from support.random_models import for_seeds, share


def random_program(rng, kind):
    """Costs, rows `weights . x <= limit` and bounds. The costs come from duals, so it is never unbounded."""
    size = rng.randint(3, 9)
    point = [rng.randint(-3, 3) for _ in range(size)]
    reaches = [None, None, 2] if kind == "free" else [0, 1, 5] if kind == "degenerate" else [20]
    bounds = [[None if (r := rng.choice(reaches)) is None else x + side * r for side in (-1, 1)] for x in point]
    rows = [[rng.choice([0, rng.randint(-5, 5), rng.randint(-5, 5)]) for _ in point] for _ in range(2 * size)]
    rows = [row for row in rows if any(row)]
    rooms = [0] if kind == "degenerate" else [1, 2, 7]
    limits = [sum(w * x for w, x in zip(row, point, strict=True)) + rng.choice(rooms) for row in rows]
    duals = [rng.randint(1, 3) if kind == "free" else rng.randint(0, 1) for _ in rows]
    costs = [-sum(y * row[j] for y, row in zip(duals, rows, strict=True)) for j in range(size)]
    if kind == "infeasible":  # only the sum of all the rows shows it
        rows.append([-sum(column) for column in zip(*rows, strict=True)])
        limits.append(-sum(limits) - 1)
    return costs, rows, limits, bounds


@pytest.mark.parametrize("kind", ["plain", "degenerate", "free", "infeasible"])
def test_the_status_and_the_optimum_are_those_of_highs(kind):
    def is_settled_by_the_simplex(seed):
        costs, rows, limits, bounds = random_program(Random(seed), kind)
        model = hy.Model()
        x = [model.real(f"x{k}", lo, hi) for k, (lo, hi) in enumerate(bounds)]

        def dot(weights):
            return sum(weight * variable for weight, variable in zip(weights, x, strict=True))

        model.add(*(dot(row) <= limit for row, limit in zip(rows, limits, strict=True)))
        model.minimize(dot(costs))
        result = hy.solve(model, lp="native", gap=1e-7, time_limit=20)
        expected = linprog(costs, rows, limits, bounds=bounds)
        assert result.status == {0: "optimal", 2: "infeasible"}[expected.status]
        if expected.success:
            assert result.objective == pytest.approx(expected.fun, rel=1e-6, abs=1e-5)
            assert result.bound <= expected.fun + 1e-9
        assert "highs" not in result.backends
        return "simplex" in result.backends and result.splits == 0

    assert share(for_seeds(30, is_settled_by_the_simplex)) > 0.6


def test_no_costly_heuristic_comes_before_the_lp_of_a_large_linear_program():
    model = hy.Model()
    x = model.real("x", 0, 10, shape=1500)
    model.add(x[:-2] + 2 * x[1:-1] + 3 * x[2:] >= 6)
    model.minimize(x.sum())
    result = hy.solve(model)
    assert (result.status, result.solutions[0].found_by) == ("optimal", "lp-point")
    assert "multistart" not in result.backends
