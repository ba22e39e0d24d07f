"""Multistart, alone and within a solve."""

import numpy as np
import pytest

import hybrid as hy
from hybrid.answers.best import BestSolution
from hybrid.base.checkpoint import OutOfTimeError
from hybrid.base.clock import Clock
from hybrid.compile.compiler import Compiled
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.heuristics.multistart import Multistart
from hybrid.heuristics.toolkit import Toolkit
from hybrid.interfaces.options import Options
from hybrid.nlp.points import Points
from hybrid.search.bounder import Bounder


def alone(model):
    """A turn of the heuristic, and its store."""
    problem = standard_form(independent_parts(model, 1)[0], Options())
    compiled = Compiled(problem.variables, problem.constraints, 1e-10, problem.objective.variable)
    store = BestSolution(Points(problem, compiled, 1e-10, Clock()), Options(), 1)
    heuristic = Multistart(Toolkit(store, 0))
    return lambda: heuristic.run(None, None), store


def test_it_packs_five_points_in_a_square():
    """Four corners and the centre, which few starts lead to."""
    model = hy.Model()
    x, y, least = model.real("x", 0, 1, shape=5), model.real("y", 0, 1, shape=5), model.real("least", 0, 2)
    model.add(*((x[i] - x[j]) ** 2 + (y[i] - y[j]) ** 2 >= least for i in range(5) for j in range(i)))
    model.maximize(least)
    turn, store = alone(model)
    assert any(turn() and store.value < -0.5 + 1e-6 for _ in range(20))


def test_it_gives_up_where_every_start_leads_to_one_minimum():
    model = hy.Model()
    x, y = model.real("x"), model.real("y")
    model.add(x**2 + y**2 <= 2)
    model.minimize(x + y)
    turn, store = alone(model)
    assert any(turn() is None for _ in range(12))
    assert store.value == pytest.approx(-2, abs=1e-6)


def test_it_keeps_the_incumbents_integers_and_finds_a_deeper_well():
    model = hy.Model()
    n, x = model.integer("n", 0, 3), model.real("x", -3, 3)
    model.minimize((x**2 - 4) ** 2 + n * x)
    turn, store = alone(model)
    assert turn() is None
    start = np.zeros(len(store.points.compiled.variables))
    start[store.points.own] = 2, 1.9
    assert store.offer(start)
    assert any(turn() and store.value < -4 for _ in range(12))
    assert store.solutions[0].values["n"] == 2


@pytest.mark.parametrize(("size", "takes_a_tiny_gain"), [(2, True), (1000, False)])
def test_a_costly_check_is_spent_only_on_a_gain_that_counts(size, takes_a_tiny_gain):
    model = hy.Model()
    x = model.real("x", -2, 2, shape=size)
    model.minimize(sum(x[k] * x[k - 1] for k in range(size)))
    _, store = alone(model)
    ones = np.ones(len(store.points.compiled.variables))
    assert store.offer(ones)
    assert store.offer(ones - 1e-8) == takes_a_tiny_gain
    assert store.offer(ones - 1e-6)


def test_a_large_model_has_its_local_minimum_before_the_first_lp(monkeypatch):
    def stop(*_):
        raise OutOfTimeError

    monkeypatch.setattr(Bounder, "bound", stop)
    model = hy.Model()
    x, y = model.real("x", shape=600), model.real("y", shape=600)
    model.add(*(x[k] ** 2 + y[k] ** 2 == 1 for k in range(600)))
    model.maximize(sum(3 * x + 4 * y) - sum((x[1:] - x[:-1]) ** 2))
    result = hy.solve(model)
    assert result.objective == pytest.approx(3000)
    assert result.solutions[0].found_by == "multistart"
    assert result.backends["multistart"].work > 0
