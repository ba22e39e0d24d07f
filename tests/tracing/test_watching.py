"""The listener, the stepper, the cap and the sentences, as a student meets them."""

import gc
import subprocess
import sys
import threading
import time

import pytest

import hybrid as hy
from hybrid import events
from hybrid.exchange.fixpoint import Side
from hybrid.formats.opening import open_model
from support.commands import hybrid
from support.traces import of_kind, queens_and_roots


def relay():
    model = hy.Model("relay")
    a, b, c, y = model.integer("a", 1, 3), model.integer("b", 1, 3), model.integer("c", 1, 3), model.real("y", 0, 2)
    model.add(hy.all_different([a, b, c]), name="apart")
    model.add(hy.sqrt(a) <= 1.5, hy.sqrt(b) <= 1.5, name="small")
    model.add(2 * y == c, name="half")
    return model


def solver_threads():
    return [thread for thread in threading.enumerate() if thread.name.startswith("hybrid-")]


def test_the_sentences_of_a_cooperation():
    lines = str(hy.trace(relay(), strategy="lockstep", slack=0)).splitlines()
    assert lines[:10] == [
        "The search starts from the declared domains, under lockstep.",
        "The contractor is asked what it can deduce (call 1).",
        'Using "small", the contractor (HC4) narrows a from {1..3} to {1..2}.',
        'Using "small", the contractor (HC4) narrows b from {1..3} to {1..2}.',
        'Using "half", the contractor (HC4) narrows y from [0, 2] to [0.5, 1.5].',
        "CP-SAT is told a in {1..2}, b in {1..2} (call 1).",
        'In call 1, on "apart", CP-SAT narrows c from {1..3} to 3.',
        "The contractor is told c = 3 (call 2).",
        'Using "half", the contractor (HC4) narrows y from [0.5, 1.5] to 1.5.',
        lines[9],
    ]
    assert lines[-1].startswith("The answer is feasible, after ")


def test_constraints_that_share_a_name_are_told_apart():
    narrowed = of_kind(hy.trace(relay(), strategy="interval-led"), events.Narrowed)
    blamed = {
        name: [statement.number for statement in event.constraints]
        for event in narrowed[::-1]
        for name in event.changes
    }
    assert (blamed["a"], blamed["b"], blamed["y"]) == ([1], [2], [3])


def test_a_constraint_that_presolve_substitutes_is_still_named():
    model = hy.Model()
    x, cost = model.real("x", 1, 4), model.real("cost", 0, 9)
    model.add(cost == x**2, name="price")
    model.minimize(cost)
    first = next(event for event in of_kind(hy.trace(model), events.Narrowed) if "x" in event.changes)
    assert "price" in [statement.name for statement in first.constraints]


def test_neither_side_gets_there_alone():
    model = relay()
    reached = hy.trace(model, slack=0).fixpoints
    assert [reached[side]["c"].values for side in ("continuous", "discrete", "together")] == [[1, 2, 3]] * 2 + [[3]]
    model.add(model["y"] <= 1)
    assert [domains is None for domains in hy.trace(model).fixpoints.values()] == [False, False, True]


def test_the_listener_and_the_stepper_hear_what_the_trace_holds():
    heard, options = [], {"all": True, "precision": 0.01, "discrete": "native"}
    hy.solve(queens_and_roots(4), listener=heard.append, **options)
    stepper = hy.steps(queens_and_roots(4), **options)
    assert list(map(str, heard)) == list(map(str, stepper)) == list(map(str, hy.trace(queens_and_roots(4), **options)))
    assert stepper.trace.result.status == "complete"
    assert not solver_threads()


def test_the_stepper_pauses_the_solver_and_its_clock(monkeypatch):
    sides, original = set(), Side.tell
    monkeypatch.setattr(Side, "tell", lambda side, *args: sides.add(side) or original(side, *args))
    with hy.steps(relay(), strategy="lockstep", time_limit=600) as stepper:
        assert not solver_threads()
        next(event for event in stepper if isinstance(event, events.Told) and event.backend == "cpsat")
        clock = stepper._solve.recording.recorder.clock
        remaining = clock.remaining
        time.sleep(0.1)
        assert {side.backend.name: side.stats.calls for side in sides} == {"native": 1, "cpsat": 0}
        assert clock.remaining == remaining
        assert stepper.domains["c"].values == [1, 2, 3]
        next(stepper)
        assert stepper.domains["c"].values == [3]
    assert stepper.trace.is_cut
    assert list(stepper) == []


@pytest.mark.parametrize("workers", [1, 2])
def test_a_dropped_stepper_ends_its_solve(workers):
    stepper = hy.steps(open_model("queens-20"), all=True, discrete="native", workers=workers)
    for _ in range(300):
        next(stepper)
    assert solver_threads()
    del stepper
    gc.collect()
    assert not solver_threads()


def test_python_exits_with_a_stepper_open():
    script = "import hybrid as hy; m = hy.Model(); m.real('x', 0, 1); steps = hy.steps(m); print(next(steps))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("The search starts")


def test_errors_reach_the_caller():
    model = relay()
    model.minimize(model["y"])
    with pytest.raises(hy.InputError, match="has an objective"):
        next(hy.steps(model, all=True))
    with pytest.raises(hy.InputError, match="max_events must be"):
        hy.trace(model, max_events=0)
    with pytest.raises(TypeError, match="listener must be a function"):
        hy.solve(model, listener=[])
    with pytest.raises(ZeroDivisionError):
        hy.solve(model, listener=lambda event: 1 / 0)
    with pytest.raises(LookupError, match="has not started"):
        _ = hy.steps(model).domains


@pytest.mark.parametrize("strategy", ["lockstep", "interval-led", "discrete-led"])
def test_the_cap_cuts_the_trace_and_not_the_search(strategy):
    model, options = open_model("golomb-5"), {"strategy": strategy, "discrete": "native"}
    whole, cut = hy.trace(model, **options), hy.trace(model, max_events=20, **options)
    assert (whole.is_cut, cut.is_cut) == (False, True)
    assert list(map(str, cut[:20])) == list(map(str, whole[:20]))
    assert str(cut[20]) == "The trace is cut here: it has reached its cap of 20 events. The search goes on."
    assert {type(event) for event in cut[21:]} <= {events.Found, events.Bounded, events.Finished}
    assert [e.objective for e in of_kind(cut, events.Found)] == [e.objective for e in of_kind(whole, events.Found)]
    assert (cut.result.objective, cut.result.nodes) == (11, whole.result.nodes)


def test_the_command_tells_its_first_events_and_the_end():
    told = hybrid("solve", "queens-6", "--all", "--discrete", "native", "--trace", "--max-events", 30, "--json")
    lines = [line for line in told.err.splitlines() if " s: " not in line]
    assert len(told.json["solutions"]) == 4
    assert len(lines) == 32
    assert any(line.startswith("  Branch ") for line in lines)
    assert lines[30].startswith("The trace is cut here")
    assert lines[31].startswith("The answer is complete, with 4 solutions")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--max-events", 5], "needs --trace"),
        (["--trace", "--max-events", 0], "at least 1"),
        (["--report", "."], "is a folder"),
        (["--report", "same", "--save-trace", "same"], "named twice"),
    ],
)
def test_the_command_refuses_before_it_solves(flags, message):
    refused = hybrid("solve", "queens-6", *flags)
    assert (refused.code, refused.out) == (2, "")
    assert message in refused.err
