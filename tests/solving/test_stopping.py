"""The time limit and Ctrl-C, in every phase. The clocks here count looks, so nothing is timed."""

import gc
import math
import signal
import threading
from functools import partial

import numpy as np
import pytest

import hybrid as hy
from hybrid import _kernel
from hybrid.base import checkpoint, collector, plugins
from hybrid.base.checkpoint import OutOfTimeError, interruptible, watching
from hybrid.base.clock import Clock
from hybrid.compile.compiler import Compiled
from hybrid.events import Finished, Found, Omitted
from hybrid.interfaces.lp import LpStatus
from hybrid.interfaces.options import Options
from hybrid.model.expression import Expr
from hybrid.model.model import set_start
from hybrid.paving.paving import refine, start
from hybrid.paving.settings import Settings
from hybrid.search.kernel_tree import KernelTree
from hybrid.solving import attempt
from hybrid.solving.solver import run
from hybrid.tracing.recording import Recording
from support.large_models import chain
from support.mixed_models import assert_bounds, ctrl_c_as_in_a_terminal, machines, scattered_points


class CountingClock(Clock):
    """Far overdue from one of the checkpoints' looks on. To reach into the search, reading it is a checkpoint too."""

    def __init__(self, most=math.inf):
        super().__init__()
        self.looks, self.most = 0, most

    @property
    def overdue(self):
        self.looks += 1
        return 10.0 if self.looks > self.most else -10.0

    @property
    def remaining(self):
        checkpoint.checkpoint()
        return 0.0 if self.looks > self.most else math.inf


@pytest.fixture
def _every_checkpoint_looks(monkeypatch):
    monkeypatch.setattr(checkpoint, "_ALWAYS_PASSED", 0)
    monkeypatch.setattr(checkpoint, "_STEPS_BETWEEN_LOOKS", 1)


def cut_points(work, count=10):
    """Clocks that run out at looks all over the work, and more densely near its end."""
    work(whole := CountingClock())
    spread = {whole.looks * k // count for k in range(count)} | {whole.looks - k * k for k in range(1, count)}
    return [CountingClock(most) for most in sorted(spread) if most >= 0]


@pytest.mark.usefixtures("_every_checkpoint_looks")
class TestAtAnyCheckpoint:
    @pytest.mark.parametrize("strategy", ["auto", "lockstep", "discrete-led"])
    def test_a_solve_keeps_its_solutions_and_a_true_bound(self, strategy):
        model, optimum = scattered_points(3), 8 - 4 * math.sqrt(3)
        model.add(hy.all_different(p := model.integer("q", 0, 2, shape=2)), model["p"][0, 0] <= p[0])

        def traced(clock):
            return Recording(clock, 1000).run(model, Options(strategy=strategy, gap=0.3), compares=False)

        statuses = set()
        for clock in cut_points(traced):
            trace = traced(clock)
            result, found = trace.result, [event.objective for event in trace if isinstance(event, Found)]
            statuses.add(result.status)
            assert result.stopped == (None if result.status == "optimal" else "time limit")
            assert result.objective == (found[-1] if found else None)
            assert not any(hy.check(model, solution.values) for solution in result.solutions)
            assert_bounds(model, result.bound, optimum)
        assert "infeasible" not in statuses
        assert {"unknown", "feasible"} <= statuses

    def test_a_list_of_roots_is_not_called_complete_too_soon(self):
        model = hy.Model()
        x, i = model.real("x", -3, 3), model.integer("i", 1, 2)
        model.add((x - i) ** 2 * (x + 1) == 0)
        solve = partial(run, model, Options(all=True, strategy="lockstep", discrete="native", precision=1e-3))
        for clock in cut_points(solve):
            result = solve(clock)
            assert result.status in ("unknown", "feasible") or len(result.solutions) == 4

    @pytest.mark.parametrize("workers", [1, 2])
    def test_what_a_broken_step_claimed_is_dropped(self, monkeypatch, workers):
        def half_a_step(tree, _):
            tree.bound, tree.is_exhausted = math.inf, True
            raise OutOfTimeError
            yield

        monkeypatch.setattr(KernelTree, "explore", half_a_step)
        result = hy.solve(machines(0)[0], strategy="interval-led", discrete="native", workers=workers)
        assert (result.status, result.bound) == ("unknown", None)

    def test_a_start_that_was_accepted_survives_the_set_up_of_the_search(self, monkeypatch):
        model = hy.Model()
        model.minimize(i := model.integer("i", 4, 9))
        set_start(model, {i: 4})
        clock = CountingClock()
        monkeypatch.setattr(attempt, "try_start", _then(attempt.try_start, lambda: setattr(clock, "most", 0)))
        result = run(model, Options(), clock)
        assert (result.status, result.objective, result.bound, result.nodes) == ("feasible", 4, None, 0)

    def test_a_paving_still_holds_every_solution_and_only_those_inside(self):
        model = hy.Model()
        x = model.real("x", 0, 4)
        model.add(x >= 1)
        first, settings = hy.pave(model), Settings()
        for work in (partial(start, model, settings), partial(refine, first, [x <= 2], settings)):
            length = work(Clock()).volume[0]
            for clock in cut_points(work, 8):
                paving = work(clock)
                assert paving.volume[0] <= length <= paving.volume[1]
                assert paving.stopped == "time limit"

    def test_a_trace_of_an_unprepared_model_is_saved_and_replayed(self, tmp_path):
        Recording(CountingClock(0), 1000).run(chain(5), Options()).save(tmp_path / "trace.json")
        trace = hy.Trace.load(tmp_path / "trace.json")
        assert list(map(type, trace)) == [Omitted, Finished]
        assert "before its model was prepared" in str(trace)
        trace.report(tmp_path / "trace.html")

    def test_a_listener_is_not_cut_short(self):
        model, ended = chain(5), []
        hy.solve(model, time_limit=0, listener=lambda event: ended.append(checkpoint.has_expired()))
        assert ended == [False, False]

    @pytest.mark.parametrize(
        "make",
        [
            lambda x: hy.cumulative(x, [2] * 100, [1] * 100, 3),
            lambda x: hy.no_overlap(x, [2] * 100),
            lambda x: hy.all_different(x),
            lambda x: hy.k_diff(x, 5),
            lambda x: hy.soft_all_different(x, "pairs"),
            lambda x: hy.circuit(x),
            lambda x: hy.path(x, 0, 1),
            lambda x: hy.symmetric_all_different(x),
            lambda x: hy.global_cardinality(x, dict.fromkeys(range(100), 1)),
            lambda x: hy.table(x, np.arange(10_000).reshape(100, 100)),
            lambda x: hy.automaton(x, [(a, b, (a + b) % 20) for a in range(20) for b in range(20)], 0, [0]),
        ],
    )
    def test_a_decomposition_is_given_up_early(self, monkeypatch, make):
        constraint, parts = make(hy.Model().integer("x", 0, 99, shape=100)), []
        monkeypatch.setattr(Expr, "__post_init__", _then(Expr.__post_init__, lambda: parts.append(None)))
        with pytest.raises(OutOfTimeError), watching(CountingClock(1)):
            constraint.decompose()
        assert len(parts) < 1000


def _then(function, afterwards):
    return lambda *args: (function(*args), afterwards())[0]


def test_the_kernel_leaves_a_long_call_when_the_clock_expires():
    model = hy.Model()
    x = model.real("x", 0, 1e9, shape=30)
    model.add(hy.sin(x).sum() + hy.cos(x).sum() >= 43)  # no search refutes it, though 30 * sqrt(2) is less
    system = Compiled(model.variables, model.constraints, 0).system
    search = _kernel.Search(system, _kernel.Contractor(system), 1e-9, 1e7, 1)
    with watching(Clock(0)):
        assert search.run(1e9, math.inf, math.inf) == _kernel.Stop.PAUSED
    assert search.nodes > 0


def test_highs_is_stopped_by_a_clock_that_it_was_not_told_of():
    size, random = 4000, np.random.default_rng(0)
    lp = plugins.load("lp", "highs")(size, 0)
    lp.set_costs(random.uniform(1, 2, size))
    lp.set_bounds(np.tile([0.0, 10.0], (size, 1)))
    columns = (np.arange(size)[:, None] + random.integers(1, size // 8, (size, 8)).cumsum(axis=1)) % size
    starts, sides = np.arange(size, dtype=np.int32) * 8, np.tile([1.0, np.inf], (size, 1))
    lp.change_rows(starts[:0], sides, starts, columns.ravel().astype(np.int32), random.uniform(1, 9, 8 * size))
    with watching(Clock(0), grace=math.inf):
        assert lp.solve(math.inf).status is LpStatus.FAILED


def test_a_call_that_does_not_heed_its_stop_is_left_behind():
    release, stops = threading.Event(), []
    with pytest.raises(OutOfTimeError), watching(CountingClock(-1)):
        interruptible(release.wait, lambda: stops.append(None))
    release.set()
    assert stops


def test_a_call_aside_gives_its_value_or_its_error():
    with watching(Clock()):
        assert interruptible(lambda: 7) == 7
        with pytest.raises(ZeroDivisionError):
            interruptible(lambda: 1 / 0)


def test_on_a_large_heap_full_collections_wait_until_the_end(monkeypatch):
    monkeypatch.setattr(collector, "_LARGE_HEAP", 0)
    before, callbacks = gc.get_threshold(), list(gc.callbacks)
    with collector.postponing_collection():
        gc.collect(1)
        assert gc.get_threshold()[2] > 10**9
    assert (gc.get_threshold(), gc.callbacks) == (before, callbacks)


def test_the_library_leaves_sigterm_alone():
    handlers = []
    with ctrl_c_as_in_a_terminal():
        hy.solve(chain(3), listener=lambda _: handlers.append(signal.getsignal(signal.SIGTERM)))
    assert set(handlers) == {signal.getsignal(signal.SIGTERM)}
