"""What one search tells the recorder. It only ever reads the solver's state."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .._kernel import Contractor
from ..compile.origins import Origins
from ..exchange.native import NativeContractor
from ..exchange.tracer import Base, Fork
from ..interfaces.backend import Cut, Explaining, Nogood
from ..interfaces.domain import Domain
from ..interfaces.events import Exhausted, Learned, Stalled, Told
from ..interfaces.sentences import fact_text
from .causes import INCUMBENT, Causes, Grounds
from .cursor import Cursor
from .journals import Journals
from .outline import Legend

if TYPE_CHECKING:
    from ..exchange.fixpoint import Side
    from ..search.component import Component
    from .recorder import EventRecorder

_NEAR = 1e-6  # relative; a solution is polished, and may end up just outside its leaf


class EventTracer:
    """It is false once the trace is cut, so `if tracer:` guards every call."""

    def __init__(self, recorder: EventRecorder, legend: Legend, component: Component) -> None:
        self.cursor = Cursor(recorder, legend.names, component.declared_domains())
        self._journals = Journals(recorder, self.cursor, [each.is_integer for each in component.problem.variables])
        self._recorder, self._legend, self._component = recorder, legend, component
        self._causes: dict[Origins, Causes] = {}
        self._calls: dict[Side, Grounds] = {}

    def __bool__(self) -> bool:
        if not self._recorder.is_on:
            self._journals.close()
        return self._recorder.is_on

    @property
    def node(self) -> int:
        return self.cursor.place.node

    @property
    def here(self) -> Base:
        return Base(self.cursor.place, list(self.cursor.domains))

    def hang_from(self, base: Base) -> None:
        self.cursor.base = base

    def fork(self, position: int, before: Domain) -> Fork:
        return Fork(self.cursor.place, position, before)

    def keep(self) -> None:
        self.cursor.keep()

    def close(self) -> None:
        self.cursor.close()

    def attend(self) -> None:
        """What this thread finds from now on belongs to this search."""
        self._recorder.attend(self)

    def watch(self, contractor: Contractor, origins: Origins) -> None:
        """Call it again after changing the contractor's box from outside."""
        if origins not in self._causes:
            self._causes[origins] = Causes(origins, self._legend)
        self._journals.watch(contractor, self._causes[origins])

    @contextmanager
    def watching(self, contractor: Contractor, origins: Origins) -> Iterator[None]:
        """For a contractor that also runs trials, which are no part of the search."""
        self.watch(contractor, origins)
        yield
        self.catch_up()
        self._journals.unwatch(contractor)

    def catch_up(self, until: Mapping[str, float] | None = None, call: int | None = None) -> None:
        """Read the journals; with `until`, only as far as the leaf that holds this point."""
        self.attend()
        self._journals.read(call, lambda: until is not None and self._holds(until))

    def start(self, strategy: str, reason: str, domains: Sequence[Domain]) -> None:
        self.attend()
        self._journals.expect_search(has_root=True)
        self.cursor.strategy = strategy
        self.cursor.start("proposal" if reason == "root" and self.cursor.base.place else reason, domains)

    def resume(self, strategy: str) -> None:
        """The kernel is about to adopt nodes."""
        self._journals.expect_search(has_root=False)
        self.cursor.strategy = strategy

    def branch(self, fork: Fork, domains: Sequence[Domain]) -> None:
        parent, position, before = fork
        self.attend()
        self.cursor.domains = [*domains[:position], before, *domains[position + 1 :]]
        self.cursor.branch(parent, position, domains[position])

    def propose(self, root: Base, side: Side, assignment: Mapping[int, int]) -> None:
        self.return_to(root)
        self.cursor.propose(self.cursor.place, side.backend.name, side.stats.calls, assignment)

    def exhausted(self, root: Base, side: Side) -> None:
        self.return_to(root)
        self._recorder.emit(Exhausted(self.node, side.backend.name, side.stats.calls))

    def return_to(self, node: Base) -> None:
        assert node.place is not None
        self.cursor.place, self.cursor.domains = node.place, list(node.domains)

    def learn(self, backend: str, fact: Nogood | Cut) -> None:
        text = fact_text(fact, [*self._legend.names, "objective level"])
        self._recorder.emit(Learned(self.node, backend, "cut" if isinstance(fact, Cut) else "no-good", text))

    def cut_off(self, cutoff: float) -> None:
        """The objective is about to be limited."""
        self.catch_up()
        if (objective := self._component.objective) is not None:
            left = self.cursor.domains[objective].within(-math.inf, cutoff)
            self._deduce(INCUMBENT, None, None if left.is_empty else {objective: left})
        self._journals.forget()

    def deduced(self, backend: str, domains: Mapping[int, Domain] | None) -> None:
        """What the relaxation or exact reasoning concluded outside the kernel. None is a refutation."""
        self.catch_up()
        self._deduce(Grounds(backend), None, domains)

    def tell(self, side: Side, news: Mapping[int, Domain]) -> None:
        self.catch_up()
        if isinstance(side.backend, NativeContractor):
            self.watch(side.backend.contractor, side.backend.origins or self._component.compiled.origins)
        named = {self._legend.names[k]: domain for k, domain in news.items()}
        self._recorder.emit(Told(self.node, side.backend.name, side.stats.calls + 1, named), len(named))

    def hear(self, side: Side, narrowed: Mapping[int, Domain] | None) -> None:
        """First what the back-end can explain, and then the rest of its reply, as the work of the whole call."""
        backend, call, before = side.backend, side.stats.calls, list(self.cursor.domains)
        self.catch_up(call=call)
        if isinstance(backend, NativeContractor):
            if backend.origins:
                self._journals.unwatch(backend.contractor)
        elif isinstance(backend, Explaining):
            for method, constraint, domains in backend.deductions or ():
                self._deduce(Grounds(backend.name, method, self._legend.statements([constraint])), call, domains)
        if side not in self._calls:
            self._calls[side] = Grounds(backend.name, "call", self._legend.statements(side.constraints))
        self._deduce(self._calls[side], call, narrowed)
        if narrowed is not None:
            if self.cursor.domains == before:
                self._recorder.emit(Stalled(self.node, backend.name, call))
            self.cursor.loosen(narrowed)

    def keep_only(self, domains: Sequence[Domain]) -> None:
        """The search goes on with these domains."""
        self.cursor.loosen(dict(enumerate(domains)))
        self._journals.forget()

    def _deduce(self, grounds: Grounds, call: int | None, domains: Mapping[int, Domain] | None) -> None:
        if domains is None:
            self.cursor.refute(grounds, call)
        else:
            self.cursor.narrow(grounds, call, domains)

    def _holds(self, point: Mapping[str, float]) -> bool:
        return all(
            domain.lo - (room := _NEAR * (1 + abs(value))) <= value <= domain.hi + room
            for name, domain in zip(self._legend.names, self.cursor.domains, strict=True)
            if (value := point.get(name)) is not None
        )
