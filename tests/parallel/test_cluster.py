"""One search on a real Dask cluster, with two worker processes on loopback."""

import os
import signal
import subprocess
import sys

import pytest

import hybrid as hy
from hybrid.adapters.dask_cluster import connect
from hybrid.events import Found, Omitted
from hybrid.parallel.cluster import ClusterSearch
from support.library import OPTIMA, assert_optimum, build, solve
from support.mixed_models import assert_solves, machines
from support.solver_setups import listed

each_tree = pytest.mark.parametrize("strategy", ["auto", "lockstep"])


@pytest.fixture(scope="module")
def client():
    with connect("local", 2) as connected:
        yield connected


@pytest.fixture
def scheduler(client):
    return client.scheduler.address


@pytest.fixture
def replies(monkeypatch, tune):
    """Lists the slices that came back. The client hands its nodes out at once, so that small searches travel too."""
    collected, collect = [], ClusterSearch._collect
    tune(work_before_cluster=1000, work_of_a_step=1000)
    monkeypatch.setattr(ClusterSearch, "_collect", lambda search, done: collected.append(0) or collect(search, done))
    return collected


@each_tree
@pytest.mark.parametrize("name", ["queens-7", "mixed-sin-4"])
def test_the_solutions_are_those_of_one_process(scheduler, replies, name, strategy):
    result = solve(name, all=True, strategy=strategy, discrete="native", scheduler=scheduler)
    alone = solve(name, all=True, discrete="native")
    assert result.status == "complete"
    assert listed(result) == [pytest.approx(solution, abs=1e-7) for solution in listed(alone)]
    assert replies


@each_tree
def test_the_optima_are_those_of_brute_force(scheduler, replies, strategy):
    for seed in range(4):
        model, optimum = machines(seed, size=5)
        result = hy.solve(model, strategy=strategy, discrete="native", scheduler=scheduler, time_limit=60)
        assert_solves(model, result, optimum)
    assert replies


def test_a_trace_ends_where_the_cluster_takes_over(scheduler, replies):
    trace = hy.trace(build("golomb-6"), discrete="native", scheduler=scheduler)
    assert replies
    assert "whose workers tell no steps" in str(next(event for event in trace if isinstance(event, Omitted)))
    assert [event.objective for event in trace if isinstance(event, Found)][-1] == trace.result.objective == 17


def test_an_integer_optimum(scheduler, replies):
    result = solve("golomb-8", scheduler=scheduler)
    assert_optimum("golomb-8", result, OPTIMA["golomb-8"])
    assert (result.strategy, result.reason) == ("interval-led", "its tree can be shared on a cluster")
    assert replies


@pytest.mark.usefixtures("replies")
def test_the_bound_holds_at_the_time_limit(scheduler):
    result = hy.solve(build("golomb-12"), discrete="native", scheduler=scheduler, time_limit=0.7)
    assert result.stopped == "time limit"
    assert result.bound <= 85  # the shortest ruler with 12 marks


def test_discrete_led_is_refused():
    with pytest.raises(hy.InputError, match="no tree to share"):
        hy.solve(hy.Model(), strategy="discrete-led", scheduler="local")


def test_a_worker_killed_midway_loses_and_repeats_nothing(client, scheduler, monkeypatch):
    processes, submit, killed = client.run(os.getpid), ClusterSearch._submit, []

    def submit_and_kill(search):
        submit(search)
        if killed or search.component.store.count < 1000:
            return
        # A stopped process finishes nothing, so the slices that it then holds are certain to die with it.
        for address, process in processes.items():
            os.kill(process, signal.SIGSTOP)
            holds_slices = bool(client.processing()[address])
            os.kill(process, signal.SIGKILL if holds_slices else signal.SIGCONT)
            if holds_slices:
                killed.append((process, search.component.store.count))
                return

    monkeypatch.setattr(ClusterSearch, "_submit", submit_and_kill)
    result = solve("queens-12", all=True, discrete="native", scheduler=scheduler)
    ((process, found_before),) = killed
    assert 1000 <= found_before < 14_200
    assert process not in client.run(os.getpid).values()
    assert (result.status, len(result.solutions), len(set(listed(result)))) == ("complete", 14_200, 14_200)


def test_a_script_without_a_main_guard_outlives_its_workers_and_its_scheduler(tmp_path):
    (script := tmp_path / "script.py").write_text(UNGUARDED)
    outcome = subprocess.run(
        [sys.executable, "-Walways::UserWarning", script], capture_output=True, text=True, timeout=120
    )
    assert outcome.stdout.splitlines() == ["started", "complete 724 724", "optimal 34.0"], outcome.stderr
    assert outcome.stderr.count("the cluster has no worker, so this process searches alone until one joins") == 1
    assert outcome.stderr.count("the cluster's scheduler was lost, so this process searches alone") == 1
    assert "Traceback" not in outcome.stderr


UNGUARDED = """
import hybrid as hy
from hybrid.adapters.dask_cluster import connect
from hybrid.interfaces.tuning import Tuning
from hybrid.parallel import cluster
from hybrid.solving import solver

print("started")
solver.Tuning = lambda: Tuning(work_before_cluster=1000, work_of_a_step=1000)
submit = cluster.ClusterSearch._submit


def solve(name, fault, **options):
    def submit_and_fail(search):
        submit(search)
        if search._remote_work or not options:
            cluster.ClusterSearch._submit = submit
            fault()

    cluster.ClusterSearch._submit = submit_and_fail
    return hy.solve(hy.read(name), discrete="native", scheduler=client.scheduler.address, **options)


def retire():
    client.cluster.scale(0)


with connect("local", 1) as client:
    found = solve("queens-10", retire, all=True)
    print(found.status, len(found.solutions), len({tuple(s.values.values()) for s in found.solutions}))
    client.cluster.scale(1)
    client.wait_for_workers(1)
    best = solve("golomb-8", client.cluster.close)
    print(best.status, float(best.objective))
"""
