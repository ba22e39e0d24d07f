"""The strategies by name."""

from collections.abc import Callable

from ..parallel.team import shared
from ..search.component import Component
from ..search.strategy import Strategy
from ..search.tree_led import interval_led, lockstep
from .auto import Auto
from .discrete_led import DiscreteLed

_BY_NAME: dict[str, Callable[[Component], Strategy]] = {
    "auto": Auto,
    "lockstep": lambda component: shared(component, lockstep, component.context.options.workers),
    "interval-led": lambda component: shared(component, interval_led, component.context.options.workers),
    "discrete-led": DiscreteLed,
}


def make_strategy(component: Component) -> Strategy:
    return _BY_NAME[component.context.options.strategy](component)
