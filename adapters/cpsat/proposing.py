"""CP-SAT's search as a source of assignments, within a budget of work."""

import math
from collections.abc import Callable

from ortools.sat.python.cp_model_helper import CpModelProto

from hybrid.backend import Clock, Nogood, Proposals

from .parameters import search_parameters
from .question import Question
from .run import Outcome, Values, search

# Fitted to job shops, tours and projects, to within a factor of two.
_WORK_PER_SEARCH = 100_000
_WORK_PER_TERM = 1_000
_WORK_PER_SOLUTION = 5_000
_WORK_PER_DETERMINISTIC_SECOND = 4e8

_REPEATS_PER_SEARCH = 20  # about what a new search costs
_REPEATS_PER_ASSIGNMENT = 4


class Proposer:
    """Each method returns its proposals and the work that they took."""

    def __init__(self, seed: int) -> None:
        self._seed = seed

    def enumerate(self, question: Question, most: int, effort: float, clock: Clock) -> tuple[Proposals, float]:
        """CP-SAT lists the values of all columns, and at times the same ones twice, so an assignment can recur.

        When repeats prevail, the search starts again without the assignments that are known.
        """
        found: dict[Values, None] = {}
        work, is_exhausted = 0.0, False
        while len(found) < most and work < effort and not clock.expired:
            listing = _Listing(found, most, effort - work)
            outcome, spent = self._search(question, question.message(), listing.add, effort - work, clock)
            work += spent + _WORK_PER_SOLUTION * listing.count
            is_exhausted = outcome.is_finished
            if not listing.is_repetitive:
                break
            for values in listing.fresh:
                question.add(Nogood({at: (value, value) for at, value in _assignment(question, values).items()}))
        return Proposals([_assignment(question, values) for values in found], is_exhausted), work

    def minimize(
        self, question: Question, position: int, most: int, effort: float, clock: Clock
    ) -> tuple[Proposals, float]:
        proto = question.message()
        proto.objective.vars.append(question.column(position))
        proto.objective.coeffs.append(1)
        found: dict[Values, None] = {}

        def keep(values: Values) -> bool:
            found[values] = None
            return True

        outcome, work = self._search(question, proto, keep, effort, clock)
        met = sorted((_assignment(question, values) for values in found), key=lambda each: each[position])
        bound = min(max(outcome.bound, int(question.domains[position].lo)), met[0][position] if met else math.inf)
        return Proposals(met[:most], outcome.is_finished and not met, bound), work + _WORK_PER_SOLUTION * len(met)

    def _search(
        self,
        question: Question,
        proto: CpModelProto,
        on_solution: Callable[[Values], bool],
        effort: float,
        clock: Clock,
    ) -> tuple[Outcome, float]:
        budget = max(effort, 0) / _WORK_PER_DETERMINISTIC_SECOND
        parameters = search_parameters(self._seed, not proto.has_objective(), question.shape, budget)
        outcome = search(proto, parameters, question.columns, on_solution, clock)
        setting_up = _WORK_PER_SEARCH + _WORK_PER_TERM * question.size
        return outcome, setting_up + _WORK_PER_DETERMINISTIC_SECOND * outcome.deterministic_time


class _Listing:
    """What one search adds to the assignments found."""

    def __init__(self, found: dict[Values, None], most: int, effort: float) -> None:
        self._found, self._most, self._effort = found, most, effort
        self.fresh: list[Values] = []
        self.count = 0

    @property
    def is_repetitive(self) -> bool:
        return self.count - len(self.fresh) > _REPEATS_PER_SEARCH + _REPEATS_PER_ASSIGNMENT * len(self.fresh)

    def add(self, values: Values) -> bool:
        """Whether the search should go on."""
        self.count += 1
        if values not in self._found:
            self._found[values] = None
            self.fresh.append(values)
        return (
            len(self._found) < self._most and _WORK_PER_SOLUTION * self.count < self._effort and not self.is_repetitive
        )


def _assignment(question: Question, values: Values) -> dict[int, int]:
    return dict(zip(question.positions, values, strict=True))
