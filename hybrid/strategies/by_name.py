"""The strategies by name."""

from collections.abc import Callable

from ..parallel.team import shared
from ..search.component import Task
from ..search.strategy import Strategy
from ..search.tree_led import interval_led, lockstep
from .auto import Auto
from .discrete_led import DiscreteLed

_BY_NAME: dict[str, Callable[[Task], Strategy]] = {
    "auto": Auto,
    "lockstep": lambda task: shared(task, lockstep, task.context.options.workers),
    "interval-led": lambda task: shared(task, interval_led, task.context.options.workers),
    "discrete-led": DiscreteLed,
}


def make_strategy(task: Task) -> Strategy:
    return _BY_NAME[task.context.options.strategy](task)
