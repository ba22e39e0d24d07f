"""The node that one search is at. Every change to its domains goes through here, and becomes an event."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ..exchange.tracer import Base, Place
from ..interfaces.domain import Domain
from ..interfaces.events import Branched, Change, Closed, Leaf, Loosened, Narrowed, Proposed, Refuted, Started
from .causes import Grounds

if TYPE_CHECKING:
    from .recorder import EventRecorder


class Cursor:
    def __init__(self, recorder: EventRecorder, names: Sequence[str], declared: Sequence[Domain]) -> None:
        self.base = Base(None, declared)
        self.strategy = ""
        self.place = Place(-1, 0)
        self.domains = list(declared)
        self.has_ended = False  # the node's fate is told
        self._recorder = recorder
        self._names = names

    def start(self, reason: str, domains: Sequence[Domain]) -> None:
        parent, strategy, self.domains = self.base.place, self.strategy, list(self.base.domains)
        self._open(parent)
        changes = self._apply(dict(enumerate(domains)))
        above = parent.node if parent else None
        self._recorder.emit(Started(self.place.node, above, self.place.depth, strategy, reason, changes), len(changes))

    def branch(self, parent: Place, position: int, domain: Domain) -> None:
        """Here and in `propose`, `self.domains` must be those of the parent."""
        self._open(parent)
        changes = {self._names[position]: Change(self.domains[position], domain)}
        self.domains[position] = domain
        self._recorder.emit(Branched(self.place.node, parent.node, self.place.depth, changes))

    def propose(self, parent: Place, backend: str, call: int, assignment: Mapping[int, int]) -> None:
        self._open(parent)
        values = {self._names[k]: value for k, value in assignment.items()}
        changes = self._apply({k: Domain(float(value), float(value), True) for k, value in assignment.items()})
        event = Proposed(self.place.node, parent.node, self.place.depth, backend, call, values, changes)
        self._recorder.emit(event, len(values))

    def narrow(self, grounds: Grounds, call: int | None, domains: Mapping[int, Domain]) -> None:
        """Intersect. What would be left empty waits for its refutation."""
        common = {k: self.domains[k] & domain for k, domain in domains.items() if domain != self.domains[k]}
        changes = {} if self.has_ended else self._apply({k: new for k, new in common.items() if not new.is_empty})
        if changes:
            backend, method, constraints = grounds
            self._recorder.emit(Narrowed(self.place.node, backend, method, call, constraints, changes), len(changes))

    def loosen(self, domains: Mapping[int, Domain]) -> None:
        if changes := self._apply(domains):
            self._recorder.emit(Loosened(self.place.node, changes), len(changes))

    def refute(self, grounds: Grounds, call: int | None = None) -> None:
        self._end(Refuted(self.place.node, grounds.backend, grounds.method, call, grounds.constraints))

    def close(self) -> None:
        self._end(Closed(self.place.node))

    def keep(self) -> None:
        self._end(Leaf(self.place.node))

    def _end(self, event: Refuted | Closed | Leaf) -> None:
        if not self.has_ended:
            self.has_ended = True
            self._recorder.emit(event)

    def _open(self, parent: Place | None) -> None:
        self.place, self.has_ended = Place(next(self._recorder.nodes), parent.depth + 1 if parent else 0), False

    def _apply(self, domains: Mapping[int, Domain]) -> dict[str, Change]:
        changes = {}
        for k, domain in domains.items():
            if domain != self.domains[k]:
                changes[self._names[k]] = Change(self.domains[k], domain)
                self.domains[k] = domain
        return changes
