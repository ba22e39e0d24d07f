"""The lists of heuristics, and when each gets a turn."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from .._kernel import Advice, Contractor
from ..base.checkpoint import OutOfTimeError
from ..interfaces.result import BackendStats
from ..interfaces.tuning import Tuning
from ..model.numbers import Exact, magnitude
from .dives import LpDive, NlpDive
from .flips import Flips
from .heuristic import Heuristic
from .locks import Locks
from .lp_point import LpPoint
from .multistart import Multistart
from .neighbourhoods import LocalBranching, Mutation, Rens, Rins, Vicinity
from .outer_approximation import OuterApproximation
from .pump import Pump
from .rounding import Rounding
from .toolkit import Toolkit
from .undercover import Undercover

# Each has a share of the search's work, from the first node on.
HEURISTICS: list[type[Heuristic]] = [
    LpPoint,
    Rounding,
]

# These compete for one share, which an easy model never pays. They have their first turns in this order.
COSTLY_HEURISTICS: list[type[Heuristic]] = [
    Flips,
    Locks,
    LpDive,
    Rins,
    Vicinity,
    Multistart,
    Undercover,
    OuterApproximation,
    NlpDive,
    Rens,
    Pump,
    Mutation,
    LocalBranching,
]

_CLEAR_GAIN = 1e-3  # of the objective's size
_HANDICAP = 0.08  # of a turn, for each place in the list
_FIRST_PART = 0.12  # of the share
_REFUND = 0.7  # of the work, for a clear gain
_WIDE_GAP = 0.02


@dataclass(eq=False)
class _Entry:
    heuristic: Heuristic
    work: float = 0.0
    failures: int = 0  # in a row
    debt: float = 0.0  # the work that its gains have not paid for


class Schedule:
    """A share of the work falls while it finds nothing."""

    def __init__(self, kit: Toolkit, tuning: Tuning, account: Callable[[str], BackendStats]) -> None:
        self._kit, self._tuning, self._account = kit, tuning, account
        self._entries = [_Entry(make(kit)) for make in HEURISTICS]
        self._costly: list[_Entry] = []  # made at their first turn
        self._credit = 0.0  # of the costly ones
        self._paid_up_to = 0.0  # the search's work that has been turned into credit
        self._fruitless = 0.0  # turns since the last clear gain
        self._advance = min(tuning.largest_advance, tuning.advance_by_size * kit.size**2)
        self.root_bound = -math.inf

    @property
    def work(self) -> float:
        return sum(entry.work for entry in (*self._entries, *self._costly))

    @property
    def is_eager(self) -> bool:
        """Whether the model is so large that points should be sought before the root is done."""
        return self._advance > self._tuning.work_before_costly_heuristics and not self._kit.store.solutions

    def wants_costly(self, search_work: float) -> bool:
        return search_work + self._advance > self._tuning.work_before_costly_heuristics + self._tuning.least_turn

    def is_any_due(self, search_work: float) -> bool:
        return any(self._is_due(entry, search_work) for entry in self._entries)

    def run(self, node: Contractor, advice: Advice | None, search_work: float, is_closed: Callable[[], bool]) -> None:
        """Each of the cheap ones that is free or due, until the node is closed."""
        for entry in [entry for entry in self._entries if entry.heuristic.is_free or self._is_due(entry, search_work)]:
            if is_closed():
                return
            self._give_turn(entry, node, advice)

    def run_costly(
        self,
        node: Contractor,
        advice: Advice | None,
        search_work: float,
        is_closed: Callable[[], bool],
        until_found: bool = False,
        is_granted: bool = False,
    ) -> None:
        """While they have credit, the one that has wasted the least work. An idle thread `is_granted` one turn."""
        kit, tuning = self._kit, self._tuning
        self._earn(search_work)
        first_turn = tuning.least_turn + tuning.turn_by_size * kit.size
        if is_granted:
            self._credit = 1
        elif self._credit < max(tuning.least_turn, first_turn / 2 if kit.store.solutions else 0) or is_closed():
            return
        self._costly = self._costly or [
            _Entry(make(kit), debt=place * _HANDICAP * first_turn) for place, make in enumerate(COSTLY_HEURISTICS)
        ]
        waiting = list(self._costly)
        while self._credit > 0 and not is_closed():
            if not waiting:
                self._credit = self._credit if kit.awaits_lp else 0
                return
            entry = min(waiting, key=lambda entry: entry.debt)
            kit.effort = first_turn + tuning.turn_growth * self.work
            work, before = entry.work, kit.store.value
            has_found = self._give_turn(entry, node, advice)
            if has_found is None:
                waiting.remove(entry)
                continue
            cost, gain = entry.work - work, self._gain(before) if has_found else 0
            entry.debt = (entry.debt + (cost + tuning.least_turn / 10) * (1 + entry.failures / 4)) * (
                1 - _REFUND * gain
            )
            self._credit -= cost * (1 - _REFUND * gain) + tuning.least_turn / 100
            self._fruitless = (self._fruitless + min(1, cost / kit.effort)) * (1 - gain)
            if is_granted:
                self._credit = 0
            elif until_found:  # before the LP, one turn each
                waiting.remove(entry)
                if has_found:
                    return
            elif has_found:
                waiting = list(self._costly)

    def _earn(self, search_work: float) -> None:
        tuning, store = self._tuning, self._kit.store
        earned = search_work + self._advance - tuning.work_before_costly_heuristics
        share = tuning.costly_share_without_a_solution / (1 + self._fruitless / tuning.fruitless_turns_to_halve / 2)
        if store.solutions:
            gap = (store.cutoff - self.root_bound) / (1e-9 + abs(store.cutoff)) if store.value is not None else 0
            share = tuning.first_costly_share * math.sqrt(min(1, max(0, gap) / _WIDE_GAP))
            share = share / (1 + (self._fruitless / tuning.fruitless_turns_to_halve) ** 2) + tuning.least_costly_share
        # A short search of a small model is its own best heuristic.
        share *= min(1, _FIRST_PART + self._advance / tuning.largest_advance + earned / tuning.work_to_full_share)
        self._credit += share * max(0, earned - self._paid_up_to)
        self._credit = min(self._credit, share * max(0, earned))  # what a higher share has left over lapses
        self._paid_up_to = max(self._paid_up_to, earned)

    def _gain(self, before: Exact | None) -> float:
        """From 0 to 1, which is for a first solution or a clearly better one."""
        after = self._kit.store.value
        if before is None or after is None:
            return 1.0
        return float(min(1, (before - after) / max(magnitude(before), magnitude(after)) / _CLEAR_GAIN))

    def _give_turn(self, entry: _Entry, node: Contractor, advice: Advice | None) -> bool | None:
        kit, heuristic = self._kit, entry.heuristic
        seconds, work = kit.clock.seconds, kit.work
        has_found: bool | None = False
        try:
            has_found = heuristic.run(node, advice)
        except OutOfTimeError:
            # The node is as it was, so the search's step can end in good order and keep its bound.
            if not kit.clock.expired:
                raise
        finally:
            if has_found is not None:
                entry.failures = 0 if has_found else entry.failures + 1
                entry.work += kit.work - work
                stats = self._account(heuristic.name)
                stats.calls += 1
                stats.solutions += has_found
                stats.work += kit.work - work
                stats.seconds += kit.clock.seconds - seconds
        return has_found

    def _is_due(self, entry: _Entry, search_work: float) -> bool:
        tuning = self._tuning
        share = tuning.first_share / (1 + entry.failures / tuning.failures_to_halve) + tuning.least_share
        share = share if self._kit.store.solutions else tuning.share_without_a_solution
        return not entry.heuristic.is_free and entry.work < share * search_work
