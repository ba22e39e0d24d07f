"""The domains that travel between back-ends."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ..model.expression import Variable
from ..model.numbers import double_above, double_below


class Domain(NamedTuple):
    """The numbers from `lo` to `hi`. For an integer variable, the whole ones outside the closed ranges in `holes`."""

    lo: float
    hi: float
    is_integer: bool = False
    holes: tuple[tuple[int, int], ...] = ()

    @staticmethod
    def of(variable: Variable) -> Domain:
        """The declared domain, rounded outward."""
        if variable.is_integer and variable.values is not None:
            return Domain.from_ranges((int(value), int(value)) for value in variable.values)
        return Domain(double_below(variable.lo), double_above(variable.hi), variable.is_integer)

    @staticmethod
    def from_ranges(ranges: Iterable[tuple[float, float]]) -> Domain:
        """The integers in sorted, disjoint, closed ranges."""
        listed = list(ranges)
        if not listed:
            return Domain(math.inf, -math.inf, True)
        holes = tuple((int(end) + 1, int(start) - 1) for (_, end), (start, _) in pairwise(listed) if start - end > 1)
        return Domain(float(listed[0][0]), float(listed[-1][1]), True, holes)

    @property
    def is_empty(self) -> bool:
        return self.lo > self.hi

    @property
    def size(self) -> float:
        """The width, less the holes: 0 for a single value."""
        return self.hi - self.lo - sum(end - start + 1 for start, end in self.holes)

    @property
    def ranges(self) -> list[tuple[float, float]]:
        """The closed ranges between the holes."""
        starts = [self.lo, *(end + 1 for _, end in self.holes)]
        return list(zip(starts, [*(start - 1 for start, _ in self.holes), self.hi], strict=True))

    @property
    def values(self) -> list[int]:
        """The members of a finite integer domain."""
        if self.is_empty:
            return []
        if not self.is_integer or math.isinf(self.hi - self.lo):
            raise ValueError(f"the domain {self} cannot be listed")
        return [value for start, end in self.ranges for value in range(int(start), int(end) + 1)]

    def __contains__(self, value: object) -> bool:
        number: float = value  # type: ignore[assignment]
        return any(start <= number <= end for start, end in self.ranges) and (not self.is_integer or number % 1 == 0)

    def within(self, lo: float, hi: float) -> Domain:
        """The part between `lo` and `hi`."""
        if self.is_integer:
            lo = float(math.ceil(lo)) if math.isfinite(lo) else lo
            hi = float(math.floor(hi)) if math.isfinite(hi) else hi
        return self & Domain(lo, hi, self.is_integer)

    def __and__(self, other: Domain) -> Domain:
        if not self.holes and not other.holes:
            return Domain(max(self.lo, other.lo), min(self.hi, other.hi), self.is_integer)
        ours, theirs = self.ranges, other.ranges
        common = []
        while ours and theirs:
            start, end = max(ours[-1][0], theirs[-1][0]), min(ours[-1][1], theirs[-1][1])
            if start <= end:
                common.append((start, end))
            (ours if ours[-1][0] == start else theirs).pop()
        return Domain.from_ranges(reversed(common))

    def __repr__(self) -> str:
        if self.is_empty:
            return "empty"
        if not self.is_integer:
            return f"[{self.lo!r}, {self.hi!r}]"
        return "{" + ", ".join(f"{a:.0f}" if a == b else f"{a + 0:.0f}..{b + 0:.0f}" for a, b in self.ranges) + "}"
