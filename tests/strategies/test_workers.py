"""A worker of `auto` is one file and one line of a list."""

import pytest

import hybrid as hy
from hybrid.strategies import auto
from support.toy_worker import SecondTree


@pytest.fixture(autouse=True)
def _with_the_toy(monkeypatch, tune):
    tune(head_start=0, work_of_a_step=1e3)
    monkeypatch.setattr(auto, "WORKERS", [*auto.WORKERS, SecondTree()])


def test_a_toy_worker_gets_its_turns_and_may_end_the_search():
    result = hy.solve(hy.read("golomb-6"), discrete="native")
    assert (result.status, result.objective) == ("optimal", 17)
    assert "two trees see more than one, so lockstep got 99% of the work" in result.reason


def test_each_worker_gets_a_thread():
    result = hy.solve(hy.read("golomb-6"), workers=3)
    assert (result.status, result.objective) == ("optimal", 17)
    assert "so lockstep got" in result.reason
    assert "so discrete-led got" in result.reason
