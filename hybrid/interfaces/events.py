"""The events of a solve. `hybrid.events` is their public face."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from .domain import Domain
from .result import BackendStats


class Change(NamedTuple):
    before: Domain
    after: Domain


Changes: TypeAlias = Mapping[str, Change]  # by the variable's name


@dataclass(frozen=True, slots=True)
class Statement:
    """One of the user's constraints, or the objective."""

    number: int  # its position in `Model.constraints`; the objective comes after them
    name: str
    text: str
    mathml: str = field(repr=False)
    variables: tuple[str, ...] = field(repr=False)
    discrete: bool = field(repr=False)  # the discrete back-end has some piece of it
    continuous: bool = field(repr=False)


@dataclass(frozen=True, slots=True, repr=False)
class Event:
    node: int | None  # None for what concerns the whole solve

    def __str__(self) -> str:
        from .sentences import sentence

        return sentence(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"


@dataclass(frozen=True, slots=True, repr=False)
class Started(Event):
    """A tree gets a root. `reason` is "root", "restart", "proposal", or "resumed" for a node that was handed over."""

    parent: int | None
    depth: int
    strategy: str
    reason: str
    changes: Changes


@dataclass(frozen=True, slots=True, repr=False)
class Branched(Event):
    """The search enters one side of a split. `changes` has one variable."""

    parent: int
    depth: int
    changes: Changes


@dataclass(frozen=True, slots=True, repr=False)
class Proposed(Event):
    """The discrete back-end, leading, hands the contractor an assignment to settle."""

    parent: int
    depth: int
    backend: str
    call: int
    values: Mapping[str, int]
    changes: Changes


@dataclass(frozen=True, slots=True, repr=False)
class Exhausted(Event):
    """The discrete back-end, leading, has no further assignment to propose."""

    backend: str
    call: int


@dataclass(frozen=True, slots=True, repr=False)
class Told(Event):
    """A back-end is called, with the domains that changed since its last call. Its calls count from 1."""

    backend: str
    call: int
    news: Mapping[str, Domain]


@dataclass(frozen=True, slots=True, repr=False)
class Narrowed(Event):
    """Domains shrink. A back-end that names no constraint has the `method` "call", with all that it was given."""

    backend: str
    method: str
    call: int | None
    constraints: tuple[Statement, ...]
    changes: Changes


@dataclass(frozen=True, slots=True, repr=False)
class Refuted(Event):
    """The node holds no solution, or none better than the incumbent. The fields are those of `Narrowed`."""

    backend: str
    method: str
    call: int | None
    constraints: tuple[Statement, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Stalled(Event):
    """A call narrowed nothing."""

    backend: str
    call: int


@dataclass(frozen=True, slots=True, repr=False)
class Loosened(Event):
    """The kernel's tree goes on without some of what the discrete back-end said, such as a hole that it cannot keep."""

    changes: Changes


@dataclass(frozen=True, slots=True, repr=False)
class Closed(Event):
    """The node's bound is within the gap of the incumbent."""


@dataclass(frozen=True, slots=True, repr=False)
class Leaf(Event):
    """The node needs no split, and its box goes to the check."""


@dataclass(frozen=True, slots=True, repr=False)
class Learned(Event):
    """The contractor's reply to a proposal: a "no-good" or a "cut", as text."""

    backend: str  # that learns it
    kind: str
    text: str


@dataclass(frozen=True, slots=True, repr=False)
class Found(Event):
    """A new solution, or a better one. If the model has independent parts, `values` covers one of them."""

    values: Mapping[str, int | float]
    objective: float | None
    seconds: float
    found_by: str | None = None  # as in `Solution`; None in a stored trace that does not say


@dataclass(frozen=True, slots=True, repr=False)
class Bounded(Event):
    """The bound on the objective has moved."""

    bound: float
    sense: str
    seconds: float


@dataclass(frozen=True, slots=True, repr=False)
class Omitted(Event):
    """The trace is cut here. Only incumbents, bounds and the end still follow."""

    reason: str


@dataclass(frozen=True, slots=True, repr=False)
class Finished(Event):
    """The last event. The fields are those of `Result`, but `solutions` is their number."""

    status: str
    objective: float | None
    bound: float | None
    solutions: int
    stopped: str | None
    strategy: str
    reason: str
    nodes: int
    seconds: float
    backends: Mapping[str, BackendStats]


Opening: TypeAlias = Started | Branched | Proposed
Changing: TypeAlias = Opening | Narrowed | Loosened
Listener: TypeAlias = Callable[[Event], object]
