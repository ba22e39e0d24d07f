"""Several workers give the answers of one, and stop cleanly."""

import signal
import threading
from itertools import count

import pytest

import hybrid as hy
from hybrid.base.clock import Clock
from hybrid.heuristics.schedule import COSTLY_HEURISTICS, Schedule
from hybrid.interfaces.options import STRATEGIES, Options
from hybrid.parallel.pool import Pool
from hybrid.solving.solver import run
from support.library import OPTIMA, assert_optimum, build, solve
from support.mixed_models import assert_solves, ctrl_c_as_in_a_terminal, machines, scattered_points
from support.solver_setups import listed

TREES = ["auto", "lockstep", "interval-led"]
each_team = pytest.mark.parametrize("workers", [2, 3])


def searching_threads():
    return [thread for thread in threading.enumerate() if thread.name == "hybrid-search"]


@pytest.fixture(autouse=True)
def handovers(monkeypatch, tune):
    """Lists each time a thread takes nodes from another. Small steps make even small searches share."""
    taken, take = [], Pool.take
    tune(work_before_threads=0, work_of_a_step=2000)
    monkeypatch.setattr(Pool, "take", lambda pool, most: taken.append(most) or take(pool, most))
    yield taken
    assert not searching_threads()


@each_team
@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("name", ["queens-7", "mixed-sin-4"])
def test_the_solutions_are_those_of_one_worker(handovers, name, strategy, workers):
    alone = solve(name, all=True, discrete="native")
    result = solve(name, all=True, strategy=strategy, discrete="native", workers=workers)
    assert result.status == "complete"
    assert listed(result) == [pytest.approx(solution, abs=1e-7) for solution in listed(alone)]
    assert handovers or strategy == "discrete-led"


@each_team
@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_optima_are_those_of_brute_force(handovers, strategy, workers):
    """With fewer jobs, a tree ends before it has nodes to spare."""
    for seed in range(3 * workers, 3 * workers + 3):
        model, optimum = machines(seed, size=4 if strategy == "discrete-led" else 6)
        assert_solves(model, hy.solve(model, strategy=strategy, workers=workers, time_limit=60), optimum)
    assert handovers or strategy == "discrete-led"


@each_team
def test_auto_races_two_strategies(workers):
    result = solve("golomb-8", workers=workers)
    assert_optimum("golomb-8", result, OPTIMA["golomb-8"])
    assert result.reason.endswith(f"discrete-led got a thread; {result.strategy} ended first")


def test_independent_parts_each_have_a_team():
    model = hy.Model()
    for name in "pq":
        model.add(hy.all_different(model.integer(name, 1, 4, shape=4)))
    result = hy.solve(model, all=True, strategy="lockstep", discrete="native", workers=2, time_limit=60)
    assert (result.status, len(result.solutions), len(set(listed(result)))) == ("complete", 24**2, 24**2)


@pytest.mark.parametrize("strategy", TREES)
def test_the_bound_holds_whenever_the_search_stops(strategy):
    events, options = [], Options(strategy=strategy, workers=3, discrete="native")
    result = run(build("golomb-12"), options, Clock(0.5), events.append)
    assert result.stopped == "time limit"
    bounds = [result.bound, *(event.bound for event in events)]
    assert all(bound is None or bound <= 85 for bound in bounds)  # the shortest ruler with 12 marks


@pytest.fixture
def on_a_thread(monkeypatch):
    """Arranges for an action to happen once, on a thread that has just taken nodes over."""

    def arrange(action):
        calls, take = count(), Pool.take

        def take_and_act(pool, most):
            if not next(calls):
                assert threading.current_thread() in searching_threads()
                action()
            return take(pool, most)

        monkeypatch.setattr(Pool, "take", take_and_act)

    return arrange


@pytest.mark.parametrize("strategy", ["lockstep", "interval-led"])
def test_ctrl_c_gives_the_answer_so_far(on_a_thread, strategy):
    on_a_thread(lambda: signal.raise_signal(signal.SIGINT))
    with ctrl_c_as_in_a_terminal():
        result = hy.solve(scattered_points(9), strategy=strategy, workers=2, time_limit=60)
    assert result.stopped == "interrupted"
    assert result.bound >= 1 / 4  # what the 3 by 3 grid reaches


@pytest.mark.parametrize("strategy", TREES)
def test_an_exception_on_a_thread_reaches_the_caller(on_a_thread, strategy):
    """Under `auto` it passes through the team's thread too, and stops CP-SAT on another."""
    on_a_thread(lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solve("golomb-12", strategy=strategy, workers=3)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_one_worker_with_one_seed_repeats_exactly(strategy):
    def history():
        result = hy.solve(machines(0)[0], strategy=strategy, seed=5, time_limit=60)
        costs = {name: (s.calls, s.narrowings, s.refutations, s.work) for name, s in result.backends.items()}
        return listed(result), result.bound, result.nodes, result.splits, costs

    assert history() == history()


def test_a_scout_runs_the_costly_heuristics_while_the_first_tree_is_at_its_root(monkeypatch, tune):
    tune(work_before_costly_heuristics=0, least_turn=1, work_before_threads=1e18)
    turns, give_turn = [], Schedule._give_turn

    def spy(schedule, entry, *rest):
        if type(entry.heuristic) in COSTLY_HEURISTICS:
            turns.append(threading.current_thread().name)
        return give_turn(schedule, entry, *rest)

    monkeypatch.setattr(Schedule, "_give_turn", spy)
    result = solve("reactor-reload-5", strategy="interval-led", discrete="native", workers=2)
    assert set(turns) == {"hybrid-search"}
    assert_optimum("reactor-reload-5", result, solve("reactor-reload-5").objective, 2e-4)
