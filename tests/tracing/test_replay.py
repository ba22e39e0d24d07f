"""A trace is what the solver did, and watching changes nothing."""

from random import Random

import pytest

import hybrid as hy
from hybrid import events
from hybrid.formats.opening import open_model
from hybrid.interfaces.options import STRATEGIES
from hybrid.search.payoff import Payoff
from support.mixed_models import machines
from support.solver_setups import SETUPS, setup_name
from support.traces import odds_and_ends, of_kind, queens_and_roots, replay, spy_on_leaves


def assert_replays(monkeypatch, model, **options):
    leaves = spy_on_leaves(monkeypatch)
    trace = hy.trace(model, **options)
    monkeypatch.undo()
    assert not trace.is_cut
    replayed = [dict(domains) for event, domains in replay(trace) if isinstance(event, events.Leaf)]
    assert len(replayed) == len(leaves)
    for names in {tuple(leaf) for leaf in leaves}:  # one set for each independent part
        own = [tuple(leaf.values()) for leaf in leaves if tuple(leaf) == names]
        told = [tuple(domains[name][:2] for name in names) for domains in replayed]
        declared = tuple(trace.declared[name][:2] for name in names)
        assert sorted(own) == sorted(box for box in told if box != declared)
    for event in of_kind(trace, events.Narrowed):
        mentioned = {name for statement in event.constraints for name in statement.variables}
        if event.constraints:
            assert event.changes.keys() & {variable.name for variable in model.variables} <= mentioned, event
        assert (event.method == "call") == (event.backend in ("cpsat", "python-constraint")), event
    return trace, leaves


def outcome(result):
    work = {name: (stats.calls, stats.narrowings, stats.work) for name, stats in result.backends.items()}
    return result.status, result.objective, result.bound, result.nodes, [s.values for s in result.solutions], work


@pytest.mark.parametrize("setup", SETUPS, ids=setup_name)
def test_the_replay_arrives_at_the_solvers_leaves(monkeypatch, setup):
    model, options = queens_and_roots(4), {"all": True, "precision": 1e-3, **setup}
    trace, leaves = assert_replays(monkeypatch, model, **options)
    assert len(leaves) >= len(trace.result.solutions) == 6
    assert outcome(trace.result) == outcome(hy.solve(model, **options))


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_every_kind_of_constraint_in_independent_parts(monkeypatch, strategy):
    trace, leaves = assert_replays(monkeypatch, odds_and_ends(), all=True, strategy=strategy)
    assert len({tuple(leaf) for leaf in leaves}) == 3 == sum(e.parent is None for e in of_kind(trace, events.Started))
    assert outcome(trace.result) == outcome(hy.solve(odds_and_ends(), all=True, strategy=strategy))


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", ["golomb-5", "machines"])
def test_a_search_for_the_best(monkeypatch, name, strategy):
    model = machines(1)[0] if name == "machines" else open_model(name)
    trace, _ = assert_replays(monkeypatch, model, strategy=strategy)
    assert outcome(trace.result) == outcome(hy.solve(model, strategy=strategy))
    assert of_kind(trace, events.Found)[-1].objective == trace.result.objective == trace[-1].objective
    assert of_kind(trace, events.Bounded)[-1].bound == trace.result.bound


@pytest.mark.parametrize("strategy", ["lockstep", "interval-led"])
def test_the_tree_is_whole_and_each_solution_follows_its_leaf(monkeypatch, strategy):
    monkeypatch.setattr(Payoff, "break_even", 0)  # so that Python visits nodes while leaves wait in the kernel
    trace = hy.trace(open_model("queens-6"), all=True, strategy=strategy)
    result = trace.result
    assert len(of_kind(trace, events.Branched)) == 2 * result.splits == result.nodes - 1
    assert len(of_kind(trace, events.Refuted | events.Leaf)) == result.splits + 1
    found = [(event, domains) for event, domains in replay(trace) if isinstance(event, events.Found)]
    assert len(found) == 4
    for event, domains in found:
        assert all(domains[name].values == [value] for name, value in event.values.items())


def test_rows_that_presolve_derives_name_all_their_grounds(monkeypatch):
    assert_replays(monkeypatch, open_model("robust-schedule-5"), strategy="interval-led")


@pytest.mark.parametrize(("contractor", "method"), [("hc4+3b", "3B"), ("hc4+acid", "ACID"), ("bc3", "BC3")])
def test_the_stronger_contractors(monkeypatch, contractor, method):
    model = open_model("mixed-sin-3")
    trace, _ = assert_replays(monkeypatch, model, all=True, discrete="native", contractor=contractor)
    assert any(method in event.method for event in of_kind(trace, events.Narrowed))


def test_restarts(monkeypatch, tune):
    tune(first_restart=5)
    trace, _ = assert_replays(monkeypatch, open_model("fractions-10"), strategy="interval-led", discrete="native")
    assert [event.reason for event in of_kind(trace, events.Started)][:2] == ["root", "restart"]


def test_auto_with_two_strategies_in_turn(monkeypatch, tune):
    tune(head_start=0, work_of_a_step=1e3)
    trace, _ = assert_replays(monkeypatch, open_model("golomb-6"))
    roots = [event.strategy for event in of_kind(trace, events.Started) if event.parent is None]
    assert set(roots) == {"interval-led", "discrete-led"}


def test_assignments_that_are_put_aside(monkeypatch, tune):
    tune(first_patience=1, work_of_a_step=1e2)
    model = hy.Model()
    k, x = model.integer("k", 1, 3, shape=2), model.real("x", -3, 3, shape=3)
    model.add(hy.all_different(k))
    model.minimize(hy.sin(k[0] * x[0] * x[1]) + hy.cos(k[1] * x[1] * x[2]) * x[0] + x[2] * x[0])
    trace, _ = assert_replays(monkeypatch, model, strategy="discrete-led", gap=0.01)
    proposals = {event.node for event in of_kind(trace, events.Proposed)}
    resumed = [event.parent for event in of_kind(trace, events.Started) if event.reason == "resumed"]
    assert resumed
    assert set(resumed) <= proposals


@pytest.mark.parametrize("strategy", ["lockstep", "interval-led"])
def test_several_workers(monkeypatch, tune, strategy):
    tune(work_before_threads=0, work_of_a_step=2e3)
    options = {"all": True, "workers": 3, "discrete": "native", "strategy": strategy}
    trace, leaves = assert_replays(monkeypatch, open_model("queens-7"), **options)
    assert len(leaves) == 40 == len(of_kind(trace, events.Found))


def test_the_domains_at_any_step():
    trace = hy.trace(machines(1)[0], strategy="discrete-led")
    expected = [dict(domains) for event, domains in replay(trace)]
    steps = [step for step, event in enumerate(trace) if event.node is not None]
    for step in Random(0).sample(steps, 30):
        assert trace.domains(step) == expected[step]
    assert trace.domains() == expected[steps[-1]]
