"""What `auto` gives turns to, beside its tree."""

from typing import ClassVar, Protocol

from ..search.component import Component
from ..search.strategy import Strategy


class Worker(Protocol):
    """Its search shares the component's store, so it prunes with the others' incumbents, and they with its own."""

    name: ClassVar[str]

    def share(self, component: Component) -> tuple[float, str]:
        """The share of all the work that it should get on this component, below 1, and why."""

    def start(self, component: Component) -> Strategy:
        """Called at its first turn."""
