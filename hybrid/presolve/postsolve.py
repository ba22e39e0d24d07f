"""The stack that maps a solution of a reduced model back to the user's variables."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol, TypeAlias

from ..interfaces.result import BackendStats, Box
from ..model.constraints import Constraint
from ..model.evaluate import Evaluator, TooLargeError
from ..model.expression import Expr, Variable
from ..model.numbers import Exact

Range: TypeAlias = tuple[float, float]


class Removal(Protocol):
    """A pass's record of a variable that it removed: how that follows from those that were left."""

    @property
    def variable(self) -> Variable: ...

    def value_at(self, evaluator: Evaluator) -> Exact | None:
        """None where it has none."""

    def to_double(self, value: Exact) -> float:
        """For a continuous variable: toward the side that its constraints allow."""

    def range_over(self, enclosure: Callable[[Expr], Range | None]) -> Range | None:
        """One that holds its values over a box, given a way to enclose an expression there. None if unknown."""


@dataclass(frozen=True)
class Postsolve:
    removals: tuple[Removal, ...] = ()  # the latest last; they are undone from there
    sources: Mapping[Constraint, Constraint] = field(default_factory=dict)  # of the rows that were rewritten
    substituted: tuple[Constraint, ...] = ()  # the rows that went into the objective
    account: BackendStats | None = None  # of the reductions, if they ran

    def __bool__(self) -> bool:
        return bool(self.removals)

    def pushed(self, removal: Removal) -> "Postsolve":
        return replace(self, removals=(*self.removals, removal))

    def rounded(self, reduced: Mapping[Variable, Exact]) -> dict[Variable, Exact] | None:
        """The point as the user gets it: a removed real gets a double next to its value, if it has one."""
        point = dict(reduced)
        for removal in reversed(self.removals):
            try:
                value = removal.value_at(Evaluator(point))
            except TooLargeError:
                return None
            if value is not None and not removal.variable.is_discrete:
                value = None if math.isinf(double := removal.to_double(value)) else Fraction(double)
            if value is None:
                return None
            point[removal.variable] = value
        return point

    def exact(self, reduced: Mapping[Variable, Exact]) -> tuple[dict[Variable, Exact], bool]:
        """For a point that `rounded` takes: the unrounded one, and whether it is free of any approximation."""
        point, is_exact = dict(reduced), True
        for removal in reversed(self.removals):
            value = removal.value_at(evaluator := Evaluator(point))
            point[removal.variable] = value or 0
            is_exact = is_exact and value is not None and not (evaluator.has_rounded or evaluator.has_close_call)
        return point, is_exact

    def box(self, reduced: Box, enclosure: Callable[[Expr, Box], Range | None]) -> Box | None:
        """A box that holds what each point of the given one maps to."""
        box = dict(reduced)
        for removal in reversed(self.removals):
            if (ends := removal.range_over(lambda expr: enclosure(expr, box))) is None:
                return None
            variable = removal.variable
            box[variable.name] = ends if variable.kind == "real" else (math.ceil(ends[0]), math.floor(ends[1]))
        return box
