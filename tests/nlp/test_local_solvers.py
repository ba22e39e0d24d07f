"""The local solvers and polishing, on programs whose answers are known."""

import subprocess
import sys
from itertools import permutations

import numpy as np
import pytest

import hybrid as hy
from hybrid.base.clock import Clock
from hybrid.nlp import interior
from hybrid.nlp.functions import Functions
from hybrid.nlp.local import LOCAL_SOLVERS, descend
from hybrid.nlp.polish import polish
from support.systems import minimising

each_solver = pytest.mark.parametrize("solver", LOCAL_SOLVERS, ids=lambda solver: type(solver).__name__)


def posed(model, objective):
    """The functions, and the declared bounds."""
    bounds = [(-np.inf if v.lo is None else v.lo, np.inf if v.hi is None else v.hi) for v in model.variables]
    return Functions(minimising(model, objective)), np.array([*bounds, (0, 0)], float)


def circles(count):
    """Each point lies on a unit circle, and is pulled along (3, 4): the optimum is (0.6, 0.8) for all of them."""
    model = hy.Model()
    x, y = model.real("x", -2, 2, shape=count), model.real("y", -2, 2, shape=count)
    model.add(*(a**2 + b**2 == 1 for a, b in zip(x, y, strict=True)))
    pull = sum(-3 * a - 4 * b for a, b in zip(x, y, strict=True))
    functions, bounds = posed(model, pull + sum((x[k] - x[k - 1]) ** 2 for k in range(1, count)))
    return functions, bounds, np.append(np.random.default_rng(0).uniform(0, 2, 2 * count), 0)


@each_solver
def test_hock_and_schittkowski_71(solver):
    model = hy.Model()
    a, b, c, d = model.real("x", 1, 5, shape=4)
    model.add(a * b * c * d >= 25, a**2 + b**2 + c**2 + d**2 == 40)
    functions, bounds = posed(model, a * d * (a + b + c) + c)
    found = descend(functions, np.array([1.0, 5, 5, 1, 0]), bounds, Clock(), solver=solver)
    assert found[:4] == pytest.approx([1, 4.7429996, 3.8211500, 1.3794083], abs=1e-6)


@each_solver
def test_more_equations_than_variables_leave_the_objective_its_say(solver):
    model = hy.Model()
    x, y = model.real("x", 0, 3), model.real("y", 0, 3)
    model.add(x + y == 2, (x + y) ** 2 == 4, hy.exp(x + y - 2) == 1)
    functions, bounds = posed(model, (x - 0.5) ** 2)
    found = descend(functions, np.array([2.0, 2, 0]), bounds, Clock(), solver=solver)
    assert found[:2] == pytest.approx([0.5, 1.5], abs=1e-4)


@each_solver
def test_ranges_fixed_variables_and_rows_that_become_bounds(solver):
    model = hy.Model()
    x, y, on = model.real("x", 0, 9), model.real("y", 0, 9), model.real("on", 0, 1)
    model.add(x <= 4 * on, x + y <= 100, x * y >= 1, x * y <= 3)
    functions, bounds = posed(model, -10 * x - y)
    bounds[2] = 0.5
    found = descend(functions, np.array([1.0, 2, 1, 0]), bounds, Clock(), solver=solver)
    assert found[:3] == pytest.approx([2, 1.5, 0.5], abs=1e-6)


@pytest.mark.parametrize("most_hessian_cost", [np.inf, 0])
def test_a_large_program_is_solved_in_silence_and_repeats(capfd, monkeypatch, most_hessian_cost):
    monkeypatch.setattr(interior, "_MOST_HESSIAN_COST", most_hessian_cost)
    functions, bounds, start = circles(400)
    found = descend(functions, start, bounds, Clock())
    work = functions.work
    assert found[:-1] == pytest.approx(np.repeat([0.6, 0.8], 400), abs=1e-5)
    assert np.array_equal(descend(functions, start, bounds, Clock()), found)
    assert functions.work == pytest.approx(2 * work, rel=1e-12)
    assert capfd.readouterr() == ("", "")


def test_it_stops_at_its_budget_and_at_the_time_limit():
    functions, bounds, start = circles(100)

    def work_of(**limits):
        before = functions.work
        descend(functions, start, bounds, limits.pop("clock", Clock()), **limits)
        return functions.work - before

    whole = work_of()
    assert whole / 2 <= work_of(work=whole / 2) < 0.7 * whole
    assert work_of(clock=Clock(0)) < whole / 2


def test_an_infeasible_program_is_given_up_in_silence(capfd):
    model = hy.Model()
    x = model.real("x", shape=80)
    model.add(*(x[k] ** 2 + hy.log(x[k - 1]) ** 2 == -1 for k in range(80)))
    functions, bounds = posed(model, sum(x))
    for start in (2.0, -2.0):
        assert np.isfinite(descend(functions, np.full(81, start), bounds, Clock(), work=5e6)).all()
    assert functions.work < 1.2e7
    assert capfd.readouterr() == ("", "")


def test_redundant_products_do_not_hold_a_large_program_back():
    """As in a pooling problem: shares times flows, with the sums of those products stated again."""
    model, rng = hy.Model(), np.random.default_rng(1)
    share, flow = model.real("share", 0, 1, shape=8), model.real("flow", 0, 1, shape=8)
    part = model.real("part", 0, 1, shape=(8, 8))
    model.add(sum(share) == 1, sum(flow) == 1)
    model.add(*(part[i, j] == share[i] * flow[j] for i in range(8) for j in range(8)))
    model.add(*(sum(part[:, k]) == flow[k] for k in range(8)), *(sum(part[k, :]) == share[k] for k in range(8)))
    functions, bounds = posed(model, -sum((i + j) * part[i, j] for i in range(8) for j in range(8)))
    point, is_close = polish(functions, descend(functions, rng.random(81), bounds, Clock()), bounds, 1e-10, Clock())
    assert is_close
    assert functions.evaluate(point)[0][-1] == pytest.approx(-14, abs=1e-5)


@each_solver
def test_wide_ranges_cost_no_accuracy(solver):
    model = hy.Model()
    x, y = model.real("x", 0, 1e6), model.real("y", 0, 1e6)
    model.add(x * y >= 4)
    functions, bounds = posed(model, x + y)
    found = descend(functions, np.array([1.0, 9, 0]), bounds, Clock(), solver=solver)
    assert found[:2].sum() == pytest.approx(4, abs=1e-5)


@pytest.mark.parametrize("low", [0, 1e-10])
def test_a_flow_that_only_the_slack_keeps_open_binds_nothing(low):
    model = hy.Model()
    flow, a, b, one, other = model.real("x", 0, 1, shape=5)
    model.add(a + b == 1, one == flow * a, other == flow * b)
    functions, bounds = posed(model, (a - 0.25) ** 2)
    bounds[[0, 3, 4]] = low, 1e-9
    assert descend(functions, np.full(6, 0.5), bounds, Clock())[1:3] == pytest.approx([0.25, 0.75], abs=1e-5)


def test_rows_that_fix_every_variable_are_followed():
    model = hy.Model()
    x, y = model.real("x", 0, 9), model.real("y", 0, 9)
    model.add(2 * x == 3, x * y == 6)
    functions, bounds = posed(model, y)
    assert descend(functions, np.ones(3), bounds, Clock())[:2].tolist() == [1.5, 4]


@each_solver
def test_a_start_at_which_a_term_is_undefined_is_left(solver):
    model = hy.Model()
    x, y = model.real("x", -5, 5), model.real("y")
    functions, bounds = posed(model, 1 / (x - y) ** 2 + (x - y) ** 2 + y - hy.log(y))
    found = descend(functions, np.zeros(3), bounds, Clock(), solver=solver)
    assert functions.evaluate(found)[0][-1] == pytest.approx(3, abs=1e-6)


def test_polishing_leaves_a_degenerate_vertex(monkeypatch):
    """The first step pushes y out through its bound, where it then stays. But as z falls, y must rise."""
    model = hy.Model()
    x, y, z = (model.real(name, 0, 1, shape=200) for name in "xyz")
    model.add(*(x - y + z == 1), *(y + z >= 2e-6), *(z <= 1e-6))
    functions, bounds = posed(model, x[0])
    start = np.append(np.repeat([1 - 3e-6, 0, 2e-6], 200), 0)
    with monkeypatch.context() as patch:
        patch.setattr("hybrid.nlp.polish.refined", lambda *_: None)
        assert not polish(functions, start, bounds, 1e-10, Clock())[1]
    point, is_close = polish(functions, start, bounds, 1e-10, Clock())
    assert is_close
    assert np.abs(point - start).max() < 1e-5


def test_polishing_is_sparse_and_takes_dependent_equations():
    model = hy.Model()
    x = model.real("x", 0, 2, shape=1500)
    model.add(*(x[k] * x[k - 1] == 1 for k in range(1500)), sum(x[k] * x[k - 1] for k in range(1500)) == 1500)
    functions, bounds = posed(model, x[0])
    start = np.append(1 + np.random.default_rng(0).uniform(-1e-4, 1e-4, 1500), 0)
    point, is_close = polish(functions, start, bounds, 1e-10, Clock())
    assert is_close
    assert np.abs(point[:-1] * np.roll(point[:-1], 1) - 1).max() < 1e-10
    assert np.abs(point - start).max() < 1e-3


SOLVES = {
    "pounce": "import pounce; assert pounce.minimize(lambda x: x[0] ** 2, [3.0], jac=lambda x: 2 * x).success",
    "highspy": "import highspy; h = highspy.Highs(); h.silent(); h.minimize(h.addVariable(1, 2))",
    "ortools": "from ortools.sat.python import cp_model as c; assert c.CpSolver().solve(c.CpModel()) == c.OPTIMAL",
}


@pytest.mark.slow
@pytest.mark.parametrize("order", list(permutations(SOLVES)), ids="-".join)
def test_the_libraries_load_in_any_order(order):
    subprocess.run([sys.executable, "-c", "\n".join(SOLVES[name] for name in order)], check=True)
