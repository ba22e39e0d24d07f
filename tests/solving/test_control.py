"""Options, seeds, Ctrl-C and the reading of a result."""

import math
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hybrid as hy
from hybrid.compile.compiler import Compiled
from hybrid.events import Found
from support.large_models import chain
from support.mixed_models import ctrl_c_as_in_a_terminal, scattered_points


@pytest.fixture
def _ctrl_c_as_in_a_terminal():
    with ctrl_c_as_in_a_terminal():
        yield


def interrupted(model, presses=1, **options):
    """Solve, and press Ctrl-C at the first solution."""
    found = []

    def listener(event):
        if isinstance(event, Found):
            found.append(event)
            for _ in range(presses if len(found) == 1 else 0):
                signal.raise_signal(signal.SIGINT)

    return hy.solve(model, time_limit=60, listener=listener, **options), found


@pytest.mark.usefixtures("_ctrl_c_as_in_a_terminal")
class TestCtrlC:
    def test_it_returns_the_best_so_far_with_a_valid_bound(self, strategy):
        model = scattered_points(9)
        result, found = interrupted(model, strategy=strategy)
        assert (result.status, result.stopped) == ("feasible", "interrupted")
        assert result.objective == found[-1].objective
        assert result.bound is None or result.bound >= 1 / 4  # what the 3 by 3 grid reaches
        assert not hy.check(model, result.solutions[0].values)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler

    def test_it_returns_the_solutions_listed_so_far(self, strategy):
        model = hy.Model()
        model.add(hy.all_different(model.integer("p", 1, 15, shape=15)))
        result, found = interrupted(model, all=True, strategy=strategy, discrete="native")
        assert (result.status, result.stopped) == ("feasible", "interrupted")
        assert [solution.values for solution in result.solutions] == [event.values for event in found]

    def test_a_second_one_leaves_at_once(self):
        with pytest.raises(KeyboardInterrupt):
            interrupted(scattered_points(9), presses=2)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


class TestStoppingALargeModelBeforeItsSearch:
    @pytest.fixture
    def compiled(self, monkeypatch):
        """The constraints compiled so far."""
        added, add = [], Compiled._add
        monkeypatch.setattr(Compiled, "_add", lambda self, c: added.append(c) or add(self, c))
        return added

    def test_the_time_limit_does(self, compiled):
        result = hy.solve(chain(3500), time_limit=0)
        assert (result.status, result.stopped, result.bound, result.nodes) == ("unknown", "time limit", None, 0)
        assert not compiled

    @pytest.mark.usefixtures("_ctrl_c_as_in_a_terminal")
    def test_ctrl_c_does(self, compiled, monkeypatch):
        add = Compiled._add

        def press_at_the_1500th(self, constraint):
            add(self, constraint)
            if len(compiled) == 1500:
                signal.raise_signal(signal.SIGINT)

        monkeypatch.setattr(Compiled, "_add", press_at_the_1500th)
        result = hy.solve(chain(3500))
        assert (result.status, result.stopped) == ("unknown", "interrupted")
        assert len(compiled) < 1550

    def test_a_small_model_is_prepared_all_the_same(self, compiled):
        hy.solve(chain(20), time_limit=0)
        assert len(compiled) == 19


def test_the_time_limit_ends_a_search_and_leaves_a_valid_bound(solve):
    result = solve(scattered_points(9), time_limit=0.2)
    assert result.status == ("feasible" if result.solutions else "unknown")
    assert result.stopped == "time limit"
    assert result.bound is None or result.bound >= 1 / 4


def test_a_solve_runs_outside_the_main_thread():
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(hy.solve, scattered_points(2), time_limit=60).result()
    assert result.objective == pytest.approx(2, rel=1e-4)


def test_the_same_seed_gives_the_same_run(solve):
    def run_once():
        model = hy.Model()
        p, x = model.integer("p", 1, 5, shape=4), model.real("x", 0, 3, shape=4)
        model.add(hy.all_different(p), x * p >= [1, 2, 3, 2.5], p @ [1, 2, 3, 4] <= 30)
        model.minimize((x**2).sum() + hy.sin(x[0] * x[1]))
        result = solve(model, seed=7)
        assert result.status == "optimal"
        assert result.splits > 0
        counts = {name: (stats.calls, stats.narrowings, stats.refutations) for name, stats in result.backends.items()}
        return result.solutions[0].values, result.bound, result.nodes, result.splits, counts

    assert run_once() == run_once()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("time_limit", -1),
        ("time_limit", math.nan),
        ("time_limit", "10"),
        ("gap", -1e-9),
        ("gap", None),
        ("abs_gap", -1),
        ("precision", 2),
        ("slack", 1e-5),
        ("memory_limit", -1),
        ("seed", 0.5),
        ("seed", -1),
        ("workers", 0),
        ("strategy", "fastest"),
        ("contractor", "hc5"),
        ("contractor", "auto+3b"),
        ("contractor", "hc4+"),
        ("contractor", ["hc4"]),
        ("branching", "smear"),
        ("discrete", "choco"),
        ("continuous", "realpaver"),
    ],
)
def test_a_bad_option_is_refused_by_name(name, value):
    with pytest.raises(hy.InputError, match=f"^{name} must be .*not {re.escape(repr(value))}"):
        hy.solve(hy.Model(), **{name: value})


def test_all_with_an_objective_is_refused():
    with pytest.raises(hy.InputError, match="has an objective"):
        hy.solve(scattered_points(2), all=True, time_limit=60)


def test_a_path_in_place_of_a_model_is_refused_with_advice():
    with pytest.raises(TypeError, match=r"hybrid\.read"):
        hy.solve("plant.nl")


def test_a_result_is_read_by_variable_name_expression_or_array():
    model = hy.Model()
    q, x = model.integer("q", 0, 9, shape=(2, 2)), model.real("x", 0, 1)
    model.add(q == [[1, 2], [3, 4]], 4 * x == q[0, 0])
    result = hy.solve(model, time_limit=60)
    assert result[q].tolist() == result["q"].tolist() == [[1, 2], [3, 4]]
    assert (result[q[1, 0]], result["q[1,0]"], result[q.sum()]) == (3, 3, 10)
    assert isinstance(result[q.sum()], int)
    assert result[q[0] * x] == pytest.approx(np.array([0.25, 0.5]))
    with pytest.raises(hy.InputError, match="undefined"):
        result[hy.log(-x)]
    with pytest.raises(hy.InputError, match="another model"):
        result[hy.Model().real("x")]


def test_a_solved_model_can_be_extended_and_solved_again():
    model = hy.Model()
    i = model.integer("i", 0, 9)
    model.maximize(i)
    first = hy.solve(model, time_limit=60)
    model.add(i**2 <= 50)
    assert (first[i], hy.solve(model, time_limit=60)[i]) == (9, 7)


@pytest.mark.parametrize("name", ["time_limit", "gap", "seed"])
def test_an_option_beyond_the_floats_is_refused(name):
    with pytest.raises(hy.InputError, match=f"^{name} is too large"):
        hy.solve(hy.Model(), **{name: 10**400})
