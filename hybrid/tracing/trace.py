"""The record of one solve."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, overload

from ..base import plugins
from ..base.pictures import draw
from ..base.saving import write_whole
from ..formats.packing import pack
from ..interfaces.domain import Domain
from ..interfaces.events import Changing, Event, Omitted, Opening, Statement
from ..interfaces.result import Result
from .outline import Outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Fixpoints = dict[str, dict[str, Domain] | None]


class Trace(Sequence[Event]):
    """The events of a solve, in order. `print(trace)` tells them."""

    def __init__(self, outline: Outline, events: list[Event], fixpoints: Fixpoints) -> None:
        self.result: Result | None = None  # a trace from a file has only its last event, `Finished`
        # How far "discrete" and "continuous" get alone, and "together", without any search. None is a refutation.
        self.fixpoints = fixpoints
        self._outline = outline
        self._events = events
        self._steps_of: dict[int | None, list[tuple[int, Changing]]] = defaultdict(list)  # by node
        self._indexed = 0

    @overload
    def __getitem__(self, step: int) -> Event: ...
    @overload
    def __getitem__(self, step: slice) -> list[Event]: ...
    def __getitem__(self, step: int | slice) -> Event | list[Event]:
        return self._events[step]

    def __len__(self) -> int:
        return len(self._events)

    def __iter__(self) -> Iterator[Event]:
        return iter(self._events)

    def __str__(self) -> str:
        from .lines import Lines

        return "\n".join(map(Lines(), self))

    def __repr__(self) -> str:
        return f"<Trace of {self._outline.name!r}: {len(self):,} events{', cut' if self.is_cut else ''}>"

    @property
    def is_cut(self) -> bool:
        """Whether some of the search is missing. An `Omitted` event says from where, and why."""
        return any(isinstance(event, Omitted) for event in self)

    @property
    def declared(self) -> dict[str, Domain]:
        """The domains that the search starts from, with those of the variables that presolve made."""
        return {unknown.name: unknown.declared for unknown in self._outline.unknowns}

    @property
    def statements(self) -> Sequence[Statement]:
        """The constraints, then the objective."""
        return self._outline.statements

    def domains(self, step: int = -1) -> dict[str, Domain]:
        """The domains just after `trace[step]`, in its node; or if it has none, in the node before it."""
        step = range(len(self))[step]
        for later, event in enumerate(self._events[self._indexed :], self._indexed):
            if isinstance(event, Changing):
                self._steps_of[event.node].append((later, event))
        self._indexed = len(self)
        node = next((self[k].node for k in range(step, -1, -1) if self[k].node is not None), None)
        latest: dict[str, Domain] = {}
        while node is not None:
            for event in [event for k, event in reversed(self._steps_of[node]) if k <= step]:
                latest = {name: change.after for name, change in event.changes.items()} | latest
            assert isinstance(event, Opening)
            node = event.parent
        return self.declared | latest

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it as JSON, compressed if the name ends in .gz, which `Trace.load` and `hybrid replay` read."""
        from .trace_json import trace_to_json

        text = trace_to_json(self._outline, self._events, self.fixpoints)
        write_whole(Path(path), pack(Path(path), text.encode()))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Trace:
        from .trace_json import read_trace

        return Trace(*read_trace(path))

    def report(self, path: str | os.PathLike[str]) -> None:
        """Write the replay: one HTML page that needs no network and no server."""
        write_whole(Path(path), plugins.service("replay-page")(self._outline, self._events, self.fixpoints))

    def plot_split(self, *, ax: Axes | None = None) -> Axes:
        """Draw which constraint goes to which side. Without `ax`, in a new figure of pyplot. Needs the extra `plot`."""
        return draw("split-picture", self._outline, ax)

    def plot_tree(self, *, ax: Axes | None = None) -> Axes:
        """Draw the search tree, with who ended each branch."""
        return draw("tree-picture", self._outline, self._events, ax)

    def plot_convergence(self, *, ax: Axes | None = None) -> Axes:
        """Draw the incumbent and the bound over time; without an objective, the number of solutions."""
        return draw("convergence-picture", self._outline, self._events, ax)
