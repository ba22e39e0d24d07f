"""The one table of the options of a solve: their defaults, their help and their checks."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, NamedTuple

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


class Description(NamedTuple):
    metavar: str | None  # None for a switch
    help: str
    between: tuple[float, float] | None = None
    among: Callable[[], Iterable[str]] | None = None


def _switch(default: bool, help: str) -> Any:
    return field(default=default, metadata={Description: Description(None, help)})


def _number(default: float | None, metavar: str, lo: float, hi: float, help: str) -> Any:
    return field(default=default, metadata={Description: Description(metavar, help, between=(lo, hi))})


def _choice(default: str, among: Callable[[], Iterable[str]], help: str) -> Any:
    """`help` may have a place for the choices, if no plug-in can add to them."""
    help = help.format(", ".join(among())) if "{}" in help else help
    return field(default=default, metadata={Description: Description("NAME", help, among=among)})


def _text(default: str | None, metavar: str, help: str) -> Any:
    return field(default=default, metadata={Description: Description(metavar, help)})


@dataclass(frozen=True)
class Options:
    """The flags and the options for AMPL are made from these fields. A test holds `solve` and the docs to them."""

    all: bool = _switch(False, "Find every solution of a model without an objective.")
    time_limit: float | None = _number(None, "SECONDS", 0, math.inf, "Stop then, and print the best answer so far.")
    gap: float = _number(1e-4, "RATIO", 0, 1, "Optimal means within this share of the objective from the bound.")
    abs_gap: float = _number(1e-6, "NUMBER", 0, math.inf, "Within this distance from the bound is optimal too.")
    precision: float = _number(1e-8, "RATIO", 0, 1, "The width of a solution's box, times max(1, |x|).")
    slack: float = _number(
        _DefaultSlack(1e-10),
        "RATIO",
        0,
        1e-6,  # beyond, a widened constraint would fail the check
        "Widen constraints on reals by this, times max(1, |limit|). "
        "If it is not given: 1e-10, or up to 1e-7 for a model that is refuted.",
    )
    strategy: str = _choice("auto", lambda: STRATEGIES, "Who leads the search: {}.")
    discrete: str = _choice(
        "cpsat",
        lambda: [*plugins.names("discrete"), NATIVE],
        "The discrete back-end: cpsat, native, or another that is installed.",
    )
    continuous: str = _choice(
        NATIVE, lambda: plugins.names("continuous"), "The continuous back-end: native, or another that is installed."
    )
    workers: int = _number(1, "N", 1, 1024, "The number of threads that search.")
    scheduler: str | None = _text(None, "ADDRESS", "Share the search on a Dask cluster; local starts one here.")
    seed: int = _number(0, "N", 0, 2**31 - 1, "The seed of every random choice.")
    memory_limit: float = _number(200, "MB", 0, math.inf, "Past this many megabytes of open nodes, search depth-first.")
    filtering: str = _choice("mac", lambda: FILTERINGS, "When the finite-domain filters act: {}.")
    all_different: str = _choice("auto", lambda: TREATMENTS, "The treatment of all-different: {}.")
    contractor: str = _text("auto", "NAMES", f"auto, or some of these joined by +: {', '.join(CONTRACTORS)}.")
    branching: str = _choice("auto", lambda: BRANCHINGS, "Which real variable to split: {}.")
    decompose: bool = _switch(False, "Replace every global constraint by its decomposition.")
    lp: str = _choice(
        "auto",
        lambda: ["auto", NATIVE, *plugins.names("lp")],
        "Who solves the relaxations: native, which auto chooses, or highs.",
    )
    restarts: bool = _switch(True, "Let a search that is led by conflicts start again with what it has learned.")

    def __post_init__(self) -> None:
        for option in fields(self):
            value, description = getattr(self, option.name), DESCRIPTIONS[option.name]
            if description.between and not (value is None and option.default is None):
                _require_between(option.name, value, *description.between, whole=option.type is int)
            if description.among and value not in (choices := list(description.among())):
                raise InputError(f"{option.name} must be one of {', '.join(choices)}, not {value!r}")
        if not isinstance(self.contractor, str) or not set(self.contractors) <= set(CONTRACTORS):
            raise InputError(
                f"contractor must be auto, or one or more of {', '.join(CONTRACTORS)} joined by +, "
                f"not {self.contractor!r}"
            )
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


DESCRIPTIONS: dict[str, Description] = {option.name: option.metadata[Description] for option in fields(Options)}


def _require_between(name: str, value: object, lo: float, hi: float, whole: bool) -> None:
    try:
        is_between = isinstance(value, Integral if whole else Real) and lo <= float(value) <= hi
    except OverflowError:
        raise InputError(f"{name} is too large for a floating-point number") from None
    if not is_between:
        allowed = f"of at least {lo}" if hi == math.inf else f"from {lo} to {hi}"
        raise InputError(f"{name} must be a {'whole ' * whole}number {allowed}, not {value!r}")
