"""The back-end: a queue of contractors, each woken when one of its variables shrinks."""

import time
from bisect import bisect_left, bisect_right
from collections import defaultdict
from fractions import Fraction
from typing import ClassVar

from hybrid.backend import (
    Changes,
    Comparison,
    Constraint,
    Deduction,
    Domain,
    Part,
    Reified,
    Selection,
    bottom_up,
    double_above,
    double_below,
    has_expired,
    is_significant,
    paced,
    variables_of,
)

from .arithmetic import Span
from .contractors import contractor_for
from .library import require_directed_rounding
from .tape import can_enclose

_WORK_PER_OPERATION = 2000  # pyinterval's, in the kernel's


class PyInterval:
    name: ClassVar[str] = "pyinterval"
    is_trusted: ClassVar[bool] = False

    def __init__(self, part: Part) -> None:
        require_directed_rounding()
        positions = {variable: k for k, variable in enumerate(part.variables)}
        self.work = 0.0
        self.deductions: list[Deduction] | None = None
        self._constraints = part.constraints
        self._variables = part.variables
        self._declared = [Domain.of(variable) for variable in part.variables]
        self._box = list(self._declared)
        self._emptied: set[int] = set()
        slack = Fraction(str(part.slack))  # the decimal that was typed
        self._contractors = [contractor_for(each, positions, slack) for each in paced(part.constraints, 20)]
        self._watchers: dict[int, list[int]] = defaultdict(list)
        for k, constraint in enumerate(part.constraints):
            for variable in variables_of(constraint):
                self._watchers[positions[variable]].append(k)
        self._queue = dict.fromkeys(range(len(self._contractors)))  # a set that keeps its order

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        plain = constraint.comparison if isinstance(constraint, Reified) else constraint
        return isinstance(plain, Comparison | Selection) and all(map(can_enclose, bottom_up(plain.args)))

    def narrow(self, changes: Changes, seconds: float) -> Changes | None:
        deadline = time.perf_counter() + seconds
        for position, domain in changes.items():
            self._box[position] = self._declared[position] & domain
            (self._emptied.add if self._box[position].is_empty else self._emptied.discard)(position)
            self._wake(position)
        if self._emptied:
            return None
        given: dict[int, Domain] = {}  # of the variables that shrink
        waiting = dict(self._queue)
        if not self._propagate(given, deadline):
            for position, domain in given.items():
                self._box[position] = domain
            self._queue = waiting
            return None
        return {position: self._box[position] for position in given}

    def is_entailed(self) -> bool:
        return not self._emptied and all(
            contractor.is_entailed(self._box) for contractor in paced(self._contractors, 20)
        )

    def _propagate(self, given: dict[int, Domain], deadline: float) -> bool:
        while self._queue and time.perf_counter() < deadline and not has_expired():
            k = next(iter(self._queue))
            del self._queue[k]
            self.work += _WORK_PER_OPERATION * self._contractors[k].size
            narrowed = self._revise(k)
            if self.deductions is not None:
                self.deductions.append(Deduction("HC4", self._constraints[k], narrowed))
            if narrowed is None:
                return False
            for position, after in narrowed.items():
                if after != (before := self._box[position]):
                    given.setdefault(position, before)
                    self._box[position] = after
                    if is_significant(before, after):
                        self._wake(position)
        return True

    def _revise(self, k: int) -> Changes | None:
        spans = self._contractors[k].contract(self._box)
        narrowed = {position: self._restricted(position, span) for position, span in (spans or {}).items()}
        return None if spans is None or any(domain.is_empty for domain in narrowed.values()) else narrowed

    def _wake(self, position: int) -> None:
        self._queue.update(dict.fromkeys(self._watchers[position]))

    def _restricted(self, position: int, span: Span) -> Domain:
        """The domain within the span, ending at members if they are whole or listed."""
        domain, listed = self._box[position].within(span.lo + 0.0, span.hi + 0.0), self._variables[position].values
        if listed is None or domain.is_integer:
            return domain
        left = listed[bisect_left(listed, domain.lo) : bisect_right(listed, domain.hi)]
        return domain.within(double_below(left[0]), double_above(left[-1])) if left else Domain(1.0, 0.0)
