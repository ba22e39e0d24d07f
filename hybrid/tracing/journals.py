"""Reads the kernel's journals, and moves a cursor by them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._kernel import Contractor, Entry, Fate, Journal, Step
from ..exchange.tracer import Place
from ..interfaces.domain import Domain
from .causes import RELAXATION, Causes
from .cursor import Cursor

if TYPE_CHECKING:
    from .recorder import EventRecorder


class _Watched(NamedTuple):
    journal: Journal
    causes: Causes


class Journals:
    """Of the contractors that one search uses."""

    def __init__(self, recorder: EventRecorder, cursor: Cursor, is_integer: Sequence[bool]) -> None:
        self._recorder, self._cursor, self._is_integer = recorder, cursor, is_integer
        self._watched: dict[Contractor, _Watched] = {}
        self._splits: dict[int, tuple[Place, bool]] = {}  # by the kernel's number; whether a child has been entered
        self._kernel_node = 0
        self._has_root = False

    def watch(self, contractor: Contractor, causes: Causes) -> None:
        if contractor not in self._watched:
            self._watched[contractor] = _Watched(Journal(contractor), causes)
        self._watched[contractor].journal.forget()

    def unwatch(self, contractor: Contractor) -> None:
        if watched := self._watched.pop(contractor, None):
            watched.journal.close()

    def close(self) -> None:
        for contractor in list(self._watched):
            self.unwatch(contractor)

    def forget(self) -> None:
        """The cursor or a contractor has moved without the other."""
        for watched in self._watched.values():
            watched.journal.forget()

    def expect_search(self, has_root: bool) -> None:
        """With `has_root`, the first node that the kernel enters is the one that the cursor is at."""
        self._has_root = has_root
        self._splits.clear()

    def read(self, call: int | None, should_stop_at_leaf: Callable[[], bool]) -> None:
        recorder = self._recorder
        start = recorder.clock.seconds
        for watched in list(self._watched.values()):
            while recorder.is_on and (entry := watched.journal.pop()) is not None:
                self._follow(entry, watched, call)
                if entry.step is Step.LEFT and entry.fate is Fate.LEAF and should_stop_at_leaf():
                    break
            else:
                if watched.journal.has_overflowed:
                    recorder.cut("one step of the kernel narrowed more domains than it can write down")
        recorder.own_seconds += recorder.clock.seconds - start

    def _follow(self, entry: Entry, watched: _Watched, call: int | None) -> None:
        cursor, step = self._cursor, entry.step
        domains = {
            k: Domain(lo + 0.0, hi + 0.0, self._is_integer[k], tuple(holes))
            for k, lo, hi, holes in sorted(entry.given + entry.domains)
            if k < len(self._is_integer)  # the master of discrete-led has one variable more
        }
        if step is Step.NARROWED:
            cursor.narrow(watched.causes[entry.cause], call, domains)
        elif step is Step.FAILED:
            cursor.refute(watched.causes[entry.cause], call)
        elif step is Step.ENTERED:
            self._enter(entry, domains)
        elif entry.fate is Fate.SPLIT:
            self._splits[self._kernel_node] = (cursor.place, False)
        elif entry.fate is Fate.REFUTED:
            cursor.refute(RELAXATION)  # any other cause has been told
        elif entry.fate is Fate.LEAF:
            cursor.keep()
        else:
            cursor.close()

    def _enter(self, entry: Entry, restored: dict[int, Domain]) -> None:
        cursor, self._kernel_node = self._cursor, entry.node
        has_root, self._has_root = self._has_root, False
        if has_root:
            return
        for k, domain in restored.items():
            cursor.domains[k] = domain
        if not entry.parent:
            cursor.start("resumed", cursor.domains)
            return
        parent, is_second = self._splits.pop(entry.parent)
        if not is_second:
            self._splits[entry.parent] = (parent, True)
        cursor.branch(parent, entry.variable, cursor.domains[entry.variable].within(*entry.range))
