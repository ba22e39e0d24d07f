"""A peer is an outside solver that takes a whole model. It is found by name, under the entry points `hybrid.peers`."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from ..interfaces.options import Options
from ..model.model import Model


class UnsupportedError(Exception):
    """The peer cannot express this model, or cannot answer this question. The message names what it lacks."""


@dataclass(frozen=True)
class PeerAnswer:
    """What the peer claims, in the words of our statuses. Nothing here has been checked."""

    status: str
    seconds: float  # from being handed the model to the answer, less the time spent importing libraries
    objective: float | None = None
    bound: float | None = None
    solutions: list[dict[str, Any]] = field(default_factory=list)  # as `Solution.values`; the best first
    nodes: int | None = None


class Peer(Protocol):
    name: ClassVar[str]

    def version(self) -> str:
        """Raises InputError, with what to install, if the solver is not there."""

    def solve(self, model: Model, options: Options) -> PeerAnswer:
        """Honours `all`, `time_limit`, `gap`, `abs_gap`, `precision`, `workers` and `seed` as far as it can."""
