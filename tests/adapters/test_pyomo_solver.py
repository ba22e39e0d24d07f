"""Real Pyomo calls the installed `hybrid` script through the AMPL protocol."""

import os
import sysconfig

import pytest

pyo = pytest.importorskip("pyomo.environ")
Condition = pyo.TerminationCondition


@pytest.fixture(scope="module")
def solver():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
        solver = pyo.SolverFactory("asl:hybrid")
        assert solver.available()
        yield solver


def test_an_optimal_model(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(-4, 4), initialize=3)
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 5))
    model.w = pyo.Var([1, 2, 3], bounds=(0, 1))
    model.well = pyo.Expression(expr=(model.x**2 - 1) ** 2)
    model.c = pyo.Constraint(expr=pyo.inequality(1.5, model.n + model.well, 40))
    model.one = pyo.SOSConstraint(var=model.w, sos=1)
    gain = pyo.Expr_if(model.x <= 0, 1, 0) + sum(k * model.w[k] for k in model.w)
    model.cost = pyo.Objective(expr=3 * model.well + model.n - gain)
    results = solver.solve(model, options={"gap": 1e-7, "discrete": "native"}, symbolic_solver_labels=True)
    assert results.solver.termination_condition == Condition.optimal
    assert [v.value for v in (model.x, model.n, *model.w.values())] == pytest.approx([-1, 2, 0, 0, 1], abs=1e-3)


def test_an_infeasible_model(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=7)
    model.c = pyo.Constraint(expr=pyo.sin(model.x) >= 2)
    assert solver.solve(model).solver.termination_condition == Condition.infeasible
    assert model.x.value == 7


def test_an_unbounded_model(solver):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(), pyo.Var(bounds=(0, 1))
    model.c = pyo.Constraint(expr=model.x >= model.y**2)
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    assert solver.solve(model).solver.termination_condition == Condition.unbounded


def test_a_model_that_runs_out_of_time(solver):
    model = pyo.ConcreteModel()
    points = range(14)
    model.x = pyo.Var(points, bounds=(0, 1), initialize=lambda _, k: k / 14)
    model.y = pyo.Var(points, bounds=(0, 1), initialize=0)
    model.least = pyo.Var(bounds=(0, 2), initialize=0.001)
    model.apart = pyo.ConstraintList()
    for i in points:
        for j in range(i):
            model.apart.add((model.x[i] - model.x[j]) ** 2 + (model.y[i] - model.y[j]) ** 2 >= model.least)
    model.spread = pyo.Objective(expr=model.least, sense=pyo.maximize)
    results = solver.solve(model, options={"time_limit": 0.3})
    assert (results.solver.termination_condition, results.solver.id) == (Condition.maxIterations, 402)
    assert not model.least.stale
    assert model.least.value >= 0.001
    assert min(constraint.slack() for constraint in model.apart.values()) >= -1e-6


def test_a_model_with_all_variables_fixed(solver):
    """By their bounds, since Pyomo writes no file once `fix` has removed them all."""
    model = pyo.ConcreteModel()
    model.x, model.n = pyo.Var(bounds=(1.5, 1.5)), pyo.Var(domain=pyo.Integers, bounds=(2, 2))
    model.c = pyo.Constraint(expr=model.x * model.n <= 4)
    model.cost = pyo.Objective(expr=model.x + model.n)
    assert solver.solve(model).solver.termination_condition == Condition.optimal
    assert (model.x.value, model.n.value) == (1.5, 2)


def test_fixed_reals_and_computed_numbers(solver):
    model = pyo.ConcreteModel()
    model.a, model.b, model.c = pyo.Var(), pyo.Var(), pyo.Var(bounds=(0, 1))
    model.n = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.rows = pyo.ConstraintList()
    for row in (3 * model.a + 7 * model.b == 10, model.a == 2 * model.b, model.n + 13 * model.b == 12, model.c >= 0.5):
        model.rows.add(row)
    model.a.fix(20 / 13 + 3e-12)
    model.b.fix(10 / 13 + 1e-12)
    model.c.fix(1.000000009, skip_validation=True)
    model.u = pyo.Var(range(3), domain=pyo.Binary)
    model.power = pyo.Constraint(expr=455 * model.u[0] + 455 * model.u[1] + 80 * model.u[2] >= 1.1 * 900)
    model.cost = pyo.Objective(expr=model.n + 1000 * model.u[0] + 970 * model.u[1] + 370 * model.u[2])
    results = solver.solve(model, options={"discrete": "native", "contractor": "hc4 + newton"})
    assert (results.solver.termination_condition, pyo.value(model.cost)) == (Condition.optimal, 2 + 2340)


@pytest.mark.slow
def test_complementarity(solver):
    mpec = pytest.importorskip("pyomo.mpec")
    model = pyo.ConcreteModel()
    model.x, model.y, model.z, model.u = (pyo.Var(bounds=(-9, None)) for _ in range(4))
    model.either = mpec.Complementarity(expr=mpec.complements(model.x >= 1, model.y <= 2))
    model.other = mpec.Complementarity(expr=mpec.complements(model.z <= 3, model.u + model.z <= 3))
    targets = ((model.x, 3), (model.y, 1), (model.z, 2.5), (model.u, -2))
    model.cost = pyo.Objective(expr=sum((variable - target) ** 2 for variable, target in targets))
    assert solver.solve(model, options={"gap": 1e-8}).solver.termination_condition == Condition.optimal
    assert [variable.value for variable, _ in targets] == pytest.approx([3, 2, 3, -2], abs=2e-3)
