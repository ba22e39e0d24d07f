"""What the heuristics need from a solver of mixed-integer linear programs. Its points only advise."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from .lp import Floats, Indices


class Rows(NamedTuple):
    """Compressed rows, each within one (lo, hi) of `sides`."""

    sides: Floats
    starts: Indices
    columns: Indices
    weights: Floats


class Milp(NamedTuple):
    """Minimise `costs`. Only points that cost less than `cutoff` are wanted."""

    costs: Floats
    bounds: Floats
    is_integer: NDArray[np.bool_]
    rows: Sequence[Rows]
    cutoff: float


class MilpAnswer(NamedTuple):
    points: list[Floats]  # the best first
    is_finished: bool  # rather than out of work or time
    work: float


class MilpSolver(Protocol):
    def __call__(self, milp: Milp, effort: float, seconds: float, seed: int) -> MilpAnswer:
        """Stops after about `effort` work, at the same place in every run."""
