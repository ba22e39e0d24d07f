"""SolveLock a cut with real weights into one with whole weights that is no stronger."""

import math
from collections.abc import Mapping
from fractions import Fraction

from ..interfaces.backend import Cut

_LARGEST_SUM = 2**29  # a discrete solver's arithmetic is safe well beyond this


def round_outward(
    weights: Mapping[int, tuple[Fraction, Fraction]], least: Fraction, ranges: Mapping[int, tuple[int, int]]
) -> Cut | None:
    """From `sum(w * x) >= least`, which holds for some w between each pair of ends. None if it would say nothing.

    Rounding changes a term by (whole - scale * w) * x. The least such change over the ranges moves the limit.
    """
    size = sum(max(map(abs, weights[k])) * max(1, *map(abs, ranges[k])) for k in weights)
    if not size:
        return Cut({}, 1) if least > 0 else None
    scale = Fraction(_LARGEST_SUM - sum(max(1, *map(abs, ranges[k])) for k in weights)) / size
    if scale <= 0:
        return None
    scale = Fraction(2) ** (scale.numerator.bit_length() - scale.denominator.bit_length() - 1)
    whole = {k: round(scale * (lo + hi) / 2) for k, (lo, hi) in weights.items()}
    limit = scale * least + sum(min((whole[k] - scale * w) * x for w in weights[k] for x in ranges[k]) for k in weights)
    lowest, highest = (sum(pick(whole[k] * x for x in ranges[k]) for k in whole) for pick in (min, max))
    if limit <= lowest:
        return None
    return Cut({k: weight for k, weight in whole.items() if weight}, min(math.ceil(limit), highest + 1))
