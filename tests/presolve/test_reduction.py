"""The reductions keep the optimum and the tolerances, and each solution of the smaller model maps to a solution."""

import itertools
import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import hybrid as hy
from hybrid import events
from hybrid.formats.model_json import model_from_data, model_to_data
from hybrid.interfaces.options import Options
from hybrid.model.constraints import RELATIONS
from hybrid.model.evaluate import Evaluator
from hybrid.model.linear import linear_form
from hybrid.presolve import reduction
from hybrid.presolve.problem import Problem, Submodel
from support.reducible_models import reducible_model
from support.traces import of_kind, replay


@pytest.fixture(autouse=True)
def _at_any_size(monkeypatch):
    monkeypatch.setattr(reduction, "FEWEST_ROWS", 0)


def reduced(model, **options):
    return reduction.reduce(
        Problem.of(Submodel(model.variables, model.constraints, model.objective)), Options(**options)
    )


def left_of(model):
    written = reduced(model).written
    return [variable.name for variable in written.variables], [repr(row) for row in written.constraints]


def exact_objective(part, point):
    """None unless the point is a solution with no tolerance."""
    evaluator = Evaluator(point)
    for variable in part.variables:
        value, lo, hi = point[variable], variable.lo, variable.hi
        if (lo is not None and value < lo) or (hi is not None and value > hi) or (variable.is_integer and value % 1):
            return None
    for row in part.constraints:
        difference = evaluator.difference(*row.args)
        if difference is None or not RELATIONS[row.op](difference, 0):
            return None
    return evaluator.value(part.objective)


def optimum_by_scipy(part):
    def dense(form):
        return [float(form.weights.get(variable, 0)) for variable in part.variables] + [float(form.offset)]

    ends = [(-math.inf if v.lo is None else v.lo, math.inf if v.hi is None else v.hi) for v in part.variables]
    rows = [
        LinearConstraint(
            dense(linear_form(*row.args)), -math.inf if row.op == "<=" else 0, math.inf if row.op == ">=" else 0
        )
        for row in part.constraints
    ]
    answer = milp(
        dense(linear_form(part.objective)),
        integrality=[variable.is_integer for variable in part.variables] + [0],
        bounds=Bounds(*np.array([*ends, (1, 1)], dtype=float).T),
        constraints=rows,
        options={"presolve": False, "mip_rel_gap": 0},
    )
    assert answer.success
    return answer.fun, answer.x[:-1]


def test_a_linear_model_keeps_its_optimum():
    removed = mapped = 0
    for seed in range(120):
        problem = reduced(reducible_model(seed)[0])
        value, point = optimum_by_scipy(problem.written)
        assert value == pytest.approx(optimum_by_scipy(problem.original)[0], abs=1e-5), seed
        removed += len(problem.postsolve.removals)
        vertex = {
            v: Fraction(x).limit_denominator(10**4) for v, x in zip(problem.written.variables, point, strict=True)
        }
        if (objective := exact_objective(problem.written, vertex)) is not None:
            assert exact_objective(problem.original, problem.postsolve.exact(vertex)[0]) == objective, seed
            mapped += 1
    assert removed > 600
    assert mapped > 100


def test_an_integer_model_keeps_its_optimum_and_gains_no_solution():
    def solutions(part):
        for values in itertools.product(*(range(v.lo, v.hi + 1) for v in part.variables)):
            point = dict(zip(part.variables, values, strict=True))
            if (objective := exact_objective(part, point)) is not None:
                yield point, objective

    removed = 0
    for seed in range(40):
        problem = reduced(reducible_model(seed, is_linear=seed % 2, reals=0)[0])
        kept = list(solutions(problem.written))
        assert min(value for _, value in kept) == min(value for _, value in solutions(problem.original)), seed
        for point, objective in kept:
            assert exact_objective(problem.original, problem.postsolve.exact(point)[0]) == objective, seed
        removed += len(problem.postsolve.removals)
    assert removed > 80


def test_a_nonlinear_model_is_solved_alike():
    for seed in range(30):
        model, planted = reducible_model(seed, is_linear=False)
        result, plain = hy.solve(model, discrete="native"), hy.solve(model, discrete="native", slack=1e-10)
        assert "presolve" in result.backends
        assert "presolve" not in plain.backends
        assert (result.status, result.objective) == ("optimal", pytest.approx(plain.objective, rel=3e-4, abs=1e-5)), (
            seed
        )
        assert result.bound <= Evaluator(planted).value(model.objective)
        (solution,) = result.solutions
        assert list(solution.values) == [variable.name for variable in model.variables]
        assert not hy.check(model, solution.values)
        assert result[model.objective] == pytest.approx(result.objective, abs=1e-7)


def test_fixings_spread_into_nonlinear_terms():
    model = hy.Model()
    b, (x, y, z) = model.boolean("b"), model.real("x", 0, 9, shape=3)
    model.add(2 * b <= 1, x <= 40 * b, y == z, (x + 2) * y + z**2 >= 3)
    model.minimize(y)
    names, rows = left_of(model)
    assert (len(names), len(rows)) == (1, 1)
    assert hy.solve(model).objective == pytest.approx(1, rel=1e-4)


def test_a_name_for_a_shifted_variable_goes_from_nonlinear_terms():
    model = hy.Model()
    x, gap = model.real("x", 0, 9), model.real("gap", shape=2)
    model.add(gap[0] == x - 1, 2 * gap[1] == 8 - 2 * x)
    model.minimize(gap[0] ** 2 + 2 * gap[1] ** 2)
    assert left_of(model) == (["x"], [])
    assert hy.solve(model, gap=1e-9)[gap] == pytest.approx([2, 1], abs=1e-3)


def test_opposite_rows_become_an_equation_and_pairs_a_clique():
    model = hy.Model()
    cost, b = model.real("cost"), model.boolean("b", shape=4)
    model.add(cost + 5 * b[0] <= 0, 2 * cost + 10 * b[0] >= 0)
    model.add(first + second <= 1 for first, second in itertools.combinations(b, 2))
    model.minimize(cost - b.sum())
    assert left_of(model) == (["b[0]", "b[1]", "b[2]", "b[3]"], ["b[0] + b[1] + b[2] + b[3] <= 1"])


@pytest.mark.parametrize(("last", "rows"), [(8, 1), (9, 2)])
def test_rows_are_parallel_only_in_all_their_weights(last, rows):
    model = hy.Model()
    x = model.real("x", 0, 9, shape=4)
    model.add(x @ [1, 2, 3, 4] <= 5, x @ [2, 4, 6, last] <= 11)
    model.minimize(-x.sum())
    assert len(left_of(model)[1]) == rows


def test_a_term_that_cancels_must_still_be_defined():
    model = hy.Model()
    x, y, free = model.real("x", -2, 2), model.real("y", 0, 1), model.real("free")
    z = model.real("z", -2, 2)
    model.add(y <= 0, y * hy.sqrt(x - 1) <= 5, free == hy.sqrt(z + 1))
    model.minimize(x + z)
    assert hy.solve(model).objective == pytest.approx(0, abs=1e-5)


def test_a_variable_of_weight_0_goes_from_what_was_written():
    model = hy.Model()
    x, idle = model.real("x", 0, 4), model.real("idle", 1, 2)
    model.add(x * x + 0 * idle >= 4)
    model.minimize(x + idle - idle)
    assert left_of(model)[0] == ["x"]
    assert hy.solve(model).objective == pytest.approx(2, rel=1e-4)


def test_a_fixed_exponent_admits_no_negative_base():
    model = hy.Model()
    x, power = model.real("x", -3, 3), model.real("power", 0, 2)
    model.add(power >= 2, x**power <= 4)
    model.minimize(x)
    assert "power" in left_of(model)[0]


@pytest.mark.parametrize("miss", [1e-15, 3e-11])
def test_rounded_constants_cost_no_assignment(miss):
    """Each flag can be 1 only within the slack."""
    model = hy.Model()
    b, x, y = model.boolean("b", shape=4), model.real("x", 0, 1, shape=3), model.real("y", 0, 1)
    third = Fraction(1, 3)
    over = third + Fraction(miss)
    model.add(x[0] == third, over * b[0] <= x[0])
    model.add(x[1] == over * b[1], x[1] <= third)
    model.add(x[2] + Fraction(miss) * b[2] <= 0)
    model.add(y == third, over * b[3] + y * b[0] <= 2 * third)
    model.maximize(b.sum() + y)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = hy.solve(model)
    assert (result.status, result[b].tolist(), result.slack) == ("optimal", [1] * 4, 1e-10)


def test_a_model_that_needs_a_wider_slack_gets_it():
    model = hy.Model()
    x, y = model.real("x", 0, 0.5), model.real("y", 0.500000001, 1)
    model.add(2 * x == 2 * y)
    with pytest.warns(UserWarning, match="slack"):
        assert hy.solve(model).slack == 1e-8
    assert hy.solve(model, slack=0).status == "infeasible"


def test_a_row_keeps_its_tolerance():
    model = hy.Model()
    x, y, fixed = model.real("x"), model.real("y"), model.real("fixed")
    model.add(fixed == 10**7, x * y <= fixed, x * x + fixed >= 10**7 + 2)
    assert [row.scale for row in reduced(model).written.constraints] == [1, 10**7 + 2]


def test_all_solutions_are_left_alone():
    model = reducible_model(0, reals=0)[0]
    assert reduced(model).postsolve
    assert not reduced(model, all=True).postsolve


def test_the_copy_on_a_cluster_is_reduced_alike():
    for seed in range(30):
        model, _ = reducible_model(seed, is_linear=False)
        assert left_of(model_from_data(model_to_data(model)))[0] == left_of(model)[0], seed


def test_a_trace_speaks_of_the_model_as_written():
    for seed in range(4):
        model, _ = reducible_model(seed, is_linear=False)
        model.add(sum(model.variables) <= 100)  # which makes it one part
        trace = hy.trace(model, discrete="native")
        assert list(replay(trace))
        found = of_kind(trace, events.Found)
        assert found
        assert not any(hy.check(model, event.values) for event in found)


def test_a_long_chain_takes_linear_work():
    def work(length):
        model = hy.Model()
        x = model.real("x", 0, 1, shape=length)
        model.add(x[0] <= 0, x[1:] <= x[:-1], x.sum() <= length / 2)
        model.maximize(x.sum())
        problem = reduced(model)
        assert not problem.written.variables
        return problem.postsolve.account.work

    assert work(1000) < 11 * work(100)
