"""The options of a solve, with their defaults and their checks."""

import math
from dataclasses import dataclass
from numbers import Integral, Real

from ..base import plugins
from ..base.errors import InputError

STRATEGIES = ("auto", "lockstep", "interval-led", "discrete-led")
CONTRACTORS = ("hc4", "bc3", "bc4", "monotonicity", "mean-value", "3b", "cid", "acid", "newton", "lp")
BRANCHINGS = (
    *("auto", "round-robin", "largest-first"),
    *("smear-max", "smear-sum", "smear-max-relative", "smear-sum-relative"),
)
FILTERINGS = ("mac", "forward-checking")
TREATMENTS = (
    *("auto", "matching", "bounds", "cardinality"),
    *("clique", "clique+sum", "clique+hull", "milp", "milp+sum", "milp+hull"),
)
NATIVE = "native"


class _DefaultSlack(float):
    """It reads as its number, and tells that no slack was given."""


@dataclass(frozen=True)
class Options:
    all: bool = False
    time_limit: float | None = None
    gap: float = 1e-4
    abs_gap: float = 1e-6
    precision: float = 1e-8
    slack: float = _DefaultSlack(1e-10)
    strategy: str = "auto"
    discrete: str = "cpsat"
    continuous: str = NATIVE
    workers: int = 1
    scheduler: str | None = None  # the address of a Dask scheduler, or "local"
    seed: int = 0
    memory_limit: float = 200  # megabytes of open nodes
    decompose: bool = False  # every global constraint, for experiments
    contractor: str = "auto"  # or some of CONTRACTORS, joined by "+"
    branching: str = "auto"
    lp: str = "auto"
    restarts: bool = True
    filtering: str = "mac"
    all_different: str = "auto"

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            self._require_between("time_limit", 0, math.inf)
        self._require_between("gap", 0, 1)
        self._require_between("abs_gap", 0, math.inf)
        self._require_between("precision", 0, 1)
        self._require_between("slack", 0, 1e-6)  # beyond, a widened constraint would fail the check
        self._require_between("memory_limit", 0, math.inf)
        self._require_between("seed", 0, 2**31 - 1, whole=True)
        self._require_among("strategy", list(STRATEGIES))
        self._require_among("filtering", list(FILTERINGS))
        self._require_among("all_different", list(TREATMENTS))
        self._require_among("discrete", [*plugins.names("discrete"), NATIVE])
        self._require_among("continuous", plugins.names("continuous"))
        self._require_among("lp", ["auto", NATIVE, *plugins.names("lp")])
        self._require_among("branching", list(BRANCHINGS))
        if not isinstance(self.contractor, str) or not set(self.contractors) <= set(CONTRACTORS):
            raise InputError(
                f"contractor must be auto, or one or more of {', '.join(CONTRACTORS)} joined by +, "
                f"not {self.contractor!r}"
            )
        self._require_between("workers", 1, 1024, whole=True)
        if self.scheduler is not None and self.strategy == "discrete-led":
            raise InputError("discrete-led has no tree to share on a cluster: choose another strategy, or no scheduler")

    @property
    def is_slack_given(self) -> bool:
        """If so, a refuted model is not tried again at a wider one."""
        return not isinstance(self.slack, _DefaultSlack)

    @property
    def contractors(self) -> list[str]:
        """Those that were named, in order; none for the adaptive default."""
        return [] if self.contractor == "auto" else [name.strip() for name in self.contractor.split("+")]

    def _require_between(self, name: str, lo: float, hi: float, whole: bool = False) -> None:
        value = getattr(self, name)
        try:
            is_between = isinstance(value, Integral if whole else Real) and lo <= float(value) <= hi
        except OverflowError:
            raise InputError(f"{name} is too large for a floating-point number") from None
        if not is_between:
            allowed = f"of at least {lo}" if hi == math.inf else f"from {lo} to {hi}"
            raise InputError(f"{name} must be a {'whole ' * whole}number {allowed}, not {value!r}")

    def _require_among(self, name: str, choices: list[str]) -> None:
        if getattr(self, name) not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
