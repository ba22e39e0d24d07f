"""What the solver reports while it runs. It never prints; `hybrid.events` has the steps of a trace."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True)
class Progress:
    """The state of the search, sent about ten times a second."""

    seconds: float
    nodes: int
    open_nodes: int
    solutions: int
    objective: float | None
    bound: float | None


OnProgress: TypeAlias = Callable[[Progress], object]
