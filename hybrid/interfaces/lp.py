"""What the relaxation needs from an LP solver. Its answers only advise: the kernel verifies what it draws from them."""

from enum import Enum
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]


class LpStatus(Enum):
    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    FAILED = "failed"


class LpAnswer(NamedTuple):
    status: LpStatus
    point: list[float]  # if optimal
    duals: list[float]  # if optimal, or the Farkas ray if infeasible; a positive one prices its row's lower side
    iterations: int


class LpSolver(Protocol):
    """Minimises, starting from the last solve's basis. Bounds and sides come as one (lo, hi) row each."""

    name: ClassVar[str]

    def __init__(self, columns: int, seed: int) -> None: ...

    def set_costs(self, costs: Floats) -> None: ...

    def set_bounds(self, bounds: Floats) -> None: ...

    def change_rows(self, removed: Indices, sides: Floats, starts: Indices, columns: Indices, weights: Floats) -> None:
        """Remove some rows, then append others, given as compressed rows."""

    def solve(self, seconds: float) -> LpAnswer: ...


def linprog_options(seconds: float) -> Any:  # the stubs keep its type private
    """For SciPy's HiGHS. With presolve, it prints to standard output when it runs out of time."""
    return {"time_limit": min(seconds, 1e6), "presolve": False}
