"""How a tree in Python splits a node: the discrete variables first, then the widest real."""

import math
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from .. import _kernel
from ..interfaces.domain import Domain
from ..model.expression import Variable
from ..model.numbers import LARGEST_INTEGER, Exact, double_above, double_below

_MOST_VALUES_TO_LIST = 10_000  # a larger discrete domain is split among the reals


class Split(NamedTuple):
    position: int
    first: Domain
    second: Domain
    is_far: bool = False  # the second half is the outer part of a huge domain, which can wait


def choose_split(
    variables: Mapping[int, Variable], domains: Sequence[Domain], width: float, advice: _kernel.Advice | None
) -> Split | None:
    """None at a leaf: the discrete variables are fixed, and no real is wider than `width` * max(1, |x|)."""
    open_ones = [k for k, variable in variables.items() if _can_split(variable, domains[k], width)]
    if not open_ones:
        return None
    listable = [k for k in open_ones if _count(variables[k], domains[k]) <= _MOST_VALUES_TO_LIST]
    if advice is not None:
        point, violation = advice.point.tolist(), advice.violation.tolist()
        distances = {k: abs(point[k] - round(point[k])) for k in open_ones if variables[k].is_integer}
        k = max(distances, key=distances.__getitem__, default=None)
        if k is not None and distances[k] > 1e-6 and domains[k].lo < point[k] < domains[k].hi:
            below, above = _halves(variables[k], domains[k], point[k])
            return Split(k, below, above) if point[k] % 1 < 0.5 else Split(k, above, below)
        if not listable and any(violation[k] for k in open_ones):
            open_ones = [max(open_ones, key=violation.__getitem__)]
    if listable:
        k = min(listable, key=lambda k: _count(variables[k], domains[k]))
    else:
        k = max(open_ones, key=lambda k: _urgency(domains[k]))
    middle, is_huge = _middle(domains[k])
    below, above = _halves(variables[k], domains[k], middle)
    return Split(k, above, below, is_huge) if is_huge and middle <= 0 else Split(k, below, above, is_huge)


def is_fixed(variable: Variable, domain: Domain) -> bool:
    return _count(variable, domain) <= 1


def _listed(variable: Variable, domain: Domain) -> Sequence[Exact]:
    values = variable.values or ()
    return values[bisect_left(values, domain.lo) : bisect_right(values, domain.hi)]


def _count(variable: Variable, domain: Domain) -> float:
    if variable.is_integer:
        return domain.size + 1
    return len(_listed(variable, domain)) if variable.is_discrete else math.inf


def _can_split(variable: Variable, domain: Domain, width: float) -> bool:
    if variable.is_discrete:
        return not is_fixed(variable, domain) and max(domain.lo, -domain.hi) < LARGEST_INTEGER
    if variable.tolerance is not None:
        relative, absolute = variable.tolerance
        widest = max(relative * max(0.0, domain.lo, -domain.hi), absolute) / 4  # as `Context.leaf_width`
        return math.nextafter(domain.lo, math.inf) < domain.hi and domain.size > widest
    # A variable that is declared within [-1e-9, 1e-9] is measured on its own scale.
    declared = Domain.of(variable)
    scale = max(min(1.0, max(-declared.lo, declared.hi)), domain.lo, -domain.hi)
    return math.nextafter(domain.lo, math.inf) < domain.hi and domain.size > width * scale


def _inner_size(domain: Domain) -> float:
    return max(1.0, domain.lo, -domain.hi)


def _urgency(domain: Domain) -> tuple[bool, float]:
    """Unbounded domains come first, those that start near 0 before the others, lest one of them run off alone."""
    return (True, -_inner_size(domain)) if math.isinf(domain.size) else (False, domain.size / _inner_size(domain))


def _middle(domain: Domain) -> tuple[float, bool]:
    """The midpoint; but in a domain that spans many orders of magnitude, a point much nearer to 0."""
    inner, outer = _inner_size(domain), max(-domain.lo, domain.hi)
    if outer / inner <= 1e6:
        return domain.lo / 2 + domain.hi / 2, False
    if domain.lo < -1 and domain.hi > 1:
        return 0.0, True
    size = min(inner * max(100.0, inner), math.sqrt(inner) * math.sqrt(outer), sys.float_info.max)
    return size if domain.hi > 1 else -size, True


def _halves(variable: Variable, domain: Domain, point: float) -> tuple[Domain, Domain]:
    end = start = point
    if variable.is_integer:
        end = min(float(math.floor(point)), math.nextafter(domain.hi, -math.inf))
        start = math.floor(end) + 1.0 if -LARGEST_INTEGER <= end < LARGEST_INTEGER else end
    elif variable.is_discrete:
        values = _listed(variable, domain)
        end, start = double_above(values[len(values) // 2 - 1]), double_below(values[len(values) // 2])
    return domain.within(-math.inf, end), domain.within(start, math.inf)
