"""The two protocols that a back-end can implement, and the part of a model that it is given."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol, TypeAlias, runtime_checkable

from ..base.clock import Clock
from ..model.constraints import Constraint
from ..model.expression import Variable
from .domain import Domain
from .options import Options

Changes: TypeAlias = Mapping[int, Domain]  # keyed by position in `Part.variables`


@dataclass(frozen=True)
class Part:
    """One side's share of a problem. Both sides get the same variables, so that positions mean the same to both."""

    variables: Sequence[Variable]
    constraints: Sequence[Constraint]
    slack: float = 0.0  # a tolerant comparison may miss by `slack * comparison.scale`
    seed: int = 0
    options: Options | None = None  # of the solve, where there is one


class Backend(Protocol):
    """A solver that narrows domains. It keeps its own copy of them, which starts as the declared domains."""

    name: ClassVar[str]
    is_trusted: ClassVar[bool]  # its deductions are taken on trust, so a result that uses one names it

    def __init__(self, part: Part) -> None: ...

    @property
    def work(self) -> float:
        """A count of its effort so far, the same in every run. One unit is about one tape operation."""

    @staticmethod
    def supports(constraint: Constraint) -> bool:
        """Whether it takes this constraint of the standard form (see `hybrid.presolve.problem`)."""

    def narrow(self, changes: Changes, seconds: float) -> Changes | None:
        """Replace the domains that changed, then narrow without losing a solution, within about `seconds`.

        Returns the domains that it narrowed, or None if no solution is left. It keeps what it narrowed; after None
        its copy holds `changes` and nothing more. When the search backtracks, `changes` widens domains again.
        """


class Deduction(NamedTuple):
    method: str
    constraint: Constraint
    domains: Changes | None  # None if it leaves no solution


@runtime_checkable
class Explaining(Backend, Protocol):
    """A back-end that can say, for a trace, which constraint narrowed what."""

    deductions: list[Deduction] | None  # while it is a list, `narrow` appends to it


class Nogood(NamedTuple):
    """No wanted solution has all these variables within their ranges. With no ranges, there is none at all."""

    ranges: Mapping[int, tuple[int, int]]  # by position; closed


class Cut(NamedTuple):
    """Every wanted solution has `sum(weight * variable) >= least`."""

    weights: Mapping[int, int]  # by position
    least: int


class Proposals(NamedTuple):
    assignments: list[dict[int, int]]  # distinct; each satisfies all that the back-end knows
    is_exhausted: bool = False  # there is no other assignment
    bound: float = -math.inf  # on the minimised variable, over every assignment, these included


class DiscreteBackend(Backend, Protocol):
    """A back-end for global constraints, logic and exact integer arithmetic."""

    def learn(self, fact: Nogood | Cut) -> None:
        """Hold a fact in all later proposals. It may drop a cut that it cannot express, but never a no-good."""

    def propose(
        self, positions: Sequence[int], minimize: int | None, most: int, effort: float, clock: Clock
    ) -> Proposals:
        """Assignments of the integer variables at `positions`, within its current domains.

        Those domains are finite and within ±10**9, and the variables need not occur in its constraints. Without
        `minimize`, it lists up to `most` assignments. With the position of a variable to minimise, which is one of
        `positions`, it gives up to `most` of those that it met on its way to the least value, the best first. It
        stops after about `effort` units of work, or when the clock expires, with whatever it has.
        """


class ContinuousBackend(Backend, Protocol):
    """A back-end for arithmetic, in outward-rounded intervals."""

    def is_entailed(self) -> bool:
        """Whether every point of its current domains certainly satisfies its constraints, without any slack.

        The variable of a `Definition` or a `Selection` is no coordinate of those points: it follows its expression,
        and its domain only has to hold every value of that. False is always safe.
        """
