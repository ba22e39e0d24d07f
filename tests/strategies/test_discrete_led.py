"""Discrete-led, on models with reals."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import hybrid as hy
from hybrid.base.clock import Clock
from hybrid.events import Learned, Proposed
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.interfaces.options import Options
from hybrid.interfaces.tuning import Tuning
from hybrid.search.component import Component, sign_of
from hybrid.search.context import Context
from hybrid.search.tree import Tree
from hybrid.strategies import discrete_led
from support.mixed_models import assert_bounds, assert_solves, machines
from support.random_models import for_seeds, planted, share

solve = partial(hy.solve, strategy="discrete-led", time_limit=60)
each_master = pytest.mark.parametrize("discrete", ["cpsat", "native"])


def bounds_at_each_pause(model, tuning=None, most=10_000):
    """The bounds that a stop at each of the strategy's pauses would report."""
    options, sign = Options(strategy="discrete-led"), sign_of(model)
    (part,) = independent_parts(model, 1)
    component = Component(standard_form(part, options), Context(options, Clock(60), None, tuning or Tuning()), sign)
    search = discrete_led.DiscreteLed(component)
    with np.errstate(all="ignore"):
        return [sign * component.store.bound(search.bound) for _ in zip(range(most), search.steps(), strict=False)]


@pytest.mark.parametrize("discrete", ["cpsat", "native", "python-constraint"])
def test_the_optimum_is_that_of_the_best_assignment(discrete):
    def check(seed):
        model, optimum = machines(seed, size=3 if discrete == "python-constraint" else 4)
        assert_solves(model, solve(model, discrete=discrete), optimum)
        return optimum is not None

    assert 0 < share(for_seeds(8, check)) < 1


def test_nogoods_and_cuts_spare_most_assignments():
    (model, optimum), events = machines(0, size=5), []
    assert_solves(model, hy.solve(model, strategy="discrete-led", time_limit=60, listener=events.append), optimum)
    assert {event.kind for event in events if isinstance(event, Learned)} == {"no-good", "cut"}
    proposed = [tuple(event.values.items()) for event in events if isinstance(event, Proposed)]
    assert len(set(proposed)) == len(proposed) < 720 / 10


def test_the_bound_holds_at_every_pause():
    def pauses(seed):
        model, optimum = machines(seed)
        bounds = [] if optimum is None else bounds_at_each_pause(model)
        for bound in bounds:
            assert_bounds(model, bound, optimum)
        return len(bounds)

    assert sum(for_seeds(6, pauses)) > 30


@pytest.mark.parametrize("stride", [1, 2, 3])
def test_an_assignment_that_is_put_aside_keeps_its_bound_and_its_optimum(tune, stride):
    """The wide integer is left to the contractor, and only trying its values finds the best one."""
    tuning = tune(first_patience=0, work_of_a_step=1000)
    model = hy.Model()
    i, wide = model.integer("i", 1, 3), model.integer("wide", 1, 1200)
    model.minimize(1 + 1000 * abs(hy.sin(wide**2 + stride * i)))
    optimum = min(1 + 1000 * abs(math.sin(k * k + stride * n)) for n in (1, 2, 3) for k in range(1, 1201))
    assert_solves(model, solve(model), optimum)
    for bound in bounds_at_each_pause(model, tuning):
        assert_bounds(model, bound, optimum)


def test_an_assignment_that_never_settles_does_not_keep_the_next_waiting():
    model = hy.Model()
    i, (x, y) = model.integer("i", 0, 1), model.real("v", 0, 1, shape=2)
    # At i = 0 the two sides agree on the whole square, and no interval can show that the strict < fails there.
    model.add(hy.sin(x + y) < hy.sin(x) * hy.cos(y) + hy.cos(x) * hy.sin(y) + i)
    result = solve(model, discrete="native", time_limit=20)
    assert (result.status, result[i]) == ("feasible", 1)


@each_master
@pytest.mark.parametrize("goal", ["any", "all", "least"])
def test_an_unsettled_assignment_is_undecided_and_never_cut_as_infeasible(discrete, goal):
    """The roots at i = 2 and 3 exist, but they are singular, and no double near them passes the check."""
    model = hy.Model()
    (i, j), x = model.integer("i", 2, 3, shape=2), model.real("x", 1, 2)
    model.add(hy.all_different(i, j), 10**60 * (x**2 - i) ** 2 == 0)
    if goal == "least":
        model.minimize(x)
    result = solve(model, all=goal == "all", discrete=discrete)
    assert (result.status, result.stopped) == ("unknown", None)
    for square in (2, 3):
        boxes = [box["x"] for box in result.undecided if box["i[0]"] == (square, square)]
        assert any(Fraction(lo) ** 2 <= square <= Fraction(hi) ** 2 for lo, hi in boxes)
    assert goal != "least" or Fraction(result.bound) ** 2 <= 2


@each_master
def test_an_unsettled_assignment_beside_a_solution_rules_out_complete(discrete):
    model = hy.Model()
    i, x = model.integer("i", 1, 2), model.real("x", 1, 2)
    model.add(10**60 * (x**2 - i) ** 2 == 0)
    result = solve(model, all=True, discrete=discrete)
    assert (result.status, [solution[i] for solution in result.solutions]) == ("feasible", [1])
    assert {box["i"] for box in result.undecided} == {(2, 2)}


@each_master
@pytest.mark.parametrize("patience", [0, Tuning.first_patience])
def test_the_bound_never_passes_a_planted_solution(tune, discrete, patience):
    tune(first_patience=patience)

    def closes(seed):
        case = planted(seed + 100 * bool(patience), objective=True, sums=seed % 2 == 1)
        result = solve(case.model, discrete=discrete, time_limit=0.2)
        assert result.status != "infeasible", str(case)
        if result.bound is not None:
            assert sign_of(case.model) * (Fraction(result.bound) - case.objective) <= Fraction(1, 10**100), str(case)
        return result.status == "optimal"

    assert share(for_seeds(25, closes)) > 0.3


@each_master
def test_a_finished_list_holds_a_planted_solution(discrete):
    def closes(seed):
        case = planted(seed, isolated=True)
        result = solve(case.model, all=True, discrete=discrete, time_limit=0.2)
        if result.stopped is None:
            assert any(map(case.is_in, [solution.box for solution in result.solutions] + result.undecided)), str(case)
        return result.status == "complete"

    assert share(for_seeds(25, closes)) > 0.3


@pytest.mark.parametrize(("memory_limit", "is_put_aside"), [(200, True), (1e-6, False)])
def test_nodes_are_put_aside_only_if_they_fit_as_boxes(monkeypatch, tune, memory_limit, is_put_aside):
    tune(first_patience=1000, work_of_a_step=1000)
    sizes, donate = [], Tree.donate
    monkeypatch.setattr(Tree, "donate", lambda tree, *a, **k: sizes.append(tree.open_nodes) or donate(tree, *a, **k))
    model = hy.Model()
    n, x = model.integer("n", 1, 3, shape=2), model.real("x", -3, 3, shape=2)
    model.add(hy.all_different(n))
    model.minimize(hy.sin(n[0] * x[0] * x[1]) + hy.cos(n[1] * x[0] + x[1]) + x[0] * x[1] / 10)
    assert hy.solve(model, strategy="discrete-led", memory_limit=memory_limit, time_limit=3).status == "optimal"
    assert any(sizes) == is_put_aside
