"""The domains of a page, each stored once and no more exactly than a screen can show."""

import math
from typing import Any

from ...interfaces.domain import Domain

_LEAST_DIGITS = 6
_DIGITS_OF_THE_WIDTH = 3


class DomainTable(dict[Domain, int]):
    def __missing__(self, domain: Domain) -> int:
        self[domain] = position = len(self)
        return position

    def rows(self) -> list[list[Any]]:
        """[lo, hi], with null for no bound, and then a [lo, hi] for each hole."""
        return [[_outward(domain.lo, domain, -1), _outward(domain.hi, domain, 1), *domain.holes] for domain in self]


def _outward(end: float, domain: Domain, direction: int) -> float | None:
    if not math.isfinite(end):
        return None
    if end % 1 == 0:
        return int(end) if abs(end) < 1e15 else end
    if domain.hi <= domain.lo:
        return end
    finest = min(abs(end) / 10**_LEAST_DIGITS, (domain.hi - domain.lo) / 10**_DIGITS_OF_THE_WIDTH)
    if finest < max(1e-22, abs(end) * 1e-14):
        return end
    scale: int = 10 ** max(0, -math.floor(math.log10(finest)))
    top, bottom = (direction * end).as_integer_ratio()
    return direction * -(-top * scale // bottom) / scale
