from functools import partial

import pytest

import hybrid as hy

PATIENCE = 60  # seconds; far more than any of these solves needs


@pytest.fixture(params=["lockstep", "interval-led"])
def strategy(request):
    return request.param


@pytest.fixture(params=["cpsat", "native"])
def discrete(request):
    return request.param


@pytest.fixture
def solve(strategy):
    """`hy.solve` under each strategy, with a limit in case it hangs."""
    return partial(hy.solve, strategy=strategy, time_limit=PATIENCE)
