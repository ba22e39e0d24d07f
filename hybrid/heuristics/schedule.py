"""The list of heuristics, and when each gets a turn."""

from collections.abc import Callable
from dataclasses import dataclass

from .._kernel import Advice, Contractor
from ..interfaces.result import BackendStats
from ..interfaces.tuning import Tuning
from .heuristic import Heuristic
from .lp_point import LpPoint
from .rounding import Rounding
from .toolkit import Toolkit

HEURISTICS: list[type[Heuristic]] = [
    LpPoint,
    Rounding,
]


@dataclass
class _Entry:
    heuristic: Heuristic
    work: float = 0.0
    failures: int = 0  # in a row


class Schedule:
    """A heuristic gets a share of the search's work, which falls while it finds nothing."""

    def __init__(self, kit: Toolkit, tuning: Tuning, account: Callable[[str], BackendStats]) -> None:
        self._kit, self._tuning, self._account = kit, tuning, account
        self._entries = [_Entry(make(kit)) for make in HEURISTICS]

    @property
    def work(self) -> float:
        return sum(entry.work for entry in self._entries)

    def is_any_due(self, search_work: float) -> bool:
        return any(self._is_due(entry, search_work) for entry in self._entries)

    def run(self, node: Contractor, advice: Advice | None, search_work: float, is_closed: Callable[[], bool]) -> None:
        """Each that is free or due, until the node is closed."""
        due = [entry for entry in self._entries if entry.heuristic.is_free or self._is_due(entry, search_work)]
        kit = self._kit
        for entry in due:
            if is_closed():
                return
            heuristic, seconds, work = entry.heuristic, kit.clock.seconds, kit.work
            if (has_found := heuristic.run(node, advice)) is not None:
                entry.failures = 0 if has_found else entry.failures + 1
                stats = self._account(heuristic.name)
                stats.calls += 1
                entry.work += kit.work - work
                stats.work += kit.work - work
                stats.seconds += kit.clock.seconds - seconds

    def _is_due(self, entry: _Entry, search_work: float) -> bool:
        tuning = self._tuning
        share = tuning.first_share / (1 + entry.failures / tuning.failures_to_halve) + tuning.least_share
        share = share if self._kit.store.solutions else tuning.share_without_a_solution
        return not entry.heuristic.is_free and entry.work < share * search_work
