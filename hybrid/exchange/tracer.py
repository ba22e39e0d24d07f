"""What a search tells about its steps when the solve is traced. `hybrid.tracing` turns that into events."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .._kernel import Contractor
from ..compile.origins import Origins
from ..interfaces.backend import Cut, Nogood
from ..interfaces.domain import Domain

if TYPE_CHECKING:
    from .fixpoint import Side


class Place(NamedTuple):
    """A node that will have children."""

    node: int
    depth: int


class Fork(NamedTuple):
    """A split of the variable at `position`."""

    parent: Place
    position: int
    before: Domain


class Base(NamedTuple):
    """What a tree's roots hang from."""

    place: Place | None
    domains: Sequence[Domain]


class Tracer(Protocol):
    """Of one search. It only ever reads the solver's state."""

    def __bool__(self) -> bool:
        """False once the trace is cut, so `if tracer:` guards every call."""

    # Moving in the tree.
    @property
    def here(self) -> Base: ...
    def hang_from(self, base: Base) -> None: ...
    def return_to(self, node: Base) -> None: ...
    def start(self, strategy: str, reason: str, domains: Sequence[Domain]) -> None: ...
    def resume(self, strategy: str) -> None: ...
    def fork(self, position: int, before: Domain) -> Fork: ...
    def branch(self, fork: Fork, domains: Sequence[Domain]) -> None: ...
    def keep(self) -> None: ...
    def close(self) -> None: ...

    # The kernel's own steps.
    def attend(self) -> None: ...
    def watch(self, contractor: Contractor, origins: Origins) -> None: ...
    def watching(self, contractor: Contractor, origins: Origins) -> AbstractContextManager[None]: ...
    def catch_up(self) -> None: ...
    def cut_off(self, cutoff: float) -> None: ...
    def deduced(self, backend: str, domains: Mapping[int, Domain] | None) -> None: ...

    # The exchange, and the dialogue of discrete-led.
    def tell(self, side: Side, news: Mapping[int, Domain]) -> None: ...
    def hear(self, side: Side, narrowed: Mapping[int, Domain] | None) -> None: ...
    def keep_only(self, domains: Sequence[Domain]) -> None: ...
    def propose(self, root: Base, side: Side, assignment: Mapping[int, int]) -> None: ...
    def exhausted(self, root: Base, side: Side) -> None: ...
    def learn(self, backend: str, fact: Nogood | Cut) -> None: ...
