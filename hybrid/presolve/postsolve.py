"""The stack that maps a solution of a reduced model back to the user's variables."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeAlias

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


class Restored(NamedTuple):
    evaluator: Evaluator  # at the point as the user gets it: a removed real has a double next to its value
    unrounded: dict[Variable, Exact]  # those values
    is_exact: bool  # none of them rests on a rounded one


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

    def restored(self, reduced: Mapping[Variable, Exact]) -> Restored | None:
        """None if a removed variable has no value there."""
        point, unrounded = dict(reduced), {}
        evaluator, is_exact, has_moved = Evaluator(point), True, False
        for removal in reversed(self.removals):
            try:
                value = removal.value_at(evaluator)
            except TooLargeError:
                return None
            if value is None:
                return None
            unrounded[removal.variable], is_exact = value, is_exact and not has_moved
            if not removal.variable.is_discrete:
                if math.isinf(double := removal.to_double(value)):
                    return None
                value, has_moved = Fraction(double), has_moved or double != value
            point[removal.variable] = value
        is_exact = is_exact and not (evaluator.has_rounded or evaluator.has_close_call)
        return Restored(evaluator, unrounded, is_exact)

    def exact(self, reduced: Mapping[Variable, Exact]) -> tuple[dict[Variable, Exact], bool]:
        """For a point that `restored` takes: the unrounded one, and whether it is free of any approximation."""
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
