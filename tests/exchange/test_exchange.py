"""The exchange, watched through back-ends that record what they are told."""

import math
from itertools import pairwise

import pytest

import hybrid as hy
from hybrid.adapters.cpsat import CpSat
from hybrid.events import Bounded, Found, Narrowed
from hybrid.exchange.native import NativeContractor
from hybrid.interfaces.domain import Domain
from hybrid.model.walk import variables_of

STRATEGIES = ["lockstep", "interval-led"]


def relay(sides=("discrete", "continuous")):
    """Arithmetic puts a and b in {1, 2} and c at 3; all-different then leaves 4 for d; arithmetic then makes y 2."""
    model = hy.Model()
    a, b, c, d = (model.integer(name, 1, 4) for name in "abcd")
    x, y = model.real("x", 0, 5), model.real("y", 0, 10)
    if "discrete" in sides:
        model.add(hy.all_different(a, b, c, d))
    if "continuous" in sides:
        model.add(hy.exp(a) <= 8, hy.exp(b) <= 8, hy.cos(c) <= x - 5.7, y**2 == d)
    return model


def queens_on_a_slope(n=6):
    """The discrete side has `row`. The continuous side has `row[0]` and the reals, whose roots need a search."""
    model = hy.Model()
    row, x = model.integer("row", 1, n, shape=n), model.real("x", -3, 3)
    model.add(hy.all_different(row), hy.all_different(row + range(n)), hy.all_different(row - range(n)))
    model.add(x**3 - 4 * x == row[0] / 4)
    return model


def bounds(domains):
    return [(domain.lo, domain.hi) for domain in domains]


def events_of(model, **options):
    events = []
    return hy.solve(model, time_limit=60, listener=events.append, **options), events


class Call:
    def __init__(self, backend, changes, held):
        self.backend, self.changes, self.held, self.answer = backend, dict(changes), dict(held), None


@pytest.fixture
def calls(monkeypatch):
    """Each call to either back-end, with the domains that it held by then: those of its own variables."""
    log = []
    for backend in (CpSat, NativeContractor):

        def start(self, part, *args, original=backend.__init__):
            original(self, part, *args)
            own = set(variables_of(*part.constraints))
            self.held = {k: Domain.of(variable) for k, variable in enumerate(part.variables) if variable in own}

        def narrow(self, changes, seconds, original=backend.narrow):
            log.append(call := Call(self.name, changes, self.held))
            call.answer = original(self, changes, seconds)
            self.held.update({**changes, **(call.answer or {})})
            return call.answer

        monkeypatch.setattr(backend, "__init__", start)
        monkeypatch.setattr(backend, "narrow", narrow)
    return log


def test_together_they_reach_domains_that_neither_reaches_alone(calls):
    discrete = list(hy.propagate(relay(["discrete"])).values())
    continuous = list(hy.propagate(relay(["continuous"])).values())
    assert [call.backend for call in calls] == ["cpsat", "native"]
    assert bounds(discrete) == [(1, 4)] * 4 + [(0, 5), (0, 10)]
    assert bounds(continuous[:4]) == [(1, 2), (1, 2), (3, 3), (1, 4)]
    assert bounds(continuous[5:]) == [(1, 2)]
    joint = list(hy.propagate(relay()).values())
    assert bounds(joint[:4]) == [(1, 2), (1, 2), (3, 3), (4, 4)]
    assert bounds(joint[5:]) == [(2, 2)]


@pytest.mark.parametrize("discrete", ["cpsat", "native"])
def test_together_they_refute_what_neither_refutes_alone(discrete):
    def propagated(constraints):
        model = hy.Model()
        model.add(constraints(model.integer("p", 1, 5, shape=3)))
        return hy.propagate(model, discrete=discrete)

    assert bounds(propagated(lambda p: hy.exp(p) <= 8)["p"]) == [(1, 2)] * 3
    assert bounds(propagated(hy.all_different)["p"]) == [(1, 5)] * 3
    assert propagated(lambda p: [hy.exp(p) <= 8, hy.all_different(p)]).is_empty


def test_holes_travel_too():
    model = hy.Model()
    i, j, x = model.integer("i", 1, 5), model.integer("j", 1, 5), model.real("x", 2.5, 3.5)
    model.add(hy.all_different(i, j), x == j)
    assert hy.propagate(model)[i].values == [1, 2, 4, 5]


def test_only_changed_domains_travel(calls):
    result = hy.solve(queens_on_a_slope(), all=True, strategy="lockstep", time_limit=60)
    assert (result.status, len(result.solutions)) == ("complete", 4 * 3)
    assert {call.backend for call in calls if call.changes} == {"cpsat", "native"}
    for call in calls:
        assert call.changes.keys() <= call.held.keys()
        assert all(domain != call.held[k] for k, domain in call.changes.items())
        assert all(domain != (call.held | call.changes)[k] for k, domain in (call.answer or {}).items())


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_cpsat_is_called_again_only_when_one_of_its_domains_changed(calls, strategy):
    result = hy.solve(queens_on_a_slope(), all=True, strategy=strategy, time_limit=60)
    own = [call for call in calls if call.backend == "cpsat"]
    assert 0 < len(own) == result.backends["cpsat"].calls < result.nodes
    assert all(call.changes for call in own[1:])


def test_the_statistics_count_what_the_back_ends_did(calls):
    result = hy.solve(queens_on_a_slope(), all=True, strategy="lockstep", time_limit=60)
    assert set(result.backends) == {"cpsat", "native"}
    for name, stats in result.backends.items():
        answers = [call.answer for call in calls if call.backend == name]
        assert (stats.calls, stats.refutations) == (len(answers), answers.count(None))
        # The contractor may narrow a domain several times in one call, and each counts.
        changed = sum(len(answer or {}) for answer in answers)
        assert stats.narrowings >= changed > 0 if name == "native" else stats.narrowings == changed


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_a_model_of_reals_never_calls_cpsat(calls, strategy):
    model = hy.Model()
    model.add(model.real("x", -2, 2) ** 2 == 2)
    result = hy.solve(model, all=True, strategy=strategy, time_limit=60)
    assert {call.backend for call in calls} == set(result.backends) == {"native"}


def test_a_model_of_global_constraints_never_calls_the_contractor(calls):
    model = hy.Model()
    model.add(hy.all_different(model.integer("p", 1, 3, shape=3)))
    result = hy.solve(model, all=True, strategy="lockstep", time_limit=60)
    assert len(result.solutions) == math.factorial(3)
    assert {call.backend for call in calls} == set(result.backends) == {"cpsat"}


def test_ever_smaller_gains_end_the_exchange(calls):
    model = hy.Model()
    i, j = model.integer("n", 0, 10**9, shape=2)
    model.add(i < j, hy.sqrt(j) < hy.sqrt(i))  # each turn moves a bound by 1
    hy.propagate(model)
    assert 2 <= len(calls) < 100


@pytest.mark.parametrize("strategy", STRATEGIES)
class TestTrusts:
    def test_it_names_cpsat_when_the_answer_rests_on_it(self, strategy):
        model = hy.Model()
        a, b, c = model.boolean("b", shape=3)
        model.add(a != b, b != c, a != c)  # the kernel alone would have to search
        result = hy.solve(model, strategy=strategy, time_limit=60)
        assert (result.status, result.splits, result.trusts) == ("infeasible", 0, ["cpsat"])

    def test_it_is_empty_when_cpsat_was_called_and_deduced_nothing(self, strategy):
        model = hy.Model()
        i, j, x = model.integer("i", 1, 2), model.integer("j", 3, 4), model.real("x", 0, 9)
        model.add(hy.all_different(i, j), x == i + j)
        result = hy.solve(model, all=True, strategy=strategy, time_limit=60)
        assert (result.status, len(result.solutions), result.trusts) == ("complete", 4, [])
        assert result.backends["cpsat"].calls > 0

    def test_it_is_empty_under_native(self, calls, strategy):
        result = hy.solve(queens_on_a_slope(), all=True, strategy=strategy, discrete="native", time_limit=60)
        assert (result.status, len(result.solutions), result.trusts) == ("complete", 12, [])
        assert "cpsat" not in {call.backend for call in calls}

    @pytest.mark.parametrize(("lp", "name"), [("native", "simplex"), ("highs", "highs")])
    def test_the_lp_solver_only_advises(self, strategy, lp, name):
        model = hy.Model()
        x = model.real("x", 0, 1, shape=3)
        model.add(x + x[[1, 2, 0]] >= 1)
        model.minimize(x.sum())
        result = hy.solve(model, strategy=strategy, lp=lp, time_limit=60)
        assert (result.status, result.trusts) == ("optimal", [])
        assert result.backends[name].narrowings > 0


def test_events_tell_the_turns_at_the_root():
    _, events = events_of(relay(), strategy="lockstep", slack=0)
    turns = {}
    for event in events:
        if isinstance(event, Narrowed):
            turns.setdefault((event.backend, event.call), {}).update(event.changes)
    assert list(turns)[:3] == [("native", 1), ("cpsat", 1), ("native", 2)]
    first, second, third = list(turns.values())[:3]
    assert bounds(first["a"]) == [(1, 4), (1, 2)]
    assert {name: bounds(change) for name, change in second.items()} == {"d": [(1, 4), (4, 4)]}
    assert {name: bounds(change) for name, change in third.items()} == {"y": [(1, 2), (2, 2)]}


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_events_report_ever_better_solutions_and_valid_bounds(strategy):
    model = queens_on_a_slope()
    model.maximize(model["row"] @ [1, 5, 2, 7, 3, 4] + model["x"])
    result, events = events_of(model, strategy=strategy)
    objectives = [event.objective for event in events if isinstance(event, Found)]
    reports = [event for event in events if isinstance(event, Bounded)]
    assert objectives[-1] == result.objective
    assert all(earlier <= later for earlier, later in pairwise(objectives))
    assert reports
    assert all(report.bound >= result.objective for report in reports)


def test_the_solver_prints_nothing(capfd):
    model = queens_on_a_slope()
    model.minimize(model["x"])
    assert {"cpsat", "highs"} <= set(hy.solve(model, lp="highs", time_limit=60).backends)
    assert capfd.readouterr() == ("", "")
