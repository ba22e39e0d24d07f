"""A weighted sum of the kernel's nodes."""

from typing import NamedTuple

from ..model.numbers import Exact


class Sum(NamedTuple):
    """`offset + sum(weight * node)`."""

    weights: dict[int, Exact]
    offset: Exact
