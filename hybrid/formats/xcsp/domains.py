"""Domains, and the variables that range over them."""

from itertools import pairwise

from ...base.errors import InputError
from ...model.expression import Variable
from ...model.logic import any_of
from ...model.model import Model
from ..source import quote
from ..xml_tree import Element
from .budget import Budget
from .notation import abridged, integer

_LISTED_PER_RUN = 512  # longer runs of values are not listed: constraints cut the gaps out instead


class Domain:
    def __init__(self, element: Element) -> None:
        self._runs: list[tuple[int, int]] = []  # sorted, and with a gap between any two
        for lo, hi in sorted(map(_run, abridged(element).split())):
            if self._runs and lo <= self._runs[-1][1] + 1:
                start, end = self._runs.pop()
                lo, hi = start, max(end, hi)
            self._runs.append((lo, hi))
        self._size = sum(hi - lo + 1 for lo, hi in self._runs)
        self._is_listed = len(self._runs) > 1 and self._size <= _LISTED_PER_RUN * len(self._runs)
        element.note_count("nbValues", self._size)

    def charge(self, budget: Budget) -> None:
        budget.spend(self._size if self._is_listed else 5 * len(self._runs))

    def declare(self, model: Model, name: str) -> Variable:
        if self._is_listed:
            return model.integer(name, values=[value for lo, hi in self._runs for value in range(lo, hi + 1)])
        label = f"domain of {name}"
        if not self._runs:
            model.add(False, name=label)
            return model.integer(name, 0, 0)
        variable = model.integer(name, self._runs[0][0], self._runs[-1][1])
        for (_, below), (above, _) in pairwise(self._runs):
            model.add(any_of(variable <= below, variable >= above), name=label)
        return variable


def _run(word: str) -> tuple[int, int]:
    first, dots, last = word.partition("..")
    if dots and not (first and last):
        raise InputError(f"expected a range such as 1..9, without spaces, found {quote(word)}")
    lo, hi = integer(first), integer(last or first)
    if lo > hi:
        raise InputError(f"the range {quote(word)} runs backwards")
    return lo, hi
