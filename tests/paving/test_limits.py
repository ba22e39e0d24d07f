"""A paving that is stopped early is coarser, and still true."""

import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import hybrid as hy
from hybrid.base.clock import Clock
from hybrid.paving.paving import start
from hybrid.paving.settings import Settings
from support.library import build
from support.pavings import PARABOLA_DISC_AREA, assert_truthful, in_parabola_disc


def assert_valid(paving, stopped):
    assert paving.stopped == stopped
    assert paving.volume[0] <= PARABOLA_DISC_AREA <= paving.volume[1]
    assert_truthful(paving, in_parabola_disc, boxes=10)


@pytest.mark.parametrize("most", [1, 2, 3, 7, 100, 5000])
def test_the_limit_on_boxes(most):
    paving = hy.pave(build("parabola-disc"), 0, max_boxes=most)
    assert len(paving.inner) + len(paving.boundary) == most
    assert_valid(paving, "box limit")


def test_a_stopped_paving_is_fine_all_over():
    lower, upper = hy.pave(build("parabola-disc"), 0, max_boxes=5000).volume
    assert upper - lower < 0.1


def test_the_limit_on_memory():
    paving = hy.pave(build("parabola-disc"), 1e-9, memory_limit=0.5)
    assert 450_000 < paving.inner.nbytes + paving.boundary.nbytes <= 500_000
    assert_valid(paving, "memory limit")


@pytest.mark.parametrize("seconds", [0, 0.05])
def test_the_time_limit(seconds):
    assert_valid(hy.pave(build("parabola-disc"), 1e-12, time_limit=seconds), "time limit")


@pytest.mark.skipif(threading.current_thread() is not threading.main_thread(), reason="signals need the main thread")
def test_ctrl_c():
    paving = start(
        build("parabola-disc"), Settings(precision=1e-12), Clock(), lambda *_: signal.raise_signal(signal.SIGINT)
    )
    assert len(paving.inner)
    assert_valid(paving, "interrupted")


def test_a_run_repeats_exactly():
    first, second = (hy.pave(build("beam-holes"), 0.2) for _ in range(2))
    assert np.array_equal(first.inner, second.inner)
    assert np.array_equal(first.boundary, second.boundary)


@pytest.mark.parametrize(
    "option",
    [
        {"precision": -1},
        {"precision": float("nan")},
        {"precision": "fine"},
        {"time_limit": -1},
        {"max_boxes": 0},
        {"max_boxes": 2.5},
        {"memory_limit": -1},
        {"elimination": "no"},
        {"contractor": "best"},
    ],
    ids=str,
)
def test_a_wrong_option_is_named(option):
    with pytest.raises(hy.InputError, match=f"^{next(iter(option))} "):
        hy.pave(build("parabola-disc"), **option)


def test_what_is_not_a_model_with_variables():
    with pytest.raises(TypeError, match=r"hybrid\.read"):
        hy.pave("region.rp")
    with pytest.raises(hy.InputError, match="no variable"):
        hy.pave(hy.Model())


@pytest.mark.slow
def test_a_million_boxes_fit_in_500_mb():
    script = Path(__file__).parents[2] / "benchmarks" / "paving.py"
    line = subprocess.check_output([sys.executable, script, "--one", "beam-holes", "0.013"], text=True)
    boxes, _, _, peak = map(float, line.split())
    assert boxes > 10**6
    assert peak < 500
